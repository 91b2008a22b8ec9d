"""Estimating what neighbours would do: all on the same patients, and then the better ones on more."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan.planners.staff.search.choose import shortlist
from wardplan.planners.staff.search.state import Neighbour, PoolSearch, Search
from wardplan.planners.staff.search.surrogate import Estimator
from wardplan.theory.arrays import Floats


def _heat(search: Search, part: PoolSearch, estimator: Estimator, weight: float = 1.0) -> PoolSearch:
    """With each neighbour's estimates moved `weight` of the way to what the estimator finds."""
    overtime, ratios = _changes(search, part, part.neighbours, estimator)
    ratios *= part.scale
    neighbours = (
        replace(
            one,
            overtime=one.overtime + weight * (extra - one.overtime),
            ratios=one.ratios + weight * (own - one.ratios),
        )
        for one, extra, own in zip(part.neighbours, overtime, ratios, strict=True)
    )
    return replace(part, neighbours=tuple(neighbours))


def race(search: Search, part: PoolSearch, first: Estimator, second: Estimator, weight: float) -> PoolSearch:
    """`weight` is the second heat's part of all the days."""
    part = _heat(search, part, first)
    finalists = shortlist(search, part, search.finalists(part))
    return _heat(search, replace(part, neighbours=finalists), second, weight)


def rescaled(search: Search, part: PoolSearch, replayed: Estimator, true: Estimator) -> PoolSearch:
    """A replay is blind to knock-on effects, so two far-apart neighbours are also simulated, on the same
    patients, to correct its scale."""
    by_misses = sorted(part.neighbours, key=lambda one: one.ratios.sum())
    extremes = by_misses[:1] + by_misses[1:][-1:]
    expected = np.array([one.ratios for one in extremes]) / search.evaluator.parameters.trusted_change**2
    # What the race found serves as an instrument: noise that the two short runs share cannot bend the slope.
    sums = [float((_changes(search, part, extremes, it)[1] * expected).sum()) for it in (true, replayed)]
    return replace(part, agreement=(part.agreement[0] + sums[0], part.agreement[1] + sums[1]))


def _changes(
    search: Search, part: PoolSearch, neighbours: Sequence[Neighbour], estimator: Estimator
) -> tuple[Floats, Floats]:
    """Each neighbour's change in the cost of overtime, and in each miss ratio."""
    found = estimator([part.pool.own(search.incumbent.rota), *(one.shifts for one in neighbours)])
    changes = found[1:] - found[0]
    misses = np.einsum("cth,nth->nc", search.evaluator.constraints, changes[:, :-1])
    return changes[:, -1].sum(axis=1), misses * search.weights()
