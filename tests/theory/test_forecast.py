import numpy as np
import pytest

from tests.histories import SHAPE, counted, true_levels
from wardplan.theory.forecast import project
from wardplan.theory.variation import between_days, variance_of_mean, within_days

YEARS = 3 * 364


def forecast_of(levels, known=YEARS, **keys):
    """The forecast of the 13 weeks after `known` days, and its relative error."""
    found = project(counted(levels[:known], **keys), 0, 91)
    return found, found.per_day / levels[known : known + 91].mean() - 1


def test_growth_and_season_are_carried_forward_and_told_apart():
    found, error = forecast_of(true_levels(YEARS + 91, season=0.12, growth=0.06))
    assert abs(error) < 0.02
    assert found.season == pytest.approx(1 + 0.12 * np.sinc(0.25), abs=0.02)  # a quarter about the peak
    assert not found.breaks
    assert np.abs(found.past.forecast).mean() < np.abs(found.past.last_year).mean() / 2


@pytest.mark.parametrize("factor", [0.8, 1.2])
def test_a_step_sets_the_level(factor):
    levels = true_levels(YEARS + 91, season=0.05)
    levels[YEARS - 70 :] *= factor
    found, error = forecast_of(levels)
    (step,) = found.breaks
    assert step.last is None and abs(step.first - (YEARS - 70)) <= 7
    assert abs(error) < 0.04


def test_an_outbreak_is_neither_season_nor_error_nor_daily_variation():
    levels = true_levels(YEARS + 91, season=0.05)
    levels[720:900] *= np.linspace(0.5, 0.8, 180)
    found, error = forecast_of(levels)
    assert abs(error) < 0.025 and found.error < 0.03
    assert found.daily_variation == pytest.approx(0.05, abs=0.01)
    assert not found.ordinary[730:890].any()


def test_a_rush_in_every_year_is_the_season():
    levels = true_levels(YEARS + 91)
    levels[(np.arange(len(levels)) - 20) % 365 < 45] *= 1.3
    found, error = forecast_of(levels)
    assert not found.breaks and abs(error) < 0.04


def test_a_gap_is_not_a_quiet_time():
    levels = true_levels(YEARS + 91, season=0.1)
    counts = counted(levels[:YEARS])
    counts[700:860] = counts[-10:-4] = np.nan
    assert project(counts, 0, 91).per_day == pytest.approx(levels[YEARS:].mean(), rel=0.025)


def test_less_is_known_from_a_few_months_or_far_ahead():
    counts = counted(true_levels(YEARS))
    errors = [
        project(known, lead, 91).error for known, lead in [(counts, 0), (counts, 546), (counts[:84], 0)]
    ]
    assert errors[0] < min(errors[1:])


def test_the_error_follows_the_records_own_surprises():
    drift = np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.005, YEARS + 91)))
    calm, restless = (forecast_of(true_levels(YEARS + 91) * factor)[0] for factor in (1, drift))
    # A random walk's mean over the next n steps is off by its step times the root of n / 3, or more.
    assert calm.error < 0.015 and 0.005 * (91 / 3) ** 0.5 < restless.error < 0.07


def test_a_forecast_that_was_always_too_low_is_raised():
    """Growth that quickens is always ahead of a straight line."""
    levels = 2000 * np.exp(0.03 * (np.arange(YEARS + 91) / 365) ** 2)
    found, error = forecast_of(levels, variation=0.03)
    assert abs(error) < abs((1 + error) / found.past.correction - 1)


def test_the_back_test_does_not_look_ahead():
    levels = true_levels(YEARS)
    levels[-91:] *= 1.05
    past = project(counted(levels * 40, variation=0), 0, 91).past
    assert past.forecast[-1] == pytest.approx(1 / 1.05 - 1, abs=0.005)
    assert past.last_year[-1] == pytest.approx(1 / 1.05 - 1, abs=0.005)


@pytest.mark.parametrize("runs", [0, 0.6])
def test_variation_between_days(runs):
    levels = np.tile([300, 250, 250, 250, 250, 200, 0], 600)
    found = between_days(counted(levels, 0.08, runs).reshape(-1, 7), np.ones((600, 7)))
    assert found == (pytest.approx(0.08, abs=0.005), pytest.approx(runs, abs=0.08))


def test_chance_alone_is_no_variation():
    counts = np.random.default_rng(1).poisson(200 * SHAPE, (100, 7, 24)).astype(float)
    assert between_days(counts.sum(axis=2), np.ones((100, 7))) == (0, 0)
    assert within_days(counts) == 0


def test_the_variance_of_a_mean():
    assert variance_of_mean(0, 7) == pytest.approx(1 / 7)
    assert variance_of_mean(0.5, 3) == pytest.approx((3 + 4 * 0.5 + 2 * 0.25) / 9)
