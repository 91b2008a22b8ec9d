import heapq

import numpy as np
import pytest

from tests.support import agrees
from wardplan.model.ward import Ward
from wardplan.planners.fit.occupancy import demand_by_hour, predicted_occupancy
from wardplan.simulation.settings import Settings
from wardplan.simulation.times import draw_times
from wardplan.simulation.ward import kernel
from wardplan.simulation.ward.simulator import WardSimulator
from wardplan.theory.erlang import erlang_b


def ward(**types):
    return Ward.from_data(
        {"patients": {name: keys | {"refuse_at_most": 0.1} for name, keys in types.items()}}
    )


def run(problem, plan, patients=200_000, **settings):
    return WardSimulator(problem, patients, Settings(**settings)).run("test", [plan])[0]


def test_the_kernel_agrees_with_a_calendar_of_discharges():
    rng = np.random.default_rng(1)
    times, stays = np.sort(rng.integers(0, 900, 2000)).astype(float), rng.integers(0, 12, 2000).astype(float)
    kinds, thresholds = rng.integers(0, 2, 2000).astype(np.uint16), np.array([10, 7])
    calendar, expected, refused = [], [], [0, 0]
    for time, stay, kind in zip(times, stays, kinds, strict=True):
        while calendar and calendar[0] <= time:
            heapq.heappop(calendar)
        expected.append(len(calendar))
        if len(calendar) < thresholds[kind]:
            heapq.heappush(calendar, time + stay)
        else:
            refused[kind] += 1
    found = kernel.beds_found(kinds, kernel.file_discharges(times, stays), thresholds, 0)
    assert [part.tolist() for part in found] == [expected, refused]


@pytest.mark.parametrize("stay", ["5 d", {"fixed": "5 d"}, {"mean": "5 d", "sd": "15 d"}])
def test_an_empty_start_leaves_no_trace(stay):
    used = run(ward(all={"per_day": 10, "stay": stay}), [200], 100_000).beds_in_use
    assert agrees(used, 50)
    assert used.high - used.low < 4


def test_a_lognormal_stay_is_given_by_its_own_mean_and_spread():
    stay = ward(all={"per_day": 1, "stay": {"mean": "100 d", "sd": "10 d"}}).patients["all"].stay
    days = draw_times(stay, np.random.default_rng(1), 400_000) / 1440
    assert np.median(days) == pytest.approx(99.504, abs=0.08)


@pytest.mark.parametrize("stay", [{"mean": "4 d", "sd": "8 d"}, {"sample": ["1 d", "1 d", "10 d"]}])
def test_with_no_reserve_the_shape_of_stays_does_not_matter(stay):
    assert agrees(run(ward(all={"per_day": 5, "stay": stay}), [22]).refused["all"], erlang_b(22, 20))


def test_the_simulation_sides_with_the_exact_chain_against_the_formula():
    cardiology = ward(urgent={"per_day": 12, "stay": "2 d"}, planned={"per_day": 8, "stay": "3 d"})
    refused = run(cardiology, [40, 39], 600_000).refused
    assert agrees(refused["urgent"], 0.136195)
    assert agrees(refused["planned"], 0.331298)
    assert not agrees(refused["urgent"], 0.126375)


def test_weekday_admissions_fill_and_empty_the_ward():
    # 14 on each weekday for exactly a day: the ward fills through Monday and empties through Saturday.
    problem = ward(
        planned={"per_day": 10, "stay": {"fixed": "1 d"}, "days": ["Mon", "Tue", "Wed", "Thu", "Fri"]}
    )
    found = run(problem, [60])
    assert all(map(agrees, found.by_weekday, [7, 14, 14, 14, 14, 7, 0]))
    assert demand_by_hour(problem)[[11, 23, 119, 131, 143]] == pytest.approx([7, 14, 14, 7, 0])
    predicted = predicted_occupancy(problem)
    assert found.distribution[:30] == pytest.approx(predicted[:30], abs=0.01)


def test_threads_do_not_change_the_answer_but_the_seed_does():
    problem = ward(all={"per_day": 5, "stay": "4 d"})
    assert run(problem, [22], threads=1) == run(problem, [22], threads=3) != run(problem, [22], seed=2)
