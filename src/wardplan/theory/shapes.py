"""Which shape of distribution fits some observed times best."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import gammainc, ndtr

from wardplan.theory.arrays import Floats

Name = Literal["fixed", "exponential", "lognormal", "gamma", "normal", "triangular", "sample"]

_SAMPLE = 100
_CHECKED = 2_000
_POOR_FIT = 0.04
_KOLMOGOROV = 1.36  # over the root of n: the distance that chance exceeds one time in twenty
_WIDEST_SPREAD = 19


@dataclass(frozen=True)
class Shape:
    """`parameters` are (value), (mean), (mean, sd), (low, mode, high) or the sample."""

    name: Name
    parameters: tuple[float, ...]

    def below(self, times: Floats) -> Floats:
        """The chance of taking no longer than each of some times."""
        first, *rest = self.parameters
        match self.name:
            case "exponential":
                return -np.expm1(-times / first)
            case "lognormal":
                spread = math.log1p((rest[0] / first) ** 2)
                return ndtr((np.log(np.maximum(times, 1e-300) / first) + spread / 2) / spread**0.5)
            case "gamma":
                return gammainc((first / rest[0]) ** 2, times * first / rest[0] ** 2)
            case "normal":
                return ndtr((times - first) / rest[0])
            case "triangular":
                (mode, high), inside = rest, np.clip(times, first, rest[1])
                rising = (inside - first) ** 2 / max((high - first) * (mode - first), 1e-300)
                falling = 1 - (high - inside) ** 2 / max((high - first) * (high - mode), 1e-300)
                return np.where(inside < mode, rising, falling)
            case _:
                return np.searchsorted(self.parameters, times, side="right") / len(self.parameters)


def condensed(ordered: Floats) -> Shape:
    """A hundred equally likely times with the same mean: that of each hundredth of the sorted ones."""
    if len(ordered) > _SAMPLE:
        total = np.concatenate([[0.0], np.cumsum(ordered)])
        ends = np.interp(np.linspace(0, len(ordered), _SAMPLE + 1), np.arange(len(total)), total)
        ordered = np.sort(np.diff(ends) * _SAMPLE / len(ordered))
    return Shape("sample", tuple(ordered.tolist()))


def _candidates(ordered: Floats) -> list[Shape]:
    mean, sd = float(ordered.mean()), float(ordered.std(ddof=1))
    low, high = float(ordered[0]), float(ordered[-1])
    shapes = [Shape("exponential", (mean,))]
    if sd < _WIDEST_SPREAD * mean:
        shapes += [Shape("lognormal", (mean, sd)), Shape("gamma", (mean, sd))]
    if mean > 2.5 * sd:  # so that next to none of it is below zero
        shapes.append(Shape("normal", (mean, sd)))
    if len(ordered) >= 200 and low <= (mode := 3 * mean - low - high) <= high:  # fewer miss the ends
        shapes.append(Shape("triangular", (low, mode, high)))
    return shapes


def best_shape(times: Floats) -> tuple[Shape, float]:
    """The shape nearest to the times, and the largest gap between its distribution and theirs.

    Every shape keeps the observed mean, on which the workload depends. The exponential wins if chance
    explains its gap, and the times themselves are used if no shape comes near.
    """
    ordered = np.sort(times)
    count, mean = len(ordered), float(ordered.mean())
    if count < 5 and mean > 0:
        return Shape("exponential", (mean,)), 0.0
    if ordered[-1] - ordered[0] <= 1e-3 * mean + 1e-9:
        return Shape("fixed", (mean,)), 0.0
    # Compared between distinct values only, so that rounding to whole minutes does not count against a shape.
    steps = np.flatnonzero(np.diff(ordered))
    steps = steps[:: len(steps) // _CHECKED + 1]
    between, observed = (ordered[steps] + ordered[steps + 1]) / 2, (steps + 1) / count
    gaps = {shape: float(np.abs(shape.below(between) - observed).max()) for shape in _candidates(ordered)}
    chance, simplest = _KOLMOGOROV / count**0.5, next(iter(gaps))
    best = min(gaps, key=gaps.__getitem__)
    if gaps[simplest] <= chance and abs(ordered.std() / mean - 1) < 3 / count**0.5:
        best = simplest
    if gaps[best] > max(_POOR_FIT, chance) or len(steps) < 4:
        return condensed(ordered), 0.0
    return best, gaps[best]
