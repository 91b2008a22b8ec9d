"""The arrivals of a fitted department file, and the opening hours that they show."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wardplan.files import yaml_text
from wardplan.files.examples import example
from wardplan.files.forecast import ForecastDemand, history_of
from wardplan.files.records.demand import Demand
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import comment, inline, percent
from wardplan.model.clock import DAY, WEEK, WEEKDAYS, hours_text
from wardplan.planners.fit.forecast_text import forecast_lines, history_lines
from wardplan.planners.fit.measure import varies_by_weekday
from wardplan.theory.arrays import Floats
from wardplan.theory.counts import differ

_SHORTEST_NIGHT, _NIGHT_RATE, _MISSED_AT_NIGHT = 3, 0.1, 5


def _pooled(demand: Demand, rates: Floats) -> Floats:
    time = np.maximum(demand.observed, 1e-9).reshape(-1, DAY)
    return (rates.reshape(len(rates), -1, DAY) * time).sum(axis=1) / time.sum(axis=0)


def _rates(rates: Floats, indent: int) -> list[str]:
    return yaml_text.in_rows("by_hour", rates.tolist(), WEEKDAYS if len(rates) == WEEK else (), indent)


def _evidence(demand: Demand, warnings: list[str], indent: int) -> list[str]:
    margin, variation = " " * indent, min(demand.daily_variation or 0, 1)
    lines = [f"{margin}records:", f"{margin}  source: {inline(demand.source())}"]
    if isinstance(demand, ForecastDemand):
        lines[:0] = forecast_lines(demand.keys, indent)
    elif demand.days_vary:
        lines[:0] = forecast_lines({"daily_variation": variation}, indent)
        lines.append(f"{margin}  daily_variation: {percent(variation)}")
    lines += yaml_text.listed("warnings", warnings, indent + 2)
    return lines + history_lines(history_of(demand), indent + 2)


def opening_hours(demand: Demand) -> str | None:
    """The opening hours, if there is a stretch of every day in which nobody ever came."""
    counts = demand.hourly.reshape(-1, DAY).sum(axis=0)
    if len(used := np.flatnonzero(counts)) == 0:
        return None
    silences = np.diff(used, append=used[0] + DAY) - 1
    at, length = int(silences.argmax()), silences.max()
    # Even a night at a tenth of the usual rate would have shown some arrivals.
    sure = _NIGHT_RATE * counts[used].mean() * length >= _MISSED_AT_NIGHT and demand.observed.sum() >= WEEK
    if length < _SHORTEST_NIGHT or not (sure or demand.records.kind == "profile"):
        return None
    first = int(used[(at + 1) % len(used)])
    return hours_text(range(first, first + DAY - length))


def _example_arrivals() -> dict[str, Any]:
    return Source(example("emergency"), "the example").data["arrivals"]


def arrivals_text(
    demand: Demand, types: Mapping[str, Floats], warnings: list[str], assumed: list[str]
) -> tuple[list[str], dict[str, list[str]]]:
    """The lines of `arrivals`, and those that give each type its part. Guesses are added to `assumed`.

    `types` has each type's measured rates, under one name for everybody if the records tell none apart.
    """
    measured, weekly = np.array(list(types.values())), varies_by_weekday(demand)
    rates = (measured if weekly else _pooled(demand, measured)) * demand.scale
    if demand.records.step >= 1440:
        shape = np.array(_example_arrivals()["by_hour"], float)
        rates = rates * np.resize(shape / shape.mean(), rates.shape[1])
        assumed.append("the shape of the day is the example's, as the records have no times")
    if not demand.volume_known:
        per_year = int(_example_arrivals()["per_year"])
        rates = rates * per_year / 365
        assumed.append(f"{per_year:,} arrivals a year, as the records give no volume")
    totals, counts = rates.sum(axis=1), (measured * demand.observed).reshape(len(rates), -1, DAY).sum(axis=1)
    if differ(counts) or (len(types) > 1 and demand.records.kind == "profile"):
        keys = {name: ["    arrivals:", *_rates(own, 6)] for name, own in zip(types, rates, strict=True)}
        lines = [
            *comment("Each type has its own rates below, as they come at different times.", 2),
            "  per_day: 0",
        ]
    else:
        mix = totals / totals.sum() if totals.any() else np.full(len(totals), 1 / len(totals))
        keys = {name: [f"    share: {percent(share)}"] for name, share in zip(types, mix, strict=True)}
        start = "Monday 00:00" if weekly else "midnight. The records show no difference between weekdays"
        lines = [*comment(f"Arrivals an hour, from {start}.", 2), *_rates(rates.sum(axis=0), 2)]
    return ["arrivals:", *lines, *_evidence(demand, warnings, 2)], keys
