import csv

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
    assert ran.out.startswith("This rota has")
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
    file = write(department(at(0), {"a": 1}, task("t", "a", 30)).to_data())
    before = file.read_bytes()
    assert cli("simulate", file, "--log", file).status == 2
    assert file.read_bytes() == before


def test_a_group_without_a_rota_is_named_with_its_line(cli):
    ran = cli("simulate", EXAMPLES / "emergency.yaml")
    assert ran.status == 2
    assert "line 14" in ran.err
    assert "has no rota to simulate" in ran.err


def test_against_takes_no_length(cli):
    ran = cli("simulate", EXAMPLES / "nelson.yaml", "--against", "visits.csv", "--weeks", 2)
    assert ran.status == 2
    assert "--weeks cannot go with --against" in ran.err
