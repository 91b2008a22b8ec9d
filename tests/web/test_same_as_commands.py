"""The page and the command line take the same options, and give the same JSON."""

import pytest
import typer

from tests.web.cases import CLINIC, DESK, ON_DUTY, QUICKLY, WARD, answer, fetch, start, visits
from wardplan.cli.app import app
from wardplan.files.examples import example

COUNTERS = ON_DUTY + "open: 08:00-12:00\nwaiting_cost_per_hour: 30\n"
SCANNER = "scans: {knee: {gap: 1 h, setup: 5 min, time: 15 min}}\n"
MORE = {"department": ON_DUTY, "scenarios": "scenarios: {more: {arrivals: +10%}}"}
ROTA = b"staff,start,end,count\nclerk,07:30,19:30,3\nclerk,19:30,07:30,2\n"
ROSTER = "from: 2027-02-01\nweeks: 1\nteam: [{name: Ada}, {name: Ben}]\n"
UNITS = {"units": example("hospitals")}

# The question, its inputs, its options, its reading flags, and its other files by their flags.
CASES = [
    ("staff", {"department": DESK}, QUICKLY | {"share": "80%", "within": "2 h"}, {}, {"rota": ROTA}),
    ("simulate", {"department": ON_DUTY}, {"weeks": 20, "seed": 5}, {"growth": "25%"}, {}),
    ("simulate", {"department": ON_DUTY}, {"weeks": 4}, {"from": "2024-01-08"}, {"arrivals": visits()}),
    ("compare", MORE, {"weeks": 4}, {"growth": "5%"}, {"arrivals": visits(), "rota": ROTA}),
    ("roster", {"roster": ROSTER}, {"effort": "quick"}, {}, {"rota": ROTA}),
    ("shifts", {"needs": example("needs")}, {"hours": "8,10", "patterns": 3, "minimum": "1"}, {}, {}),
    ("beds", {"ward": WARD}, {"method": "formula", "simulated": 0, "beds": 12, "reserve": "2"}, {}, {}),
    ("counters", {"department": COUNTERS}, {"weight": 0.3, "effort": "quick"}, {}, {}),
    ("budget", {"department": DESK + "goals: [{mean_wait: 10 min}]\n"}, {}, {}, {}),
    ("efficiency", UNITS, {"inputs": "nurses", "outputs": "inpatients"}, {}, {}),
    ("clinic", {"clinic": CLINIC}, {"patients": 2}, {}, {}),
    ("scanner", {"scanner": SCANNER}, {"largest_group": 2}, {}, {}),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_gives_what_the_command_line_gives(client, cli, write, case):
    question, inputs, options, reading, others = case
    tables = ("needs", "units")
    files = [write(text, name + (".csv" if name in tables else ".yaml")) for name, text in inputs.items()]
    given = options | reading | {flag: write(text.decode(), f"{flag}.csv") for flag, text in others.items()}
    printed = cli(question, *files, *(f"--{k.replace('_', '-')}={v}" for k, v in given.items()), "--json")
    sent = {"export": others.get("arrivals"), "name": "arrivals.csv", "rota": others.get("rota")}
    run = answer(client, question, inputs, options=options, reading=reading, **sent)
    assert fetch(client, run, "result.json").json() == printed.json
    assert run["answer"]["met"] == (printed.status == 0)


def test_growth_needs_no_export_but_a_column_does(client):
    def patients(**reading):
        run = answer(client, "simulate", {"department": ON_DUTY}, options={"weeks": 40}, reading=reading)
        return run["error"] or fetch(client, run, "result.json").json()["patients"]

    assert patients(growth="25%") == pytest.approx(96 * 7 * 40 * 1.25, rel=0.03)
    assert "about an export" in patients(arrived="Came")["message"]
    assert start(client, "clinic", {"clinic": CLINIC}, reading={"column": "Minutes"}).status_code == 422


def test_lists_and_mappings_serve_for_flags_with_commas(client):
    needs = {"needs": "hour,nurse\n" + "".join(f"{hour},1\n" for hour in range(24))}
    run = answer(client, "shifts", needs, options={"hours": [12, 24], "minimum": {"nurse": 3}, "leave": 0.1})
    assert fetch(client, run, "result.json").json()["levels"] == {"nurse": [3] * 24}


def test_offers_every_command_and_flag_and_no_other(client):
    catalogue = client.get("/api/questions").json()
    offered = {question["name"]: question for question in catalogue["questions"]}
    commands = typer.main.get_command(app).commands
    assert set(offered) == set(commands) - {"example", "check", "serve"}
    downloads = {"json", "report", "xlsx", "out", "rota_out", "summary", "wall", "csv", "calendars"}
    this_computer_only, on_opening_a_table = {"save", "scheduler"}, {"sheet", "encoding"}
    for name, question in offered.items():
        keys = {*question["options"]["properties"], *(upload["name"] for upload in question["uploads"])}
        if name == "queue":
            keys = set(catalogue["schemas"]["queue"]["properties"])
        elif question["export"] and name != "clinic":  # whose file names its export
            keys |= {*question["export"]["reading"]["properties"], *["arrivals"] * (name != "fit")}
        flags = {
            flag[2:].replace("-", "_") for p in commands[name].params for flag in p.opts if flag[:2] == "--"
        }
        assert flags - downloads - this_computer_only - on_opening_a_table == keys - on_opening_a_table, name
