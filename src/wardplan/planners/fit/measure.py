"""Rates with intervals, the calendar and observed stays."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from wardplan.files.records import names
from wardplan.files.records.demand import Demand
from wardplan.files.records.records import Records, day_of
from wardplan.model.clock import DAY, WEEK, repeated
from wardplan.planners.fit.result import Calendar, Group, Stays
from wardplan.simulation.estimate import Estimate, exactly, student
from wardplan.theory.arrays import Floats, Ints
from wardplan.theory.counts import differ, rate_bounds, trend

EVERYONE, OTHERS = "patient", "all others"
"""The names of the only type of patient, and of the rarest types as one."""
_DAYS_IN_A_MONTH, _MONTHS_FOR_TREND = 14, 18


def describe_stays(stays: Floats, within: float) -> Stays | None:
    stays = stays[~np.isnan(stays)]
    if not len(stays):
        return None
    median, high, higher = np.quantile(stays, [0.5, 0.9, 0.95]).tolist()
    four_hours, target = (float((stays <= limit + 1e-9).mean()) for limit in (240, within))
    return Stays(len(stays), float(stays.mean()), median, high, higher, four_hours, target)


def are_admissions(records: Records) -> bool:
    """For stays in whole days: a ward's, unless they are called arrivals and mostly end on the same day."""
    assert records.stays is not None
    column = records.columns["arrived"][0]
    visits = names.is_arrival(column) or "attend" in column.casefold() or names.place(column) == "emergency"
    return not visits or bool(np.nanmedian(records.stays) >= 1440)


def without_stays(demand: Demand) -> Demand:
    demand.records.account.warnings.append(
        "Stays in whole days say nothing of a department's hours, so they are not used. For a ward, add "
        "--model ward."
    )
    return replace(demand, records=replace(demand.records, stays=None))


def split(values: Floats, codes: Ints, groups: int) -> list[Floats]:
    """The values that have each code."""
    order = np.argsort(codes.astype(np.int16), kind="stable")
    return np.split(values[order], np.cumsum(np.bincount(codes, minlength=groups))[:-1])


def dispersion(demand: Demand) -> Floats:
    """How many times more than Poisson the count of each hour varies from week to week."""
    counts, time = (values.reshape(-1, demand.cycle) for values in (demand.hourly, demand.coverage.exposure))
    rates = counts.sum(axis=0) / np.maximum(demand.observed, 1)
    variance = ((counts - rates * time) ** 2).sum(axis=0) / np.maximum(demand.observed - 1, 1)
    return np.maximum(variance / np.where(rates > 0, rates, 1), 1.0)


def varies_by_weekday(demand: Demand) -> bool:
    """Whether the days of the week differ beyond doubt, in their totals or their shapes."""
    if demand.cycle == DAY or demand.records.kind == "profile":
        return demand.cycle == WEEK
    rates = demand.measured().sum(axis=0)
    counts, time = (rates * demand.observed).reshape(7, DAY), demand.observed.reshape(7, DAY)
    # A second row with a vast count in proportion to the time tests whether the days' totals are even.
    totals = np.array(
        [counts.sum(axis=1), 1e6 * (time * counts.sum(axis=0) / np.maximum(time.sum(axis=0), 1)).sum(axis=1)]
    )
    daily = 1 + (demand.daily_variation or 0) ** 2 * rates.sum() / 7
    return differ(totals, daily) or differ(
        rates.reshape(7, DAY) * time.min(), float(dispersion(demand).mean())
    )


def _with_intervals(demand: Demand, rates: Floats, spread: Floats) -> tuple[Estimate, ...]:
    if demand.records.kind == "profile":
        return repeated([exactly(rate * demand.scale) for rate in rates], WEEK)
    time = np.maximum(demand.observed, 1) * max(demand.records.step / 60, 1)
    bounds = np.array([rates, *rate_bounds(rates * time, time, spread)]) * demand.scale
    return repeated([Estimate(*ends) for ends in bounds.T.tolist()], WEEK)


def groups(demand: Demand, within: float) -> tuple[Group, dict[str, Group]]:
    """All patients, and each type that has any."""
    records, by_type, spread = demand.records, demand.measured(), dispersion(demand)
    total, weights = by_type.sum(axis=0), records.weights
    stays = np.empty(0) if records.stays is None else records.stays[records.chosen]
    everyone = Group(
        float(weights.sum()), _with_intervals(demand, total, spread), describe_stays(stays, within)
    )
    if not records.type_names:
        return everyone, {}
    counts = np.bincount(records.types, weights, len(by_type))
    parts = split(stays, records.types[records.chosen][: len(stays)], len(by_type))
    return everyone, {
        name: Group(
            float(count),
            _with_intervals(demand, rates, 1 + (spread - 1) * rates / np.where(total > 0, total, 1)),
            describe_stays(part, within),
        )
        for name, count, rates, part in zip(records.type_names, counts, by_type, parts, strict=True)
        if count
    }


def stays_by_hour(demand: Demand, within: float) -> tuple[Stays | None, ...]:
    records = demand.records
    if records.stays is None or records.step >= 1440:
        return ()
    hours = records.arrived[records.chosen].astype(np.int64) // 60 % DAY
    return tuple(describe_stays(part, within) for part in split(records.stays[records.chosen], hours, DAY))


def calendar(demand: Demand) -> Calendar:
    days, counts = demand.days()
    if not demand.dated or not counts.any():
        return Calendar()
    weekdays = (days % 7).astype(np.int64)
    usual = (np.bincount(weekdays, counts) / np.maximum(np.bincount(weekdays), 1))[weekdays]
    numbers = np.array([12 * day.year + day.month - 1 for day in map(day_of, days)])
    months, which, lengths = np.unique(numbers, return_inverse=True, return_counts=True)
    kept = lengths >= _DAYS_IN_A_MONTH
    # Each month is set against its own mix of weekdays.
    levels = np.bincount(which, counts)[kept] / np.maximum(np.bincount(which, usual)[kept], 1e-9)
    months, growth, slope = months[kept], None, 0.0
    if not levels.any():
        return Calendar()
    if len(months) >= _MONTHS_FOR_TREND and levels.all():
        slope, error, freedom = trend(months / 12, months % 12, levels)
        half = student(freedom + 1) * error if freedom else 0.0
        growth = Estimate(*(math.expm1(slope + step) for step in (0, -half, half))) if freedom else None
    flat = levels * np.exp(-slope * (months - months.mean()) / 12)
    season = {
        int(month) + 1: float(flat[months % 12 == month].mean() / flat.mean())
        for month in np.unique(months % 12)
    }
    return Calendar(
        {
            date(month // 12, month % 12 + 1, 1): float(level * counts.mean())
            for month, level in zip(months, levels, strict=True)
        },
        season if len(season) > 1 else {},
        growth,
        float(levels[months > months[-1] - 12].mean() / levels.mean()) if growth else None,
    )
