"""Forecasting daily arrivals for a period, and measuring that forecast's error on the same records."""

import math
from dataclasses import dataclass

import numpy as np

from wardplan.theory.arrays import Flags, Floats
from wardplan.theory.variation import between_days, variance_of_mean
from wardplan.theory.weekly_levels import (
    DRIFT,
    GROWTH,
    NOISE,
    SEASON,
    SHARP_SEASON,
    SWINGS,
    YEAR,
    Break,
    WeeklyLevels,
    fit_levels,
)

_LASTING = [GROWTH, DRIFT, SEASON, SHARP_SEASON]
_LAST_YEAR, _RECENT = 52, 104  # weeks
_ALIKE_DAYS, _ALIKE_WEIGHT, _BEFORE_A_STEP = 28, 10, 0.03
_FEWEST_BEFORE, _COVERED = 8, 0.75
_MODELS_SAY = 4  # the model's own word counts for as much as this many periods of back-test


@dataclass(frozen=True)
class PastErrors:
    """Forecast over actual, less one, from each earlier week. Two simple rules are scored alongside."""

    forecast: Floats
    last_year: Floats
    all_records: Floats
    standardised: Floats
    """Each error over the standard error that the model claimed for it"""
    correction: float
    """The factor that these errors give to the next forecast"""


@dataclass(frozen=True)
class Projection:
    by_week: Floats
    """Arrivals a day, in each seven days from the start of the period"""
    per_day: float
    season: float
    """The factor in `per_day` that comes from the time of year"""
    error: float
    """Of the period's level, relatively, apart from what the variation between days explains"""
    daily_variation: float
    runs: float
    past: PastErrors
    ordinary: Flags
    """The days of the records that were used"""
    breaks: tuple[Break, ...]
    """In days from the start of the records"""


def days_in_weeks(days: int) -> Floats:
    """The length of each week of a period, the last of which may be short."""
    return np.minimum(days - np.arange(0.0, days, 7), 7)


def project(counts: Floats, lead: int, days: int) -> Projection:
    """Forecast `days` days, which start `lead` days after those of `counts`. A day not recorded is NaN."""
    padding = -len(counts) % 7
    table = np.append(np.full(padding, np.nan), counts).reshape(-1, 7)
    seen = ~np.isnan(table)
    weekdays = np.where(seen.any(axis=0), np.nansum(table, 0) / seen.sum(0).clip(1), np.nanmean(table))
    usual = seen @ weekdays
    ratios = np.where(usual > 0, np.nansum(table, axis=1) + 0.5, np.nan) / usual.clip(1e-9)
    levels = fit_levels(np.log(ratios), 1 / usual.clip(1e-9))

    lengths = days_in_weeks(days)
    weeks, weights = np.arange(len(lengths), dtype=np.float64) + len(table) + lead / 7, lengths / days
    ahead = levels.belief(weeks, [*_LASTING, SWINGS, NOISE])
    past = _back_test(levels, ratios, max(round(lead / 7), 0), len(weeks))
    by_week = past.correction * weekdays.mean() * np.exp(ahead.mean + ahead.covariance.diagonal() / 2)
    season = levels.belief(weeks, [SEASON, SHARP_SEASON], level=False).mean

    recent = levels.weeks[-_RECENT:]
    fitted = levels.belief(recent, _LASTING)
    expected = np.full(table.shape, np.nan)
    expected[recent.astype(int)] = np.exp(fitted.mean)[:, None]
    variation, runs = between_days(table, expected, float(fitted.covariance.diagonal().mean()))

    periods = len(past.forecast) / len(weeks)  # those that overlap say little more than one
    scale = ((past.standardised**2).sum() / len(weeks) + _MODELS_SAY) / (periods + _MODELS_SAY)
    variance = scale * float(weights @ ahead.covariance @ weights)
    return Projection(
        by_week=by_week,
        per_day=float(weights @ by_week),
        season=float(weights @ np.exp(season)),
        error=max(variance - variation**2 * variance_of_mean(runs, days), 0.0) ** 0.5,
        daily_variation=variation,
        runs=runs,
        past=past,
        ordinary=(seen & levels.used[:, None]).ravel()[padding:],
        breaks=tuple(
            Break(max(7 * found.first - padding, 0), found.last and 7 * found.last + 6 - padding, found.size)
            for found in sorted(levels.breaks, key=lambda found: found.first)
        ),
    )


def _back_test(levels: WeeklyLevels, ratios: Floats, lead: int, length: int) -> PastErrors:
    """Forecast as far ahead from each earlier week, knowing only the weeks before it.

    A row of the Cholesky factor splits a week into the surprises up to it, so no origin needs a new fit.
    """
    weeks, found = levels.weeks, []
    actual = ratios[levels.used]
    errors: dict[float, float] = {}  # the model's own, in logarithms, by the week in which each became known
    for known in range(int(np.clip(len(weeks) // 2, _FEWEST_BEFORE, _LAST_YEAR)), len(weeks)):
        start = weeks[known - 1] + 1 + lead
        period = slice(*np.searchsorted(weeks, [start, start + length]))
        unforeseen = any(weeks[known - 1] < step < start + length for step in levels.steps)
        if unforeseen or start + length > len(ratios) or len(weeks[period]) < _COVERED * length:
            continue
        unknown = levels.root[period, known:].mean(axis=0)
        errors[start + length] = error = -float(unknown @ levels.surprises[known:])
        error -= _bias([earlier for end, earlier in errors.items() if end <= weeks[known - 1] + 1], length)
        truth = actual[period].mean()
        rules = (actual[:known][-_LAST_YEAR:].mean() / truth - 1, actual[:known].mean() / truth - 1)
        found.append((np.expm1(error), *rules, error / np.linalg.norm(unknown)))
    forecast, last_year, all_records, standardised = np.reshape(found, (-1, 4)).T
    correction = math.exp(-_bias(list(errors.values()), length))
    return PastErrors(forecast, last_year, all_records, standardised, correction)


def _bias(errors: list[float], length: int) -> float:
    """The mean error of weekly forecasts of `length` weeks, believed the more as there are more of them."""
    return sum(errors) / (len(errors) + _MODELS_SAY * length)


def relevance(found: Projection, first: int, days: int) -> Floats:
    """A weight for each recorded day in the weekly shape of `days` days that start on day `first`.

    It halves with each year of age, and is greater at the same time of year.
    """
    past, year = np.arange(len(found.ordinary)), 7 * YEAR
    apart = (past[:, None] - np.arange(first, first + days, 7) + year / 2) % year - year / 2
    alike = np.exp(-((apart / _ALIKE_DAYS) ** 2) / 2).mean(axis=1)
    weights = 0.5 ** (past[::-1] / year) * (1 + _ALIKE_WEIGHT * alike) * np.where(found.ordinary, 1, 1e-3)
    for step in found.breaks:
        if step.last is None:  # a unit nearby takes its patients at some hours only
            weights[: step.first] *= _BEFORE_A_STEP
    return weights
