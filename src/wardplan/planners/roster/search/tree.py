"""Branch and price: dive from the most promising node, fixing who works when, until the mix is a roster."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search.master import Master, Region, Relaxation
from wardplan.planners.roster.search.state import Search
from wardplan.theory.arrays import Floats

_WHOLE = 1e-4
_ROUNDS, _TO_THE_END = 6, 500
_JUMP = 10.0  # points that the objective may rise in one step of a dive, before another way is tried
_BOLDEST = 0.5  # the most people, as a share of those with a mix of lines, to fix something for at once

Choice = tuple[int, int, int, bool]
"""A person, a day, a shift, and whether they must work it or must not."""


@dataclass(frozen=True, order=True)
class _Node:
    estimate: float
    number: int
    bound: float = field(compare=False)
    region: Region = field(compare=False)
    prices: Floats = field(compare=False)


def _narrowed(region: Region, choices: list[Choice]) -> Region:
    allowed = region.allowed.copy()
    for person, day, shift, works in choices:
        if works:
            allowed[person, day] = False
        allowed[person, day, shift] = works
    return region._replace(allowed=allowed)


def _opposite(choice: Choice) -> Choice:
    return *choice[:3], not choice[3]


class Tree:
    """It can be explored a little at a time. Once it is `exhausted`, its region holds no better roster.

    It branches `by_days_off`, the most doubtful first and weekends before others, which raises bounds; or
    else on the likeliest shifts, which finds rosters sooner.
    """

    def __init__(
        self, search: Search, master: Master, region: Region, root: Relaxation, *, by_days_off: bool
    ) -> None:
        self._search, self._master, self._numbers = search, master, count()
        self._open: list[_Node] = []
        self._closed = math.inf
        self._here: tuple[Region, Relaxation] | None = (region, root)
        self._boldness, self._by_days_off = _BOLDEST, by_days_off

    @property
    def exhausted(self) -> bool:
        return not self._open and self._here is None

    @property
    def bound(self) -> float:
        here = self._here[1].bound if self._here else math.inf
        return (
            min(self._closed, here, *(node.bound for node in self._open)) if self._master.sure else -math.inf
        )

    def explore(self, until: float) -> None:
        while not self.exhausted and self._search.goes_on(until):
            if self._here:
                self._here = self._step(*self._here)
                continue
            node, self._boldness = heapq.heappop(self._open), _BOLDEST
            if node.bound > self._search.cutoff:
                self._closed = min(self._closed, node.bound)
            elif mix := self._relax(node.region, node.prices, node.bound, 2 * _ROUNDS):
                self._here = node.region, mix

    def _relax(
        self, region: Region, prices: Floats, bound: float, rounds: int, cutoff: float = math.inf
    ) -> Relaxation | None:
        mix = self._master.relax(region, prices, rounds, cutoff=cutoff)
        return mix and replace(mix, bound=max(mix.bound, bound))

    def _shelve(self, region: Region, mix: Relaxation) -> None:
        heapq.heappush(self._open, _Node(mix.objective, next(self._numbers), mix.bound, region, mix.prices))

    def _choices(self, mix: Relaxation) -> list[Choice]:
        """One for each person with a mix of lines, the best first."""
        shares = mix.shares
        merit = 1e-3 * self._search.rng.random(shares.shape)
        if self._by_days_off:
            merit += 1 - np.abs(shares - 0.5)
            merit[:, :, OFF] += 1 + self._search.tables.at_weekend
        else:
            merit += shares
        merit = np.where((shares > _WHOLE) & (shares < 1 - _WHOLE), merit, 0).reshape(len(shares), -1)
        most = merit.max(axis=1)
        people = np.argsort(-most, kind="stable")[: np.count_nonzero(most)].tolist()
        places = ((person, *divmod(int(merit[person].argmax()), shares.shape[2])) for person in people)
        return [(*place, place[2] != OFF or shares[place] >= 0.5) for place in places]

    def _step(self, region: Region, mix: Relaxation) -> tuple[Region, Relaxation] | None:
        """The next node of the dive, if it goes on."""
        search, jump = self._search, _JUMP * self._search.point
        choices = self._choices(mix)
        if mix.bound <= search.cutoff and (not choices or mix.objective > search.cutoff):
            finished = self._relax(region, mix.prices, mix.bound, _TO_THE_END)
            if finished is None:
                return None
            mix, choices = finished, self._choices(finished)
        if mix.bound > search.cutoff or not choices:
            self._closed = min(self._closed, mix.bound)
            return None
        if self._open and mix.objective > (least := self._open[0].estimate) + max(
            jump, (search.penalty - least) / 2
        ):
            self._shelve(region, mix)
            return None
        if _WHOLE < mix.gaps % 1 < 1 - _WHOLE:
            fewer = math.floor(mix.gaps)
            return self._better(mix, region._replace(most=fewer), region._replace(fewest=fewer + 1))
        if (many := int(self._boldness * len(choices))) < 2:
            return self._branch(region, mix, choices[0])
        narrower = _narrowed(region, choices[:many])
        bold = self._relax(narrower, mix.prices, mix.bound, _ROUNDS, mix.objective + jump)
        if not bold or bold.objective > mix.objective + jump or bold.bound > search.cutoff:
            self._boldness /= 3
            return region, mix
        for at in range(many):
            self._shelve(_narrowed(region, [*choices[:at], _opposite(choices[at])]), mix)
        self._boldness = min(1.5 * self._boldness, _BOLDEST)
        return narrower, bold

    def _branch(self, region: Region, mix: Relaxation, choice: Choice) -> tuple[Region, Relaxation] | None:
        """The likelier side is taken if it costs little. If not, both are solved and the better is taken."""
        search = self._search
        likely, unlikely = _narrowed(region, [choice]), _narrowed(region, [_opposite(choice)])
        first = self._relax(likely, mix.prices, mix.bound, _ROUNDS)
        if first and first.objective <= min(mix.objective + _JUMP * search.point / 4, search.cutoff):
            self._shelve(unlikely, mix)
            self._boldness = min(1.5 * self._boldness, _BOLDEST)
            return likely, first
        return self._better(mix, unlikely, solved=[(likely, first)])

    def _better(
        self, mix: Relaxation, *regions: Region, solved: Sequence[tuple[Region, Relaxation | None]] = ()
    ) -> tuple[Region, Relaxation] | None:
        """Solve the parts of a node, shelve the worse, and go on with the better."""
        parts = [*solved, *((part, self._relax(part, mix.prices, mix.bound, _ROUNDS)) for part in regions)]
        sides = sorted(((part, found) for part, found in parts if found), key=lambda side: side[1].objective)
        for side in sides[1:]:
            self._shelve(*side)
        return sides[0] if sides else None
