"""A rota run on the arrivals that really came in the latest year of the records."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

import numpy as np

from wardplan import limits
from wardplan.model.arrivals import LatestYear
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.periods import YEAR
from wardplan.model.rota import Staffing
from wardplan.planners.prospects.counting import misses
from wardplan.simulation.department.arrivals import ArrivalStream
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.estimate import Estimate, share
from wardplan.simulation.settings import in_threads, stream
from wardplan.theory.arrays import Floats, Ints

Detail = Literal["visits", "counts", "days"]
"""What was known: each arrival's time, the count in each part of a day, or only each day's total"""

_BLOCK = 28
_OPS, _FEWEST_RUNS, _MOST_RUNS = 2e6, 4, 16


@dataclass(frozen=True)
class Stretch:
    """Intervals come from task times drawn afresh for the same arrivals."""

    first_day: date
    last_day: date
    per_day: float
    share: Estimate


@dataclass(frozen=True)
class Replay:
    whole: Stretch
    blocks: tuple[Stretch, ...]
    """Each four weeks, leaving out those that are mostly a gap in the records"""
    detail: Detail


def replay_latest_year(simulator: Simulator, staffing: Staffing) -> Replay | None:
    records = simulator.department.dated_records
    if records is None or (history := records.latest.history) is None:
        return None
    counts = np.array(history.counts, float)
    ops_a_day = simulator.ops_a_day / simulator.patients_a_day * np.nan_to_num(counts[-YEAR:]).mean() + DAY
    days = int(min(len(counts), YEAR, 0.4 * limits.TASKS_IN_A_BLOCK / ops_a_day)) // _BLOCK * _BLOCK
    counts, first_day = counts[len(counts) - days :], history.last_day - timedelta(days - 1)
    usable = (~np.isnan(counts)).reshape(-1, _BLOCK).mean(axis=1) >= 0.5
    if not usable.any():
        return None
    real = _RealArrivals(simulator.department, records.latest, counts, first_day)
    hours = DAY * (first_day.weekday() + np.arange(0, days + 1, _BLOCK))

    def run(number: int) -> Floats:
        minutes, kinds = real.drawn(stream(simulator.settings, "latest year", number))
        return misses(simulator, simulator.replay(staffing, minutes, kinds, number), hours)

    runs = range(int(np.clip(_OPS / (days * ops_a_day), _FEWEST_RUNS, _MOST_RUNS)))
    in_turn = replace(simulator.settings, threads=1)  # each run holds a whole year in memory
    found = np.array(list(in_threads(run, runs, in_turn, "")))

    def stretch(first: int, end: int) -> Stretch:
        judged, missed = found[:, first:end].sum(axis=1).T
        return Stretch(
            first_day + timedelta(_BLOCK * first),
            first_day + timedelta(_BLOCK * end - 1),
            float(np.nanmean(counts[_BLOCK * first : _BLOCK * end])),
            share(judged - missed, judged, empty=1.0),
        )

    blocks = tuple(stretch(at, at + 1) for at in np.flatnonzero(usable).tolist())
    return Replay(stretch(0, len(usable)), blocks, real.detail)


class _RealArrivals:
    """The recorded arrivals. What the records leave open, such as the minute or the type, is drawn."""

    def __init__(self, department: Department, latest: LatestYear, counts: Floats, first_day: date) -> None:
        assert latest.history is not None
        self._latest, self._counts, self._interval = latest, counts, department.interval
        self._monday = first_day.weekday()
        self._shift = 1440 * (self._monday - (first_day - latest.history.first_day).days)
        self._shuts = bool(department.open)
        names, sharing = list(department.patients), department.shares()
        self._places = np.array([names.index(name) if name in names else -1 for name in latest.names])
        # Where some types share the department's arrivals, those with their own are not in the records.
        recorded = np.array([not sharing or name in sharing for name in names])
        rates = ArrivalStream(department).rates
        self._rates, self._others = rates * recorded, rates * ~recorded
        self.detail: Detail = (
            "days" if latest.widths is None else "counts" if latest.widths.any() else "visits"
        )

    def drawn(self, chance: np.random.Generator) -> tuple[Floats, Ints]:
        """Sorted minutes from the Monday before the first day, and each patient's type."""
        slots_a_day, latest = 1440 // self._interval, self._latest
        slots = slots_a_day * self._monday + np.arange(slots_a_day * len(self._counts))
        if latest.minutes is None or latest.widths is None:
            shapes = self._rates.sum(axis=1)[slots % len(self._rates)].reshape(-1, slots_a_day) + 1e-12
            totals = np.diff(np.rint(np.nancumsum(self._counts)), prepend=0).astype(np.int64)
            each = chance.multinomial(totals, shapes / shapes.sum(axis=1, keepdims=True))
            minutes, kinds = self._within(slots.repeat(each.ravel()), chance), None
        else:
            minutes = latest.minutes + self._shift + latest.widths * chance.random(len(latest.minutes))
            kinds = None if latest.kinds is None else self._places[latest.kinds]
        rates = self._rates[(minutes // self._interval).astype(np.int64) % len(self._rates)]
        kept = (minutes >= 1440 * self._monday) & (rates.any(axis=1) | (not self._shuts))
        if kinds is None:
            running = np.cumsum(rates + 1e-12 * self._rates.mean(axis=0), axis=1)
            kinds = (running[:, :-1] < running[:, -1:] * chance.random((len(minutes), 1))).sum(axis=1)
        others = chance.poisson(self._others[slots % len(self._others)])
        slot, kind = np.divmod(np.arange(others.size).repeat(others.ravel()), others.shape[1])
        minutes = np.append(minutes[kept], self._within(slots[slot], chance))
        order = np.argsort(minutes)
        return minutes[order], np.append(kinds[kept], kind)[order]

    def _within(self, slots: Ints, chance: np.random.Generator) -> Floats:
        return (slots + chance.random(len(slots))) * self._interval
