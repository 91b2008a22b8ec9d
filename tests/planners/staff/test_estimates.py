"""Control variates, early stops, replays and the lower bound, against exact answers."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import enumerable
from wardplan import Rota, Settings
from wardplan.model.shifts import Shift
from wardplan.planners.staff.bound import least_cost
from wardplan.planners.staff.evaluate import Evaluator
from wardplan.planners.staff.parameters import Parameters
from wardplan.planners.staff.search.pools import pools_of
from wardplan.planners.staff.search.replay import Recording
from wardplan.planners.staff.search.surrogate import probes
from wardplan.planners.workload import workload
from wardplan.simulation.department import tally

# M/M/4 with a load of 2.5: Erlang C is 0.31986.
EXACT = 1 - 0.31986 * math.exp(-1.5 * 10 / 15)
FOUR = Rota({"nurse": [Shift.of(0, 24, 4)]})


def evaluator_of(department, **changes):
    return Evaluator.of(department, Parameters(**changes), Settings(threads=1))


def test_intervals_cover_after_control_variates_and_early_stops(desk):
    """The target is the true share, where stopping early could do most harm. Of 100 intervals, fewer than 89
    cover, or more than 7 pass, in under 1% of such tests."""
    evaluator = evaluator_of(desk().with_target(share=EXACT), confirming=1.2e5, looks=(1 / 3, 1))
    shares = [evaluator.confirm(FOUR, "test").outcome.share for _ in range(100)]
    assert sum(it.low <= EXACT <= it.high for it in shares) >= 89
    assert sum(it.low >= EXACT for it in shares) <= 7


def test_control_variates_narrow_the_interval_on_days_that_vary(desk):
    evaluator = evaluator_of(desk(arrivals={"by_hour": [10] * 24, "daily_variation": "10%"}))
    sample = evaluator.sample("test", 5e5, 1)
    plain, controlled = evaluator.simulator.run(FOUR, sample).share, evaluator.evaluate(FOUR, sample).share
    assert controlled.high - controlled.low < 0.7 * (plain.high - plain.low)
    assert plain.low < controlled.estimate < plain.high


def test_a_clear_answer_stops_a_confirmation_early(desk):
    def days(share):
        evaluator = evaluator_of(desk().with_target(share=share), confirming=4e5)
        return max(evaluator.confirm(FOUR, "test").outcome.days for _ in range(3))

    assert days(0.5) == days(0.99) < days(EXACT) / 4


def test_a_rota_that_can_be_replaced_is_given_up_sooner_and_passes_no_more_often(desk):
    """On its true share. A third of the way, about three in five have less than 1 chance in 7 of a pass."""

    def outcomes(replaceable):
        evaluator = evaluator_of(desk().with_target(share=EXACT), confirming=1.2e5, looks=(1 / 3, 1))
        return [evaluator.confirm(FOUR, "test", replaceable=replaceable).outcome for _ in range(20)]

    pairs = list(zip(outcomes(True), outcomes(False), strict=True))
    given_up = [short for short, full in pairs if short.days < full.days]
    assert len(given_up) >= 6
    assert not any(it.met for it in given_up)


def test_a_replay_of_the_only_queue_is_the_simulation(desk):
    """With no other queue there is no knock-on effect, so priorities, stand-ins and overtime must agree."""
    patients = {
        "urgent": {
            "share": 0.3,
            "priority": 1,
            "pathway": [{"task": "see", "by": "doctor", "time": "20 min"}],
        },
        "other": {"share": 0.7, "pathway": [{"task": "see", "by": ["nurse", "doctor"], "time": "15 min"}]},
    }
    staff = {"nurse": {"cost_per_hour": 30}, "doctor": {"cost_per_hour": 90}}
    department = desk(staff=staff, patients=patients, shifts={"fixed": ["00:00-24:00", "07:30-15:30"]})
    evaluator = evaluator_of(department, blur=0.0)
    rota = Rota({"nurse": [Shift.of(0, 24, 2), Shift.of(7.5, 8, 1)], "doctor": [Shift.of(0, 24, 2)]})
    (pool,) = pools_of(evaluator, rota)
    variants = [dict(rota), *(probe.shifts for probe in list(probes(evaluator, pool, rota))[::9])]
    sample = replace(sample := evaluator.sample("test", 1e5, 2), blocks=sample.blocks[:12])
    replayed = Recording(evaluator, rota, sample).estimator(pool, 0, 1)[0](variants)
    scores = evaluator.simulator.scores(variants, sample, batches=1)
    missed = np.array([score.judged[0, 0, :, tally.MISSED] for score in scores]) / sample.days
    assert np.abs(missed[1:] - missed[0]).max() > 0.5
    assert replayed[:, 0] == pytest.approx(missed, abs=0.1)
    # A replay counts whole seconds, which now and then tips a task across the end of a shift.
    overtime = np.array([evaluator.overtime(score).sum() for score in scores])
    assert np.quantile(np.abs(replayed[:, 1].sum(axis=1) / overtime - 1), 0.8) < 0.01


@pytest.mark.parametrize("share", [0.05, 0.7, 0.95])
def test_no_rota_of_the_enumerable_department_beats_the_bound(share):
    """108 patients a day bring the nurses 21.6 hours of work at 30, and the doctors 21.6 at 85."""
    department = enumerable.department(share)
    bound = least_cost(department, workload(department))
    assert bound == pytest.approx(21.6 * 30 + 21.6 * 85)
    assert bound <= next(cost for cost, exact, _ in enumerable.every_rota() if exact >= share)


def test_the_bound_uses_the_minimum_first_and_then_the_cheaper_stand_in(desk):
    """Of 60 hours of work, the doctor who must be there does 24."""
    staff = {"doctor": {"cost_per_hour": 90, "minimum": 1}, "nurse": {"cost_per_hour": 30}}
    patients = {"all": {"pathway": [{"task": "see", "by": ["doctor", "nurse"], "time": "15 min"}]}}
    department = desk(staff=staff, patients=patients)
    assert least_cost(department, workload(department)) == pytest.approx(24 * 90 + 36 * 30)


def test_the_bound_pays_only_for_those_who_must_be_seen(desk):
    patients = {"all": {"leaves_after": "1 h", "pathway": [{"task": "see", "by": "nurse", "time": "15 min"}]}}
    department = desk(patients=patients, target={"within": "4 h", "share": "50%"})
    assert least_cost(department, workload(department)) == pytest.approx(30 * 30)
