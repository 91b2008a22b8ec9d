"""The figures on which simulated visits are made to agree with recorded ones.

Each is a ratio of sums, kept by week, so that any weeks can be left out and their noise can be measured.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wardplan.files.records.observed import Visits
from wardplan.model.clock import DAY
from wardplan.planners.calibrate.history import History
from wardplan.theory.arrays import Flags, Floats, Ints

_WAIT_CUTS = (0.1, 0.25, 0.5, 0.75, 0.9, 0.97)
_TIME_CUTS = (0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.88, 0.96)
_LOADS = 5  # days are put in so many classes by how many came: the records' own experiment on workload
_FEWEST = 20
_LONGEST = 0.999  # longer times are cut to this quantile, lest a slip in a date move a mean


class Family(NamedTuple):
    """Sums by [week, figure]. A good model may still miss by `slack` plus a `part` of the figure."""

    name: str
    tops: Floats
    bottoms: Floats
    slack: float = 0.0
    part: float = 0.0


@dataclass(frozen=True, eq=False)
class Sums:
    tops: Floats
    bottoms: Floats

    def over(self, weeks: Flags) -> Floats:
        return self.tops[weeks].sum(axis=0) / np.maximum(self.bottoms[weeks].sum(axis=0), 1)

    def pulls(self, weeks: Flags) -> Floats:
        """What each of these weeks adds to each figure, to first order."""
        total = np.maximum(self.bottoms[weeks].sum(axis=0), 1)
        return (self.tops[weeks] - self.over(weeks) * self.bottoms[weeks]) / total


class Summaries:
    """Only what the records hold is asked of a simulation."""

    def __init__(self, history: History, within: float) -> None:
        self._history, self._within, visits = history, within, history.visits
        self._weeks, self._hours = len(history.days), visits.hours
        # A day starts at 06:00, when the queue is shortest.
        days = np.unique((visits.arrived - 360) // 1440, return_inverse=True)[1]
        counts = np.bincount(days)
        self._loads = (np.argsort(np.argsort(counts, kind="stable")) * _LOADS // len(counts))[days]
        self._cuts: dict[str, Ints] = {}
        self._longest: dict[str, float] = {}
        families = list(self._families(visits))
        self.observed = self._sums(families)
        sizes = [family.tops.shape[1] for family in families]
        self.names = np.repeat([family.name for family in families], sizes)
        slack, part = (np.repeat([getattr(one, key) for one in families], sizes) for key in ("slack", "part"))
        self.slack = slack + part * self.observed.over(np.ones(self._weeks, bool))
        self.anchors = (slack == 0) & (part == 0)
        """The overall figures, which a calibrated model must hit whatever else it misses."""

    def of(self, simulated: Visits) -> Sums:
        return self._sums(list(self._families(simulated)))

    def usable(self, weeks: Flags) -> Flags:
        return self.observed.bottoms[weeks].sum(axis=0) >= _FEWEST

    @staticmethod
    def _sums(families: list[Family]) -> Sums:
        return Sums(np.hstack([one.tops for one in families]), np.hstack([one.bottoms for one in families]))

    def _means(self, values: Floats, cells: Ints | int = 0, size: int = 1) -> tuple[Floats, Floats]:
        known, places = ~np.isnan(values), self._history.weeks * size + cells
        tops, bottoms = (
            np.bincount(places, it, self._weeks * size) for it in (np.where(known, values, 0), known)
        )
        return np.asarray(tops, float).reshape(-1, size), np.asarray(bottoms, float).reshape(-1, size)

    def _below(self, name: str, times: Floats, levels: tuple[float, ...]) -> tuple[Floats, Floats]:
        """For each type, the shares within some times. The records, which come first, set those times."""
        if name not in self._cuts:
            cuts = np.unique(np.nanquantile(times, levels).round())
            self._cuts[name] = np.searchsorted(cuts, np.arange(cuts[-1] + 2))
        table, types = self._cuts[name], len(self._history.types)
        bins, known = table[-1] + 1, ~np.isnan(times)
        whole = np.clip(np.where(known, times, 0) + 0.5, 0, len(table) - 1).astype(np.int64)
        places = (self._history.weeks * types + self._history.kinds) * bins + table[whole]
        sums = np.bincount(places, known, self._weeks * types * bins).reshape(-1, types, bins).cumsum(axis=2)
        return sums[..., :-1].reshape(self._weeks, -1), sums[..., -1].repeat(bins - 1, axis=1)

    def _capped(self, name: str, times: Floats) -> Floats:
        if name not in self._longest:
            self._longest[name] = float(np.nanquantile(times, _LONGEST))
        return np.minimum(times, self._longest[name])

    def _families(self, visits: Visits) -> Iterator[Family]:
        recorded, by_type = self._history.visits, (self._history.kinds, len(self._history.types))
        in_time, stay = visits.in_time(self._within), self._capped("stay", visits.full_stay)
        yield Family("share", *self._means(in_time))
        yield Family("share by type", *self._means(in_time, *by_type), 0.005)
        yield Family("share by hour", *self._means(in_time, self._hours, DAY), 0.02)
        yield Family("share by load", *self._means(in_time, self._loads, _LOADS), 0.004)
        yield Family("stays", *self._below("stays", stay, _TIME_CUTS), 0.012)
        for start, end in ((-10, 0), (0, 10), (10, 60)):
            near = (stay > self._within + start) & (stay <= self._within + end)
            yield Family("near the target", *self._means(near.astype(float)), 0.002)
        if recorded.unseen is not None and visits.unseen is not None:
            unseen = visits.unseen.astype(float)
            yield Family("unseen", *self._means(unseen))
            yield Family("unseen by type", *self._means(unseen, *by_type), 0.002, 0.05)
            yield Family("unseen by load", *self._means(unseen, self._loads, _LOADS), 0.002, 0.05)
            yield Family("unseen by hour", *self._means(unseen, self._hours // 2, DAY // 2), 0.003, 0.1)
        if recorded.seen is None:
            yield from self._of_stays(visits, stay)
        else:
            yield from self._of_waits(visits, stay)

    def _admitted(self, visits: Visits) -> tuple[Ints | int, int]:
        known = self._history.visits.admitted is not None and visits.admitted is not None
        return (np.asarray(visits.admitted, np.int64), 2) if known else (0, 1)

    def _clock(self, visits: Visits, times: Floats, slots: int) -> Ints:
        return ((visits.arrived + np.nan_to_num(times)) * (slots / 1440)).astype(np.int64) % slots

    def _in_slots(self, visits: Visits, times: Floats, slots: int) -> tuple[Floats, Floats]:
        """The share of some moments that falls in each part of the day."""
        counts = self._means(times, self._clock(visits, times, slots), slots)[1]
        return counts, counts.sum(axis=1, keepdims=True).repeat(slots, axis=1)

    def _of_stays(self, visits: Visits, stay: Floats) -> Iterator[Family]:
        admitted, outcomes = self._admitted(visits)
        yield Family("stay", *self._means(stay), 0, 0.003)
        yield Family(
            "stay by type", *self._means(stay, self._history.kinds, len(self._history.types)), 0, 0.01
        )
        yield Family(
            "stay by hour", *self._means(stay, self._hours + DAY * admitted, DAY * outcomes), 0, 0.025
        )
        yield Family("stay by load", *self._means(stay, self._loads, _LOADS), 0, 0.004)
        yield Family("departures", *self._in_slots(visits, stay, 2 * DAY), 0.0002, 0.04)
        short = np.where(np.isnan(stay), np.nan, stay <= self._within / 3)
        yield Family("short stays by hour", *self._means(short, self._hours, DAY), 0.015)

    def _of_waits(self, visits: Visits, stay: Floats) -> Iterator[Family]:
        assert visits.seen is not None
        wait, ended = self._capped("wait", visits.seen), stay
        if self._history.visits.decided is not None and self._history.visits.admitted is not None:
            assert visits.decided is not None and visits.admitted is not None
            ended = np.where(visits.admitted, visits.decided, stay)
        care = self._capped("care", ended - visits.seen)
        by_type, (admitted, outcomes) = (
            (self._history.kinds, len(self._history.types)),
            self._admitted(visits),
        )
        yield Family("wait", *self._means(wait))
        yield Family("wait by type", *self._means(wait, *by_type), 0.5, 0.02)
        yield Family("wait by hour", *self._means(wait, self._hours, DAY), 1.0, 0.05)
        yield Family("wait by load", *self._means(wait, self._loads, _LOADS), 0.3, 0.015)
        yield Family("waits", *self._below("waits", wait, _WAIT_CUTS), 0.02)
        yield Family("starts", *self._in_slots(visits, visits.seen, 2 * DAY), 0.0005, 0.08)
        yield Family("care", *self._below("care", care, _TIME_CUTS), 0.012)
        yield Family("care by type", *self._means(care, *by_type), 0, 0.01)
        yield Family("care by outcome", *self._means(care, admitted, outcomes), 0, 0.01)
        yield Family("care by load", *self._means(care, self._loads, _LOADS), 0, 0.01)
        hours = self._clock(visits, visits.seen, DAY) + DAY * admitted * (ended is stay)
        yield Family(
            "care by hour", *self._means(care, hours, DAY * (outcomes if ended is stay else 1)), 0, 0.03
        )
