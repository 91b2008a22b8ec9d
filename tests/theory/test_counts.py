import numpy as np
import pytest

from wardplan.theory.counts import differ, extra_variation, rate_bounds, trend


def test_exact_poisson_limits():
    """Halves of the chi-square quantiles: 2.5% on 2n degrees of freedom, and 97.5% on 2n + 2."""
    low, high = rate_bounds(np.array([0.0, 10.0]), np.ones(2), np.ones(2))
    assert [*low, *high] == pytest.approx([0, 9.591 / 2, 7.378 / 2, 36.781 / 2], abs=1e-3)


def test_extra_variation_by_hand():
    """80 and 120 have a variance of 800, of which Poisson chance is 100."""
    assert extra_variation(np.array([80.0, 120.0]), np.zeros(2, int)) == pytest.approx(700**0.5 / 100)
    assert extra_variation(np.array([80.0, 120.0] * 2), np.array([0, 1] * 2)) == 0


def test_shapes_differ_only_beyond_the_critical_value():
    """These tables give a chi-square of 9.68 and 11.52, either side of 10.83."""
    assert not differ(np.array([[61.0, 39], [39, 61]]))
    assert differ(np.array([[62.0, 38], [38, 62]]))


def test_a_season_is_not_taken_for_a_trend():
    months = np.arange(18)
    levels = np.exp(0.03 * months / 12) * np.where(months % 12 < 3, 1.5, 1)
    assert trend(months / 12, months % 12, levels) == pytest.approx((0.03, 0, 5))
