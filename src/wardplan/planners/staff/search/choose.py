"""Choosing one option for each pool, taking their effects to add up."""

from collections.abc import Iterator, Sequence

import numpy as np

from wardplan.planners.staff.search.options import Option, Position, combined
from wardplan.theory.programme import Programme

Menus = Sequence[Sequence[Option]]


def choices(
    menus: Menus, position: Position, budget: float | None, bar: float = 1.0
) -> Iterator[list[Option]]:
    """The cheapest choices with no strain over `bar`, or the least strained within a budget, best first.

    Where that cannot be done, the choices that come nearest.
    """
    options = [option for menu in menus for option in menu]
    scale = max(abs(option.cost) for option in options) or 1.0
    costs = np.array([option.cost for option in options]) / scale
    strains = np.clip([option.strains for option in options], -1e3, 1e3).T
    programme = Programme()
    chosen = programme.variables(len(options), high=1, whole=True)
    excess, worst = programme.variables(1), programme.variables(1)
    everything = np.concatenate([chosen, excess, worst])
    for members in np.split(chosen, np.cumsum([len(menu) for menu in menus])[:-1]):
        programme.constrain(members, low=1, high=1)
    rows = np.column_stack([strains, -np.ones(len(strains))])
    if budget is None:
        programme.constrain_rows(np.append(chosen, excess), rows, high=bar - position.strains)
        objective = [*(costs + 1e-4 * strains.mean(axis=0)), 1e3, 0]
    else:
        programme.constrain_rows(np.append(chosen, worst), rows, high=-position.strains)
        programme.constrain(
            np.append(chosen, excess), np.append(costs, -1), high=(budget - position.rota.cost) / scale
        )
        objective = [*(1e-4 * costs), 1e5, 1]
    while (solution := programme.minimise(everything, objective, nodes=2000)).found:
        picked = np.flatnonzero(solution.values[chosen] > 0.5)
        yield [options[at] for at in picked]
        programme.constrain(chosen[picked], high=len(picked) - 1)


def merit(option: Option, position: Position, price: float) -> float:
    """Wages plus priced strain: lower is better."""
    return option.cost + price * combined(position.strains + option.strains)


def fair_price(menus: Menus, position: Position, budget: float | None, guess: float) -> float:
    """The price of strain at which each pool's own best option adds up to just what is asked."""
    costs = [np.array([option.cost for option in menu]) for menu in menus]
    strains = [np.array([combined(position.strains + option.strains) for option in menu]) for menu in menus]
    low, high = guess / 2, guess * 2
    for _ in range(12):
        price = (low * high) ** 0.5
        best = [
            menu[int(np.argmin(cost + price * strain))]
            for menu, cost, strain in zip(menus, costs, strains, strict=True)
        ]
        if budget is None:
            too_low = (position.strains + sum(option.strains for option in best)).max() > 1
        else:
            too_low = position.rota.cost + sum(option.cost for option in best) <= budget
        low, high = (price, high) if too_low else (low, price)
    return price


def shortlist(menu: Sequence[Option], position: Position, price: float, length: int) -> list[Option]:
    """The best options at the price and at prices round it, so that some are cheaper and some are safer."""
    rankings = [sorted(menu, key=lambda o: merit(o, position, price * factor)) for factor in (1, 0.6, 1.7)]
    in_turn = {option.key: option for options in zip(*rankings, strict=True) for option in options}
    return list(in_turn.values())[:length]
