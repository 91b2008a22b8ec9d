"""The exact chain for two mean stays, solved directly.

A *layer* is the states with n beds taken, indexed by the patients of the second stay. Layers are folded
away from the empty ward upwards and from the full ward downwards, to meet at the lowest threshold. Each
diagonal is rebuilt from the rates that leave it (Grassmann, Taksar and Heyman's device), so that tiny
chances keep their digits.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wardplan.theory.arrays import Floats
from wardplan.theory.reserves.formula import Thresholds, Traffic, birth_and_death

_NEGLIGIBLE = 1e-100  # products of smaller numbers would be subnormal, which is very slow


@dataclass(frozen=True)
class _Fold:
    """What a layer needs to know of all the layers on one side of it."""

    across: Floats
    """Turns this layer's chances into those of its neighbour on that side."""
    mass: Floats
    """For each state, the chance of that side for each unit of its own, divided by exp(`scale`)."""
    scale: float = 0.0


class TwoStays:
    """The layers below every threshold are the same for all plans, so they are folded once and kept."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self._everyone = traffic.rates.sum(axis=0)
        self._lower = [_Fold(np.zeros((1, 0)), np.zeros((1, 1)))]

    def occupancy(self, thresholds: Thresholds) -> Floats:
        admitted = self._traffic.admitted(thresholds)
        meeting = min(thresholds[-1], len(admitted))
        upper = list(self._descend(admitted, meeting))
        layers = {meeting: self._meet(meeting, upper[-1])}
        for taken in range(meeting, 1, -1):
            layers[taken - 1] = _normalised(layers[taken] @ self._lower[taken].across)
        for taken, fold in zip(range(meeting, len(admitted)), reversed(upper), strict=False):
            layers[taken + 1] = _normalised(layers[taken] @ fold.across)
        down = [layers[taken] @ sum(self._leaving(taken)) for taken in range(1, len(admitted) + 1)]
        return birth_and_death(admitted.sum(axis=1), np.array(down), thresholds[0])

    def every_reserve(self, beds: int) -> Iterator[tuple[float, float]]:
        """Urgent and planned refusals at reserves of 0, 1, ..., for two levels that both have patients."""
        urgent = self._traffic.admitted((beds, 0))
        for taken, upper in zip(range(beds, -1, -1), self._descend(urgent, 0), strict=True):
            layer, lower = self._meet(taken, upper), self._below(taken)
            scale = max(lower.scale, upper.scale, 0.0)
            below = (layer @ lower.mass)[0] * math.exp(lower.scale - scale)
            above, full = layer @ upper.mass * math.exp(upper.scale - scale)
            here = math.exp(-scale)
            total = below + here + above
            yield float((full if taken < beds else here) / total), float((here + above) / total)

    def _leaving(self, taken: int) -> tuple[Floats, Floats]:
        second = np.arange(taken + 1)
        return (taken - second) / self._traffic.stays[0], second / self._traffic.stays[1]

    def _returns_from_below(self, taken: int) -> Floats:
        across = self._below(taken).across
        rates = np.zeros((taken + 1, taken + 1))
        rates[:, :-1] = across * self._everyone[0]
        rates[:, 1:] += across * self._everyone[1]
        return rates

    def _returns_from_above(self, fold: _Fold) -> Floats:
        first, second = self._leaving(len(fold.across))
        return (fold.across * first)[:, :-1] + (fold.across * second)[:, 1:]

    def _below(self, taken: int) -> _Fold:
        for layer in range(len(self._lower), taken + 1):
            times = _times(self._returns_from_below(layer - 1), self._everyone.sum())
            first, second = self._leaving(layer)
            across = np.zeros((layer + 1, layer))
            across[:-1] = first[:-1, None] * times
            across[1:] += second[1:, None] * times
            self._lower.append(_extend(self._lower[-1], across, np.ones(1)))
        return self._lower[taken]

    def _descend(self, admitted: Floats, last: int) -> Iterator[_Fold]:
        """Folds from the top layer to `last`. The masses are of all layers above, and of the top alone."""
        top = len(admitted)
        fold = _Fold(np.zeros((top + 1, top + 2)), np.zeros((top + 1, 2)))
        yield fold
        for taken in range(top - 1, last - 1, -1):
            times = _times(self._returns_from_above(fold), np.add(*self._leaving(taken + 1)))
            across = admitted[taken, 0] * times[:-1] + admitted[taken, 1] * times[1:]
            fold = _extend(fold, across, np.array([1.0, taken + 1 == top]))
            yield fold

    def _meet(self, taken: int, upper: _Fold) -> Floats:
        """The chances within one layer, with every other folded away."""
        if taken == 0:
            return np.ones(1)
        balance = _outflow(self._returns_from_below(taken) + self._returns_from_above(upper), 0.0).T
        # A rough solution finds the likeliest state. Fixing that one leaves a system with no cancellation.
        rough = np.linalg.solve(balance + balance.diagonal().max(), np.ones(taken + 1))
        likeliest = rough.argmax()
        fixed = -balance[:, likeliest]
        balance[likeliest], balance[:, likeliest] = 0.0, 0.0
        balance[likeliest, likeliest] = fixed[likeliest] = 1.0
        return _normalised(np.asarray(np.linalg.solve(balance, fixed), float))


def _outflow(returns: Floats, exits: Floats | float) -> Floats:
    """Minus the generator of a layer, from the rates between its states and the rates out of it."""
    matrix = -returns
    np.fill_diagonal(matrix, 0.0)
    np.fill_diagonal(matrix, exits - matrix.sum(axis=1))
    return matrix


def _times(returns: Floats, exits: Floats | float) -> Floats:
    """The mean time spent in each state of a layer before leaving it, from each state."""
    # Transposed, its columns are dominant, so no rows are swapped.
    times = np.asarray(np.linalg.inv(_outflow(returns, exits).T), float).T
    times[times < _NEGLIGIBLE] = 0.0
    return times


def _extend(fold: _Fold, across: Floats, own: Floats) -> _Fold:
    """Add a layer to a fold. `own` says which of the masses it counts towards."""
    scale = max(fold.scale, 0.0)
    mass = across @ (fold.mass * math.exp(fold.scale - scale) + own * math.exp(-scale))
    largest = float(mass.max())
    return _Fold(across, mass / largest, scale + math.log(largest))


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum()
