"""The exact chain for two mean stays, solved directly.

A *layer* is the states with n beds taken, indexed by the patients of the second stay. Layers are folded
away from the empty ward upwards and from the full ward downwards, to meet at the lowest threshold. Each
diagonal is rebuilt from the rates that leave it (Grassmann, Taksar and Heyman's device), so that tiny
chances keep their digits.
"""

import math
import sys
from collections.abc import Iterator, Sequence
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


@dataclass(frozen=True)
class Region:
    """The states that are kept: the layers from `bottom` up, with these counts of patients of each stay."""

    bottom: int = 0
    first: range = range(sys.maxsize)
    second: range = range(sys.maxsize)

    def layer(self, taken: int) -> range:
        """The counts of the second stay."""
        return range(
            max(self.second.start, taken - self.first[-1]), min(self.second[-1], taken - self.first.start) + 1
        )

    def holds(self, other: "Region") -> bool:
        pairs = (self.first, other.first), (self.second, other.second)
        return self.bottom <= other.bottom and all(part[0] in own and part[-1] in own for own, part in pairs)

    def joined(self, other: "Region") -> "Region":
        pairs = (self.first, other.first), (self.second, other.second)
        first, second = (range(min(one.start, two.start), max(one.stop, two.stop)) for one, two in pairs)
        return Region(min(self.bottom, other.bottom), first, second)

    def at_edges(self, taken: int, chances: Floats) -> float:
        """How much of a layer's chances lies next to states that are left out."""
        kept = self.layer(taken)
        return float(chances[0] * (kept[0] > 0) + chances[-1] * (kept[-1] < taken))


EVERY_STATE = Region()


class _Moves:
    """The rates from one layer to the next above or below: a matrix of two diagonals, one for each stay."""

    def __init__(self, source: range, target: range, step: int, rates: Sequence[Floats | float]) -> None:
        self._shape, self._diagonals = (len(source), len(target)), []
        self.total = np.zeros(len(source))
        for shift, rate in zip((0, step), rates, strict=True):
            start, stop = max(source.start, target.start - shift), min(source.stop, target.stop - shift)
            rows = slice(start - source.start, stop - source.start)
            columns = slice(start + shift - target.start, stop + shift - target.start)
            kept = rate[rows] if isinstance(rate, np.ndarray) else np.full(stop - start, rate)
            self._diagonals.append((rows, columns, kept))
            self.total[rows] += kept

    def then(self, matrix: Floats) -> Floats:
        """These moves times a matrix."""
        product = np.zeros((self._shape[0], matrix.shape[1]))
        for rows, columns, rates in self._diagonals:
            product[rows] += rates[:, None] * matrix[columns]
        return product

    def after(self, matrix: Floats) -> Floats:
        """A matrix times these moves."""
        product = np.zeros((len(matrix), self._shape[1]))
        for rows, columns, rates in self._diagonals:
            product[:, columns] += matrix[:, rows] * rates
        return product


class TwoStays:
    """The layers below every threshold are the same for all plans, so they are folded once and kept."""

    def __init__(self, traffic: Traffic, region: Region = EVERY_STATE) -> None:
        self._traffic, self.region = traffic, region
        self._everyone = traffic.rates.sum(axis=0)
        size = len(region.layer(region.bottom))
        self._lower = [_Fold(np.zeros((size, 0)), np.zeros((size, 1)))]
        self._falls: dict[int, _Moves] = {}
        self._latest: tuple[Floats, list[_Fold]] = np.zeros(0), []

    def occupancy(self, thresholds: Thresholds) -> Floats:
        """For a solver that keeps every state."""
        admitted = self._traffic.admitted(thresholds)
        layers = self.layers(admitted, thresholds[-1])
        down = [self.mean_leaving(taken, layers[taken]) for taken in range(1, len(admitted) + 1)]
        return birth_and_death(admitted.sum(axis=1), np.array(down), thresholds[0])

    def layers(self, admitted: Floats, lowest_threshold: int) -> dict[int, Floats]:
        """The chances within each layer, from the region's bottom to the last that is `admitted` to."""
        meeting = max(min(lowest_threshold, len(admitted)), self.region.bottom)
        upper = self._upper(admitted, meeting)
        layers = {meeting: self._meet(meeting, upper[-1])}
        for taken in range(meeting, self.region.bottom, -1):
            layers[taken - 1] = _normalised(layers[taken] @ self._below(taken).across)
        for taken, fold in zip(range(meeting, len(admitted)), reversed(upper), strict=False):
            layers[taken + 1] = _normalised(layers[taken] @ fold.across)
        return layers

    def mean_leaving(self, taken: int, chances: Floats) -> float:
        return float(chances @ np.add(*self._leaving(taken)))

    def every_reserve(self, beds: int, most: int | None = None) -> Iterator[tuple[float, float]]:
        """Urgent and planned refusals at reserves of 0, 1, ..., for two levels that both have patients."""
        folds = self._descend(self._traffic.admitted((beds, 0)), 0 if most is None else beds - most)
        for taken, upper in zip(range(beds, -1, -1), folds, strict=False):
            layer, lower = self._meet(taken, upper), self._below(taken)
            scale = max(lower.scale, upper.scale, 0.0)
            below = (layer @ lower.mass)[0] * math.exp(lower.scale - scale)
            above, full = layer @ upper.mass * math.exp(upper.scale - scale)
            here = math.exp(-scale)
            total = below + here + above
            yield float((full if taken < beds else here) / total), float((here + above) / total)

    def _leaving(self, taken: int) -> tuple[Floats, Floats]:
        kept = self.region.layer(taken)
        second = np.arange(kept.start, kept.stop)
        return (taken - second) / self._traffic.stays[0], second / self._traffic.stays[1]

    def _rise(self, taken: int, rates: Floats) -> _Moves:
        return _Moves(self.region.layer(taken), self.region.layer(taken + 1), 1, rates.tolist())

    def _fall(self, taken: int) -> _Moves:
        if taken not in self._falls:
            layers = self.region.layer(taken), self.region.layer(taken - 1)
            self._falls[taken] = _Moves(*layers, -1, self._leaving(taken))
        return self._falls[taken]

    def _returns_from_below(self, taken: int) -> Floats:
        across = self._below(taken).across
        return self._rise(taken - 1, self._everyone).after(across) if across.size else _no_returns(across)

    def _returns_from_above(self, taken: int, fold: _Fold) -> Floats:
        return self._fall(taken + 1).after(fold.across) if fold.across.size else _no_returns(fold.across)

    def _below(self, taken: int) -> _Fold:
        for layer in range(self.region.bottom + len(self._lower), taken + 1):
            times = _times(self._returns_from_below(layer - 1), self._rise(layer - 1, self._everyone).total)
            self._lower.append(_extend(self._lower[-1], self._fall(layer).then(times), np.ones(1)))
        return self._lower[taken - self.region.bottom]

    def _upper(self, admitted: Floats, last: int) -> list[_Fold]:
        """The folds of `_descend`. Those above the thresholds that differ from the last plan's are reused."""
        before, folds = self._latest
        if before.shape == admitted.shape:
            differ = np.flatnonzero((before != admitted).any(axis=1))
            folds = folds[: len(admitted) - max(differ.max(initial=-1), last - 1)]
        else:
            folds = []
        self._latest = admitted, list(self._descend(admitted, last, folds))
        return self._latest[1]

    def _descend(self, admitted: Floats, last: int, known: Sequence[_Fold] = ()) -> Iterator[_Fold]:
        """Folds from the top layer to `last`. The masses are of all layers above, and of the top alone."""
        top = len(admitted)
        size = len(self.region.layer(top))
        known = known or [_Fold(np.zeros((size, 0)), np.zeros((size, 2)))]
        yield from known
        fold = known[-1]
        for taken in range(top - len(known), last - 1, -1):
            times = _times(self._returns_from_above(taken + 1, fold), self._fall(taken + 1).total)
            across = self._rise(taken, admitted[taken]).then(times)
            fold = _extend(fold, across, np.array([1.0, taken + 1 == top]))
            yield fold

    def _meet(self, taken: int, upper: _Fold) -> Floats:
        """The chances within one layer, with every other folded away."""
        if taken == 0:
            return np.ones(1)
        balance = _outflow(self._returns_from_below(taken) + self._returns_from_above(taken, upper), 0.0).T
        # A rough solution finds the likeliest state. Fixing that one leaves a system with no cancellation.
        rough = np.linalg.solve(balance + balance.diagonal().max(), np.ones(len(balance)))
        likeliest = rough.argmax()
        fixed = -balance[:, likeliest]
        balance[likeliest], balance[:, likeliest] = 0.0, 0.0
        balance[likeliest, likeliest] = fixed[likeliest] = 1.0
        return _normalised(np.asarray(np.linalg.solve(balance, fixed), float))


def _no_returns(across: Floats) -> Floats:
    return np.zeros((len(across), len(across)))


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
