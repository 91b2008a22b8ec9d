import threading
from dataclasses import replace

import pytest

from tests.web.cases import DESK, answer, ended, fetch, start, visits
from wardplan import limits
from wardplan.web import guards, questions
from wardplan.web.server import listen

DRAFT = {"kind": "department", "text": DESK}


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:9000", "127.0.0.1:8000", "[::1]:8000"])
def test_answers_to_loopback_names(client, host):
    assert client.post(
        "/api/check", json=DRAFT, headers={"host": host, "origin": f"http://{host}"}
    ).is_success


@pytest.mark.parametrize("host", ["site.test", "localhost.site.test", "127.0.0.1.site.test:8000", ""])
@pytest.mark.parametrize("route", ["/", "/api/questions", "/openapi.json"])
def test_refuses_other_hosts(client, host, route):
    assert client.get(route, headers={"host": host}).status_code == 403


@pytest.mark.parametrize("origin", ["http://site.test", "null", "http://127.0.0.1:8001"])
def test_refuses_other_origins(client, origin):
    response = client.post("/api/check", json=DRAFT, headers={"origin": origin})
    assert response.status_code == 403
    assert "access-control-allow-origin" not in response.headers


def test_listens_on_loopback_only():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_the_page_may_load_nothing_from_elsewhere(client):
    assert client.get("/").headers["content-security-policy"].startswith("default-src 'self';")
    assert client.get("/docs").status_code == client.get("/redoc").status_code == 404


@pytest.mark.parametrize("declared", [True, False])
def test_caps_uploads(client, scratch, monkeypatch, declared):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1000)
    monkeypatch.setattr(guards, "_FORM_FIELDS", 1000)
    body = (
        b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n%s\r\n--b--' % visits()
    )
    headers = {"content-type": "multipart/form-data; boundary=b"}
    response = client.post("/api/columns", content=body if declared else iter([body]), headers=headers)
    assert response.status_code == 413
    assert "command line" in response.json()["error"]["message"]
    assert not list(scratch.iterdir())


@pytest.fixture
def endless(monkeypatch):
    """Makes `fit` go on until it is stopped."""

    def go_on(asked):
        for _ in range(6000):
            asked.progress("Working", 0.5)
            threading.Event().wait(0.01)

    monkeypatch.setitem(questions.QUESTIONS, "fit", replace(questions.QUESTIONS["fit"], answer=go_on))


def test_caps_runs_and_frees_a_place_on_cancelling(client, scratch, endless):
    going = [start(client, "fit", export=b"a") for _ in range(limits.RUNS_AT_ONCE)]
    assert start(client, "fit", export=b"a").status_code == 429
    assert len(list(scratch.glob("*/visits.csv"))) == limits.RUNS_AT_ONCE
    client.post(f"/api/runs/{going[0].json()['id']}/stop")
    assert ended(client, going[0])["state"] == "stopped"
    assert len(list(scratch.glob("*/visits.csv"))) == limits.RUNS_AT_ONCE - 1
    assert start(client, "fit", export=b"a").status_code == 202


def test_shutting_down_deletes_uploads(client, scratch, endless):
    started = start(client, "fit", export=b"a")
    client.app.state.runs.close()
    assert ended(client, started)["state"] == "stopped"
    assert not list(scratch.iterdir())


def test_forgets_old_runs(client, monkeypatch):
    monkeypatch.setattr(limits, "RUNS_KEPT", 1)
    runs = [answer(client, "queue", {"queue": "nonsense"}) for _ in range(3)]
    assert [client.get(f"/api/runs/{run['id']}").status_code for run in runs] == [404, 200, 200]


def test_keeps_no_rows(client, scratch):
    columns = client.post("/api/columns", files={"file": ("visits.csv", visits())})
    assert columns.json()["columns"] == ["Name", "Arrival", "Departure"]
    run = answer(client, "fit", export=visits())
    kept = [columns.content, *(fetch(client, run, name).content for name in run["answer"]["files"])]
    assert not [content for content in kept if b"Patient-7" in content or scratch.name.encode() in content]
    assert answer(client, "fit", export=b"not, a\nproper, export")["error"]["input"] == "export"
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("name", ["../escaped.csv", "..\\escaped.csv", "..", "NUL.csv", "x" * 400])
def test_an_upload_stays_in_its_folder(client, scratch, name):
    assert client.post("/api/columns", files={"file": (name, visits())}).is_success
    assert not list(scratch.iterdir())


def test_never_opens_a_named_file(client, tmp_path):
    export = tmp_path / "visits.csv"
    export.write_bytes(visits())
    named = f"{{file: '{export}'}}"
    department = DESK.replace("{per_day: 96}", named)
    clinic = f"session: 09:00-12:00\npatients: 4\nconsultation: {{file: '{export}', column: Arrival}}"
    scenarios = f"scenarios: {{other: {{set: {{arrivals: {named}}}}}}}"
    errors = [
        client.post("/api/check", json={"kind": "department", "text": department}).json()["error"],
        answer(client, "staff", {"department": department})["error"],
        answer(client, "clinic", {"clinic": clinic})["error"],
        answer(client, "compare", {"department": DESK, "scenarios": scenarios})["error"],
    ]
    assert ["file" in error["message"] for error in errors] == [True] * 4, errors


def test_a_form_that_is_cut_short_or_garbled(client):
    headers = {"content-type": "multipart/form-data; boundary=b"}
    for body in (b"nonsense", b'--b\r\nContent-Disposition: form-data; name="file"'):
        assert client.post("/api/runs", content=body, headers=headers).status_code in (400, 422)
