"""The effective time of a task: its mean and variance once interruptions and absences are counted in.

After Creemers, Lambrecht and Vandaele, "Queueing models in healthcare", section 3. Their variance for
nested interruptions (equation 19) is too small, and is corrected here.
"""

import math
from typing import NamedTuple


class Moments(NamedTuple):
    """The mean and variance of a time."""

    mean: float
    variance: float

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def scv(self) -> float:
        """The squared coefficient of variation: 0 for a fixed time, 1 for an exponential one."""
        return self.variance / self.mean**2 if self.variance and self.mean else 0.0


def interrupted(task: Moments, interruption: Moments, every: float, *, nested: bool = False) -> Moments:
    """A task that is interrupted at random, once in `every` of work on average, and then resumes.

    `nested` interruptions are interrupted too. If those never let up, both moments are infinite.
    """
    load = interruption.mean / every
    added = task.mean * (interruption.variance + interruption.mean**2) / every
    if not nested:
        return Moments(task.mean * (1 + load), task.variance * (1 + load) ** 2 + added)
    if load >= 1:
        return Moments(math.inf, math.inf)
    # Each interruption opens the busy period of an M/G/1 queue, whose second moment has the cube.
    return Moments(task.mean / (1 - load), task.variance / (1 - load) ** 2 + added / (1 - load) ** 3)


def with_absence(task: Moments, absence: Moments, once_in: float) -> Moments:
    """A task that is preceded by an absence, such as a late start, once in so many patients (at least 1)."""
    return Moments(
        task.mean + absence.mean / once_in,
        task.variance + absence.variance / once_in + absence.mean**2 * (once_in - 1) / once_in**2,
    )


def stretched(task: Moments, availability: float) -> Moments:
    """A task on a machine that works only a share of the time, with its breaks spread evenly."""
    return Moments(task.mean / availability, task.variance / availability**2)
