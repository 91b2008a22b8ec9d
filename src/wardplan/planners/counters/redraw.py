"""A group's shifts drawn afresh, against what one person more or fewer is worth in each hour.

Small moves cannot swap one set of patterns for another, and a fit to hourly needs prices every gap alike.
"""

from collections.abc import Callable

import numpy as np

from wardplan.model.clock import DAY
from wardplan.planners.counters.drafts import Choices, Draft, Move
from wardplan.planners.shifts.search import search
from wardplan.theory.arrays import Floats, Ints

_MOST_PATTERNS = 12
_OFFSETS = np.array([0, 1, 2, 3, 5, 8, 16, 32, 128, 512])
_RULED_OUT = 1e6


def redrawn(choices: Choices, draft: Draft, group: int, cost: Callable[[Ints], float], rounds: int) -> Move:
    """The move to the shifts that would be best if each hour's effect on `cost` were its own."""
    allowed = np.array(choices.patterns(draft, group))
    slots = min(choices.rules[group].patterns or _MOST_PATTERNS, _MOST_PATTERNS, len(allowed))
    costs, peak = _hourly_costs(choices, draft.levels, group, cost), int(draft.levels[group].max()) + 1
    usable = np.ones((choices.cycle // DAY, len(allowed)), bool)
    people = search(costs, allowed, usable, np.zeros(len(allowed)), slots, peak=peak, heat=1.0, rounds=rounds)
    leaving = [(duty, -count) for duty, count in draft.people.items() if duty[0] == group]
    coming = [
        ((group, day * DAY + start, hours), count)
        for day, counts in enumerate(people.tolist())
        for (start, hours), count in zip(allowed.tolist(), counts, strict=True)
        if count
    ]
    return (*leaving, *coming)


def _hourly_costs(choices: Choices, levels: Ints, group: int, cost: Callable[[Ints], float]) -> Floats:
    """[hour, people], in units of a typical cost of one person more."""
    now, base = levels[group], cost(levels)
    fewest, most = np.minimum(choices.minimum[group], now), np.maximum(choices.most[group], now)
    people = np.arange(most.max() + 2)

    def change(hour: int, count: int) -> float:
        changed = levels.copy()
        changed[group, hour] = count
        return cost(changed) - base

    costs = np.zeros((len(now), len(people)))
    for hour, count in enumerate(now):
        tried = np.unique(np.clip(count + np.r_[-_OFFSETS, _OFFSETS], fewest[hour], most[hour]))
        costs[hour] = np.interp(people, tried, [change(hour, each) for each in tried])
    unit = np.median(np.abs(costs[np.arange(len(now)), now + 1])) or 1.0
    beyond = np.maximum(fewest[:, None] - people, people - most[:, None]).clip(min=0)
    return costs / unit + _RULED_OUT * beyond
