import csv

import pytest

from tests.simulation.departments import an_hour, at, department, task
from tests.support import EXAMPLES


def test_the_json_has_the_promised_keys(cli, write):
    file = write(department(at(50, 55), {"a": 1}, task("t", "a", 30)).to_data())
    found = cli("simulate", file, "--json").json
    assert (found["patients"], found["departures"]) == (2, [80, 110])
    assert found["stay"] == {"estimate": 42.5, "low": 42.5, "high": 42.5}
    assert found["share"]["estimate"] == 1
    assert (found["tasks"]["t"]["wait"]["estimate"], found["tasks"]["t"]["delayed"]["estimate"]) == (
        12.5,
        0.5,
    )
    assert found["staff"]["a"]["utilisation"]["estimate"] == 60 / 110


def test_an_overloaded_rota_is_still_an_answer(cli, write):
    ran = cli("simulate", write(department(an_hour(9), {"a": 1}, task("t", "a", 10)).to_data()), "--json")
    assert (ran.status, ran.json["growing"], ran.json["bottleneck"]) == (0, True, ["a"])
    assert "grows without end" in ran.err


def test_the_starter_gives_a_report_and_a_workbook(cli, write, tmp_path):
    file = write(cli("example", "department").out)
    ran = cli("simulate", file, "--weeks", 8, "--report", "r.html", "--xlsx", "r.xlsx")
    assert ran.status == 0
    assert ran.out.startswith("This is only an illustration") and "this rota has" in ran.out
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(title in page for title in ("Patients present", "How long patients stay", "spent their time"))
    assert (tmp_path / "r.xlsx").stat().st_size


def test_the_log_has_a_row_for_each_task_and_no_formulas(cli, write, tmp_path):
    pathway = task("=1+1", "@nurse", 30), task("rest, then go", None, 0.5)
    assert (
        cli(
            "simulate", write(department(at(50, 55), {"@nurse": 1}, *pathway).to_data()), "--log", "l.csv"
        ).status
        == 0
    )
    rows = list(csv.DictReader((tmp_path / "l.csv").read_text(encoding="utf-8").splitlines()))
    assert [(row["case"], row["task"], row["staff"], row["start"], row["end"]) for row in rows[2:]] == [
        ("2", "'=1+1", "'@nurse", "2024-01-01 01:20:00.000", "2024-01-01 01:50:00.000"),
        ("2", "rest, then go", "", "2024-01-01 01:50:00.000", "2024-01-01 01:50:30.000"),
    ]


def test_the_log_never_replaces_the_input(cli, write):
    # A log named .yaml would be refused for that alone.
    file = write(department(at(0), {"a": 1}, task("t", "a", 30)).to_data(), "input.txt")
    before = file.read_bytes()
    assert cli("simulate", file, "--log", file).status == 2
    assert file.read_bytes() == before


def test_a_group_without_a_rota_is_named_with_its_line(cli):
    ran = cli("simulate", EXAMPLES / "emergency.yaml")
    assert ran.status == 2
    assert "line 17" in ran.err
    assert "has no rota to simulate" in ran.err


def test_against_takes_no_length(cli):
    ran = cli("simulate", EXAMPLES / "nelson.yaml", "--against", "visits.csv", "--weeks", 2)
    assert ran.status == 2
    assert "--weeks cannot go with --against" in ran.err


FILE = """arrivals: {per_day: 100}
staff:
  nurse: {shifts: [{start: "08:00", hours: 24, count: 2}]}
patients:
  all:
    share: 100%
    pathway:
      - {task: see, by: nurse, time: 10 min}
"""


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ("time:", "tme:", 8, "Did you mean 'time'?"),
        ("by: nurse", "by: nurce", 8, "Did you mean 'nurse'?"),
        ("10 min", "10", 8, "has no unit"),
        ("10 min", "300 d", 8, "could run to years"),
        ("100%", "70%", 6, "add up to 70%"),
        ("100}", "1e15}", 1, "The limit is 10,000 an hour"),
        ("08:00", "07:32", 3, "steps of five minutes"),
        ("24,", "7.3 h,", 3, "steps of five minutes"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(cli, write, right, wrong, line, cause):
    ran = cli("simulate", write(FILE.replace(right, wrong)), "--json")
    assert (ran.status, ran.out) == (2, "")
    assert f"line {line}," in ran.err
    assert cause in ran.err


@pytest.mark.parametrize(("flag", "value"), [("--weeks", 0), ("--precision", "fine"), ("--log", "l.xlsx")])
def test_a_bad_flag_is_named(cli, write, flag, value):
    ran = cli("simulate", write(FILE), flag, value)
    assert ran.status == 2
    assert f"{flag}: " in ran.err


def test_one_number_on_duty_is_paid_only_while_it_is_open(cli, write):
    staff = {"a": {"on_duty": 2, "cost_per_hour": 40}, "b": {"on_duty": [1] * 24, "cost_per_hour": 1}}
    unit = department(an_hour(1), staff, task("t", "a", 5), open="08:00-16:30")
    found = cli("simulate", write(unit.to_data()), "--weeks", 1, "--json").json
    assert (found["hours"], found["cost"]) == (2 * 9 + 24, 2 * 9 * 40 + 24)
    assert unit.cost(unit.today()) == found["cost"]
