"""The search for the least penalty of cover, requests and changes, stage by stage."""

import numpy as np

from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search.master import Master, Region
from wardplan.planners.roster.search.neighbourhoods import Neighbourhoods
from wardplan.planners.roster.search.state import Search
from wardplan.planners.roster.search.sweeps import sweep
from wardplan.planners.roster.search.tree import Tree

_MOST_ROWS = 560
"""Beyond this many people and shifts to cover, the whole linear programme is too slow to be of use."""
_MOST_SWEEPS = 3000


def improve(search: Search) -> None:
    """From legal lines, until they are proven best or the budget is spent. Numbers are shares of it."""
    t, tree = search.tables, None
    if (rows := len(t.allowed) + t.allowed[:, :, OFF + 1 :].any(axis=0).sum()) > _MOST_ROWS:
        prices = sweep(search, 0.6 if rows < 4 * _MOST_ROWS else 0.85, _MOST_SWEEPS)
        if search.goes_on():
            search.prove(_whole(search).bound_at(Region(t.allowed), prices))
    else:
        search.prices = sweep(search, 0.05, _MOST_SWEEPS // 50)
        tree = _whole_tree(search)
        sweep(search, 0.1 if tree else 0.25, _MOST_SWEEPS // 5)
    neighbourhoods = Neighbourhoods(search)
    while search.goes_on():
        neighbourhoods.explore(search.after(0.1))
        if tree:
            # The nearer the bound, the likelier that the tree can close the distance.
            tree.explore(search.after(0.3 if search.penalty - search.bound < 10 * search.point else 0.05))
            search.prove(tree.bound)


def _whole(search: Search) -> Master:
    return Master(search, np.arange(len(search.lines)), search.tables.allowed)


def _whole_tree(search: Search) -> Tree | None:
    """Solve the root for its bound and prices. Branching is worth while only if that was cheap."""
    if not search.goes_on():
        return None
    start, master, everything = search.work, _whole(search), Region(search.tables.allowed)
    root = master.relax(everything, search.prices, 1000, until=search.after(0.25))
    if root is None:
        return None
    search.prove(root.bound)
    search.prices, work = root.prices, search.work - start
    if work > 0.1 * search.budget:
        return None
    for by_days_off in (False, True):
        tree = Tree(search, master, everything, root, by_days_off=by_days_off)
        tree.explore(search.after(0.1 if by_days_off else min(5 * work / search.budget, 0.15)))
        search.prove(tree.bound)
    return tree
