"""The search for the least penalty of cover, requests and changes, stage by stage."""

import numpy as np

from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search.master import Master
from wardplan.planners.roster.search.neighbourhoods import Neighbourhoods
from wardplan.planners.roster.search.state import Search
from wardplan.planners.roster.search.sweeps import sweep
from wardplan.planners.roster.search.tree import Tree

_MOST_ROWS = 560
"""Beyond this many people and shifts to cover, the whole linear programme is too slow to be of use."""


def improve(search: Search) -> None:
    """From legal lines, until they are proven best or the budget is spent."""
    t, tree = search.tables, None
    if len(t.allowed) + t.allowed[:, :, OFF + 1 :].any(axis=0).sum() > _MOST_ROWS:
        sweep(search, 0.6, 3000)
    else:
        sweep(search, 0.05, 60)
        tree = _whole_tree(search)
        sweep(search, 0.25, 600)
    neighbourhoods = Neighbourhoods(search)
    while search.goes_on():
        neighbourhoods.explore(search.after(0.1))
        if tree:
            tree.explore(search.after(0.1))
            search.prove(tree.bound)


def _whole_tree(search: Search) -> Tree | None:
    """Solve the root for its bound and prices. Branching is worth while only if that was cheap."""
    t, start = search.tables, search.work
    if not search.goes_on():
        return None
    master = Master(search, np.arange(len(t.allowed)), t.allowed)
    root = master.relax(t.allowed, search.prices, 1000, until=search.after(0.25))
    if root is None:
        return None
    search.prove(root.bound)
    search.prices = root.prices
    if search.work - start > 0.1 * search.budget:
        return None
    tree = Tree(search, master, root)
    tree.explore(search.after(0.1))
    search.prove(tree.bound)
    return tree
