"""Cover, fairness, gaps, pins and earlier rosters, on cases that can be worked by hand."""

from collections import Counter

import pytest

import wardplan
from tests.rosters import MONDAY, on, problem, shift, worked
from wardplan import (
    Department,
    InputError,
    Rota,
    Settings,
    check_roster,
    read_assignments,
    save_roster,
    to_json,
)
from wardplan.model.shifts import DatedShift, Shift

ROUND_THE_CLOCK = [shift("08-16", 2), shift("16-00"), shift("22-08")]
NIGHTS = {"preset": "UK working time", "nights_in_a_row": 4, "rest_after_nights": "46 h"}


def roster(asked, **settings):
    return wardplan.roster(asked, effort="quick", settings=Settings(**settings))


def days_of(found, person):
    return [(one.date - MONDAY).days for one in found.assignments if one.person == person]


def test_shares_follow_contract_and_days_present_and_wishes_are_granted():
    team = [{}] * 5 + [{"hours_per_week": 20}, {"leave": f"{on(0)} to {on(27)}"}, {"no_nights": True}]
    team += [{"prefers_off": "Friday"}]
    found = roster(problem(ROUND_THE_CLOCK, team, 8, rules=NIGHTS))
    assert found.met and len(found.assignments) == 4 * 56
    # Seven full-time people's worth work 56 nights, and eight work 34 hours a day.
    assert [person.nights for person in found.people] == [8, 8, 8, 8, 8, 4, 4, 0, 8]
    shares = [238] * 5 + [119, 119, 238, 238]
    assert [person.hours for person in found.people] == pytest.approx(shares, abs=8)  # a shift
    weekends = [person.weekends for person in found.people[:5]]
    assert max(weekends) - min(weekends) <= 1
    assert not [day for day in days_of(found, "I") if day % 7 == 4] and found.people[-1].refused == ()
    assert sum(person.lone_days for person in found.people) <= 4


def test_cover_comes_before_wishes():
    found = roster(problem([shift("08-16", day="Friday")], [{"prefers_off": "Friday"}]))
    assert found.met and list(map(str, found.people[0].refused)) == [on(4)]


def test_too_few_hours_leave_gaps_spread_thinly_and_posts_to_close_them():
    # 21 shifts a week, and 3 people who can work 5 each. A fourth would bring 20, and a fifth 25.
    found = roster(problem([shift("08-16", 3)], 3, 2))
    assert (found.met, found.missing, max(gap.missing for gap in found.gaps)) == (False, 12, 1)
    assert all(gap.causes == {"working": 2, "hours": 1} for gap in found.gaps)
    assert [(one.staff, one.posts, one.hours_per_week) for one in found.posts] == [("doctor", 2, 40)]
    assert 11 * 8 * 12_000 < found.bound <= found.penalty


def test_gaps_are_not_bunched_on_the_days_that_people_would_like_off():
    found = roster(problem([shift("08-16"), shift("12-20")], [{"prefers_off": "Sunday"}] * 2))
    assert found.missing == len({gap.date for gap in found.gaps}) == 4


def test_a_gap_names_the_leave_or_rule_that_causes_it():
    team = [{"leave": on(2)}, {"no_nights": True}]
    (gap,) = roster(problem([shift("22-08", day=["Mon", "Wed"])], team)).gaps
    assert (str(gap.date), gap.start, gap.hours, gap.causes) == (on(2), 22, 10, {"leave": 1, "no_nights": 1})


def test_no_post_is_promised_for_a_shift_that_the_rules_forbid():
    found = roster(problem([shift("08-22")], 3, rules={"preset": "UK working time"}))
    assert (found.missing, found.posts, found.gaps[0].causes) == (7, (), {"longest_shift": 3})


def test_somebody_of_two_groups_covers_either_and_an_empty_group_is_all_gaps():
    rota = {
        "doctor": [shift("08-16", day="Mon")],
        "nurse": [shift("08-16", day="Tue")],
        "porter": [shift("08-16")],
    }
    team = [{"staff": "Nurses / doctor"}]
    found = roster(problem(rota, team))
    assert [one.staff for one in found.assignments] == ["doctor", "nurse"]
    assert {gap.staff for gap in found.gaps} == {"porter"} and "porter" in to_json(found)["warnings"][-1]
    assert roster(problem(rota, team, groups=["doctor", "nurse"])).met


def test_a_dated_rota_is_covered_as_dated():
    dated = [
        DatedShift(MONDAY.replace(day=day), Shift.of(8, 8, 1 + (day == 3), (day - 1) % 7))
        for day in range(1, 15)
    ]
    found = roster(problem([], 3, 2).using(rota=Rota.from_dated({"doctor": dated})))
    assert Counter(one.date.day for one in found.assignments) == Counter([*range(1, 15), 3])


def test_pins_stay_even_where_they_need_other_shifts_to_be_legal():
    pins = [
        {"person": "a", "date": on(0), "start": "22:00"},
        {"name": "A", "date": on(2), "shift": "22:00-08:00"},
    ]
    found = roster(problem([shift("22-08")], 4, rules=NIGHTS, pinned=pins))
    assert found.met and days_of(found, "A")[:3] == [0, 1, 2]


@pytest.mark.parametrize(
    ("pins", "said"),
    [
        (worked("16-00 08-16"), "8 h of rest"),
        (worked(". 08-16 . . 22-08"), "touches a day of leave"),
        ([*worked("08-16"), *worked("08-16", "Z")], "'Z' is not in the team"),
        ([*worked("08-16"), *worked("16-00")], "item 1 pins them to another shift"),
        (worked("08-16 09-17"), "no doctor shift of 09:00-17:00"),
        (worked("08-16 . . . . . . 08-16"), "outside the roster"),
    ],
)
def test_a_bad_pin_is_named(pins, said):
    with pytest.raises(InputError) as caught:
        roster(problem(ROUND_THE_CLOCK, [{"leave": on(5)}], rules=NIGHTS, pinned=pins))
    assert said in caught.value.cause and caught.value.path[:2] == ("pinned", 1)


def earlier(write, shifts):
    rows = "".join(",".join(one.values()) + "\n" for one in shifts)
    return read_assignments(write(f"person,date,start,end\n{rows}", "earlier.csv"))


def test_rest_and_runs_carry_over_from_the_previous_roster(write):
    before = [*worked("20-08", "A", -1), *worked("08-16 " * 5, "B", -5), *worked("08-16", "Gone", -1)]
    asked = problem([shift("08-16", 2, day="Mon-Wed")], 2, rules=NIGHTS).using(
        previous=earlier(write, before)
    )
    found = roster(asked)
    # A's night ends on Monday at 08:00. B has worked five days, so only one of Monday and Tuesday is left.
    assert days_of(found, "A") == [2] and len(days_of(found, "B")) == 2 and found.missing == 3
    assert "'Gone'" in " ".join(to_json(found)["warnings"])
    assert [rule.rule for rule in check_roster(asked, worked(". 08-16")).broken] == ["rest_after_nights"]


def test_sickness_is_covered_with_the_fewest_changes(tmp_path):
    def asked(team, **more):
        return problem([shift("08-16", 2)], team, 4, rules=NIGHTS, **more)

    first = roster(asked(5))
    save_roster(first, tmp_path / "first.csv")
    previous, day = read_assignments(tmp_path / "first.csv"), days_of(first, "A")[5]
    assert roster(asked(5).using(previous=previous)).assignments == first.assignments
    again = roster(asked([{"leave": on(day)}, {}, {}, {}, {}]).using(previous=previous))
    assert again.met and sorted((str(one.date), one.now) for one in again.changes) == [
        (on(day), "08:00-16:00"),
        (on(day), "off"),
    ]
    cut = roster(asked([{"hours_per_week": 20}, {}, {}, {}, {}], keep_until=on(9)).using(previous=previous))
    assert cut.met and min((one.date - MONDAY).days for one in cut.changes) > 9


def test_a_seed_fixes_the_roster():
    asked = problem(ROUND_THE_CLOCK, 8, 2, rules=NIGHTS)
    assert roster(asked, threads=1) == roster(asked, threads=2) != roster(asked, seed=2)


def test_ctrl_c_gives_a_legal_roster_so_far():
    def stop(stage, done):
        if stage.startswith("Sharing"):
            raise KeyboardInterrupt

    found = roster(problem(ROUND_THE_CLOCK, 8, 2, rules=NIGHTS), progress=stop)
    assert found.stopped and found.met and "Stopped early" in to_json(found)["warnings"][0]


def test_gaps_are_ranked_by_their_harm_to_patients():
    # Visits take no time, so a patient misses the target if and only if nobody is on duty in the next minute.
    rota = [shift("00-08"), shift("08-16"), shift("16-00")]
    department = Department.from_data(
        {
            "arrivals": {"by_hour": [0.5] * 8 + [5] * 8 + [2] * 8},
            "staff": {"doctor": {"shifts": rota}},
            "patients": {"all": {"pathway": [{"task": "visit", "by": "doctor", "time": {"fixed": "0.1 s"}}]}},
            "target": {"within": "1 min", "share": "95%"},
        }
    )
    asked = problem(rota, [{"hours_per_week": 56}] * 3).revised({"from": on(2), "rota": None})
    lines = {"A": ". " + "00-08 " * 6, "B": "08-16 " * 5 + ". 08-16", "C": "16-00 . " + "16-00 " * 5}
    shifts = [one for name, line in lines.items() for one in worked(line, name, 2)]
    found = check_roster(asked.using(department=department), shifts, effort="quick")
    assert [(str(gap.date), gap.start) for gap in found.gaps] == [(on(7), 8), (on(3), 16), (on(2), 0)]
    assert [gap.harm.estimate for gap in found.gaps] == pytest.approx([40, 16, 4], rel=0.12)
    assert found.gaps[0].patient_hours.estimate == pytest.approx(40 * 4, rel=0.06)
    assert found.patients.share.estimate == pytest.approx(1 - 60 / 420, abs=0.006)
    assert found.patients.share_without_gaps.estimate == 1
    assert "against 100% with no gaps" in repr(found)
