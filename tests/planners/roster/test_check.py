"""Each rule, on a line that just keeps it and on one that just breaks it."""

import pytest

from tests.rosters import MONDAY, on, problem, shift, worked
from wardplan import InputError, Rostering, check_roster
from wardplan.model.roster.problem import is_night

DAY, LONG, NIGHT = "08-16 ", "08-20 ", "22-08 "


def broken(line, rules=None, weeks=3, **person):
    found = check_roster(
        problem([shift("08-16")], [{"hours_per_week": 168} | person], weeks, rules=rules), worked(line)
    )
    return [(rule.rule, rule.date and (rule.date - MONDAY).days) for rule in found.broken]


@pytest.mark.parametrize(
    ("rules", "keeps", "breaks", "day"),
    [
        ({"rest": "11 h"}, "13-21 08-16", "14-22 08-16", 1),
        ({"longest_shift": "12 h"}, LONG, "08-21", 0),
        ({"days_in_a_row": 3}, DAY * 3 + ". " + DAY, DAY * 4, 3),
        ({"nights_in_a_row": 2}, DAY + NIGHT * 2, NIGHT * 3, 2),
        ({"long_shifts_in_a_row": 2}, LONG * 2 + "08-18", LONG * 3, 2),
        ({"rest_after_nights": "46 h"}, NIGHT * 2 + ". . 06-14", NIGHT * 2 + ". . 05-13", 4),
        ({"rest_after_nights": "46 h"}, NIGHT * 3, NIGHT + ". " + NIGHT, 2),
        # The first shift's last hour lies within 168 hours of 19:00 a week later.
        ({"hours_in_7_days": 24}, LONG * 2 + ". " * 5 + LONG, LONG * 2 + ". " * 5 + "06-19", 7),
        # Six days leave the seventh whole; six nights leave only 22 hours before and 16 after.
        ({"weekly_rest": "24 h"}, DAY * 6 + ". " + DAY, NIGHT * 6, 5),
        ({"weekends": "1 in 2"}, ". " * 4 + "16-00 " + ". " * 7 + DAY, ". " * 4 + NIGHT + ". " * 7 + DAY, 12),
        ({"weekends": 1}, ". " * 5 + DAY * 2, ". " * 6 + DAY + ". " * 12 + DAY, None),
        ({"shortest_run": 2}, DAY + ". " + DAY * 2, ". " + DAY, 1),
        ({"shortest_break": 2}, ". " + DAY + ". . " + DAY, DAY + ". " + DAY, 1),
    ],
)
def test_a_rule_binds_exactly_at_its_limit(rules, keeps, breaks, day):
    assert broken(keeps, rules) == []
    assert broken(breaks, rules) == [(*rules, day)]


def test_rests_that_depend_on_what_came_before():
    assert broken(LONG * 2, {"rest_as_long_as_shift": True}) == []
    assert broken(LONG + "07-15", {"rest_as_long_as_shift": True}) == [("rest", 1)]
    rules = {"days_in_a_row": 3, "rest_after_longest_run": "48 h"}
    assert broken(DAY * 2 + ". " + DAY * 3 + ". 16-00", rules) == []
    assert broken(DAY * 3 + ". 15-23", rules) == [("rest_after_longest_run", 4)]
    assert broken(NIGHT + "07-15") == [("overlap", 1)]


def test_leave_may_not_be_touched_and_takes_off_a_seventh_of_the_hours():
    assert broken("16-00 . " + DAY, leave=on(1)) == []
    assert broken(NIGHT, leave=on(1)) == [("leave", 0)]
    assert broken(". " * 6 + NIGHT, weeks=1, leave=on(7)) == [("leave", 6)]
    assert broken(DAY * 3, weeks=1, hours_per_week=28, leave=on(6)) == []
    assert broken(DAY * 2 + "08-17", weeks=1, hours_per_week=28, leave=on(6)) == [("hours", None)]
    assert broken(DAY * 2 + "08-17", weeks=1, hours_per_week=28, unavailable="Sunday") == []
    assert broken(DAY * 6 + "08-09", {"average_hours": 48}, weeks=1) == [("hours", None)]


@pytest.mark.parametrize(
    ("start", "hours", "night"), [(18, 8, True), (17, 8, False), (3, 8, True), (4, 8, False), (0, 8, True)]
)
def test_a_night_has_three_hours_between_23_and_6(start, hours, night):
    assert is_night(60 * start, 60 * hours) == night
    times = f"{start:02d}-{(start + hours) % 24:02d}"
    assert broken(times, no_nights=True) == [("no_nights", 0)] * night


def test_every_breach_is_listed_with_the_gaps_and_who_is_free():
    team = problem(
        {"doctor": [shift("08-16")], "nurse": [shift("08-20", day="Mon")]}, [{"staff": "doctor"}] * 2
    )
    nursing = worked("08-20", "B")[0] | {"staff": "Nurses"}
    found = check_roster(team, [*worked(DAY * 6), *worked("18-20"), nursing])
    assert [(rule.person, rule.rule) for rule in found.broken] == [
        ("A", "one_a_day"),
        ("A", "hours"),
        ("B", "staff"),
    ]
    assert [(str(gap.date), gap.causes, gap.free) for gap in found.gaps] == [(on(6), {"hours": 1}, ("B",))]
    assert (found.met, found.spare, found.people[0].hours, found.people[0].weekends) == (False, 1, 50, 1)


def test_a_preset_can_be_overridden_and_cut():
    england = {"preset": "england RESIDENT doctors"}
    assert broken(NIGHT * 5, england) == [("nights_in_a_row", 4)]
    assert broken(NIGHT * 5, england | {"nights_in_a_row": 5}) == []
    assert broken(NIGHT * 5, england | {"without": "nights_in_a_row"}) == []
    assert broken(LONG * 6, {"preset": "ACGME emergency medicine"}) == [("hours_in_7_days", 5)]


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({"preset": "UK working tim"}, "Did you mean 'UK working time'"),
        ({"rest": 11}, "has no unit"),
        ({"weekends": "3 in 2"}, "out of range"),
        ({"average_hours": 0}, "without: average_hours"),
        ({"preset": "UK working time", "without": "weekends"}, "not a rule of the preset"),
    ],
)
def test_rules_that_cannot_be_meant_are_refused(rules, said):
    with pytest.raises(InputError) as caught:
        Rostering.from_data({"from": on(0), "weeks": 1, "rules": rules})
    assert said in str(caught.value) and caught.value.path[0] == "rules"
