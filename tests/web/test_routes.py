import io
import json
import re

import openpyxl
import pytest
import typer

import wardplan
from tests.support import ROOT
from tests.web.cases import DESK, QUICKLY, answer, fetch, start, visits
from wardplan.cli.app import app
from wardplan.files.examples import example

ON_DUTY = DESK.replace("cost_per_hour: 20", "cost_per_hour: 20, on_duty: 2")
COUNTERS = ON_DUTY + "open: 08:00-12:00\nwaiting_cost_per_hour: 30\n"
CLINIC = "session: 09:00-10:00\npatients: 3\nconsultation: 15 min\n"
SCANNER = "scans: {knee: {gap: 1 h, setup: 5 min, time: 15 min}}\nlargest_group: 2\n"
WARD = "patients: {urgent: {per_day: 2, stay: 2 d, refuse_at_most: 1%}}\n"
SAME_AS_THE_COMMAND = {
    "staff": ({"department": DESK}, QUICKLY),
    "simulate": ({"department": ON_DUTY}, {"weeks": 20, "seed": 5}),
    "shifts": ({"needs": example("needs")}, {"hours": 8, "patterns": 3}),
    "beds": ({"ward": WARD}, {"method": "formula", "simulated": 0}),
    "counters": ({"department": COUNTERS}, {"weight": 0.3, "effort": "quick"}),
    "budget": ({"department": DESK + "goals: [{mean_wait: 10 min}]\n"}, {}),
    "efficiency": ({"units": example("hospitals")}, {"inputs": "nurses", "outputs": "inpatients"}),
    "clinic": ({"clinic": CLINIC}, {}),
    "scanner": ({"scanner": SCANNER}, {}),
    "compare": ({"department": ON_DUTY, "scenarios": "scenarios: {more: {arrivals: +10%}}"}, {"weeks": 20}),
}


@pytest.mark.parametrize("question", SAME_AS_THE_COMMAND)
def test_gives_what_the_command_line_gives(client, cli, write, question):
    inputs, options = SAME_AS_THE_COMMAND[question]
    files = [
        write(text, name + (".csv" if name in ("needs", "units") else ".yaml"))
        for name, text in inputs.items()
    ]
    printed = cli(question, *files, *(f"--{key}={value}" for key, value in options.items()), "--json")
    run = answer(client, question, inputs, options=options)
    assert fetch(client, run, "result.json").json() == printed.json
    assert run["answer"]["met"] == (printed.status == 0)


def test_a_queue(client):
    run = answer(client, "queue", {"queue": "per_hour: 2\ntime: 15 min\nstaff: 1"})
    assert fetch(client, run, "result.json").json()["wait"] == pytest.approx(15)  # M/M/1 at half load
    assert (
        "Answer" in openpyxl.load_workbook(io.BytesIO(fetch(client, run, "report.xlsx").content)).sheetnames
    )


def test_offers_every_command_and_flag(client):
    catalogue = client.get("/api/questions").json()
    offered = {question["name"]: question for question in catalogue["questions"]}
    commands = typer.main.get_command(app).commands
    assert set(offered) == set(commands) - {"example", "check", "serve"}
    downloads, this_computer_only = {"json", "report", "xlsx", "out"}, {"save", "scheduler"}
    for name, question in offered.items():
        schemas = [question["options"], *(catalogue["schemas"].get(i["kind"]) for i in question["inputs"])]
        schemas += [question["export"] and question["export"]["reading"]]
        keys = {key for schema in filter(None, schemas) for key in schema["properties"]}
        keys |= {"sheet", "encoding"} if any(i["kind"] == "table" for i in question["inputs"]) else set()
        flags = {
            flag[2:].replace("-", "_") for p in commands[name].params for flag in p.opts if flag[:2] == "--"
        }
        assert flags - downloads - this_computer_only <= keys, name
        assert "arrivals" not in flags or question["export"], name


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
    guide = (ROOT / "docs" / "guides" / "serve.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `(GET|POST) (\S+)`", guide, re.MULTILINE))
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
