"""Each person in turn takes their cheapest line, while prices steer the team toward the cover.

This is the alternating direction method of multipliers. A shift costs its price, plus a `stiffness` times
the people that it is over or under; after each sweep the price moves by a part of that.
"""

import math

import numpy as np

from wardplan.planners.roster.search.paths import NEVER
from wardplan.planners.roster.search.pricing import WIDEST, Corridor
from wardplan.planners.roster.search.state import Search
from wardplan.planners.roster.search.tables import Lines
from wardplan.theory.arrays import Floats, Ints

_STIFFNESS = (20.0, 0.3, 7.0)
"""In points, at the start, half way and the end: prices move far, then settle, and then lines do."""
_NOISE = 0.05  # points
_PRICE_STEP = 0.5
_REACH, _WEEKENDS = 1440, 1
_WIDTH = 8
_FIRST_STIFFNESS = 5.0


class NoLegalLine(Exception):
    """No line was found for a person. `proven` says that none exists."""

    def __init__(self, person: int, proven: bool) -> None:
        self.person, self.proven = person, proven


def _prices(search: Search, others: Ints, stiffness: float) -> Floats:
    """With no end to the stiffness, these are what joining each shift truly adds to the penalty."""
    t = search.tables
    short = t.wanted - others
    lowest = -t.under - t.steeper * np.maximum(short - 1, 0)
    if math.isinf(stiffness):
        return np.where(short > 0, lowest, t.over).astype(float)
    prices = np.minimum(np.maximum(search.prices + stiffness * search.point * (0.5 - short), lowest), t.over)
    return prices + _NOISE * search.point * search.rng.random(prices.shape)


def first_lines(search: Search, hint: Lines) -> None:
    """A legal line for each person in turn, as if those still to come worked the `hint`'s."""
    t, pricer, lines = search.tables, search.pricer, hint.copy()
    on_shift, days = t.on_shift(lines), np.arange(lines.shape[1])
    for person in search.rng.permutation(len(lines)).tolist():
        search.goes_on()
        on_shift[days, lines[person]] -= 1
        prices = pricer.scaled(_prices(search, on_shift, _FIRST_STIFFNESS))
        corridors = [Corridor(None, _REACH * times, _WEEKENDS * times) for times in (2, 4, 8)]
        for corridor, width in zip([*corridors, None], (32, 128, 512, WIDEST), strict=True):
            found = pricer.cheapest(
                person, prices, t.allowed[person], width=width, corridor=corridor, tries=12
            )
            if found.line is not None:
                break
        else:
            raise NoLegalLine(person, found.bound >= NEVER)
        lines[person] = found.line
        on_shift[days, lines[person]] += 1
    search.offer(lines)


def _sweep(search: Search, lines: Lines, stiffness: float) -> None:
    t, pricer = search.tables, search.pricer
    on_shift, days = t.on_shift(lines), np.arange(lines.shape[1])
    for person in search.rng.permutation(len(lines)).tolist():
        line = lines[person]
        on_shift[days, line] -= 1
        prices = pricer.scaled(_prices(search, on_shift, stiffness))
        now = int(t.cost[person, days, line].sum()) * pricer.scale + int(prices[days, line].sum())
        corridor = Corridor(line, _REACH, _WEEKENDS)
        found = pricer.cheapest(
            person, prices, t.allowed[person], cutoff=now, width=_WIDTH, corridor=corridor
        )
        if found.line is not None:
            line[:] = found.line
        on_shift[days, line] += 1
    if math.isfinite(stiffness):
        moved = search.prices + _PRICE_STEP * stiffness * search.point * (on_shift - t.wanted)
        search.prices = np.clip(moved, -t.under - t.steeper * np.maximum(t.wanted - 1, 0), t.over)


def sweep(search: Search, share: float, most: int) -> Floats:
    """Sweep for a share of the budget or `most` sweeps, and then at the true costs.

    Gives a running mean of the prices at half way, which is near those of the linear programme.
    """
    lines, start, until, mean = search.lines.copy(), search.work, search.after(share), search.prices
    for count in range(most):
        if not search.goes_on(until):
            break
        done = max(count / most, (search.work - start) / (until - start))
        _sweep(search, lines, math.exp(np.interp(done, (0, 0.5, 1), np.log(_STIFFNESS))))
        search.offer(lines)
        if done < 0.6:
            mean = mean + (search.prices - mean) * 8 / (count + 8)
    before = math.inf
    while (penalty := search.offer(lines)) < before and search.goes_on():
        before = penalty
        _sweep(search, lines, math.inf)
    return mean
