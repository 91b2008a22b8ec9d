"""One person's cheapest legal line, at given prices for each day and shift."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search import paths
from wardplan.planners.roster.search.paths import CEILING, FLOOR, NEVER, WEEKENDS
from wardplan.planners.roster.search.tables import RECENT, Int32s, Lines, Tables
from wardplan.theory.arrays import Flags, Floats

WIDEST = 4096
_CELLS = 100_000_000
# What each part of the work costs, in steps of about a nanosecond.
_CALL, _EDGE, _LABEL, _CELLS_A_STEP = 50_000, 25, 60, 4


class Priced(NamedTuple):
    """The best line found, if any beats the cutoff, its cost, and a cost that no line can beat."""

    line: Lines | None
    cost: int
    bound: int


@dataclass(frozen=True)
class Corridor:
    """How far a new line's running totals may stray from the `guide`'s, or else from an even pace."""

    guide: Lines | None
    minutes: int
    weekends: int


class Pricer:
    """Costs are whole numbers, `scale` to a point of penalty, so that bounds are exact.

    It keeps its room and its tolls from call to call, and counts its `work`.
    """

    def __init__(self, tables: Tables) -> None:
        self._t, self.work = tables, 0
        people, days, shifts = tables.allowed.shape
        steepest = tables.under + tables.steeper * tables.wanted
        dearest = np.maximum(steepest, tables.over).max(axis=1) + tables.cost.max(axis=(0, 2))
        self.scale = max(min(NEVER // 16 // max(int(dearest.sum()), 1), 1 << 14), 1)
        self._tolls = np.zeros((people, shifts), np.int64)
        self._steps = np.full((people, shifts), self.scale, np.int64)
        edges = tables.most_edges
        self._graph = paths.Graph(
            np.zeros((days + 2, paths.DAY_COLUMNS), np.int64),
            np.empty((edges + 2, paths.NODE_COLUMNS), np.int32),
            np.empty((edges, paths.EDGE_COLUMNS), np.int32),
            np.zeros(len(tables.next), np.int32),
            np.zeros(shifts, np.int64),
            np.empty(_CELLS + 2, np.int32),
        )
        self._room = paths.Beam(
            np.empty((2, WIDEST, paths.LABEL_COLUMNS), np.int64),
            np.empty((2, WIDEST, shifts), np.int16),
            np.empty((2, WIDEST, RECENT), np.int16),
            np.empty((days, WIDEST), np.int32),
            np.empty(WIDEST * shifts, np.int64),
            np.empty(2 * WIDEST, np.int64),
            np.empty(2 * RECENT + 1, np.int16),
            np.zeros(days + RECENT, np.int16),
        )
        self._line = np.empty(RECENT + days, np.int16)

    def scaled(self, prices: Floats) -> Int32s:
        return np.rint(prices * self.scale).astype(np.int32)

    def cheapest(
        self,
        person: int,
        prices: Int32s,
        allowed: Flags,
        *,
        cutoff: int = NEVER,
        width: int = 16,
        corridor: Corridor | None = None,
        tries: int = 1,
    ) -> Priced:
        """`prices` are added to the person's own costs. With a corridor, the bound holds only inside it."""
        t, graph, room = self._t, self._graph, self._room
        weekends = self._set_corridor(person, corridor)
        edges, rows = paths.unroll(t, person, allowed, graph)
        self.work += _CALL + _EDGE * edges
        if not rows:
            return Priced(None, NEVER, NEVER)
        if rows * (weekends + 1) > _CELLS:
            return Priced(None, NEVER, -NEVER)
        cost, tolls, line = t.cost[person] * np.int32(self.scale) + prices, self._tolls[person], self._line
        if t.most_in_week[person]:
            line[:RECENT] = t.before[person]
            room.forced[: len(allowed)] = np.where(allowed.sum(axis=1) == 1, allowed.argmax(axis=1), OFF)
        best, bound = None, -NEVER
        for _ in range(tries):
            used = tolls.copy()
            least, cells = paths.costs_to_go(t, person, cost, used, weekends, graph)
            self.work += cells // _CELLS_A_STEP + _EDGE * edges
            bound = max(bound, least - int(used @ t.most_of[person]) if least < NEVER else NEVER)
            if bound >= cutoff:
                break
            found = paths.beam(t, person, cost, used, weekends, graph, room, 0, NEVER, line[RECENT:])[0]
            counts = room.counts[len(cost) & 1, 0]
            if paths.adjust_tolls(t, person, line, counts, tolls, self._steps[person]) and found < cutoff:
                best, cutoff = line[RECENT:].copy(), found
            if bound < cutoff:
                found, floor, labels = paths.beam(
                    t, person, cost, used, weekends, graph, room, width, cutoff, line[RECENT:]
                )
                self.work += _LABEL * labels
                bound = max(bound, floor)
                if found < cutoff:
                    best, cutoff = line[RECENT:].copy(), found
            if best is not None or bound >= cutoff:
                break
        return Priced(best, NEVER if best is None else cutoff, bound)

    def _set_corridor(self, person: int, corridor: Corridor | None) -> int:
        """Gives how many counts of weekends the table needs, or 0 if their limit cannot bind."""
        t, days = self._t, self._graph.days
        horizon, most = len(t.wanted), int(t.most_weekends[person])
        weekends = 0 if most >= horizon // 7 + 2 else most + 1
        if corridor is None:
            days[:, FLOOR], days[:, CEILING], days[:, WEEKENDS] = 0, NEVER, 0
            return weekends
        weekends = min(weekends, 2 * corridor.weekends + 1)
        if corridor.guide is not None:
            paths.centre_corridor(t, person, corridor.guide, corridor.minutes, weekends, days)
            return weekends
        done = np.arange(horizon + 2).clip(max=horizon) / horizon
        pace = done * t.most_minutes[person]
        days[:, FLOOR] = (done * t.least_minutes[person] - corridor.minutes) // t.unit[person]
        days[:, CEILING] = (pace + corridor.minutes) // t.unit[person]
        days[:, WEEKENDS] = (np.rint(done * most) - weekends // 2).clip(0, most + 1 - weekends)
        return weekends
