"""Changes of staff where a group works shifts."""

import pytest

from tests.simulation.departments import an_hour, at, department, shift, task
from wardplan import InputError, Scenarios, compare
from wardplan.model.shifts import on_duty
from wardplan.planners.compare.restaff import restaffed


def changed(text, **keys):
    unit = department(an_hour(1), {"a": {"shifts": [shift("07:30", 12.5, 2)], **keys}}, task("t", "a", 5))
    return restaffed(unit, "a", unit.rota["a"], text)


def test_a_head_count_keeps_its_five_minute_steps():
    counts = on_duty(changed("-1 12:00-12:45"), 24)
    assert [counts[minute // 5] for minute in (445, 450, 720, 760, 765, 1195, 1200)] == [0, 2, 1, 1, 2, 2, 0]


def test_people_gain_and_lose_whole_shifts():
    found = changed("-1 07:30-20:00 and +1 14:00-22:00", speed=1)
    assert [(str(it.period), it.count) for it in found] == [("07:30-20:00", 1), ("14:00-22:00", 1)]
    assert [it.count for it in changed("-1 07:30-20:00 weekends", speed=1)] == [2] * 5 + [1] * 2


@pytest.mark.parametrize(("text", "words"), [("+1", "must name a shift"), ("-1 12:00-14:00", "07:30-20:00")])
def test_a_change_that_is_no_shift_is_refused_for_people(text, words):
    with pytest.raises(InputError, match=words):
        changed(text, speed=1)


def test_shifts_with_the_same_head_count_are_told_apart():
    group = {"shifts": [shift("00:00", 4)], "last_new": "30 min"}
    split = {"set": {"staff": {"a": {"shifts": [shift("00:00", 2), shift("02:00", 2)]}}}}
    unit = department(at(100), {"a": group}, task("t", "a", 10))
    rows = compare(unit, Scenarios.from_data({"scenarios": {"split": split}})).results
    assert [row.stay.estimate for row in rows] == [10, 30]
