"""Large neighbourhood search: open a part of the best roster, and solve that part by branch and price."""

from dataclasses import dataclass

import numpy as np

from wardplan.planners.roster.search.annealing import annealed
from wardplan.planners.roster.search.master import Master, Region
from wardplan.planners.roster.search.state import Search
from wardplan.planners.roster.search.tree import Tree

_WORK = 6e8
"""What one neighbourhood may take. They grow while they take much less, and shrink when they take more."""
_ROUNDS = 40
_MOVES_A_DAY, _MOVE = 100, 100  # annealing between neighbourhoods, and the work in one of its moves
_HEAT = 0.15  # points


@dataclass
class _Shape:
    """So many windows of days, for a share of the people."""

    windows: int
    people: float
    days: float
    gain: float = 1.0
    work: float = 1.0


class Neighbourhoods:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._shapes = [_Shape(1, 1.0, 7), _Shape(2, 1.0, 5), _Shape(1, 0.5, 12)]

    def explore(self, until: float) -> None:
        search = self._search
        while search.goes_on(until):
            rates = np.array([shape.gain / shape.work for shape in self._shapes])
            shape = self._shapes[
                search.rng.choice(len(rates), p=0.4 / len(rates) + 0.6 * rates / rates.sum())
            ]
            start, penalty = search.work, search.penalty
            solved = self._solve(shape)
            work = search.work - start
            shape.gain = 0.9 * shape.gain + (penalty - search.penalty) / search.point + 0.01
            shape.work = 0.9 * shape.work + work
            if not solved:
                shape.days = max(0.9 * shape.days, 3)
            elif search.penalty == penalty:
                shape.days = min((1.08 if work < _WORK / 4 else 1.02) * shape.days, len(search.tables.wanted))
            self._shuffle(min(_MOVES_A_DAY * search.lines.size, work // (8 * _MOVE)))

    def _solve(self, shape: _Shape) -> bool:
        search, t, rng = self._search, self._search.tables, self._search.rng
        everybody, days, shifts = t.allowed.shape
        people = np.sort(rng.permutation(everybody)[: max(round(shape.people * everybody), 2)])
        allowed, length = search.lines[people][:, :, None] == np.arange(shifts), min(round(shape.days), days)
        for middle in rng.integers(days, size=shape.windows).tolist():
            first = min(max(middle - length // 2, 0), days - length)
            allowed[:, first : first + length] = t.allowed[people, first : first + length]
        until, master = search.work + _WORK, Master(search, people, allowed)
        root = master.relax(Region(allowed), search.prices, _ROUNDS, until=until)
        if root is None:
            return False
        tree = Tree(search, master, Region(allowed), root, by_days_off=rng.random() < 0.5)
        tree.explore(until)
        return tree.exhausted

    def _shuffle(self, moves: int) -> None:
        """Drift among rosters that are as good, so that the same window is a new problem next time."""
        search, heat = self._search, _HEAT * self._search.point
        for lines, gained, _ in annealed(
            search.tables, search.lines, moves, 2 * heat, heat / 2, 4, search.rng
        ):
            if gained <= 0:
                search.offer(lines)
        search.pricer.work += _MOVE * moves
