import json
import re

import pytest

from tests.departments import EVERY_KEY, SMALL, VISIT
from tests.support import ROOT, YAML_EXAMPLES
from wardplan import Department, InputError, load


def small(**changes):
    return Department.from_data(SMALL | changes)


def test_every_key_survives_a_round_trip_through_a_file(write):
    department = Department.from_data(EVERY_KEY)
    assert Department.from_data(department.to_data()) == department
    assert load(write(json.dumps(department.to_data()))) == department


@pytest.mark.parametrize("path", YAML_EXAMPLES, ids=lambda path: path.stem)
def test_every_example_survives_a_round_trip(path):
    problem = load(path)
    assert type(problem).from_data(problem.to_data()) == problem


def test_a_volume_rescales_the_shape_to_the_open_hours():
    rates = small(open="08:00-12:00").arrival_rates()["all"]
    assert rates == (0,) * 8 + (12,) * 4 + (0,) * 12


def test_demand_scales_every_source():
    department = Department.from_data(EVERY_KEY)
    before, after = department.arrival_rates(), department.with_demand(1.5).arrival_rates()
    for name, rates in before.items():
        assert after[name] == pytest.approx([1.5 * rate for rate in rates])


def test_sunday_night_covers_monday_morning():
    assert Department.from_data(EVERY_KEY).today()["nurse"] == (1,) * 8 + (0,) * 156 + (1,) * 4


def test_the_highest_premium_is_paid_and_a_day_takes_the_weeks_average():
    department = small(
        staff={"nurse": {"cost_per_hour": 10}}, premium={"20:00-06:00": "30%", "weekend": "50%"}
    )
    week = department.wages("nurse", 168)
    assert (week[5], week[6], week[5 * 24 + 5]) == (13, 10, 15)
    assert department.wages("nurse")[5] == pytest.approx((5 * 13 + 2 * 15) / 7)


def test_the_default_minimum_keeps_every_task_doable():
    pathway = [VISIT | {"by": ["aide", "nurse"]}, VISIT | {"team": 3}]
    department = small(staff={"nurse": {}, "aide": {}}, patients={"all": {"pathway": pathway}})
    assert (set(department.minimum("nurse")), set(department.minimum("aide"))) == ({3}, {0})


def test_a_heading_with_nothing_under_it_is_left_out():
    assert small(rooms=None, target=None) == small()


def steps(*pathway):
    return {"patients": {"all": {"pathway": list(pathway)}}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (steps(VISIT | {"by": None}), "expected a name"),
        (steps(VISIT | {"chance": None}), "not a share"),
        (steps(VISIT | {"unless": "visit"}), "not an earlier task"),
        (steps(VISIT | {"again": "100%"}), "hardly ever leave"),
        (steps(VISIT, {"steps": [VISIT | {"task": "b", "again": {"visit": "5%"}}]}), "same list"),
        (steps({"together": [VISIT, VISIT | {"task": "b", "again": {"visit": "5%"}}]}), "same list"),
        (steps({"in": "bay", "steps": [VISIT]}), "not a room"),
        (steps(VISIT | {"time": {"mean": "1 min", "sd": "1 h"}}), "Check the units"),
        (steps(VISIT | {"time": {"low": "3 min", "mode": "1 min", "high": "5 min"}}), "out of order"),
        (steps(*[VISIT] * 5001), "limit is 5,000"),
        ({"premium": {"weekend": 1.5}}, "time and a half is 50%"),
        ({"staff": {"nurse": {"minimum": 3, "maximum": 2}}}, "above the maximum"),
        ({"arrivals": {"per_day": 1, "per_year": 365}}, "clash"),
        ({"arrivals": {"per_day": 1, "by_hour": [0] * 24}}, "every rate is zero"),
        ({"target": {"within": "1 h", "share": "90%", "task": "vist"}}, "Did you mean 'visit'"),
    ],
)
def test_what_cannot_be_meant_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        small(**changes)


def test_the_reference_names_every_key():
    schema = Department.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    page = (ROOT / "docs" / "department-file.md").read_text(encoding="utf-8")
    assert len(keys) > 80
    assert not {key for key in keys if not re.search(rf"`{key}`|[`{{ ]{key}: ", page)}


def rostered(*shifts):
    return small(staff={"nurse": {"shifts": list(shifts)}})


@pytest.mark.parametrize("day", ["weekend", "Sat-Sun", ["Saturday", "Sun"]])
def test_a_shift_may_name_several_days(day):
    department = rostered({"start": "00:00", "hours": 24}, {"start": "00:00", "hours": 24, "day": day})
    assert department.today()["nurse"] == (1,) * 120 + (2,) * 48
    assert Department.from_data(department.to_data()) == department


@pytest.mark.parametrize(("key", "value"), [("hours", 25), ("day", "Moonday")])
def test_a_fault_after_a_shift_of_several_days_keeps_its_place(key, value):
    shift = {"start": "08:00", "hours": 8, "day": "weekdays"}
    with pytest.raises(InputError) as raised:
        rostered(shift, shift | {key: value})
    assert raised.value.path == ("staff", "nurse", "shifts", 1, key)


def test_likely_slips_get_the_form_that_was_meant():
    with pytest.raises(InputError, match="20:00-06:00"):
        small(premium={"nights": "30%"})
    patients = {"all": {"pathway": [{"task": "see", "by": "aide or nurse", "time": "5 min"}]}}
    with pytest.raises(InputError, match=r"Write \[aide, nurse\]"):
        small(staff={"aide": {}, "nurse": {}}, patients=patients)


def test_building_one_directly_explains_a_fault_as_from_data_does():
    keys = {"arrivals": {"per_day": 9}, "patients": {"all": {"pathway": [{"task": "wait", "time": "10"}]}}}
    with pytest.raises(InputError, match="has no unit") as raised:
        Department(**keys)
    assert raised.value.path[:5] == ("patients", "all", "pathway", 0, "time")


@pytest.mark.parametrize("shape", ["lognormal", "gamma", "normal"])
def test_a_time_too_short_to_square_is_fixed(shape):
    time = {"mean": "1e-200 s", "sd": "1e-200 s", "shape": shape}
    department = Department.from_data(SMALL | {"patients": {"all": {"pathway": [VISIT | {"time": time}]}}})
    assert department.patients["all"].pathway[0].time.kind == "fixed"
