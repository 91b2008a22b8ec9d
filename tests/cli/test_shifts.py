import numpy as np
import pytest

import wardplan
from wardplan.files.needs import read_needs
from wardplan.model.clock import WEEKDAYS
from wardplan.model.needs import Needs

DOCTORS = [3] + [2] * 8 + [3] * 3 + [4] * 8 + [3] * 4


@pytest.fixture
def table(write):
    def save(needs, hours=None):
        rows = [f"{hour},{need}" for hour, need in zip(hours or range(len(needs)), needs, strict=True)]
        return write("\n".join(["hour,nurse", *rows]), "needs.csv")

    return save


def test_the_papers_doctors(cli, table):
    ran = cli(
        "shifts",
        table(DOCTORS),
        *["--hours", "7,8,9,10", "--patterns", "4", "--over", "1", "--under", "2", "--json"],
    )
    assert (ran.status, ran.json["penalty"], ran.json["levels"]) == (0, 0, {"nurse": DOCTORS})
    assert {"staff": "nurse", "start": "12:00", "hours": 8, "count": 1} in ran.json["shifts"]


def test_the_starter_gives_a_report(cli, write, tmp_path):
    ran = cli("shifts", write(cli("example", "needs").out, "mine.csv"), "--report", "out.html")
    assert ran.status == 0
    assert "the least possible" in ran.out
    assert "Who works when" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_an_hour_that_no_shift_covers(cli, table):
    ran = cli("shifts", table([1] * 24), "--fixed", "08-16,16-24", "--json")
    assert (ran.status, ran.json["levels"]["nurse"]) == (1, [0] * 8 + [1] * 16)
    assert "00:00-08:00" in ran.err


def test_a_need_above_the_maximum(cli, table):
    ran = cli("shifts", table([2] * 8 + [3] * 8 + [2] * 8), "--maximum", "nurse=2", "--maximum", "9")
    assert ran.status == 1
    assert "nurse reaches 3, above the maximum of 2, in 08:00-16:00" in ran.err


def test_a_week_names_its_days(cli, table):
    ran = cli("shifts", table([2] * 168), "--fixed", "09:00-21:00,21:00-09:00", "--json")
    assert ran.json["levels"]["nurse"] == [2] * 168
    assert ran.json["shifts"][-1] == {
        "staff": "nurse",
        "start": "21:00",
        "hours": 12,
        "count": 2,
        "day": "Sunday",
    }


def test_leave_is_rounded_once(cli, table):
    ran = cli("shifts", table([21] * 24), "--leave", "30%", "--hours-per-week", "168", "--json")
    assert ran.json["staff"]["nurse"]["people"] == 30


def test_a_lone_hour_is_left_bare_with_a_warning_unless_it_must_be_covered(cli, table):
    path = table([1], ["12:00"])
    assert "No nurse is on duty in 12:00-13:00" in cli("shifts", path).err
    covered = cli("shifts", path, "--cover", "--json").json
    assert (covered["hours"], covered["penalty"]) == (7, 6)


@pytest.mark.parametrize(
    "flags",
    [
        "--hours 0",
        "--hours 7.52",
        "--hours ,",
        "--patterns 0",
        "--over -1",
        "--under 0",
        "--under nan",
        "--starts 08:32",
        "--starts 03:00 --no-starts 0-6",
        "--fixed 08:00",
        "--fixed 08-16 --hours 8",
        "--minimum nurce=1",
        "--minimum 3 --maximum 2",
        "--leave 100%",
        "--leave some",
    ],
)
def test_bad_flags(cli, table, flags):
    ran = cli("shifts", table([1] * 24), *flags.split())
    assert ran.status == 2
    assert flags.split()[0][2:] in ran.err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("hour,nurse\n0,1\n1,-2", "row 3, column 'nurse'"),
        ("hour,nurse\n0,1\n1,1e15", "row 3, column 'nurse'"),
        ("hour,nurse\n0,1\n1,two\n2,1", "'two' is not a number"),
        ("hour,nurse\n0,1\n0,1", "00:00 is also in row 2"),
        ("hour,nurse\n08:00,1\nlate,1\n10:00,1", "row 3: 'late' is not an hour"),
        ("ward,nurse\nA,1", "no column holds the hours"),
        ("hour\n0\n1", "0 columns of staff"),
    ],
)
def test_bad_tables(cli, write, text, said):
    ran = cli("shifts", write(text, "needs.csv"))
    assert ran.status == 2
    assert said in ran.err


@pytest.mark.parametrize("hour", ["14", "14.0", "14:00:00", "2pm", "2PM-3PM", "14:00 - 15:00", "14:00-14:59"])
def test_ways_to_write_an_hour(table, hour):
    assert np.flatnonzero(read_needs(table([1], [hour])).staff["nurse"]).tolist() == [14]


def test_ways_to_write_a_week(write, table):
    rows = [f"{WEEKDAYS[at // 24] if at % 24 == 0 else ''},{at % 24},{at}" for at in range(168)]
    by_column = read_needs(write("\n".join(["Day,Hour,nurse", *rows]), "week.csv"))
    by_label = read_needs(table(range(168), [f"{WEEKDAYS[at // 24][:3]} {at % 24}:00" for at in range(168)]))
    assert by_column.staff == by_label.staff == {"nurse": tuple(range(168))}


def test_from_python_fractions_round_up():
    plan = wardplan.shifts(
        Needs.from_data({"staff": {"nurse": [1.2] * 24}}), hours=[12], starts=["07:00", "19:00"]
    )
    assert (plan.levels, plan.penalty, plan.proven) == ({"nurse": (2,) * 24}, 0, True)
