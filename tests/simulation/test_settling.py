"""The warm-up, and telling a queue that grows without end from one that is only long."""

import numpy as np
import pytest

from tests.simulation.departments import an_hour, department, levels, task
from tests.support import agrees
from wardplan import Settings, simulate

TEN = task("t", "a", "10 min")
IN_A_BAY = {"in": "bay", "steps": [task("t", None, "60 min")]}
IMPATIENT = {"leaves_after": "1 h"}

STABLE = {
    "90% busy": department(an_hour(5.4), {"a": 1}, TEN),
    "97% busy": department(an_hour(5.82), {"a": 1}, TEN),
    "a rare long task": department(an_hour(4), {"a": 3, "b": 1}, TEN, task("u", "b", "10 h", chance=0.02)),
    "rooms 90% full": department(an_hour(1.8), {}, IN_A_BAY, rooms={"bay": 2}),
    "twice the work, but they give up": department(an_hour(12), {"a": 1}, TEN, patient=IMPATIENT),
    "a large waiting room fills": department(an_hour(8), {"a": 1}, TEN, waiting_room=500),
    "a backlog cleared once a week": department(an_hour(1), {"a": [2] * 24 + [0] * 144}, TEN),
    "overtime makes up the hours": department({"per_day": 0.5}, {"a": levels(1, 0)}, task("t", "a", "3 h")),
    "a loop that lasts weeks": department(an_hour(0.2), {}, task("t", None, "1 d", again=0.9)),
}
GROWING = {
    "exactly full": department(an_hour(6), {"a": 1}, TEN),
    "2% over": department(an_hour(6.12), {"a": 1}, TEN),
    "over only with its stand-in": department(
        an_hour(12.5), {"a": 1, "b": 1}, task("t", ["a", "b"], "10 min")
    ),
    "too few rooms": department(an_hour(2.2), {}, IN_A_BAY, rooms={"bay": 2}),
    "a team leaves one idle": department(an_hour(6.6), {"a": 3}, task("t", "a", "10 min", team=2)),
    "after patience has ended": department(
        an_hour(6.6), {"a": 3, "b": 1}, TEN, task("u", "b", "10 min"), patient=IMPATIENT
    ),
    "by interruptions": department(
        an_hour(5.4), {"a": {"on_duty": 1, "interruptions": {"every": "1 h", "time": "10 min"}}}, TEN
    ),
    "nobody on duty": department(an_hour(6), {"a": 0}, TEN),
}


def one_week_runs(case):
    return [simulate(case, weeks=1, settings=Settings(seed=seed, threads=1)) for seed in range(3)]


@pytest.mark.parametrize("name", STABLE)
def test_a_short_run_raises_no_false_alarm(name):
    for result in one_week_runs(STABLE[name]):
        assert result.settled
        assert not result.outcome.growing
        assert not result.outcome.unfinished


@pytest.mark.parametrize("name", GROWING)
def test_a_short_run_does_not_miss_an_overload(name):
    for result in one_week_runs(GROWING[name]):
        assert result.outcome.growing
        assert not result.outcome.met


def test_the_overloaded_group_is_named_with_its_load():
    overworked = department(an_hour(9), {"a": 1, "b": 5}, TEN, task("u", "b", "10 min"))
    outcome = simulate(overworked, weeks=2).outcome
    assert outcome.overloaded == {("a",): pytest.approx(1.5)}
    assert outcome.patients == pytest.approx(9 * 24 * 14, rel=0.08)
    assert outcome.share.estimate == 0


def test_a_ward_is_full_before_counting_starts():
    """Ten a day who stay five days keep 50 beds in use. Five days from empty there are only 31.6."""
    ward = department({"per_day": 10}, {"bed": 1000}, task("stay", "bed", "5 d"))
    outcome = simulate(ward, weeks=30).outcome
    assert agrees(outcome.staff["bed"].utilisation * 1000, 50)
    assert np.mean(outcome.staff["bed"].busy_by_hour) == pytest.approx(50, abs=3)


def test_short_runs_of_a_slow_queue_are_not_flattered_by_the_empty_start():
    """At 90% the mean stay is 100 minutes, and the first day from empty gives about 60."""
    runs = [
        simulate(STABLE["90% busy"], weeks=4, settings=Settings(seed=seed, threads=1)) for seed in range(30)
    ]
    assert np.mean([result.stay.estimate for result in runs]) == pytest.approx(100, abs=12)
