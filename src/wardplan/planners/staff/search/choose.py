"""Choosing one neighbour for each pool, taking their effects to add up."""

from collections.abc import Collection, Iterator

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Key
from wardplan.planners.staff.search.propose import Incumbent, Neighbour, combined
from wardplan.planners.staff.search.state import Search
from wardplan.theory.programme import Programme


def best_predicted(search: Search, leaving_out: Collection[Key], threshold: float = 1.0) -> Rota | None:
    rotas = map(search.rota_with, _choices(search, threshold))
    return next((rota for rota in rotas if search.evaluator.key(rota) not in leaving_out), None)


def _choices(search: Search, threshold: float) -> Iterator[list[Neighbour]]:
    """Best first: the cheapest with no miss ratio over `threshold`, or the fewest misses within a budget.

    Where that cannot be done, the choices that come nearest.
    """
    neighbourhoods, incumbent, budget = search.neighbourhoods, search.incumbent, search.budget
    neighbours = [neighbour for found in neighbourhoods for neighbour in found]
    scale = max(abs(neighbour.cost) for neighbour in neighbours) or 1.0
    costs = np.array([neighbour.cost for neighbour in neighbours]) / scale
    ratios = np.clip([neighbour.ratios for neighbour in neighbours], -1e3, 1e3).T
    programme = Programme()
    chosen = programme.variables(len(neighbours), high=1, whole=True)
    excess, worst = programme.variables(1), programme.variables(1)
    everything = np.concatenate([chosen, excess, worst])
    for members in np.split(chosen, np.cumsum([len(found) for found in neighbourhoods])[:-1]):
        programme.constrain(members, low=1, high=1)
    rows = np.column_stack([ratios, -np.ones(len(ratios))])
    if budget is None:
        programme.constrain_rows(np.append(chosen, excess), rows, high=threshold - incumbent.ratios)
        objective = [*(costs + 1e-4 * ratios.mean(axis=0)), 1e3, 0]
    else:
        programme.constrain_rows(np.append(chosen, worst), rows, high=-incumbent.ratios)
        programme.constrain(
            np.append(chosen, excess), np.append(costs, -1), high=(budget - incumbent.cost) / scale
        )
        objective = [*(1e-4 * costs), 1e5, 1]
    while (solution := programme.minimise(everything, objective, nodes=2000)).found:
        picked = np.flatnonzero(solution.values[chosen] > 0.5)
        yield [neighbours[at] for at in picked]
        programme.constrain(chosen[picked], high=len(picked) - 1)


def merit(neighbour: Neighbour, incumbent: Incumbent, price: float) -> float:
    """Wages plus priced miss ratio: lower is better."""
    return neighbour.cost + price * combined(incumbent.ratios + neighbour.ratios)


def fair_price(search: Search) -> float:
    """The price of miss ratio at which each pool's own best neighbour adds up to just what is asked."""
    neighbourhoods, incumbent, budget = search.neighbourhoods, search.incumbent, search.budget
    costs = [np.array([neighbour.cost for neighbour in found]) for found in neighbourhoods]
    ratios = [
        np.array([combined(incumbent.ratios + neighbour.ratios) for neighbour in found])
        for found in neighbourhoods
    ]
    low, high = search.price / 2, search.price * 2
    for _ in range(12):
        price = (low * high) ** 0.5
        best = [
            found[int(np.argmin(cost + price * ratio))]
            for found, cost, ratio in zip(neighbourhoods, costs, ratios, strict=True)
        ]
        if budget is None:
            too_low = (incumbent.ratios + sum(neighbour.ratios for neighbour in best)).max() > 1
        else:
            too_low = incumbent.cost + sum(neighbour.cost for neighbour in best) <= budget
        low, high = (price, high) if too_low else (low, price)
    return price


def shortlist(search: Search, pool: int, length: int) -> list[Neighbour]:
    """The best neighbours at the price and at prices round it, so that some are cheaper and some safer."""
    rankings = [
        sorted(
            search.neighbourhoods[pool], key=lambda one: merit(one, search.incumbent, search.price * factor)
        )
        for factor in search.evaluator.parameters.price_spread
    ]
    in_turn = {
        neighbour.key: neighbour for neighbours in zip(*rankings, strict=True) for neighbour in neighbours
    }
    return list(in_turn.values())[:length]
