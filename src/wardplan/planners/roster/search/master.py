"""Column generation: the linear programme that mixes whole lines, and the lines that it lacks."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from wardplan.planners.roster.search.paths import NEVER
from wardplan.planners.roster.search.pricing import WIDEST
from wardplan.planners.roster.search.state import Search
from wardplan.planners.roster.search.tables import Int32s, Lines
from wardplan.theory.arrays import Flags, Floats, Ints
from wardplan.theory.programme import run

_PRIMAL, _DUAL = 4, 1
_SMOOTHING = 0.7
"""Lines are sought this far from the programme's prices toward those with the best bound (Wentges)."""
_WIDTH = 16
# What the parts of a solve cost, in the pricer's steps of work.
_SOLVE, _ENTRY, _PIVOT_ROW, _LINE_DAY = 600_000, 100, 150, 25


class Region(NamedTuple):
    """Some rosters: the shifts `allowed` by person and day, and the range of gaps in the open shifts."""

    allowed: Flags
    fewest: int = 0
    most: float = math.inf


@dataclass(frozen=True)
class Relaxation:
    """A mix of lines. No roster of its region has a penalty below `bound`."""

    objective: float
    bound: float
    shares: Floats
    """By person, day and shift."""
    prices: Floats
    gaps: float


class _Solved(NamedTuple):
    objective: float
    weights: Floats
    reduced_costs: Floats
    prices: Floats
    gaps: float


class _Unsolved(Exception):
    """HiGHS lost its way, or a person has no line."""


class Master:
    """The lines of `people` are open where `allowed` leaves a choice; the rest is as in the best roster."""

    def __init__(self, search: Search, people: Ints, allowed: Flags) -> None:
        t, lines = search.tables, search.lines
        self._search, self._around, self.people = search, lines, people
        self.sure = True
        """False once some choices have been given up without proof that they hold no roster."""
        self._days = np.arange(lines.shape[1])
        others = np.setdiff1d(np.arange(len(lines)), people)
        self._free = allowed.sum(axis=2, keepdims=True) > 1
        self._open = (allowed & self._free).any(axis=0) & (t.under + t.over > 0)
        settled = t.on_shift(lines[others]) + (allowed & ~self._free).sum(axis=0)
        self._short = (t.wanted - settled).clip(0)[self._open]
        self._fixed = t.cover_penalty(np.where(self._open, np.maximum(settled, t.wanted), settled))
        self._fixed += int(t.line_costs(others, lines[others]).sum())
        self._row = np.full(t.wanted.shape, -1, np.int32)
        self._row[self._open] = len(people) + np.arange(len(self._short))
        self._owners, self._lines, self._costs = people[:0], lines[:0], np.empty(0, np.int64)
        self._lp = highspy.Highs()
        for name, value in {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}.items():
            self._lp.setOptionValue(name, value)
        totals = np.concatenate([np.ones(len(people)), self._short])
        self._lp.addRows(len(totals), totals, totals, 0, [], [], [])
        self._add_slacks()
        self._add_count_of_gaps()
        self._add(np.arange(len(people)), lines[people])
        search.pricer.work += _SOLVE + 3 * allowed.size

    def _add_slacks(self) -> None:
        """A column for those over each cover, and one for those under it at each level of penalty."""
        t, rows = self._search.tables, self._row[self._open]
        under, steeper, over = t.under[self._open], t.steeper[self._open], t.over[self._open]
        levels = np.where(steeper > 0, self._short, self._short > 0)
        self._cell = cell = np.repeat(np.arange(len(rows)), levels)
        self._under = under[cell] + steeper[cell] * (np.arange(len(cell)) - (levels.cumsum() - levels)[cell])
        self._room = np.where(steeper > 0, 1, self._short)[cell]
        self._slacks = count = len(rows) + len(cell)
        self._lp.addCols(
            count,
            np.concatenate([over, self._under]),
            np.zeros(count),
            np.concatenate([np.full(len(rows), np.inf), np.where(steeper[cell] > 0, 1, np.inf)]),
            count,
            np.arange(count),
            np.concatenate([rows, rows[cell]]),
            np.concatenate([-np.ones(len(rows)), np.ones(len(cell))]),
        )

    def _add_count_of_gaps(self) -> None:
        """A last row, on which to branch. It may be overstepped at a price, so that it can always be met."""
        first, count, self._gaps = len(self._short), len(self._cell), self._lp.getNumRow()
        self._dearest = int(self._under.max(initial=1))
        self._lp.addRow(0, np.inf, count, first + np.arange(count), np.ones(count))
        self._lp.addCol(2 * self._dearest, 0, np.inf, 1, [self._gaps], [-1])
        self._slacks += 1

    def _add(self, owners: Ints, lines: Lines) -> None:
        """`owners` are places in `people`."""
        cells = np.where(self._free[owners, :, 0], self._row[self._days, lines], -1)
        rows, costs = (
            np.column_stack([owners, cells]),
            self._search.tables.line_costs(self.people[owners], lines),
        )
        entries, count = (rows >= 0).sum(axis=1), len(owners)
        starts, ones = entries.cumsum() - entries, np.ones(entries.sum())
        self._lp.addCols(
            count, costs, np.zeros(count), np.full(count, np.inf), len(ones), starts, rows[rows >= 0], ones
        )
        self._owners, self._lines = np.concatenate([self._owners, owners]), np.vstack([self._lines, lines])
        self._costs = np.concatenate([self._costs, costs])

    def _drop_dear_lines(self, reduced_costs: Floats, usable: Flags) -> None:
        most = 3 * len(self._short) // 2 + 7 * len(self.people)
        if len(reduced_costs) <= 3 * most // 2:
            return
        ranks = np.where(usable, reduced_costs, np.inf)
        basic = self._lp.getBasicVariables()[1] - self._slacks
        ranks[basic[basic >= 0]] = -np.inf
        dear = np.sort(np.argsort(ranks, kind="stable")[most:])
        self._lp.deleteCols(len(dear), dear + self._slacks)
        self._owners, self._costs = np.delete(self._owners, dear), np.delete(self._costs, dear)
        self._lines = np.delete(self._lines, dear, axis=0)

    def _solve(self, method: int) -> _Solved:
        lp = self._lp
        lp.setOptionValue("simplex_strategy", method)
        lp.setOptionValue("simplex_iteration_limit", 100 * lp.getNumRow() + 1000)
        run(lp)
        pivots, entries = max(lp.getInfo().simplex_iteration_count, 0), lp.getNumNz()
        self._search.pricer.work += (
            _SOLVE + _ENTRY * entries + pivots * (_PIVOT_ROW * lp.getNumRow() + entries)
        )
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.sure = False
            lp.clearSolver()
            raise _Unsolved
        solution, prices = lp.getSolution(), np.zeros(self._open.shape)
        prices[self._open] = -np.array(solution.row_dual[len(self.people) : -1])
        weights, reduced = (
            np.array(values[self._slacks :]) for values in (solution.col_value, solution.col_dual)
        )
        return _Solved(lp.getObjectiveValue() + self._fixed, weights, reduced, prices, solution.row_value[-1])

    def _usable(self, allowed: Flags) -> Flags:
        return allowed[self._owners[:, None], self._days, self._lines].min(axis=1)

    def _scaled(self, prices: Floats) -> Int32s:
        return self._search.pricer.scaled(
            np.clip(prices, -3 * self._dearest, self._search.tables.over) * self._open
        )

    def _restrict(self, region: Region, prices: Floats) -> None:
        """Shut out the lines that are not allowed, and see that each person has one that is."""
        pricer, allowed = self._search.pricer, region.allowed
        for at in np.setdiff1d(np.arange(len(self.people)), self._owners[self._usable(allowed)]).tolist():
            own = self._scaled(prices) * self._free[at]
            found = pricer.cheapest(int(self.people[at]), own, allowed[at], width=WIDEST // 8, tries=4)
            if found.line is None:
                self.sure &= found.bound >= NEVER
                raise _Unsolved
            self._add(np.array([at]), found.line[None])
        count, highs = len(self._owners), np.where(self._usable(allowed), np.inf, 0)
        self._lp.changeColsBounds(count, self._slacks + np.arange(count), np.zeros(count), highs)
        self._lp.changeRowBounds(self._gaps, region.fewest, region.most)

    def _cover_bound(self, region: Region, prices: Ints) -> int:
        """The cover's part of Lagrange's bound: the gaps that gain most are left, as many as may be."""
        costs = self._under * self._search.pricer.scale + prices[self._cell]
        order = np.argsort(costs)
        count = min(max(int(self._room[costs < 0].sum()), region.fewest), region.most)
        taken = np.diff(np.minimum(self._room[order].cumsum(), int(count)), prepend=0)
        return int(taken @ costs[order] - prices @ self._short)

    def _price(self, region: Region, prices: Floats, usable: Flags, width: int) -> tuple[float, Ints, Lines]:
        """Lagrange's bound at these prices, and each line that is cheaper than all of its owner's so far."""
        pricer, scaled = self._search.pricer, self._scaled(prices)
        own, owners = scaled * self._free, self._owners[usable]
        paid = own[owners[:, None], self._days, self._lines[usable]].sum(axis=1, dtype=np.int64)
        cutoffs = np.full(len(self.people), NEVER)
        np.minimum.at(cutoffs, owners, paid + self._costs[usable] * pricer.scale)
        pricer.work += _LINE_DAY * self._lines.size
        total: float = self._cover_bound(region, scaled[self._open].astype(np.int64))
        found = {}
        for at, (person, cutoff) in enumerate(zip(self.people.tolist(), cutoffs.tolist(), strict=True)):
            line, _, bound = pricer.cheapest(person, own[at], region.allowed[at], cutoff=cutoff, width=width)
            if bound == -NEVER:  # their table is too large
                total = -math.inf
                break
            total += min(bound, cutoff)
            if line is not None:
                found[at] = line
        lines = np.array(list(found.values()), np.int16).reshape(len(found), len(self._days))
        return self._fixed + total / pricer.scale, np.array(list(found), np.int64), lines

    def bound_at(self, region: Region, prices: Floats) -> float:
        """A bound from good guesses at the prices, for a programme that is too large to solve."""
        return self._price(region, prices, self._usable(region.allowed), 1)[0]

    def relax(
        self,
        region: Region,
        prices: Floats,
        rounds: int,
        *,
        cutoff: float = math.inf,
        until: float = math.inf,
    ) -> Relaxation | None:
        """Add lines until the bound is as good as it can be or passes a cutoff, or rounds or work run out.

        `prices` are a guess at the best. Gives nothing if no roster is allowed.
        """
        try:
            return self._relax(region, prices, rounds, min(cutoff, self._search.cutoff), until)
        except _Unsolved:
            return None

    def _relax(self, region: Region, centre: Floats, rounds: int, cutoff: float, until: float) -> Relaxation:
        search, bound, width, smoothing = self._search, -math.inf, _WIDTH, _SMOOTHING
        self._restrict(region, centre)
        solved = self._solve(_DUAL)
        for _ in range(rounds):
            mixed, usable = smoothing * centre + (1 - smoothing) * solved.prices, self._usable(region.allowed)
            floor, owners, lines = self._price(region, mixed, usable, width)
            if floor > bound:
                bound, centre = floor, mixed
            near = solved.objective - bound < search.worthwhile / 2 and solved.objective <= cutoff
            if bound > cutoff or near or not search.goes_on(until):
                break
            if len(owners):
                before = solved.objective
                self._drop_dear_lines(solved.reduced_costs, usable)
                self._add(owners, lines)
                solved = self._solve(_PRIMAL)
                smoothing = _SMOOTHING if solved.objective < before - 1e-6 else max(smoothing - 0.2, 0)
            elif smoothing:
                smoothing = 0
            elif width < WIDEST:
                width *= 16
            else:
                break
        return Relaxation(solved.objective, bound, self._round(solved.weights), centre, solved.gaps)

    def _round(self, weights: Floats) -> Floats:
        """Offer the roster of each person's weightiest line, and give the mix's share of every shift."""
        used = np.flatnonzero(weights > 1e-6)
        used = used[np.argsort(weights[used], kind="stable")]
        shares, heaviest = np.zeros((len(self.people), *self._open.shape)), self._around.copy()
        np.add.at(shares, (self._owners[used, None], self._days, self._lines[used]), weights[used, None])
        heaviest[self.people[self._owners[used]]] = self._lines[used]
        self._search.offer(heaviest)
        return shares
