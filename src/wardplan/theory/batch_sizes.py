"""The group sizes that give the least mean lead time by formula: fractional, and in whole numbers.

`largest` holds the largest size allowed for each kind. The load at those sizes must be under 100%.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from wardplan.theory import batches
from wardplan.theory.arrays import Flags, Floats, Ints
from wardplan.theory.batches import Kinds

Sizes = Ints
N = TypeVar("N", np.int64, np.float64)

_BRANCHES = 400_000  # partial choices weighed at one level of the proof
_DESCENTS = 2_000


@dataclass(frozen=True)
class Ranking:
    """The best few sets of whole sizes, best first. If `proven`, no set at all beats the first."""

    groups: tuple[tuple[int, ...], ...]
    proven: bool


def best_fractional(kinds: Kinds, largest: Sizes) -> Floats:
    """The continuous optimum, from the better of two starts."""
    from scipy.optimize import minimize  # slow to import

    least_spare = (1 - float(batches.load(kinds, largest))) * 1e-4
    nudges = 1e-6 * np.vstack([np.zeros(len(largest)), np.eye(len(largest)), -np.eye(len(largest))])

    def value_and_slope(logs: Floats) -> tuple[float, Floats]:
        totals = batches.terms(kinds, np.exp(logs + nudges)).sum(axis=-1)
        spare = 1 - totals[1]
        # Past overload the wait goes on along its tangent, so that the solver can find its way back.
        floored = np.maximum(spare, least_spare)
        values = np.log(totals[4] + batches.congestion(kinds, totals) * (2 * floored - spare) / floored**2)
        up, down = np.split(values[1:], 2)
        return values[0], (up - down) / 2e-6

    bounds = [(0.0, top) for top in np.log(largest)]
    found = [largest.astype(float)]
    for start in (_best_common(kinds, largest), largest):
        options = {"ftol": 1e-13, "gtol": 1e-8, "maxiter": 300}
        logs = minimize(value_and_slope, np.log(start), jac=True, bounds=bounds, options=options).x
        found.append(np.clip(np.exp(logs), 1, largest))
    return _in_order(kinds, np.array(found))[0]


def best_whole(kinds: Kinds, largest: Sizes, fractional: Floats, few: int) -> Ranking:
    """Descend from several roundings of the continuous optimum, then try to prove the result the best."""
    roundings = [np.floor(fractional + lift).astype(np.int64) for lift in np.linspace(0, 0.999, 9)]
    starts = np.unique([*roundings, _best_common(kinds, largest)], axis=0)
    found = np.array([_descend(kinds, largest, start) for start in starts])
    rivals = _rivals(kinds, largest, float(batches.mean_lead_time(kinds, found).min()))
    pool = _in_order(kinds, found if rivals is None else np.vstack([found, rivals]))[:few]
    for _ in range(3):
        pool = _in_order(kinds, np.vstack([pool, *(steps_from(groups, largest) for groups in pool)]))[:few]
    return Ranking(tuple(map(tuple, pool.tolist())), rivals is not None)


def steps_from(groups: Sizes, largest: Sizes) -> Sizes:
    """Every allowed set of sizes that differs by one patient in one kind."""
    one = np.eye(len(groups), dtype=np.int64)
    moved = groups + np.vstack([one, -one])
    return moved[((moved >= 1) & (moved <= largest)).all(axis=1)]


def _in_order(kinds: Kinds, sets: NDArray[N]) -> NDArray[N]:
    """The distinct sets that do not overload the server, best first."""
    distinct = np.unique(sets, axis=0)
    values = batches.mean_lead_time(kinds, distinct)
    return distinct[np.argsort(values, kind="stable")[: np.isfinite(values).sum()]]


def _best_common(kinds: Kinds, largest: Sizes) -> Sizes:
    return _in_order(kinds, np.minimum(np.arange(1, largest.max() + 1)[:, None], largest))[0]


def _descend(kinds: Kinds, largest: Sizes, start: Sizes) -> Sizes:
    """Take the best change to one or two kinds, until none helps."""
    groups, count = start.copy(), len(start)
    kind = np.tile(np.arange(count), 3)
    apart = kind[:, None] != kind
    apart[:count, :count] = True  # the first `count` moves change nothing
    first, second = np.nonzero(np.triu(apart))
    for _ in range(_DESCENTS):
        sizes = np.clip(groups + np.array([[0], [1], [-1]]), 1, largest)
        terms = batches.terms(kinds, sizes)
        change = (terms - terms[:, :1]).reshape(5, -1)
        totals = terms[:, 0].sum(axis=-1)[:, None] + change[:, first] + change[:, second]
        values = batches.lead_time_from(kinds, totals)
        best = int(values.argmin())
        if not values[best] < values[0] * (1 - 1e-12):
            break
        for move in (first[best], second[best]):
            groups[kind[move]] = sizes.flat[move]
    return groups


def _rivals(kinds: Kinds, largest: Sizes, known: float) -> Sizes | None:
    """Every set that could match a `known` lead time, by branch and bound; `None` if there are too many."""
    sizes = np.arange(1, largest.max() + 1)[:, None]
    terms = batches.terms(kinds, sizes)
    ceiling = known * (1 + 1e-9)
    allowed = (sizes <= largest) & (terms[4] - terms[4, 0] + terms[4, 0].sum() <= ceiling)
    for kind in np.tile(np.arange(len(largest)), 2 if len(largest) > 1 else 0):
        # Each size that is ruled out tightens the bounds on the other kinds.
        rest, options = np.delete(np.arange(len(largest)), kind), np.flatnonzero(allowed[:, kind])
        open_terms = _still_open(terms, allowed, rest)
        allowed[options, kind] = (
            _least_possible(kinds, terms[:, options, kind], open_terms, rest, known) <= ceiling
        )
    order = np.argsort(-kinds.rate, kind="stable")
    chosen, totals = np.zeros((1, 0), np.int64), np.zeros((5, 1))
    for done, kind in enumerate(order, 1):
        options = np.flatnonzero(allowed[:, kind])
        if len(chosen) * len(options) > _BRANCHES:
            return None
        totals = (totals[:, :, None] + terms[:, None, options, kind]).reshape(5, -1)
        rest = order[done:]
        bound = (
            _least_possible(kinds, totals, _still_open(terms, allowed, rest), rest, known)
            if len(rest)
            else batches.lead_time_from(kinds, totals)
        )
        kept = np.flatnonzero(bound <= ceiling)
        totals = totals[:, kept]
        chosen = np.column_stack([chosen[kept // len(options)], options[kept % len(options)] + 1])
    return chosen[:, np.argsort(order)]


def _still_open(terms: Floats, allowed: Flags, rest: Sizes) -> Floats:
    used = allowed.any(axis=1)
    return np.where(allowed[used], terms[:, used], np.nan)[:, :, rest]


def _least_possible(kinds: Kinds, totals: Floats, open_terms: Floats, rest: Sizes, scale: float) -> Floats:
    """A lower bound on the lead time, from the `totals` of the kinds fixed so far and the terms of the rest.

    The wait rises with the load and with both SCVs, so the least of each bounds the congestion C. Then
    C / spare >= 2 sqrt(C p) - p spare at any price p, which lets each open kind be chosen by itself.
    """
    rate, load, scv, square, own = totals
    least, most = np.nanmin(open_terms, axis=1).sum(axis=1), np.nanmax(open_terms, axis=1).sum(axis=1)
    least_load, most_rate = load + least[1], rate + most[0]
    gap_scv = batches.merged_scv(kinds, (scv + least[2]) / most_rate)
    scatter = np.maximum(square - load**2 / rate, 0) + kinds.rate[rest] @ kinds.time_variance[rest]
    factor = batches.correction(least_load, gap_scv, scatter * (rate + least[0]))
    root = np.sqrt((scatter + least_load**2 * gap_scv / most_rate) / 2 * factor)
    bound = np.where(least_load < batches.FULL, own + least[4], np.inf)
    for price in scale * 2.0 ** np.arange(-3, 12, 0.5):
        others = np.nanmin(open_terms[4] + price * open_terms[1], axis=0).sum()
        bound = np.maximum(bound, own + others + 2 * root * np.sqrt(price) - price * (1 - load))
    return bound
