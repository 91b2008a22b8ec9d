"""Where the search stands: the incumbent rota, and each pool's neighbourhood of other shifts."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Evaluation, Evaluator, Shifts
from wardplan.planners.staff.search.anneal import NORM
from wardplan.planners.staff.search.pools import Pool
from wardplan.planners.staff.search.replay import Recording
from wardplan.planners.staff.search.surrogate import Surrogate
from wardplan.planners.staff.totals import DailyTotal
from wardplan.simulation.department.simulator import Sample
from wardplan.simulation.lanes import WIDTH
from wardplan.theory.arrays import Floats


@dataclass(frozen=True)
class Neighbour:
    """Other shifts for one pool, and how they would change the incumbent's cost and miss ratios."""

    shifts: Shifts
    key: Hashable
    wages: float
    overtime: float
    ratios: Floats

    def seen_from(self, other: "Neighbour") -> "Neighbour":
        return replace(
            self,
            wages=self.wages - other.wages,
            overtime=self.overtime - other.overtime,
            ratios=self.ratios - other.ratios,
        )


@dataclass(frozen=True)
class PoolSearch:
    """What the search knows of one pool."""

    pool: Pool
    replayed: bool
    """Whether a replay stands in for the simulator"""
    neighbours: tuple[Neighbour, ...] = ()
    surrogate: Surrogate | None = None
    scout: tuple[Surrogate, Neighbour] | None = None
    """A second surrogate, at a good neighbour far away, from which a better local optimum may be near"""
    agreement: tuple[float, float] = (1.0, 1.0)
    """Sums of changes in misses, as simulated and as replayed, in units of what is taken on trust"""

    @property
    def scale(self) -> float:
        """What replayed changes in misses must be multiplied by to be the simulator's."""
        true, replayed = self.agreement
        return float(np.clip(true / replayed, 0.25, 4)) if replayed > 0 else 1.0


@dataclass(frozen=True)
class Search:
    """A *miss ratio* is misses over the most allowed, for one constraint.

    The aim is the least cost with no ratio over 1 or, with a `budget` for wages, the least ratio within it.
    """

    evaluator: Evaluator
    budget: float | None
    totals: tuple[DailyTotal, ...]
    reference: Sample
    """The patients on whom incumbents are compared"""
    warm_up: int
    incumbent: Evaluation
    price: float
    """The cost that a miss ratio of 1 is worth: the Lagrange multiplier"""
    parts: tuple[PoolSearch, ...]
    recording: Recording | None = None
    """The latest, if any pool is replayed"""
    threshold: float = 1.0
    """The part of the usual misses that is allowed. It falls when a confirmation fails."""

    def aim(self, evaluation: Evaluation) -> Floats:
        return self.threshold * (
            self.evaluator.aim(evaluation) if self.budget is None else self.evaluator.allowed
        )

    def ratios(self, evaluation: Evaluation | None = None) -> Floats:
        """Of an evaluation, or of the incumbent."""
        found = evaluation or self.incumbent
        return found.missed / self.aim(found)

    def weights(self) -> Floats:
        """[constraint]: the rise in its ratio from one more miss a day."""
        patients = self.incumbent.patients
        return (patients > 0) / (np.maximum(patients, 1e-9) * self.aim(self.incumbent))

    def cost(self, found: Evaluation | Neighbour) -> float:
        return found.wages + (found.overtime if self.budget is None else 0.0)

    def weight(self, pool: Pool) -> float:
        """A pool's due of work, where the average group has 1: half by its groups, and half by its wages."""
        wages = {part.pool: part.pool.wages(part.pool.people(self.incumbent.rota)) for part in self.parts}
        groups = sum(len(other.groups) for other in wages)
        return (len(pool.groups) + groups * wages[pool] / (sum(wages.values()) or 1.0)) / 2

    def entrants(self, part: PoolSearch) -> int:
        """The neighbours in a pool's race. With the incumbent, those of a replay fill its lanes."""
        parameters, weight = self.evaluator.parameters, self.weight(part.pool)
        if part.replayed:
            return WIDTH * math.ceil(parameters.replayed_entrants * weight / WIDTH) - 1
        return round(parameters.entrants * weight)

    def finalists(self, part: PoolSearch) -> int:
        parameters = self.evaluator.parameters
        return len(part.pool.groups) * (
            parameters.replayed_finalists if part.replayed else parameters.finalists
        )

    def paired_sample(self, name: str, steps: float, blocks: int = 2) -> Sample:
        """Patients for differences between rotas: in few blocks, since each needs a warm-up."""
        simulator = self.evaluator.simulator
        return simulator.sample(name, simulator.days_for(steps), self.warm_up, blocks=blocks)

    def neighbour(self, pool: Pool, shifts: Shifts) -> Neighbour:
        """With only its wages known."""
        wages = pool.wages(pool.people(shifts) - pool.people(pool.own(self.incumbent.rota)))
        return Neighbour(
            shifts, self.evaluator.key(shifts), wages, 0.0, np.zeros(len(self.evaluator.allowed))
        )

    def rota_with(self, changes: Iterable[Shifts]) -> Rota:
        return Rota({**self.incumbent.rota, **{name: own for one in changes for name, own in one.items()}})

    def keeps_totals(self, rota: Rota) -> bool:
        return all(total.is_kept(rota) for total in self.totals)

    def neighbours_in(self, rota: Rota) -> list[Neighbour]:
        """Each pool's, in a rota made of neighbours."""
        keys = (self.evaluator.key(part.pool.own(rota)) for part in self.parts)
        return [
            next(one for one in part.neighbours if one.key == key)
            for part, key in zip(self.parts, keys, strict=True)
        ]

    def predicted(self, rota: Rota) -> Evaluation:
        """The incumbent's evaluation, with the costs and misses that a rota's neighbours add."""
        known, neighbours = self.incumbent, self.neighbours_in(rota)
        change = np.sum([one.ratios for one in neighbours], axis=0)
        return replace(
            known,
            rota=rota,
            wages=known.wages + sum(one.wages for one in neighbours),
            overtime=known.overtime + sum(one.overtime for one in neighbours),
            missed=np.maximum(known.missed + change * self.aim(known), 0),
        )

    def moved_to(self, evaluation: Evaluation) -> Self:
        """With a rota made of neighbours as the incumbent, and each one restated as a change from it."""
        parts = (
            replace(part, neighbours=tuple(one.seen_from(here) for one in part.neighbours))
            for part, here in zip(self.parts, self.neighbours_in(evaluation.rota), strict=True)
        )
        return replace(self, incumbent=evaluation, parts=tuple(parts))


def combined(ratios: Floats) -> Floats:
    """The ratios along the last axis as one, leaning on the worst."""
    return np.asarray((np.maximum(ratios, 0) ** NORM).sum(axis=-1) ** (1 / NORM))
