"""Choosing one neighbour for each pool, taking their effects to add up."""

from collections.abc import Collection, Hashable, Iterator

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.search.state import Neighbour, PoolSearch, Search, combined
from wardplan.theory.arrays import Floats, Indices
from wardplan.theory.programme import Programme


def best_predicted(search: Search, leaving_out: Collection[Hashable]) -> Rota | None:
    rotas = (search.rota_with(one.shifts for one in chosen) for chosen in _choices(search))
    return next((rota for rota in rotas if search.evaluator.key(rota) not in leaving_out), None)


def best_value(search: Search) -> Rota | None:
    """Each pool's best at the going price of misses, unless together they break a total."""
    rota = search.rota_with(shortlist(search, part, 1)[0].shifts for part in search.parts)
    return rota if search.keeps_totals(rota) else None


def _choices(search: Search) -> Iterator[list[Neighbour]]:
    """Best first: the cheapest with no miss ratio over 1, or the fewest misses within a budget.

    Where that cannot be done, the choices that come nearest.
    """
    neighbours = [one for part in search.parts for one in part.neighbours]
    costs = np.array([search.cost(one) for one in neighbours])
    unit = np.abs(costs).max() or 1.0
    ratios = np.clip([one.ratios for one in neighbours], -1e3, 1e3).T
    programme = Programme()
    chosen = programme.variables(len(neighbours), high=1, whole=True)
    excess, worst = programme.variables(1), programme.variables(1)
    for members in np.split(chosen, np.cumsum([len(part.neighbours) for part in search.parts])[:-1]):
        programme.constrain(members, low=1, high=1)
    _keep_totals(search, programme, chosen, neighbours)
    rows = np.column_stack([ratios, -np.ones(len(ratios))])
    if search.budget is None:
        programme.constrain_rows(np.append(chosen, excess), rows, high=1 - search.ratios())
        objective = [*(costs / unit + 1e-4 * ratios.mean(axis=0)), 1e3, 0]
    else:
        programme.constrain_rows(np.append(chosen, worst), rows, high=-search.ratios())
        spare = (search.budget - search.incumbent.wages) / unit
        programme.constrain(np.append(chosen, excess), np.append(costs / unit, -1), high=spare)
        objective = [*(1e-4 * costs / unit), 1e5, 1]
    while (solution := programme.minimise(np.r_[chosen, excess, worst], objective, nodes=200)).found:
        picked = np.flatnonzero(solution.values[chosen] > 0.5)
        yield [neighbours[at] for at in picked]
        programme.constrain(chosen[picked], high=len(picked) - 1)


def _keep_totals(search: Search, programme: Programme, chosen: Indices, neighbours: list[Neighbour]) -> None:
    rota = search.incumbent.rota
    for total in search.totals:
        days, now = len(total.most), total.people(rota)
        changes = [total.people(search.rota_with([one.shifts])) - now for one in neighbours]
        # Where the incumbent breaks a total, as a minimum may force it to, it is to be broken no further.
        low, high = np.minimum(total.least - now, 0), np.maximum(total.most - now, 0)
        programme.constrain_rows(chosen, np.reshape(changes, (-1, days)).T, low=low, high=high)


def _merits(search: Search, part: PoolSearch) -> tuple[Floats, Floats]:
    """Each neighbour's cost, and the combined miss ratio that it would leave."""
    ratios = np.reshape([one.ratios for one in part.neighbours], (-1, len(search.evaluator.allowed)))
    return np.array([search.cost(one) for one in part.neighbours]), combined(search.ratios() + ratios)


def fair_price(search: Search) -> float:
    """The price of misses at which each pool's own best neighbour adds up to just what is asked."""
    merits, ratios = [_merits(search, part) for part in search.parts], search.ratios()
    low, high = search.price / 2, search.price * 2
    for _ in range(12):
        price = (low * high) ** 0.5
        best = [
            part.neighbours[int(np.argmin(costs + price * misses))]
            for part, (costs, misses) in zip(search.parts, merits, strict=True)
        ]
        if search.budget is None:
            too_low = (ratios + sum(one.ratios for one in best)).max() > 1
        else:
            too_low = search.incumbent.wages + sum(one.wages for one in best) <= search.budget
        low, high = (price, high) if too_low else (low, price)
    return float(price)


def shortlist(search: Search, part: PoolSearch, length: int) -> tuple[Neighbour, ...]:
    """The best neighbours at the price and at prices round it, so that some are cheaper and some safer."""
    costs, misses = _merits(search, part)
    prices = search.price * np.array(search.evaluator.parameters.price_spread)
    rankings = np.argsort(costs[:, None] + misses[:, None] * prices, axis=0, kind="stable")
    return tuple(part.neighbours[at] for at in dict.fromkeys(rankings.ravel()))[:length]
