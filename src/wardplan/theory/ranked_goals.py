"""Lexicographic goal programming, where a plan takes one option for each of some decisions.

With a binary variable for each option, any figure that is a sum over the decisions is linear, however
curved it is within each. No gain in a later rank may cost anything in an earlier one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.theory.arrays import Flags, Floats, Indices
from wardplan.theory.programme import Programme

TIE = 1e-9
"""Deviations closer than this are equal. They are meant to be shares of their targets."""
_SCALE = 1e3  # keeps the solver's absolute tolerances at or below `TIE`
_NODES = 20_000
_RETRIES = 20


@dataclass(frozen=True, eq=False)
class Excess:
    """How far the sum of `values` over the options taken is above `allowed`, times `weight`."""

    values: Floats
    allowed: float = 0.0
    weight: float = 1.0

    def of(self, taken: Indices) -> float:
        return self.weight * max(float(self.values[taken].sum()) - self.allowed, 0.0)


Rank = tuple[Excess, ...]


def deviation(rank: Rank, taken: Indices) -> float:
    return sum(excess.of(taken) for excess in rank)


def is_worse(value: float, than: float) -> bool:
    return value > than + TIE * max(1.0, 1e-3 * than)


@dataclass(frozen=True, eq=False)
class Choice:
    taken: Indices
    """The option taken for each decision."""
    proven: bool = True
    """False where a search stopped at its limit, so that a better plan may exist."""


class RankedGoals:
    """Decisions with these numbers of options each. Options are numbered straight through."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self._starts = np.cumsum([0, *sizes[:-1]], dtype=np.intp)
        self._decision = np.repeat(np.arange(len(sizes)), sizes)
        self._known: dict[tuple[Rank, ...], Choice] = {(): Choice(self._starts)}

    def best(self, ranks: Sequence[Rank]) -> Choice:
        """The plan with the least deviation in the first rank, then the second, and so on."""
        key = tuple(ranks)
        if key not in self._known:
            self._known[key] = self._improve(self.best(key[:-1]), key[:-1], key[-1])
        return self._known[key]

    def _improve(self, so_far: Choice, earlier: Sequence[Rank], rank: Rank) -> Choice:
        held = [(above, deviation(above, so_far.taken)) for above in earlier]

        def holds(taken: Indices) -> bool:
            return not any(is_worse(deviation(above, taken), value) for above, value in held)

        # Most ranks need no search: some option is best for each decision, and they do not clash.
        is_open = self._open_options([*held, (rank, deviation(rank, so_far.taken))])
        floor = sum(self._floor(excess, is_open) for excess in rank)
        merit = np.where(is_open, sum(excess.weight * excess.values for excess in rank), np.inf)
        for taken in (so_far.taken, np.lexsort((merit, self._decision))[self._starts]):
            if holds(taken) and not is_worse(deviation(rank, taken), floor):
                return Choice(taken, so_far.proven)

        model = _Model(self._decision, is_open, so_far.taken)
        for above, value in held:
            model.hold(above, value)
        objective = model.deviation(rank)
        for _ in range(_RETRIES):
            found, proven = model.minimise(*objective)
            if found is None:
                break
            if holds(found):
                better = deviation(rank, found) < deviation(rank, so_far.taken)
                return Choice(found if better else so_far.taken, so_far.proven and proven)
            model.forbid(found)  # it slipped through the solver's tolerance
        return Choice(so_far.taken, proven=False)

    def _least(self, excess: Excess, is_open: Flags) -> Floats:
        return np.minimum.reduceat(np.where(is_open, excess.values, np.inf), self._starts)

    def _floor(self, excess: Excess, is_open: Flags) -> float:
        return excess.weight * max(float(self._least(excess, is_open).sum()) - excess.allowed, 0.0)

    def _open_options(self, held: Sequence[tuple[Rank, float]]) -> Flags:
        """Rule out options that break a rank even with the best option for every other decision."""
        is_open = np.ones(len(self._decision), bool)
        for rank, value in held:
            for excess in rank:
                least = self._least(excess, is_open)
                at_best = least.sum() - least[self._decision] + excess.values - excess.allowed
                is_open &= excess.weight * at_best <= value + 2 * TIE * max(1.0, value)
        return is_open


class _Model:
    """The integer programme over the open options, with values measured from those of a known plan."""

    def __init__(self, decision: Indices, is_open: Flags, known: Indices) -> None:
        self._programme, self._known = Programme(), known
        self._options = np.flatnonzero(is_open)
        self._decision = decision[self._options]
        self._taken = self._programme.variables(len(self._options), high=1, whole=True)
        self._start = np.isin(self._options, known).astype(float).tolist()
        for group in np.split(self._taken, np.flatnonzero(np.diff(self._decision)) + 1):
            self._programme.constrain(group, low=1, high=1)

    def _row(self, excess: Excess) -> tuple[Floats, float]:
        """Coefficients, and the room that the known plan has under what is allowed."""
        at_known = excess.values[self._known]
        changes = excess.values[self._options] - at_known[self._decision]
        return _SCALE * changes, _SCALE * (excess.allowed - float(at_known.sum()))

    def deviation(self, rank: Rank) -> tuple[Indices, Floats]:
        """Variables and weights whose sum is a rank's deviation."""
        over = self._programme.variables(len(rank))
        for variable, excess in zip(over, rank, strict=True):
            changes, room = self._row(excess)
            self._programme.constrain([*self._taken, variable], [*changes, -1], high=room)
            self._start.append(max(-room, 0.0))
        return over, np.array([excess.weight for excess in rank])

    def hold(self, rank: Rank, value: float) -> None:
        if value > 0 and len(rank) > 1:
            self._programme.constrain(*self.deviation(rank), high=_SCALE * (value + TIE / 2))
            return
        for excess in rank:
            changes, room = self._row(excess)
            self._programme.constrain(self._taken, changes, high=max(room, 0.0) + _SCALE * TIE / 2)

    def forbid(self, plan: Indices) -> None:
        self._programme.constrain(self._taken[np.isin(self._options, plan)], high=len(plan) - 1)

    def minimise(self, variables: Indices, weights: Floats) -> tuple[Indices | None, bool]:
        solution = self._programme.minimise(variables, weights, nodes=_NODES, start=self._start)
        if not solution.found:
            return None, False
        return self._options[solution.values[self._taken] > 0.5], solution.status == "optimal"
