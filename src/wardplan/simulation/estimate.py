"""Estimates with 95% intervals, from independent blocks or replications."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wardplan.theory.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A simulated figure, with the ends of its 95% interval."""

    estimate: float
    low: float
    high: float

    def __add__(self, amount: float) -> "Estimate":
        return Estimate(self.estimate + amount, self.low + amount, self.high + amount)

    def __mul__(self, factor: float) -> "Estimate":
        low, high = sorted((self.low * factor, self.high * factor))
        return Estimate(self.estimate * factor, low, high)


def exactly(value: float) -> Estimate:
    return Estimate(float(value), float(value), float(value))


def student(blocks: int) -> float:
    """The multiple of a standard error that gives a 95% interval from this many blocks."""
    from scipy.special import stdtrit  # slow to import, and few commands need it early

    return float(stdtrit(blocks - 1, 0.975))


def ratio_bounds(totals: ArrayLike, counts: ArrayLike, empty: float = 0.0) -> tuple[Floats, Floats]:
    """The ratio of sums over the first axis (the blocks), and the half-width of its interval.

    Where nothing was counted the ratio is `empty`. A single block has no width.
    """
    top, bottom = np.broadcast_arrays(np.asarray(totals, float), np.asarray(counts, float))
    blocks, counted = len(top), bottom.sum(axis=0)
    safe = np.where(counted > 0, counted, 1.0)
    value = np.where(counted > 0, top.sum(axis=0) / safe, empty)
    if blocks < 2:
        return value, np.zeros_like(value)
    spread = ((top - value * bottom) ** 2).sum(axis=0) * blocks / (blocks - 1)
    return value, student(blocks) * np.sqrt(spread) / safe


def ratio(
    totals: ArrayLike, counts: ArrayLike, *, floor: float = 0.0, ceiling: float = math.inf, empty: float = 0.0
) -> Estimate:
    """Total over count, such as minutes waited for each patient, from one value of each for each block."""
    value, half = map(float, ratio_bounds(totals, counts, empty))
    return Estimate(value, max(value - half, floor), min(value + half, ceiling))


def mean(values: ArrayLike, *, floor: float = -math.inf) -> Estimate:
    """The mean of independent values, such as daily costs or paired differences."""
    return ratio(values, 1.0, floor=floor)


def share(hits: ArrayLike, counts: ArrayLike, *, empty: float = 0.0) -> Estimate:
    """A share of patients, from the hits and the patients in each block.

    Blocks that all agree show no spread, so the interval is never narrower at 0% or 100% than the rule of
    three allows for independent patients.
    """
    found = ratio(hits, counts, ceiling=1.0, empty=empty)
    total = float(np.sum(counts))
    if np.size(hits) < 2 or total == 0:
        return found
    unseen = min(3 / total, 1.0)
    return Estimate(found.estimate, min(found.low, 1 - unseen), max(found.high, unseen))


def ratios(totals: Floats, counts: Floats) -> list[Estimate]:
    """`ratio` for every column at once, which is many times quicker."""
    value, half = ratio_bounds(totals, counts)
    return list(map(Estimate, value.tolist(), np.maximum(value - half, 0).tolist(), (value + half).tolist()))


def shares(hits: Floats, counts: Floats, empty: float = 0.0) -> list[Estimate]:
    """`share` for every column at once."""
    (value, half), total = ratio_bounds(hits, counts, empty), counts.sum(axis=0)
    low, high = np.maximum(value - half, 0), np.minimum(value + half, 1)
    if len(hits) > 1:
        unseen = 3 / np.maximum(total, 3) * (total > 0)
        low, high = np.minimum(low, 1 - unseen), np.maximum(high, unseen)
    return list(map(Estimate, value.tolist(), low.tolist(), high.tolist()))


def product(one: Estimate, other: Estimate) -> Estimate:
    """Of two independent estimates."""
    value = one.estimate * other.estimate
    half = math.hypot(
        (one.high - one.estimate) * other.estimate, (other.high - other.estimate) * one.estimate
    )
    return Estimate(value, max(value - half, 0.0), value + half)


def paired_difference(new: tuple[ArrayLike, ArrayLike], old: tuple[ArrayLike, ArrayLike]) -> Estimate | None:
    """One ratio less another, each as (totals, counts) over the same blocks, or `None` if one is empty.

    Each block's pull on each ratio is taken to first order, so that chance common to both cancels.
    """
    values, pulls = [], []
    for totals, counts in (new, old):
        top, bottom = np.asarray(totals, float), np.asarray(counts, float)
        if not bottom.any():
            return None
        values.append(float(top.sum() / bottom.sum()))
        pulls.append((top - values[-1] * bottom) / bottom.mean())
    value, half = values[0] - values[1], float(ratio_bounds(pulls[0] - pulls[1], 1.0)[1])
    return Estimate(value, value - half, value + half)
