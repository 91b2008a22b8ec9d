"""A group's shifts drawn afresh, against what one person more or fewer is worth in each hour.

Small moves cannot swap one set of patterns for another, and a fit to hourly needs prices every gap alike.
"""

from collections.abc import Callable

import numpy as np

from wardplan.planners.counters.drafts import Choices, Draft, Move
from wardplan.planners.shifts.search import search
from wardplan.theory.arrays import Floats, Ints

_MOST_PATTERNS = 12
_OFFSETS = np.array([0, 1, 2, 3, 5, 8, 16, 32, 128, 512])
_RULED_OUT = 1e6


def redrawn(choices: Choices, draft: Draft, group: int, cost: Callable[[Ints], float], rounds: int) -> Move:
    """The move to the shifts that would be best if each period's effect on `cost` were its own."""
    usable = choices.usable(draft, group)
    kept = np.flatnonzero(usable.any(axis=0)).tolist()
    if not kept:
        return ()
    slots = min(choices.rules[group].patterns or _MOST_PATTERNS, _MOST_PATTERNS, len(kept))
    costs, peak = _period_costs(choices, draft.levels, group, cost), int(draft.levels[group].max()) + 1
    allowed, fees = np.array(choices.allowed[group])[kept], np.zeros(len(kept))
    people = search(costs, allowed, usable[:, kept], fees, slots, peak=peak, heat=1.0, rounds=rounds)
    leaving = [(duty, -count) for duty, count in draft.people.items() if duty[0] == group]
    coming = [(choices.duty(group, day, kept[at]), int(n)) for (day, at), n in np.ndenumerate(people) if n]
    return (*leaving, *coming)


def _period_costs(choices: Choices, levels: Ints, group: int, cost: Callable[[Ints], float]) -> Floats:
    """[period, people], in units of a typical cost of one person more."""
    now, base = levels[group], cost(levels)
    fewest, most = np.minimum(choices.minimum[group], now), np.maximum(choices.most[group], now)
    people = np.arange(most.max() + 2)

    def change(period: int, count: int) -> float:
        changed = levels.copy()
        changed[group, period] = count
        return cost(changed) - base

    costs = np.zeros((len(now), len(people)))
    for period, count in enumerate(now):
        tried = np.unique(np.clip(count + np.r_[-_OFFSETS, _OFFSETS], fewest[period], most[period]))
        costs[period] = np.interp(people, tried, [change(period, each) for each in tried])
    unit = np.median(np.abs(costs[np.arange(len(now)), now + 1])) or 1.0
    beyond = np.maximum(fewest[:, None] - people, people - most[:, None]).clip(min=0)
    return costs / unit + _RULED_OUT * beyond
