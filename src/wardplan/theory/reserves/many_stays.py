"""The exact chain for any number of mean stays, solved by iteration.

The unknowns are the chances of each mix of patients *given* the beds taken, which are all of ordinary size
however rarely the ward fills. Odd and even totals are updated in turn, with Anderson's acceleration.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln, xlogy

from wardplan.theory.arrays import Floats, Ints
from wardplan.theory.reserves.formula import Thresholds, Traffic, birth_and_death, mean_mix

MOST_STAYS = 8
_SETTLED = 1e-11
_MOST_SWEEPS = 1500
_MEMORY = 8


def count_states(beds: int, stays: int) -> int:
    return math.comb(beds + stays, stays)


def by_iteration(traffic: Traffic, thresholds: Thresholds) -> Floats | None:
    """The exact occupancy, or `None` if the iteration does not settle."""
    admitted = traffic.admitted(thresholds)
    top = len(admitted)
    if top == 0:
        return birth_and_death(np.zeros(0), np.zeros(0), thresholds[0])
    counts = _states(top, len(traffic.stays))
    even, odd = (_Half(counts[counts.sum(axis=1) % 2 == side], admitted, traffic.stays) for side in (0, 1))
    to_odd, to_even = odd.fed_by(even), even.fed_by(odd)
    mix = np.vstack([np.ones_like(traffic.stays), mean_mix(admitted, traffic.stays)])[even.taken]
    start = np.exp((xlogy(even.counts, mix) - gammaln(even.counts + 1)).sum(axis=1) + gammaln(even.taken + 1))
    settled = _fixed_point(lambda chances: to_even(to_odd(chances)), start)
    if settled is None:
        return None
    down = even.mean_leaving(settled) + odd.mean_leaving(to_odd(settled))
    return birth_and_death(admitted.sum(axis=1), down[1:], thresholds[0])


def _states(beds: int, stays: int) -> Ints:
    """Every count of patients by stay that fits the beds, in dictionary order."""
    counts = np.zeros((1, 0), np.int64)
    for _ in range(stays):
        choices = beds - counts.sum(axis=1) + 1
        last = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices, choices)
        counts = np.column_stack([np.repeat(counts, choices, axis=0), last])
    return counts


class _Half:
    """The states whose total is even, or those whose total is odd."""

    def __init__(self, counts: Ints, admitted: Floats, stays: Floats) -> None:
        self._top, self._stays = len(admitted), stays
        self.counts = counts[np.argsort(counts.sum(axis=1), kind="stable")]
        self.taken = self.counts.sum(axis=1)
        self.leaving = self.counts @ (1 / stays)
        self._admitted = np.vstack([admitted, np.zeros_like(stays)])
        self._totals, self._starts, self._sizes = np.unique(self.taken, return_index=True, return_counts=True)

    def mean_leaving(self, chances: Floats) -> Floats:
        """The mean rate of leaving at each total, and zero at the totals of the other half."""
        means = np.zeros(self._top + 1)
        means[self._totals] = np.add.reduceat(chances * self.leaving, self._starts)
        return means

    def fed_by(self, other: "_Half") -> Callable[[Floats], Floats]:
        """A function from the other half's chances to those of this half that balance them."""
        arriving = self._admitted.sum(axis=1)
        outflow = arriving[self.taken] + self.leaving
        shares = self._admitted / np.where(arriving > 0, arriving, 1.0)[:, None]
        rising = self._links(other, -1, shares[self.taken - 1] / outflow[:, None])
        falling = self._links(other, 1, (self.counts + 1) / self._stays / outflow[:, None])

        def balance(chances: Floats) -> Floats:
            up, down = rising @ chances, falling @ chances
            leaving_above = np.append(other.mean_leaving(chances)[1:], 1.0)
            down *= np.repeat((arriving / np.maximum(leaving_above, 1e-300))[self._totals], self._sizes)
            # What rises into a total equals what falls out of it, which fixes the weight of `up`.
            stuck = np.add.reduceat(up * arriving[self.taken], self._starts)
            falls = np.add.reduceat(down * self.leaving, self._starts)
            weight = np.divide(falls, stuck, out=np.ones_like(stuck), where=stuck > 0)
            found = up * np.repeat(weight, self._sizes) + down
            return found / np.repeat(np.add.reduceat(found, self._starts), self._sizes)

        return balance

    def _links(self, other: "_Half", step: int, rates: Floats) -> csr_array:
        """The `rates` into each state from its neighbours with `step` more patients."""
        digits = (self._top + 1) ** np.arange(len(self._stays), dtype=np.int64)
        theirs = other.counts @ digits
        order = np.argsort(theirs)
        rows, stay = np.nonzero((self.counts + step >= 0) & (self.taken + step <= self._top)[:, None])
        columns = order[np.searchsorted(theirs[order], (self.counts @ digits)[rows] + step * digits[stay])]
        return csr_array((rates[rows, stay], (rows, columns)), shape=(len(self.taken), len(theirs)))


def _fixed_point(sweep: Callable[[Floats], Floats], chances: Floats) -> Floats | None:
    steps, changes = np.zeros((2, _MEMORY, len(chances)))
    products = np.zeros((_MEMORY, _MEMORY))
    last = sweep(chances)
    last_error, chances = last - chances, last
    for count in range(_MOST_SWEEPS):
        swept = sweep(chances)
        error = swept - chances
        if (size := np.abs(error).sum()) < _SETTLED:
            return swept
        if not math.isfinite(size):
            return None
        slot = count % _MEMORY
        steps[slot], changes[slot] = swept - last, error - last_error
        products[slot] = products[:, slot] = np.einsum("ij,j->i", changes, changes[slot])
        weights = np.linalg.lstsq(products, np.einsum("ij,j->i", changes, error), rcond=1e-13)[0]
        last, last_error = swept, error
        chances = np.maximum(swept - np.einsum("i,ij->j", weights, steps), 0.1 * swept)
    return None
