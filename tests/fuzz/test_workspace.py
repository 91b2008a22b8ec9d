"""The workspace, whatever its pieces of work are called and whatever their files hold."""

import pytest
from fastapi.testclient import TestClient
from starlette.exceptions import HTTPException

from tests.fuzz import spoil
from tests.fuzz.harness import fuzz
from tests.web.cases import DESK
from wardplan import InputError
from wardplan.web.app import create_app
from wardplan.web.workspace import FILES, Workspace

PIECES = (
    *("..", ".", "/", "\\", "~", ":", "%2e", "\0", "\n", " ", "*", "con", "NUL.txt", ".deleted", "outside"),
    *("a", "A", "Ward 7", "é", "e\u0301", "病棟", "🏥", "\u202e", "\ud800", "x" * 59, "🏥" * 58),
)
TEXTS = {
    "department.yaml": DESK,
    "today.csv": "staff,start,end,count,wage\nclerk,07:30,19:30,2,£20\nclerk,19:30,07:30,2,£20\n",
    "journey.json": '{"share": 0.82,\n"for": "next",\n"steps": [1, 2]}',
}


def test_names_and_files_stay_in_the_folder_and_read_back(tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "department.yaml").write_bytes(b"not ours")
    kept, expected = Workspace(tmp_path / "kept"), {}

    def step(_, chance):
        odd, odder, oddest = ("".join(chance.choices(PIECES, k=chance.randint(1, 3))) for _ in range(3))
        name = chance.choice([odd, *chance.sample(sorted(expected), min(len(expected), 1))])
        files = {chance.choice([odder, *FILES[:4]]): chance.randbytes(8)}
        return chance.choice(["new", "new", "save", "copy", "rename", "delete"]), name, files, oddest

    def take(case):
        action, name, files, new_name = case
        revision = kept.read(name)[0].revision if name in expected else "none"
        try:
            if action == "new":
                expected[kept.save(name, None, files).name] = files
            elif action == "save":
                expected[kept.save(name, revision, files).name] |= files
            elif action == "delete":
                kept.delete(name, revision)
                del expected[name]
            else:
                made = getattr(kept, action)(name, revision, new_name).name
                expected[made] = dict(expected[name]) if action == "copy" else expected.pop(name)
        except HTTPException as error:
            assert error.status_code == 404 and name not in expected

    fuzz(take, ("new", "Winter", {FILES[0]: b"{}"}, ""), step, 600, placed=lambda _: True)
    assert len(expected) > 20
    assert {work.name: kept.read(work.name)[1] for work in kept.listed()} == expected
    assert len({name.casefold() for name in expected}) == len(expected)
    assert {path.name for path in kept.folder.iterdir()} == {*expected, ".deleted"}
    assert {path.name for path in tmp_path.iterdir()} == {"kept", "outside"}
    assert [path.read_bytes() for path in outside.iterdir()] == [b"not ours"]


@pytest.mark.parametrize("file", TEXTS)
def test_a_file_that_is_spoilt_on_disk_or_when_sent(tmp_path, file):
    def read(text):
        (tmp_path / "Edited" / file).write_text(text, encoding="utf-8")
        assert client.get("/api/work").is_success
        assert client.get("/api/work/Edited").status_code in (200, 422)
        saved = client.put("/api/work/Sent", json={"texts": {file: text}})
        if saved.status_code == 422:
            raise InputError(saved.json()["error"]["message"], "In the cause.")
        assert client.get(f"/api/work/{saved.json()['name']}").is_success

    (tmp_path / "Edited").mkdir()
    with TestClient(create_app(tmp_path), base_url="http://localhost") as client:
        fuzz(read, TEXTS[file], spoil.table, 12, placed=lambda _: True)
