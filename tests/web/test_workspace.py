"""Kept work, through its routes."""

import os
import time
from pathlib import Path
from urllib.parse import quote

import pytest
from fastapi.testclient import TestClient

from tests.web.cases import DESK, QUICKLY, answer, visits
from wardplan.web.app import create_app
from wardplan.web.workspace import FILES

ROTA = "staff,start,end,count\nclerk,07:30,19:30,2\nclerk,19:30,07:30,2\n"
SIDE = DESK.replace("Front", "Side")


def at(name):
    return f"/api/work/{quote(name, safe='')}"


def save(client, name="Winter", revision=None, **change):
    return client.put(
        at(name), json={"revision": revision, **(change or {"texts": {"department.yaml": DESK}})}
    )


def names(client):
    return sorted(work["name"] for work in client.get("/api/work").json()["work"])


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_work_outlasts_the_server_as_files_that_the_command_line_reads(client, workspace, cli):
    run = answer(client, "staff", {"department": DESK}, options=QUICKLY)
    copies = {"plan.csv": [run["id"], "rota.csv"], "plan.xlsx": [run["id"], "report.xlsx"]}
    assert save(client, texts={"department.yaml": DESK, "today.csv": ROTA}, copies=copies).is_success

    with TestClient(create_app(workspace), base_url="http://localhost") as restarted:
        work = restarted.get(at("Winter")).json()
        assert restarted.get(f"{at('Winter')}/files/plan.xlsx").content[:2] == b"PK"
    assert work["texts"]["department.yaml"] == DESK
    assert work["rotas"]["plan.csv"]["shifts"] == run["answer"]["shifts"]
    folder = workspace / "Winter"
    ran = cli("simulate", folder / "department.yaml", "--rota", folder / "today.csv", "--weeks", 1, "--json")
    assert ran.json["cost"] == 2 * 24 * 20


def test_name_copy_delete_and_restore(client):
    first = save(client).json()
    assert save(client, "WINTER").json()["name"] == "WINTER 2"
    naming = {"revision": first["revision"]}
    assert client.post(f"{at('Winter')}/rename", json=naming | {"name": "winter 2"}).status_code == 422
    assert client.post(f"{at('Winter')}/copy", json=naming | {"name": "Hiver à Lyon"}).is_success
    assert client.get(at("Hiver à Lyon")).json()["texts"] == {"department.yaml": DESK}
    assert client.post(f"{at('Winter')}/rename", json=naming | {"name": "Spring"}).is_success
    deleted = client.delete(at("Spring"), params=naming).json()
    assert names(client) == ["Hiver à Lyon", "WINTER 2"]

    save(client, "Spring", texts={"department.yaml": SIDE})
    assert client.post(f"/api/deleted/{deleted['id']}/restore").json()["name"] == "Spring 2"
    assert [client.get(at(name)).json()["texts"]["department.yaml"] for name in ("Spring", "Spring 2")] == [
        SIDE,
        DESK,
    ]
    assert client.post(f"/api/deleted/{deleted['id']}/restore").status_code == 404


def test_a_change_made_elsewhere_is_never_overwritten(client, workspace):
    read_by_both = save(client).json()["revision"]
    second = save(client, revision=read_by_both, texts={"department.yaml": SIDE}).json()["revision"]
    assert save(client, revision=read_by_both).status_code == 409
    assert client.delete(at("Winter"), params={"revision": read_by_both}).status_code == 409

    with (workspace / "Winter" / "department.yaml").open("a", encoding="utf-8") as file:
        file.write("# from an editor\n")
    assert save(client, revision=second).status_code == 409
    assert client.get(at("Winter")).json()["texts"]["department.yaml"] == SIDE + "# from an editor\n"


@pytest.mark.parametrize("is_new", [True, False])
def test_a_full_disk_changes_nothing(client, workspace, monkeypatch, is_new):
    revision, before, write = save(client).json()["revision"], everything_in(workspace), Path.write_bytes

    def filling(path, content):
        write(path, content[:9] if b"07:30" in content else content)
        if b"07:30" in content:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", filling)
    refused = save(
        client, revision=None if is_new else revision, texts={"department.yaml": SIDE, "today.csv": ROTA}
    )
    assert "No space left" in refused.json()["error"]["message"]
    assert everything_in(workspace) == before


def test_keeps_no_rows_and_no_names_from_a_rota(client, workspace):
    for file in (*FILES, "visits.csv"):
        assert save(client, texts={file: visits().decode()}).status_code == 422, file
    dated = "name,staff,date,start,end\nAda Lovelace,clerk,2027-02-01,08:00,16:00\n"
    assert save(client, texts={"today.csv": dated}).is_success
    assert (workspace / "Winter" / "today.csv").read_text("utf-8-sig").split() == [
        "staff,date,start,hours,count",
        "clerk,2027-02-01,08:00,8,1",
    ]


def test_a_file_spoilt_by_hand_is_named(client, workspace):
    save(client, texts={"today.csv": ROTA})
    (workspace / "Winter" / "today.csv").write_text(ROTA.replace("07:30", "dawn", 1), encoding="utf-8")
    assert client.get(at("Winter")).json()["error"]["message"].startswith("In today.csv, row 2")


def test_follows_no_link(client, workspace, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "department.yaml").write_text(SIDE, encoding="utf-8")
    save(client, texts={"today.csv": ROTA})
    try:
        (workspace / "Linked").symlink_to(outside, target_is_directory=True)
    except OSError:
        pytest.skip("this user may not make links")
    (workspace / ".deleted").symlink_to(outside, target_is_directory=True)
    (workspace / "Winter" / "department.yaml").symlink_to(outside / "department.yaml")
    before, work = everything_in(outside), client.get(at("Winter")).json()

    assert (names(client), work["files"]) == (["Winter"], ["today.csv"])
    assert client.get(at("Linked")).status_code == 404
    assert client.delete(at("Winter"), params={"revision": work["revision"]}).status_code == 422
    assert save(client, revision=work["revision"]).is_success
    assert everything_in(outside) == before


def test_deleted_work_goes_after_a_month_but_not_the_users_own_files(client, workspace):
    def delete(name):
        return client.delete(at(name), params={"revision": client.get(at(name)).json()["revision"]}).json()[
            "id"
        ]

    for name in "abcd":
        save(client, name)
    (workspace / "b" / "notes.txt").write_text("mine", encoding="utf-8")
    for name, days in (("a", 31), ("b", 31), ("c", 29)):
        os.utime(workspace / ".deleted" / delete(name), (time.time() - days * 86400,) * 2)
    delete("d")
    left = sorted(path.relative_to(path.parents[1]).as_posix() for path in workspace.glob(".deleted/*/*/*"))
    assert left == ["b/notes.txt", "c/department.yaml", "d/department.yaml"]
