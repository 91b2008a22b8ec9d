"""How misses respond to each group's capacity in each hour, measured on common random numbers.

Of the misses among patients who arrive in an hour, a pool of staff answers for those that would vanish
if it were unlimited: its *exposure*. One person more or fewer in some hour scales that exposure by a
measured factor, and several changes compound. So the surrogate knows that a second person helps less than
the first, and that neighbouring hours can make up for each other.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.shifts import STEP, Shift
from wardplan.planners.plain import mean_speed
from wardplan.planners.staff.evaluate import Evaluator, Shifts
from wardplan.planners.staff.search.anneal import WINDOW, effect_of
from wardplan.planners.staff.search.pools import Pool, capacity
from wardplan.theory.arrays import Floats

Estimator = Callable[[Sequence[Shifts | None]], Floats]
"""For shifts of one pool, or `None` for unlimited staff: [variant, row, hour], all on the same patients.

There is a row for each target, of misses a day by hour of arrival, and then one of the cost of overtime.
"""


@dataclass(frozen=True)
class Surrogate:
    shifts: Shifts
    """At which it was measured"""
    capacity: Floats
    """[group, hour]"""
    exposure: Floats
    """[row, hour]"""
    responses: Floats
    """[group, hour, fewer | more, row, place in the hour's window], on the scale on which they add"""
    evidence: Floats
    """[hour]: the days of simulation behind its responses"""

    @property
    def curvature(self) -> Floats:
        """[group, hour]: how fast returns diminish, which is the faster in a small team."""
        return np.asarray(1 / np.sqrt(np.maximum(self.capacity, 2)))

    def updated(self, new: "Surrogate", memory: float) -> "Surrogate":
        """A new measurement, steadied by this older one in hours whose surroundings have not changed."""
        changed = np.minimum(np.abs(self.capacity - new.capacity).sum(axis=0), 1)
        nearby = sum(np.roll(changed, step) for step in (-2, -1, 1, 2))
        kept = self.evidence * (1 - changed) * memory * (memory / 2) ** nearby
        weight = (kept / (kept + new.evidence))[:, None, None, None]
        responses = weight * self.responses + (1 - weight) * new.responses
        return replace(new, responses=responses, evidence=kept + new.evidence)


@dataclass(frozen=True)
class Probe:
    """One person more or fewer at one hour of every day. Days are far enough apart to be told apart."""

    group: int
    hour: int
    more: bool
    shifts: Shifts
    size: float
    """The hours of capacity that it adds or takes"""


def windows(evaluator: Evaluator) -> np.ndarray:
    """[hour, place]: the hours of arrival that feel a change in each hour."""
    cycle = evaluator.department.cycle
    return (np.arange(cycle)[:, None] + np.arange(WINDOW) - evaluator.parameters.look_back) % cycle


def probes(evaluator: Evaluator, pool: Pool, shifts: Shifts) -> Iterator[Probe]:
    """Nobody can be taken out of the middle of their own shift, so groups of people are only added to."""
    levels = pool.levels(shifts)
    spare, room = pool.grid.fewest(levels - pool.floor), pool.grid.fewest(pool.ceiling - levels)
    for group, name in enumerate(pool.groups):
        winding_down = STEP * math.ceil((evaluator.department.staff[name].last_new or 0) / STEP)
        length = min(1 + winding_down / 60, DAY)
        size = float(
            capacity(evaluator, name, Shift.of(0, length), mean_speed(evaluator.department, name)).sum()
        )
        for more in (True,) if pool.personal[group] else (False, True):
            fits = pool.is_open & (((room if more else spare)[group] > 0) | pool.personal[group])
            for hour in range(DAY):
                days = np.flatnonzero(fits[hour::DAY]).tolist()
                each = [None] if len(days) == pool.days else days
                if extra := tuple(Shift.of(hour, length, 1 if more else -1, day) for day in each):
                    yield Probe(group, hour, more, {**shifts, name: shifts[name] + extra}, size)


def measure(
    evaluator: Evaluator, pool: Pool, shifts: Shifts, tried: Sequence[Probe], estimator: Estimator, days: int
) -> Surrogate:
    parameters, felt = evaluator.parameters, windows(evaluator)
    found = estimator([shifts, None, *(probe.shifts for probe in tried)])
    # Staying on after closing hangs on the backlog, as misses do. Other overtime is left to the race.
    found[:, -1] *= ~pool.is_open | _is_last_hour(evaluator)
    found[1, -1] = 0
    base, exposure = found[0], np.maximum(found[0] - found[1], 0)
    # A little exposure everywhere, or the factor for a well-staffed hour would be noise over nothing.
    exposure[:-1] += parameters.least_exposure * (exposure[:-1].mean(axis=1, keepdims=True) + 2 / days)
    exposure[-1] += 1e-9
    capacities = pool.capacity(pool.people(shifts))
    responses = np.zeros((*capacities.shape, 2, len(base), WINDOW))
    for probe, probed in zip(tried, found[2:], strict=True):
        hours = np.arange(probe.hour, len(felt), DAY)
        change, exposed, staffed = (
            (probed - base)[:, felt[hours]],
            exposure[:, felt[hours]],
            capacities[probe.group, hours],
        )
        # Each weekday has a seventh of the evidence, so it borrows from those that are staffed alike.
        alike = (np.abs(staffed[:, None] - staffed) < 0.5) * 1.0
        pooled = (alike @ change) / (alike @ exposed)
        factors = (
            1 + parameters.weekday_pooling * pooled + (1 - parameters.weekday_pooling) * change / exposed
        )
        response = effect_of(np.clip(factors, *parameters.factors)) / probe.size
        responses[probe.group, hours, int(probe.more)] = response.transpose(1, 0, 2)
    surrogate = Surrogate(shifts, capacities, exposure, responses, np.full(len(felt), float(days)))
    for group in np.flatnonzero(pool.personal):
        responses[group, :, 0] = -responses[group, :, 1] * (1 + surrogate.curvature[group])[:, None, None]
    return surrogate


def _is_last_hour(evaluator: Evaluator) -> np.ndarray:
    cycle = evaluator.department.cycle
    return np.isin(np.arange(cycle), [it.hours[-1] % cycle for it in evaluator.department.openings()])
