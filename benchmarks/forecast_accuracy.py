"""The forecast's error in 13 weeks' volume, made afresh from only the days before each origin.

python benchmarks/forecast_accuracy.py                  made-up hospitals, whose true level is known
python benchmarks/forecast_accuracy.py EXPORT [GB-WLS]  real records; a region adds its public holidays
"""

import sys
from collections import defaultdict
from datetime import date, timedelta

import numpy as np
from measure import show

from wardplan import Reading
from wardplan.files.forecast import history_of
from wardplan.files.records.demand import measure_demand
from wardplan.files.records.read import read_records
from wardplan.model.periods import QUARTER, YEAR
from wardplan.theory.arrays import Flags, Floats
from wardplan.theory.forecast import project
from wardplan.theory.variation import variance_of_mean

_SEEDS = 20
_OUTBREAK = ([0, 20, 50, 170, 240, 310, 400, 440], [1, 0.5, 0.55, 0.9, 0.8, 0.72, 0.97, 1])
# The days of records, and what multiplies the level on each day counted from their end.
_HOSPITALS = {
    "Half a year": (182, lambda day: 1),
    "One year": (371, lambda day: 1),
    "Three years": (1100, lambda day: 1),
    "8% more growth a year": (1100, lambda day: 1.08 ** (day / 365)),
    "A summer 30% busier for six weeks": (1100, lambda day: np.where((day - 20) % 365 < 42, 1.3, 1)),
    "A gap of five months": (1100, lambda day: np.where((day > -400) & (day < -250), np.nan, 1)),
    "20% fewer for the last six weeks": (730, lambda day: np.where(day > -42, 0.8, 1)),
    "15% more for the last 20 weeks": (1100, lambda day: np.where(day > -140, 1.15, 1)),
    "An outbreak of 14 months, just over": (1460, lambda day: np.interp(day + 460, *_OUTBREAK)),
    "A fiftieth of the patients": (730, lambda day: 0.02),
}


def forecasts(counts: Floats) -> tuple[dict[str, float], float]:
    """Arrivals a day in the next 13 weeks by each method, and the forecast's own relative standard error."""
    found, last_year = project(counts, 0, QUARTER), np.nanmean(counts[-YEAR:])
    seasons = [
        np.nanmean(counts[first : first + QUARTER]) / np.nanmean(counts[first - 137 : first + 227])
        for first in range(len(counts) - YEAR, 137, -YEAR)
        if not np.isnan(counts[first : first + QUARTER]).all()
    ]
    by_days = found.daily_variation**2 * variance_of_mean(found.runs, QUARTER) + 1 / (found.per_day * QUARTER)
    return {
        "wardplan": found.per_day,
        "the last 52 weeks times the season": last_year * np.mean(seasons or 1),
        "the last 52 weeks": last_year,
        "all records": np.nanmean(counts),
    }, (found.error**2 + by_days) ** 0.5


def with_holidays(counts: Floats, holidays: Flags) -> float:
    """Holidays are left out of the fit, and put back at their mean ratio to the weeks on either side."""
    past = np.flatnonzero(holidays[7 : len(counts) - 7]) + 7
    ratio = np.nanmean(2 * counts[past] / (counts[past - 7] + counts[past + 7]))
    ordinary = project(np.where(holidays[: len(counts)], np.nan, counts), 0, QUARTER).per_day
    return ordinary * float(np.where(holidays[len(counts) :][:QUARTER], ratio, 1).mean())


def holidays_of(region: str, first: date, days: int) -> Flags:
    from holidays import country_holidays

    country, _, part = region.partition("-")
    calendar = country_holidays(country, subdiv=part or None)
    return np.array([first + timedelta(day) in calendar for day in range(days)])


def real(export: str, region: str = "") -> None:
    history = history_of(measure_demand(read_records(export, Reading(), arrivals_only=True), Reading()))
    counts = np.array(history.counts, float)
    holidays = holidays_of(region, history.first_day, len(counts)) if region else None
    first, step = (2 * YEAR, 28) if len(counts) >= 3 * YEAR else (56, 7)
    errors, held = defaultdict(list), []
    for origin in range(first, len(counts) - QUARTER + 1, step):
        actual, (found, claimed) = np.nanmean(counts[origin:][:QUARTER]), forecasts(counts[:origin])
        if holidays is not None:
            found["wardplan with public holidays"] = with_holidays(counts[:origin], holidays)
        for method, per_day in found.items():
            errors[method].append(per_day / actual - 1)
        held.append(abs(np.log(found["wardplan"] / actual)) <= 1.96 * claimed)
    for method, values in errors.items():
        show(method, f"mean error {np.abs(values).mean():.2%}, bias {np.mean(values):+.2%}")
    show("Within wardplan's 95% interval", f"{sum(held)} of {len(held)}")


def made_up() -> None:
    """250 a day, growing by 2% a year, with a season of 5% and days that vary by 5.5% in runs."""
    show("Mean error: wardplan, the last 52 weeks times the season", "and how often its interval holds")
    for name, (days, factor) in _HOSPITALS.items():
        errors, held = [], 0
        for seed in range(_SEEDS):
            chance, day, state = np.random.default_rng(seed), np.arange(-days, QUARTER), 0.0
            season = 1 + 0.05 * np.sin(2 * np.pi * (day / 365.25 + chance.random()))
            busy = np.array([state := 0.6 * state + 0.8 * step for step in chance.normal(size=len(day))])
            means = 250 * season * 1.02 ** (day / 365) * factor(day) * np.exp(0.055 * busy)
            counts = np.where(np.isnan(means), np.nan, chance.poisson(np.nan_to_num(means)))
            actual, (found, claimed) = counts[days:].mean(), forecasts(counts[:days])
            errors.append([abs(per_day / actual - 1) for per_day in found.values()])
            held += abs(np.log(found["wardplan"] / actual)) <= 1.96 * claimed
        ours, peer, *_ = np.mean(errors, axis=0)
        show(name, f"{ours:.1%}, {peer:.1%}, {held} of {_SEEDS}")


if __name__ == "__main__":
    real(*sys.argv[1:3]) if sys.argv[1:] else made_up()
