"""When one patient reaches each stage of a pathway, if nobody ever waits.

Patients are told apart by their history: one flag for each condition that a later stage will ask about.
Each history carries the spectrum of the time since arrival, so conditions keep their dependence on each
other and on time. Loops are solved as linear equations, not unrolled.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_
from typing import Any, TypeVar

import numpy as np

from wardplan.theory.delays import Grid, Points, Spectrum, chance_of, lowest, minutes_of

K = TypeVar("K")
Flow = dict[int, Spectrum]
"""For each history, the chance of being here with it, spread over the time since arrival."""
Node = tuple[int, int]

_BRANCH_INSTANTS = 8192
_BRANCH_MEANS = 24
_MOST_HISTORIES = 256
_MOST_IN_A_LOOP = 500
_MOST_WORK = 40_000


class TangledError(Exception):
    """The pathway has too many histories to follow one by one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    """A task with a `time`, or `inner` stages. `sets`, `needs` and `barred` are masks of flags."""

    time: Points | None = None
    inner: "tuple[Stage, ...]" = ()
    together: bool = False
    chance: float = 1.0
    sets: int = 0
    needs: int = 0
    barred: int = 0
    again: float = 0.0
    back: int = 0
    """How many stages `again` goes back: 0 repeats this one."""
    holds: tuple[tuple[Hashable, int], ...] = ()
    """What is in use throughout the stage, and how many of it."""

    @cached_property
    def asks(self) -> int:
        return _asked(self.inner) | self.needs | self.barred

    @cached_property
    def span(self) -> float:
        """An upper bound on the mean time of one pass."""
        if self.time:
            return self.time.mean
        return sum(
            sum(stage.span for stage in loop) / max(math.prod(1 - stage.again for stage in loop), 1e-9)
            for loop in _loops(self.inner)
        )

    def chance_after(self, history: int) -> float:
        return self.chance if history & self.needs == self.needs and not history & self.barred else 0.0


@dataclass
class Usage:
    """The spectra of starts less ends for each thing held, and each stage's first entry for its starts."""

    held: dict[Hashable, Spectrum] = field(default_factory=dict)
    starts: dict[Stage, Spectrum] = field(default_factory=dict)

    def record(self, stage: Stage, starts: Spectrum, ends: Spectrum) -> None:
        _add(self.starts, stage, starts[:1].copy())
        for thing, count in stage.holds:
            _add(self.held, thing, count * (starts - ends))


def follow(pathway: Sequence[Stage], grid: Grid) -> Usage:
    """What one patient uses, and when. Raises `TangledError` where that would take too long."""
    usage = Usage()
    _Follower(grid, _Shared()).row(pathway, {0: grid.at_once}, 0, usage)
    return usage


def _add(totals: dict[K, Any], key: K, value: Any) -> None:
    totals[key] = totals[key] + value if key in totals else value


def _asked(stages: Sequence[Stage]) -> int:
    return reduce(or_, (stage.asks for stage in stages), 0)


def _loops(stages: Sequence[Stage]) -> list[Sequence[Stage]]:
    """A row cut wherever no `again` leads back across the cut."""
    pieces, end, earliest = [], len(stages), len(stages)
    for index in reversed(range(len(stages))):
        earliest = min(earliest, index - stages[index].back)
        if earliest == index:
            pieces.append(stages[index:end])
            end = index
    return pieces[::-1]


def _with_later(pieces: Sequence[Sequence[Stage]], keep: int) -> Iterator[tuple[Sequence[Stage], int]]:
    """Each piece, with the flags that still matter after it."""
    masks = []
    for piece in reversed(pieces):
        masks.append(keep)
        keep |= _asked(piece)
    return zip(pieces, reversed(masks), strict=True)


@dataclass
class _Shared:
    work: int = 0
    joins: dict[tuple[Stage, int], dict[int, Points]] = field(default_factory=dict)


class _Follower:
    """Moves flows through stages on one grid. `keep` masks the flags that matter afterwards."""

    def __init__(self, grid: Grid, shared: _Shared) -> None:
        self._grid, self._shared = grid, shared

    def row(self, stages: Sequence[Stage], flow: Flow, keep: int, usage: Usage | None) -> Flow:
        for piece, later in _with_later(_loops(stages), keep):
            if piece[-1].again:
                left = self._loop(piece, flow, later | _asked(piece), usage)
            else:
                left = self._taken(piece[0], flow, later, usage)
                for history, spectrum in flow.items():
                    if skipped := 1 - piece[0].chance_after(history):
                        _add(left, history, skipped * spectrum)
            flow = {}
            for history, spectrum in left.items():
                _add(flow, history & later, spectrum)
        return flow

    def _taken(self, stage: Stage, flow: Flow, keep: int, usage: Usage | None) -> Flow:
        """The flow out of a stage, of those who do not skip it."""
        self._shared.work += len(flow)
        if len(flow) > _MOST_HISTORIES or self._shared.work > _MOST_WORK:
            raise TangledError
        starts = {key: value * chance for key, value in flow.items() if (chance := stage.chance_after(key))}
        ends: Flow = {}
        if not starts:
            return ends
        if stage.time:
            time = self._grid.spectrum(stage.time)
            for history, spectrum in starts.items():
                _add(ends, (history | stage.sets) & keep, spectrum * time)
        elif stage.together:
            ends = self._side_by_side(stage, starts, keep, usage)
        else:
            ends = self.row(stage.inner, starts, keep, usage)
        if usage:
            usage.record(stage, reduce(np.add, starts.values()), reduce(np.add, ends.values()))
        return ends

    def _loop(self, stages: Sequence[Stage], flow: Flow, keep: int, usage: Usage | None) -> Flow:
        """Flags are only gained inside a loop, so in order of (history, place) most moves lead forwards."""
        moves: dict[Node, dict[Node, Spectrum]] = {}
        todo = [(history, 0) for history in flow]
        while todo:
            if (node := todo.pop()) not in moves:
                moves[node] = self._moves(stages, node, keep) if node[1] < len(stages) else {}
                todo += moves[node]
                if len(moves) > _MOST_IN_A_LOOP:
                    raise TangledError
        at: dict[int, Flow] = defaultdict(dict)
        for (history, place), spectrum in _balance(moves, {(key, 0): flow[key] for key in flow}).items():
            at[place][history] = spectrum
        if usage:
            for place, stage in enumerate(stages):
                self._taken(stage, at[place], keep, usage)
        return at[len(stages)]

    def _moves(self, stages: Sequence[Stage], node: Node, keep: int) -> dict[Node, Spectrum]:
        (history, place), at_once = node, self._grid.at_once
        stage, moves = stages[place], {}
        if skipped := 1 - stage.chance_after(history):
            moves[history, place + 1] = skipped * at_once
        for after, spectrum in self._taken(stage, {history: at_once}, keep, None).items():
            _add(moves, (after, place + 1), (1 - stage.again) * spectrum)
            if stage.again:
                _add(moves, (after, place - stage.back), stage.again * spectrum)
        return moves

    def _side_by_side(self, stage: Stage, starts: Flow, keep: int, usage: Usage | None) -> Flow:
        ends: Flow = {}
        for history, spectrum in starts.items():
            if (stage, history) not in self._shared.joins:
                self._shared.joins[stage, history] = self._longest(stage, history, keep)
            for after, time in self._shared.joins[stage, history].items():
                _add(ends, after, spectrum * self._grid.spectrum(time))
        if usage:
            # Branches start at one time, but each sees the tasks of those written before it.
            for branch, later in _with_later([[branch] for branch in stage.inner], keep):
                following: Flow = {}
                for history, spectrum in starts.items():
                    for after, end in self.row(branch, {history: spectrum}, later, usage).items():
                        _add(following, after, spectrum * (chance_of(end) / (chance_of(spectrum) or 1.0)))
                starts = following
        return ends

    def _longest(self, stage: Stage, history: int, keep: int) -> dict[int, Points]:
        """The time until every branch is done: the product of their distribution functions."""
        grid = Grid(max(stage.span, 1e-6) * _BRANCH_MEANS / _BRANCH_INSTANTS, _BRANCH_INSTANTS, cyclic=False)
        follower, done = _Follower(grid, self._shared), {history: np.ones(grid.size + 1, complex)}
        for branch, later in _with_later([[branch] for branch in stage.inner], keep):
            before, done = done, {}
            for earlier, so_far in before.items():
                for after, spectrum in follower.row(branch, {earlier: grid.at_once}, later, None).items():
                    _add(done, after, so_far * _done_by(grid, spectrum))
            if len(done) > _MOST_HISTORIES:
                raise TangledError
        return {after: _as_points(grid, curve) for after, curve in done.items()}


def _done_by(grid: Grid, spectrum: Spectrum) -> Spectrum:
    """A distribution function, led by the total chance and the minutes that lie beyond the grid."""
    chance = chance_of(spectrum)
    curve = np.clip(grid.cumulative(spectrum), 0.0, chance)
    beyond = minutes_of(spectrum) - grid.step * (chance - curve).sum()
    return np.r_[lowest(chance, max(beyond, 0.0)), curve]


def _as_points(grid: Grid, curve: Spectrum) -> Points:
    chances = np.diff(np.r_[0.0, curve[1:].real, chance_of(curve)])
    times = np.linspace(0.0, grid.size * grid.step, grid.size + 1)
    if chances[-1] > 1e-9 * chance_of(curve):
        times[-1] += minutes_of(curve) / chances[-1]
    return Points(times, chances)


def _balance(moves: dict[Node, dict[Node, Spectrum]], entering: dict[Node, Spectrum]) -> dict[Node, Spectrum]:
    """The total flow through each node, by sparse Gaussian elimination at every frequency at once."""
    order = sorted(moves)
    through: dict[Node, Any] = {}
    returning: dict[Node, dict[Node, Spectrum]] = {}
    for index, node in enumerate(order):
        rounds = 1 / (1 - moves[node].pop(node, 0.0))
        through[node] = entering.get(node, 0.0) * rounds
        returning[node] = {
            later: moves[later].pop(node) * rounds for later in order[index + 1 :] if node in moves[later]
        }
        for target, move in moves.pop(node).items():
            _add(entering, target, through[node] * move)
            for later, back in returning[node].items():
                _add(moves[later], target, back * move)
    for node in reversed(order):
        through[node] = through[node] + sum(through[later] * back for later, back in returning[node].items())
    return through
