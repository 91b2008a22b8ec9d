"""A file gives every value as text, and people write clock times as they say them."""

import pytest

import wardplan
from tests.departments import EVERY_KEY, SMALL, VISIT
from tests.support import YAML_EXAMPLES
from wardplan import Clinic, Department, InputError
from wardplan.reports.department import warnings

CLINIC = {"session": "09:00-13:00", "patients": 12, "consultation": "15 min"}
NUMBERS_OR_WORDS = [
    Department.from_data(EVERY_KEY),
    Department.from_data(
        SMALL
        | {"totals": [{"at_least": 2, "at_most": 8}], "goals": [{"efficiency": 2.5}, {"efficiency": True}]}
    ),
    Clinic.from_data(CLINIC | {"waiting_list": {"referrals_per_week": 40, "sessions": 5}}),
]


def as_text(value):
    if isinstance(value, dict):
        return {key: as_text(item) for key, item in value.items()}
    return list(map(as_text, value)) if isinstance(value, list) else None if value is None else str(value)


@pytest.mark.parametrize("problem", [*NUMBERS_OR_WORDS, *YAML_EXAMPLES])
def test_every_number_may_come_as_text(problem):
    problem = problem if hasattr(problem, "to_data") else wardplan.load(problem)
    assert type(problem).from_data(as_text(problem.to_data())).to_data() == problem.to_data()


def test_keys_that_take_a_number_or_words(write):
    department = wardplan.load(write(SMALL | {"totals": [{"at_most": 8}], "goals": [{"efficiency": True}]}))
    assert (department.totals[0].at_most, department.goals[0].efficiency) == (8, "highest")
    clinic = wardplan.load(write(CLINIC | {"waiting_list": {"referrals_per_week": 40, "sessions": 5}}))
    assert clinic.waiting_list.sessions_per_week == 5


@pytest.mark.parametrize(
    ("session", "meant"),
    [("9:00-1:00", "09:00-13:00"), ("12:30-04:30", "12:30-16:30"), ("8.30 to 5.00", "08:30-17:00")],
)
def test_a_session_on_the_twelve_hour_clock_is_refused_with_what_it_means(session, meant):
    with pytest.raises(InputError, match=meant):
        Clinic.from_data(CLINIC | {"session": session})


@pytest.mark.parametrize(("session", "hours"), [("22:00-02:00", 4), ("10:00-24:00", 14), ("18:00-08:00", 14)])
def test_late_sessions_stand(session, hours):
    assert Clinic.from_data(CLINIC | {"session": session}).session.length == 60 * hours


@pytest.mark.parametrize("opening", ["9:00-5:00", {"Tue": "9:00-5:00"}])
@pytest.mark.parametrize("evening", [0, 1])
def test_opening_hours_on_the_twelve_hour_clock_are_queried(opening, evening):
    by_hour = [0] * 9 + [4] * 8 + [evening] * 7
    department = Department.from_data(SMALL | {"open": opening, "arrivals": {"by_hour": by_hour}})
    assert ('write "09:00-17:00"' in " ".join(warnings(department))) is not bool(evening)


def test_a_normal_time_whose_mean_moves_is_pointed_out():
    """Cut at zero, a normal with a mean of 10 and an sd of 10 has a mean of 10 (1 + 0.2876)."""

    def said(sd):
        visit = VISIT | {"time": {"mean": "10 min", "sd": sd, "shape": "normal"}}
        return warnings(Department.from_data(SMALL | {"patients": {"all": {"pathway": [visit]}}}))

    assert "comes out at 12.9 min" in said("10 min")[0]
    assert said("3 min") == []


def test_shifts_on_the_twelve_hour_clock(cli, write):
    assert (
        'write "09:00-17:00"' in warnings(Department.from_data(SMALL | {"shifts": {"fixed": "9:00-5:00"}}))[0]
    )
    needs = write("hour,nurse\n9-17,2", "needs.csv")
    assert "could be 09:00-17:00 or 09:00-05:00" in cli("shifts", needs, "--fixed", "9-5").err
    assert cli("shifts", needs, "--fixed", "09:00-05:00", "--json").json["hours"] == 40
    assert "could be 08:30-16:30" in cli("shifts", write("hour,nurse\n8:30-4:30,2", "needs.csv")).err


def test_a_length_like_a_clock_time_is_not_taken_for_a_mix(cli):
    assert "could be hours or minutes" in cli("queue", "--per-hour", 1, "--time", "1:30").err


def test_half_hours_are_shown(cli, write):
    ran = cli("shifts", write("hour,nurse\n8-20,2", "needs.csv"), "--fixed", "07:30-20:00")
    assert "07:30-20:00 12.5 2" in " ".join(ran.out.split())


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"open": "9:00-5:00"}, 'write "09:00-17:00"'),
        ({"staff": {"nurse": {"shifts": [{"start": "09:00", "hours": 20}]}}}, 'write "09:00-17:00"'),
        ({"staff": {"nurse": {"shifts": [{"start": "12:00", "hours": 12.5}]}}}, ""),
        ({"open": {"Mon-Fri": "09:00-17:00"}}, "67.2 come on each open day"),
        ({"arrivals": {"per_day": 48, "reading": {"growth": "10%"}}}, "no account of 'reading'"),
    ],
)
def test_what_may_not_mean_what_it_seems_to_is_pointed_out(keys, said):
    department = Department.from_data(SMALL | {"staff": {"nurse": {"on_duty": 3}}} | keys)
    found = " ".join(wardplan.to_json(wardplan.simulate(department, weeks=60))["warnings"])
    assert said in found
    assert bool(said) == bool(found)
