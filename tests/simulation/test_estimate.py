import numpy as np
import pytest

from wardplan.simulation.estimate import mean, paired_difference, ratio, share


def test_a_mean_has_students_interval():
    found = mean([1, 2, 3, 4, 5])  # t is 2.7764 for four degrees of freedom
    assert (found.estimate, found.high) == pytest.approx((3, 3 + 2.7764 * 0.5**0.5), abs=1e-4)


def test_a_ratio_is_of_sums_not_a_mean_of_ratios():
    assert ratio([4, 4], [20, 5]).estimate == 8 / 25


def test_no_breaches_is_not_certainty():
    assert share([100, 200], [100, 200]).low == 1 - 3 / 300


def test_with_equal_counts_a_paired_difference_is_the_paired_t_interval():
    found = paired_difference(([11, 22, 33, 44, 55], [1] * 5), ([10, 20, 30, 40, 50], [1] * 5))
    assert (found.estimate, found.high) == pytest.approx((3, 3 + 2.7764 * 0.5**0.5), abs=1e-4)


def test_paired_intervals_cover_where_counts_differ_between_blocks_and_sides():
    rng, held = np.random.default_rng(1), 0
    for _ in range(2000):
        counts, luck = rng.integers(50, 500, 32), rng.uniform(-0.1, 0.1, 32)
        new, old = rng.binomial(2 * counts, 0.7 + luck), rng.binomial(counts, 0.8 + luck)
        found = paired_difference((new, 2 * counts), (old, counts))
        held += found.low <= -0.1 <= found.high
    assert held / 2000 == pytest.approx(0.95, abs=0.02)
