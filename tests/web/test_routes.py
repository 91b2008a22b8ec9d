import io
import json
import re

import openpyxl
import pytest

import wardplan
from tests.support import ROOT
from tests.web.cases import CLINIC, DESK, ON_DUTY, QUICKLY, WARD, answer, fetch, start, visits


def test_a_queue(client):
    run = answer(client, "queue", {"queue": "per_hour: 2\ntime: 15 min\nstaff: 1"})
    assert fetch(client, run, "result.json").json()["wait"] == pytest.approx(15)  # M/M/1 at half load
    assert (
        "Answer" in openpyxl.load_workbook(io.BytesIO(fetch(client, run, "report.xlsx").content)).sheetnames
    )


def test_every_example_is_valid(client):
    catalogue = client.get("/api/questions").json()
    for question in catalogue["questions"]:
        for wanted in question["inputs"]:
            text = catalogue["examples"][wanted["example"]]["text"]
            checked = client.post("/api/check", json={"kind": wanted["kind"], "text": text}).json()
            assert checked["data"] and checked["error"] is None
            again = client.post(
                "/api/check", json={"kind": wanted["kind"], "text": text, "data": checked["data"]}
            )
            assert again.json()["text"] == text


def test_the_guide_lists_the_routes_that_openapi_does(client):
    paths = client.get("/openapi.json").json()["paths"]
    guide = (ROOT / "docs" / "routes.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([A-Z]+) (\S+)`", guide, re.MULTILINE))
    assert listed == {(method.upper(), path) for path in paths for method in paths[path]}


@pytest.mark.parametrize(
    ("inputs", "options", "expected"),
    [
        (
            {"department": DESK.replace("by: clerk", "by: clark")},
            {},
            ("department", ["patients", "visitor", "pathway", 0, "by"], 8),
        ),
        ({"department": DESK}, {}, ("department", ["staff", "clerk"], 5)),
        ({"department": ON_DUTY}, {"against": True}, ("options", ["against"], None)),
        ({"department": ON_DUTY}, {"weeks": 0}, ("options", ["weeks"], None)),
        ({"department": ON_DUTY}, {"precision": "0%"}, ("options", ["precision"], None)),
        ({"department": "a:\n\tb"}, {}, ("department", [], 2)),
    ],
)
def test_an_error_says_where_it_belongs(client, inputs, options, expected):
    error = answer(client, "simulate", inputs, options=options)["error"]
    assert (error["input"], error["path"], error["line"]) == expected


def test_an_error_in_a_table_names_its_cell(client):
    table = "# Two wards\nward,nurses,treated\nA,4,10\n\nB,5,many\n"
    run = answer(client, "efficiency", {"units": table}, options={"inputs": "nurses", "outputs": "treated"})
    assert (run["error"]["input"], run["error"]["path"], run["error"]["line"]) == ("units", [2, 2], 5)


def test_guesses_the_columns_that_are_not_given(client):
    def guessed(**reading):
        sent = {"data": {"reading": json.dumps(reading)}, "files": {"file": ("visits.csv", visits())}}
        return client.post("/api/columns", **sent).json()["guessed"]

    assert guessed() == {"arrived": "Arrival", "left": "Departure"}
    assert guessed(left="none") == {"arrived": "Arrival"}


@pytest.mark.parametrize(
    ("question", "inputs", "more", "said"),
    [
        ("staf", {}, {}, "Did you mean 'staff'?"),
        ("staff", {}, {}, "'department' is missing"),
        ("staff", {"department": DESK, "ward": ""}, {}, "'ward' is not an input"),
        ("staff", {"department": DESK}, {"options": {"effort": "huge"}}, "'huge' is not a choice"),
        (
            "compare",
            {"department": DESK, "scenarios": ""},
            {"options": {"scheduler": "x"}},
            "not a known key",
        ),
        ("staff", {"department": DESK}, {"options": {"seed": -1}}, "out of range"),
        ("fit", {}, {}, "no export"),
        ("queue", {"queue": ""}, {"export": b"a"}, "takes no export"),
        ("staff", {"department": 3}, {}, "inputs.department"),
    ],
)
def test_refuses_a_request_that_does_not_suit(client, question, inputs, more, said):
    response = start(client, question, inputs, **more)
    assert response.status_code == 422
    assert said in response.json()["error"]["message"]


@pytest.mark.parametrize(
    "data", [3, "text", {"a": "b"}, {"entries": [[1, 2]]}, json.loads("[" * 99 + "]" * 99)]
)
@pytest.mark.parametrize("kind", ["ward", "table"])
def test_refuses_malformed_values(client, kind, data):
    assert client.post("/api/check", json={"kind": kind, "text": WARD, "data": data}).status_code == 422


@pytest.mark.parametrize(
    ("kind", "content", "text"),
    [
        ("ward", WARD.encode("utf-16"), WARD),
        ("table", "hour;infirmière\n8;2\n".encode("cp1252"), "hour,infirmière\n8,2\n"),
    ],
)
def test_opens_files_as_windows_saves_them(client, kind, content, text):
    assert (
        client.post("/api/open", data={"kind": kind}, files={"file": ("mine", content)}).json()["text"]
        == text
    )


def test_an_export_gives_a_clinic_its_times(client):
    export = b"Minutes\n" + b"9\n11\n" * 30
    run = answer(
        client, "clinic", {"clinic": CLINIC}, export=export, reading={"column": "Minutes", "unit": "min"}
    )
    assert fetch(client, run, "result.json").json()["effective_time"]["mean"] == pytest.approx(10)


def test_replays_an_export_and_logs_a_run(client):
    replay = answer(client, "simulate", {"department": ON_DUTY}, export=visits(), options={"against": True})
    assert replay["state"] == "answered"
    logged = answer(client, "simulate", {"department": ON_DUTY}, options={"log": True, "weeks": 1})
    assert "check in" in fetch(client, logged, "log.csv").text


def test_a_plan_comes_with_its_rota_and_its_file(client, cli, write):
    department = DESK.replace("clerk", '"=1+1"').replace("20}", "20, shifts: {hours: 24, starts: '00:00'}}")
    run = answer(client, "staff", {"department": department}, export=visits(), options=QUICKLY)
    assert fetch(client, run, "rota.csv").text.startswith(
        "\ufeffstaff,day,start,hours,count\n'=1+1,Monday,00:00,24,"
    )

    text = fetch(client, run, "department.yaml").text
    saved = wardplan.load(write(text))
    assert saved.today()["=1+1"] == tuple(fetch(client, run, "result.json").json()["levels"]["=1+1"])
    assert sum(saved.arrival_rates()["visitor"]) == pytest.approx(7 * 72, rel=0.01)
    assert saved.shift_rules("=1+1").allowed() == ((0, 24),)
    assert "# paid by the hour" in text

    def trial(**shift):
        return client.post(
            f"/api/runs/{run['id']}/trial", json={"shifts": [run["answer"]["shifts"][0] | shift]}
        )

    assert trial(count=3).json()["cost"] == 3 * 24 * 20
    assert trial(hours=25).json()["error"]["path"] == [0, "hours"]
    assert "not a staff group" in trial(staff="porter").json()["error"]["message"]


def test_a_file_over_a_megabyte_gets_our_own_explanation(client):
    refused = start(client, "simulate", {"department": ON_DUTY + "#" * 1_000_000})
    assert (refused.status_code, refused.json()["error"]["input"]) == (422, "department")
    assert "takes 1 MB of text" in refused.json()["error"]["message"]

    padded = ON_DUTY + "# " + "é" * 300_000  # within the limit, but 1.8 MB once escaped as JSON
    assert answer(client, "simulate", {"department": padded}, options={"weeks": 1})["state"] == "answered"


def test_writes_an_export_and_growth_into_a_file(client, write):
    sent = {"data": {"text": DESK, "reading": '{"growth": "50%"}'}, "files": {"file": ("a.csv", visits())}}
    text = client.post("/api/arrivals", **sent).json()["text"]
    assert wardplan.load(write(text)).arrivals_a_day() == {"visitor": pytest.approx(72 * 1.5, rel=0.01)}
    assert "# paid by the hour" in text


def test_reads_a_rota_without_its_names_and_checks_one_that_is_drawn(client):
    table = "Name,Role,Date,Shift,Hourly rate\nAda,Clerk,2027-02-01,07:30-20:00,£21.50\n".encode()
    read = client.post("/api/rota", files={"file": ("rota.csv", table)})
    assert read.json()["shifts"] == [{"staff": "Clerk", "start": "07:30", "hours": 12.5, "count": 1}]
    assert (read.json()["wages"], read.json()["dates"]) == ({"Clerk": "£21.50"}, ["2027-02-01"] * 2)
    assert "Ada" not in read.text

    drawn = {"shifts": read.json()["shifts"], "wages": {"Clerk": "plenty"}}
    assert client.post("/api/rota/table", json=drawn).json()["error"]["path"] == ["wages", "Clerk"]
