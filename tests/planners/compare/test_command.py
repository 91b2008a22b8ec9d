import pytest

from wardplan.files.examples import example
from wardplan.files.load import load
from wardplan.planners.compare import jobs
from wardplan.planners.compare.cases import cases_for

GROWTH = "scenarios:\n  busier:\n    arrivals: [+5%, +10%]\n"


def test_the_starter_fits_the_emergency_starter(write):
    department, scenarios = (
        load(write(example(name), f"{name}.yaml")) for name in ("emergency", "scenarios")
    )
    assert len(cases_for("A&E", department, scenarios)) == 8


def test_several_departments_give_json_and_a_report_and_leave_no_litter(cli, write, desk, tmp_path):
    files = [write(desk, "north.yaml"), write(desk, "south.yaml"), write(GROWTH, "growth.yaml")]
    ran = cli("compare", *files, "--weeks", 8, "--json", "--report", "r.html", "--xlsx", "r.xlsx")
    rows = ran.json["scenarios"]
    assert [row["department"] for row in rows] == ["north"] * 3 + ["south"] * 3
    assert [row["name"] for row in rows[:3]] == ["as it is", "busier: arrivals +5%", "busier: arrivals +10%"]
    assert set(rows[1]["difference"]["share"]) == {"estimate", "low", "high"}
    assert "south, busier: arrivals +10%" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert {path.suffix for path in tmp_path.iterdir()} == {".yaml", ".html", ".xlsx"}


def test_the_same_command_carries_on_after_ctrl_c(cli, write, desk, monkeypatch):
    def interrupt(job, settings):
        raise KeyboardInterrupt

    command = ("compare", write(desk), write(GROWTH, "growth.yaml"), "--weeks", 8)
    with monkeypatch.context() as patched:
        patched.setattr(jobs.Run, "perform", interrupt)
        stopped = cli(*command)
    assert (stopped.status, stopped.out) == (130, "")
    resumed = cli(*command)
    assert resumed.status == 0
    assert "Carrying on from the results saved in growth-unfinished" in resumed.err


def test_a_fault_is_laid_at_the_right_file_and_line(cli, write, desk):
    north, growth = write(desk, "north.yaml"), write(GROWTH + "    times: {vist: -10%}\n", "growth.yaml")
    assert "growth.yaml, line 4" in cli("compare", north, growth).err
    half = write(desk | {"name": "Half", "staff": desk["staff"] | {"nurse": {}}}, "half.yaml")
    ran = cli("compare", half, north, growth)
    assert "half.yaml, line 11, staff.nurse: 'nurse' has no rota" in ran.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.yaml"], "then a scenarios file"),
        (["s.yaml", "a.yaml"], "this is a scenarios file, but a department file is needed"),
        (["a.yaml", "a.yaml", "s.yaml"], "given twice"),
        (["a.yaml", "s.yaml", "--weeks", 0], "Error: --weeks: 0 weeks"),
        (["a.yaml", "s.yaml", "--save", "a.yaml"], "cannot be saved here"),
        (["a.yaml", "s.yaml", "--report", "s.yaml"], "looks like an input"),
    ],
)
def test_bad_commands_exit_with_2(cli, write, desk, arguments, words):
    write(desk, "a.yaml")
    write(GROWTH, "s.yaml")
    ran = cli("compare", *arguments)
    assert ran.status == 2
    assert words in ran.err
