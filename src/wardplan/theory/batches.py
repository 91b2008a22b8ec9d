"""Lead times at one server that takes each kind of patient in groups, with a set-up before each group.

After Creemers, Lambrecht and Vandaele, "Queueing models in healthcare", section 4. The wait is Kraemer
and Langenbach-Belz's. `groups` holds a size for each kind on its last axis, and sizes need not be whole.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wardplan.theory.arrays import Floats

FULL = 1 - 1e-9
"""A load from here up is 100%, but for rounding."""


@dataclass(frozen=True)
class Kinds:
    """One value for each kind of patient. Times are effective ones, with outages counted in."""

    rate: Floats
    gap_scv: Floats
    setup: Floats
    setup_variance: Floats
    time: Floats
    time_variance: Floats
    weight: Floats

    @cached_property
    def importance(self) -> Floats:
        """Each kind's share in the mean lead time."""
        return self.rate * self.weight / (self.rate @ self.weight)

    @property
    def bare_load(self) -> float:
        """The load without set-ups, which no group size can lower."""
        return float(self.rate @ self.time)


def gathering(kinds: Kinds, groups: ArrayLike) -> Floats:
    """The mean wait for the rest of one's group to be requested."""
    return (np.asarray(groups) - 1) / (2 * kinds.rate)


def serving(kinds: Kinds, groups: ArrayLike) -> Floats:
    """The mean time from the end of the set-up to the end of one's own turn."""
    return (np.asarray(groups) + 1) / 2 * kinds.time


def terms(kinds: Kinds, groups: ArrayLike) -> Floats:
    """What each kind adds to five totals, which fix the mean lead time. They lie along a new first axis.

    The totals are: groups a minute; load; groups a minute times the SCV of their gaps; groups a minute
    times the second moment of their work; and the mean lead time apart from queueing.
    """
    size = np.asarray(groups, float)
    rate, work = kinds.rate / size, kinds.setup + size * kinds.time
    square = kinds.setup_variance + size * kinds.time_variance + work**2
    own = gathering(kinds, size) + kinds.setup + serving(kinds, size)
    return np.stack([rate, rate * work, rate * kinds.gap_scv / size, rate * square, kinds.importance * own])


def merged_scv(kinds: Kinds, mean_scv: Floats) -> Floats:
    """The SCV of gaps in the one stream of groups. Merging makes streams more like a Poisson one."""
    return mean_scv if len(kinds.rate) == 1 else 1 / 3 + 2 / 3 * mean_scv


def correction(load: Floats, gap_scv: Floats, work_scv: Floats) -> Floats:
    """Kraemer and Langenbach-Belz's factor on Kingman's wait."""
    smooth = 2 * (1 - gap_scv) ** 2 / (3 * load * np.maximum(gap_scv + work_scv, 1e-12))
    bursty = (gap_scv - 1) / np.maximum(gap_scv + 4 * work_scv, 1)
    return np.exp(-np.maximum(1 - load, 0) * np.where(gap_scv <= 1, smooth, bursty))


def congestion(kinds: Kinds, totals: Floats) -> Floats:
    """The mean wait in the queue times the share of time that is spare. It is finite at any load."""
    rate, load, scv, square, _ = totals
    gap_scv, work_scv = merged_scv(kinds, scv / rate), np.maximum(square * rate / load**2 - 1, 0)
    return load**2 / rate * (gap_scv + work_scv) / 2 * correction(load, gap_scv, work_scv)


def wait_from(kinds: Kinds, totals: Floats) -> Floats:
    load = totals[1]
    return np.where(load < FULL, congestion(kinds, totals) / (1 - np.minimum(load, FULL)), np.inf)


def lead_time_from(kinds: Kinds, totals: Floats) -> Floats:
    return totals[4] + wait_from(kinds, totals)


def load(kinds: Kinds, groups: ArrayLike) -> Floats:
    """The share of its time that the server needs, set-ups included."""
    return terms(kinds, groups)[1].sum(axis=-1)


def queueing(kinds: Kinds, groups: ArrayLike) -> Floats:
    """A full group's mean wait for the server: the same for every kind, and infinite under overload."""
    return wait_from(kinds, terms(kinds, groups).sum(axis=-1))


def mean_lead_time(kinds: Kinds, groups: ArrayLike) -> Floats:
    """The time from request to the end of service, averaged over patients with their weights."""
    return lead_time_from(kinds, terms(kinds, groups).sum(axis=-1))
