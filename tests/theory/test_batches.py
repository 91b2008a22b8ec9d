import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support import EXAMPLES
from wardplan import load
from wardplan.planners.scanner.formula import kinds_of, phases_of
from wardplan.theory import batches
from wardplan.theory.batch_sizes import _rivals, best_fractional, best_whole


@pytest.fixture(scope="module")
def mri():
    return kinds_of(load(EXAMPLES / "scanner.yaml"))


def random_kinds(count, seed):
    rng = np.random.default_rng(seed)
    time, rate = rng.uniform(5, 40, count), rng.uniform(0.05, 1, count)
    rate *= rng.uniform(0.3, 0.85) / (rate @ time)
    setup = time * rng.uniform(0, 0.8, count)
    gap_scv, weight = rng.uniform(0, 4, count), rng.uniform(0.3, 3, count)
    return batches.Kinds(rate, gap_scv, setup, setup**2 / 4, time, time**2 * rng.random(count), weight)


def best_of(kinds, largest):
    tops = np.full(len(kinds.rate), largest)
    return best_whole(kinds, tops, best_fractional(kinds, tops), 5)


def brute_force(kinds, largest):
    every = np.array(list(itertools.product(range(1, largest + 1), repeat=len(kinds.rate))))
    return tuple(every[batches.mean_lead_time(kinds, every).argmin()])


@pytest.mark.parametrize(
    ("groups", "published", "tolerance"),
    [
        ((2, 4, 2, 3, 5, 1), (753, 820, 683, 1115, 847, 606), 0.05),
        ((2, 2, 3, 2, 2, 2), (539, 456, 558, 644, 441, 574), 0.04),
        ((8, 6, 7, 5, 13, 5), (1671, 981, 1139, 1642, 1371, 1346), 0.09),
    ],
)
def test_lead_times_are_near_the_papers_table_7(mri, groups, published, tolerance):
    assert [phases.total for phases in phases_of(mri, groups)] == pytest.approx(published, rel=tolerance)


def test_the_checked_lead_times(mri):
    found = [phases.total for phases in phases_of(mri, (2, 4, 2, 3, 5, 1))]
    assert found == pytest.approx([739, 785, 673, 1087, 810, 607], abs=0.6)
    means = batches.mean_lead_time(mri, [(2, 2, 3, 1, 2, 2), (2, 2, 3, 2, 2, 2)])
    assert means == pytest.approx([483.8, 488.1], abs=0.05)


def test_the_checked_optima(mri):
    assert best_fractional(mri, np.full(6, 500)) == pytest.approx(
        [1.53, 1.76, 2.32, 1.21, 1.96, 1.63], abs=0.005
    )
    ranking = best_of(mri, 500)
    assert ranking.groups[0] == (2, 2, 3, 1, 2, 2)
    assert ranking.proven


def test_one_kind_alone():
    def alone(gap_scv, variance):
        return batches.Kinds(*np.array([[0.08], [gap_scv], [0], [0], [10], [variance], [1]]))

    assert batches.queueing(alone(1, 100), [1]) == pytest.approx(40)  # M/M/1
    assert batches.queueing(alone(1, 0), [1]) == pytest.approx(20)  # M/D/1
    assert batches.queueing(alone(0, 0), [3]) == 0


def test_overload_is_an_endless_wait(mri):
    assert batches.queueing(replace(mri, setup=mri.setup * 5), np.ones(6)) == math.inf


@pytest.mark.parametrize("seed", range(30))
def test_the_search_agrees_with_brute_force(seed):
    kinds = random_kinds(1 + seed % 5, seed)
    ranking = best_of(kinds, 7)
    assert ranking.groups[0] == brute_force(kinds, 7)
    assert ranking.proven


@pytest.mark.parametrize("seed", range(10))
def test_the_proof_misses_no_better_sizes(seed):
    kinds, tops = random_kinds(4, seed), np.full(4, 9)
    rivals = _rivals(kinds, tops, float(batches.mean_lead_time(kinds, tops)))
    every = np.array(list(itertools.product(range(1, 10), repeat=4)))
    better = every[batches.mean_lead_time(kinds, every) <= batches.mean_lead_time(kinds, tops)]
    assert sorted(rivals.tolist()) == better.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_the_descent_is_right_where_the_proof_gives_up(seed):
    kinds = random_kinds(9, seed)
    kinds = replace(kinds, rate=kinds.rate * 0.85 / kinds.bare_load, setup=kinds.time / 2)
    ranking = best_of(kinds, 500)
    nearby = np.maximum(np.array(list(itertools.product((-1, 0, 1), repeat=9))) + ranking.groups[0], 1)
    assert not ranking.proven
    assert tuple(nearby[batches.mean_lead_time(kinds, nearby).argmin()]) == ranking.groups[0]
