"""Whether some staff have more work than hours, which is the usual reason for a queue without end."""

from collections.abc import Iterator

import numpy as np

from wardplan.simulation.department.network import Network
from wardplan.simulation.estimate import ratio_bounds
from wardplan.theory.arrays import Floats

Loads = dict[tuple[str, ...], float]


def _sets_of_groups(network: Network) -> Iterator[tuple[int, ...]]:
    """Those that a task may go to, and whole pools, the smallest first."""
    pools = {tuple(g for g, other in enumerate(network.pool_of) if other == pool) for pool in network.pool_of}
    sets = {tuple(sorted(by)) for by in network.step_groups if by} | pools
    sets |= {(group,) for helpers in network.step_helpers for group, _ in helpers}
    return iter(sorted(sets, key=lambda by: (len(by), by)))


def overloaded(network: Network, work: Floats, minutes: Floats) -> Loads:
    """The sets of groups whose work is, beyond doubt, at least their time, with the ratio of the two.

    `work[batch, step]` holds independent estimates of the minutes asked of its lead group in a day, and
    `minutes[resource]` is the time that there is in a day. A set counts only work that nobody else can do.
    """
    needs = np.array([sum(1 << group for group in by) for by in network.step_groups])
    found: dict[tuple[int, ...], float] = {}
    for groups in _sets_of_groups(network):
        theirs = (needs != 0) & (needs & ~sum(1 << group for group in groups) == 0)
        helping = [sum(n for group, n in helpers if group in groups) for helpers in network.step_helpers]
        asked, half = map(float, ratio_bounds(work @ (theirs + helping / network.steps["team"]), 1.0))
        had = float(minutes[list(groups)].sum())
        sure = asked > 0 and asked - 2 * half >= had * (1 - 1e-9)
        if sure and not any(set(smaller) < set(groups) for smaller in found):
            found[groups] = asked / had if had else np.inf
    return {tuple(network.resources[group] for group in groups): load for groups, load in found.items()}
