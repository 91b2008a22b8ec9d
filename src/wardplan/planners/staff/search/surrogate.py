"""How misses respond to each group's level in each hour, measured on common random numbers.

Of the misses among patients who arrive in an hour, a pool of staff answers for those that would vanish
if it were unlimited: its *exposure*. One person more or fewer in some hour multiplies that exposure by a
measured factor, and the factors of several changes multiply. So the response knows that a second person
helps less than the first, and that neighbouring hours can make up for each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Levels
from wardplan.planners.staff.evaluate import Evaluator
from wardplan.planners.staff.search.pools import Pool
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample, unlimited
from wardplan.simulation.department.totals import Score
from wardplan.theory.arrays import Floats

_LOOK_BACK = 8  # a change in one hour is felt by those who came in the 8 hours before and the 16 after


@dataclass(frozen=True)
class Response:
    levels: np.ndarray
    """[group, hour], where it was measured"""
    exposure: Floats
    """[target, hour of arrival]: misses a day"""
    factors: Floats
    """[fewer | more, group, hour, target, place in the hour's window]"""
    evidence: Floats
    """[hour]: the days of simulation behind its factors"""

    def updated(self, new: "Response", memory: float) -> "Response":
        """A new measurement, steadied by this older one in hours whose surroundings have not changed."""
        changed = (self.levels != new.levels).any(axis=0)
        nearby = sum(np.roll(changed, step) for step in (-2, -1, 1, 2))
        kept = self.evidence * np.where(changed, 0, memory * 0.4**nearby)
        weight = (kept / (kept + new.evidence))[:, None, None]
        return replace(
            new, factors=weight * self.factors + (1 - weight) * new.factors, evidence=kept + new.evidence
        )


@dataclass(frozen=True)
class Probe:
    """One person more or fewer at one hour of every day. Days are far enough apart to be told apart."""

    group: int
    hour: int
    change: int


def windows(cycle: int) -> np.ndarray:
    """[hour, place]: the hours of arrival that feel a change in each hour."""
    return (np.arange(cycle)[:, None] + np.arange(-_LOOK_BACK, DAY - _LOOK_BACK)) % cycle


def soft_misses(score: Score, smoothing: float) -> Floats:
    """Misses a day by target and hour of arrival, blurred at the limit so that differences are less noisy."""
    judged = score.judged.sum(axis=0) / score.days.sum()
    return smoothing * judged[..., tally.NEARLY_MISSED] + (1 - smoothing) * judged[..., tally.MISSED]


def _probed(pool: Pool, levels: np.ndarray, probe: Probe) -> np.ndarray:
    changed, where = levels.copy(), (probe.group, slice(probe.hour, None, DAY))
    wanted = levels[where] + probe.change
    fits = wanted <= pool.ceiling[where] if probe.change > 0 else wanted >= pool.floor[where]
    changed[where] = np.where(fits & pool.is_open[where[1]], wanted, levels[where])
    return changed


def probes(pool: Pool, centre: Levels) -> list[Probe]:
    levels = pool.levels(centre)
    every = (
        Probe(group, hour, change)
        for group in range(len(levels))
        for hour in range(DAY)
        for change in (-1, 1)
    )
    return [probe for probe in every if (_probed(pool, levels, probe) != levels).any()]


def measure(evaluator: Evaluator, pools: Sequence[Pool], centre: Levels, sample: Sample) -> list[Response]:
    simulator, parameters = evaluator.simulator, evaluator.parameters
    endless = unlimited(simulator.department)
    rotas: list[Levels] = [centre]
    for pool in pools:
        rotas.append({**centre, **{name: endless[name] for name in pool.groups}})
        for probe in probes(pool, centre):
            rotas.append(
                {**centre, **dict(zip(pool.groups, _probed(pool, pool.levels(centre), probe), strict=True))}
            )
    misses = (
        soft_misses(score, parameters.smoothing) for score in simulator.scores(rotas, sample, batches=1)
    )
    base, responses = next(misses), []
    one_miss = 1 / sample.days
    for pool in pools:
        levels, exposure = pool.levels(centre), np.maximum(base - next(misses), 0)
        # A little exposure everywhere, or the factor for a well-staffed hour would be noise over nothing.
        exposure += (
            0.1 * exposure.mean(axis=1, keepdims=True)
            + 0.01 * base.mean(axis=1, keepdims=True)
            + 0.2 * one_miss
        )
        factors = np.ones((2, *levels.shape, len(base), DAY))
        for probe in probes(pool, centre):
            _fill(
                factors[int(probe.change > 0), probe.group],
                probe,
                levels[probe.group],
                next(misses) - base,
                exposure,
                parameters.weekday_pooling,
            )
        responses.append(Response(levels, exposure, factors, np.full(levels.shape[1], float(sample.days))))
    return responses


def _fill(
    factors: Floats, probe: Probe, levels: np.ndarray, change: Floats, exposure: Floats, pooling: float
) -> None:
    hours = np.arange(probe.hour, len(levels), DAY)
    felt = windows(len(levels))[hours]
    for hour, window in zip(hours, felt, strict=True):
        # Each weekday has a seventh of the evidence, so it borrows from those that are staffed alike.
        alike = felt[levels[hours] == levels[hour]]
        pooled = change[:, alike].sum(axis=1) / exposure[:, alike].sum(axis=1)
        own = change[:, window] / exposure[:, window]
        factors[hour] = np.clip(1 + pooling * pooled + (1 - pooling) * own, 0.1, 50)
