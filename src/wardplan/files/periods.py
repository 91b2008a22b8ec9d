"""Forecasting a period from daily counts, and moving a department from one period to another."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from wardplan.errors import InputError, quoted
from wardplan.model.arrivals import Arrivals
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.forecast import Forecast, History
from wardplan.model.periods import YEAR, Ahead, parse_ahead
from wardplan.theory.arrays import Flags, Floats
from wardplan.theory.counts import beyond_chance, extra_variation
from wardplan.theory.forecast import PastErrors, Projection, project, relevance

_FEWEST_DAYS = 28
_FEWEST_ORIGINS = 8
_LARGE_ERROR, _LARGEST_ERROR = 0.08, 0.5


@dataclass(frozen=True, eq=False)
class Foreseen:
    """A forecast, and what it made of each day of the records from `first_day`."""

    forecast: Forecast
    daily_variation: float
    runs: float
    first_day: date
    ordinary: Flags
    relevance: Floats
    """The weight of each day in the period's weekly shape"""

    @property
    def keys(self) -> dict[str, Any]:
        """The keys of `Arrivals` that daily counts settle."""
        return {"daily_variation": self.daily_variation, "runs": self.runs, "forecast": self.forecast}


def foresee(history: History, ahead: Ahead) -> Foreseen:
    """A period that the records already cover is forecast from the days before it."""
    first, last = ahead.dates(history.last_day)
    counts, start = np.array(history.counts, float), (first - history.first_day).days
    over = last <= history.last_day
    counts = counts[: max(start, 0)] if over or start < 0 else counts
    if (known := np.count_nonzero(~np.isnan(counts))) < _FEWEST_DAYS or not np.nansum(counts):
        raise InputError(
            f"a forecast needs {_FEWEST_DAYS} whole days of arrivals before {first}, and there are {known}",
            f"The records run from {history.first_day} to {history.last_day}. "
            "Choose a later period, or plan for 'records'.",
            path=("for",),
        )
    days = (last - first).days + 1
    found = project(counts, start - len(counts), days)
    warnings = [*_breaks(found, history.first_day), *_doubts(found, first)]
    if over:
        warnings.append(f"The records cover this period already. Only those before {first} were used for it.")
    forecast = Forecast.from_data(
        {
            "from": first,
            "to": last,
            "by_week": [float(f"{level:.4g}") for level in found.by_week],
            "error": round(min(found.error, _LARGEST_ERROR), 4),
            "season": _percent(found.season - 1),
            "back_test": _back_test(found.past),
            "warnings": warnings,
        }
    )
    variation = round(min(found.daily_variation, 1.0), 4)
    runs, weights = round(found.runs, 2) if variation else 0.0, relevance(found, start, days)
    return Foreseen(forecast, variation, runs, history.first_day, found.ordinary, weights)


def _percent(change: float) -> str:
    return f"{np.clip(change, -0.99, 99):.2%}"


def _back_test(past: PastErrors) -> dict[str, Any] | None:
    if len(past.forecast) < _FEWEST_ORIGINS:
        return None
    errors = {"error": past.forecast, "last_year": past.last_year, "all_records": past.all_records}
    sizes = {key: _percent(np.abs(values).mean()) for key, values in errors.items()}
    return sizes | {"origins": len(past.forecast), "bias": _percent(past.forecast.mean())}


def _breaks(found: Projection, first_day: date) -> Iterator[str]:
    for change in found.breaks:
        since = first_day + timedelta(change.first)
        size = f"about {abs(change.size):.0%} {'higher' if change.size > 0 else 'lower'}"
        if change.last is None:
            yield (
                f"Arrivals have been {size} since the week of {since}. The forecast keeps to the new level. "
                f"If that will pass, use only the records before it, with --to {since - timedelta(1)}."
            )
        elif change.last >= len(found.ordinary) - 1:
            yield (
                f"In the last weeks of the records, from {since}, arrivals were {size}. It is too soon to "
                "tell whether that will last, and the forecast leaves those weeks out. "
                f"If it will, give --for with --growth {change.size:.0%}."
            )
        else:
            yield (
                f"From {since} to {first_day + timedelta(change.last)} arrivals were {size} than usual, "
                "as in an outbreak. The forecast leaves that time out, and does not allow for another."
            )


def _doubts(found: Projection, first: date) -> Iterator[str]:
    known = np.flatnonzero(found.ordinary)
    if known[-1] - known[0] < YEAR - 14:
        yield (
            f"With only {len(known) // 7} ordinary weeks of records, the forecast cannot know the seasons. "
            "It keeps near their level, and allows for a larger error."
        )
    if found.error > _LARGE_ERROR:
        yield (
            f"The level from {first} is uncertain by about {found.error:.0%}, and the plan pays for that. "
            "Plan a nearer period, or again when there are newer records."
        )


def recorded_volume(department: Department) -> float:
    """The arrivals a day that stand for the records: the shared ones, or else those of every type.

    Any that opening hours leave out are counted, as they are in the records.
    """
    shared = bool(department.shares())
    sources = (source for path, source in department.sources() if len(path) == 1 or not shared)
    return DAY * sum(float(np.mean(source.rates())) for source in sources)


def _variation_about_the_mean(history: History) -> float | None:
    counts = np.array(history.counts, float)
    days = np.flatnonzero(~np.isnan(counts))
    return (
        min(extra_variation(counts[days], days % 7), 1.0) if beyond_chance(counts[days], days % 7) else None
    )


def with_period(department: Department, period: str) -> Department:
    """The department with its arrivals forecast for `period`, from the records that they came from.

    `period` is as for `--for`: `next`, `2027-02-01 to 2027-04-25`, or `records` for their mean. The weekly
    shape stays, and so does any change that was made to the volume.
    """
    if not isinstance(period, str):
        raise InputError(f"{quoted(period)} is not a period", "Give text, such as 'next'.", path=("for",))
    ahead, now, records = parse_ahead(period), department.forecast, department.dated_records
    if ahead is None and now is None:
        return department
    if records is None or (history := records.latest.history) is None:
        raise InputError(
            "this department has no dated records to plan another period from",
            "Add --arrivals EXPORT, or make the file with 'wardplan fit'.",
            path=("for",),
        )
    if ahead is None:
        per_day = history.per_day
        keys: dict[str, Any] = dict.fromkeys(("forecast", "runs", "within_day_variation"))
        keys["daily_variation"] = _variation_about_the_mean(history)
    else:
        foreseen = foresee(history, ahead)
        per_day, keys = foreseen.forecast.per_day, foreseen.keys
    factor = per_day / (now.per_day if now else history.per_day)
    if department.shares():  # types with arrivals of their own are then no part of the records
        assert department.arrivals is not None
        shared = department.arrivals.scaled(factor)
    else:
        department = department.with_demand(factor)
        shared = department.arrivals or Arrivals(per_day=0)
    keys["records"] = records.model_copy(
        update={"daily_variation": None if ahead else keys["daily_variation"]}
    )
    return department.model_copy(update={"arrivals": shared.revised(keys)})
