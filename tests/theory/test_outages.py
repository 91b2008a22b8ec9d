import math
import random

import numpy as np
import pytest

from wardplan.theory.outages import Moments, interrupted, stretched, with_absence

TASK, CALL, EVERY = Moments(20, 100), Moments(9, 36), 30


def gamma(rng, time):
    return rng.gammavariate(time.mean**2 / time.variance, time.variance / time.mean)


def lived_through(rng, nested):
    """One task on a clock: run until the next call, deal with it, and resume."""
    clock, left = 0.0, gamma(rng, TASK)
    while (until_call := rng.expovariate(1 / EVERY)) < left:
        clock, left = clock + until_call, left - until_call
        if nested:
            left += gamma(rng, CALL)
        else:
            clock += gamma(rng, CALL)
    return clock + left


def assert_matches(times, expected):
    squares = (times - times.mean()) ** 2
    assert abs(times.mean() - expected.mean) < 4 * times.std() / math.sqrt(len(times))
    assert abs(squares.mean() - expected.variance) < 4 * squares.std() / math.sqrt(len(times))


def test_the_checked_values():
    assert interrupted(TASK, CALL, EVERY) == pytest.approx((26, 247))
    assert interrupted(TASK, CALL, EVERY, nested=True) == pytest.approx((28.571, 431.49), abs=0.005)


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("absent", [False, True])
def test_each_formula_agrees_with_the_outages_themselves(nested, absent):
    rng, late = random.Random(1), Moments(40, 400)
    times = np.array([lived_through(rng, nested) for _ in range(100_000)])
    expected = interrupted(TASK, CALL, EVERY, nested=nested)
    if absent:
        times[::5] += [gamma(rng, late) for _ in times[::5]]
        expected = with_absence(expected, late, 5)
    assert_matches(times, expected)
    if nested:
        assert times.var() > 1.3 * 315.5, "the paper's equation 19"


def test_an_absence_by_hand():
    # One patient in four takes 10 + 8 minutes.
    assert with_absence(Moments(10, 0), Moments(8, 0), 4) == (12, np.var([18, 10, 10, 10]))


def test_interruptions_that_never_let_up():
    assert interrupted(TASK, Moments(30, 0), 30, nested=True) == (math.inf, math.inf)


def test_availability_gives_the_papers_table_5():
    assert stretched(Moments(1525, 244445.45), 0.82084) == pytest.approx((1857.868, 362803.935), rel=2e-5)
