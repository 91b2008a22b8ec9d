"""Rosters at and past the limits of size."""

import pytest

from tests.rosters import INSTANCE, problem, shift, worked
from wardplan import InputError, check_roster, read_instance, roster


@pytest.mark.parametrize(
    ("shifts", "said"),
    [
        ([shift("08-16", 300), shift("16-23", 201)], "501 people on one day"),
        ([{"start": f"{n % 24:02}:00", "hours": 1 + n // 24} for n in range(201)], "201 kinds of shift"),
    ],
)
def test_too_large_a_rota_is_refused(shifts, said):
    with pytest.raises(InputError, match=said):
        check_roster(problem(shifts, 2), [])


def test_a_row_repeated_over_and_over_is_refused():
    with pytest.raises(InputError, match=r"assignments\[11\]: this person has more than 10 shifts"):
        check_roster(problem([shift("08-16")], 2), worked("08-16") * 11)


def test_too_many_sequences_over_the_whole_team_are_refused(write, monkeypatch):
    monkeypatch.setattr("wardplan.limits.ROSTER_TEAM_MOVES", 10)
    with pytest.raises(InputError, match="too many sequences"):
        roster(read_instance(write(INSTANCE, "instance.txt")))


@pytest.mark.parametrize(
    ("rules", "line", "day", "rule"),
    [
        ({"days_in_a_row": 28}, "08-16 " * 28, 28, "days_in_a_row"),
        ({"weekends": "1 in 8"}, ". . . . . 08-16", 55, "weekends"),
        ({"weekends": 1}, ". . . . . 08-16", 82, "weekends"),
        ({"rest_after_nights": "168 h"}, "23-09", 8, "rest_after_nights"),
    ],
)
def test_a_gap_s_cause_is_found_however_far_back_its_rule_reaches(rules, line, day, rule):
    checked = check_roster(problem([shift("08-16")], 1, weeks=12, rules=rules), worked(line))
    gap = next(gap for gap in checked.gaps if gap.date == checked.setup.date(day))
    assert list(gap.causes) == [rule]
