"""Where the search stands: the incumbent rota, and each pool's neighbourhood of other shifts."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Evaluation, Evaluator
from wardplan.planners.staff.search.pools import Pool, pools_of
from wardplan.planners.staff.search.propose import Incumbent, Neighbour, combined
from wardplan.planners.staff.search.surrogate import Response
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample
from wardplan.theory.arrays import Floats


@dataclass(frozen=True)
class Search:
    """The aim is the least cost with no miss ratio over 1 or, with a `budget`, the least ratio within it."""

    evaluator: Evaluator
    budget: float | None
    pools: tuple[Pool, ...]
    reference: Sample
    """The patients on whom incumbents are compared"""
    per_miss: Floats
    """[constraint, target, hour of arrival]: the share of patients that one miss a day is"""
    random: np.random.Generator
    warm_up: int
    incumbent: Incumbent
    price: float
    """The wages that a miss ratio of 1 is worth: the Lagrange multiplier"""
    neighbourhoods: tuple[tuple[Neighbour, ...], ...]
    responses: tuple[Response, ...] = ()
    raced: frozenset[tuple[int, bytes]] = frozenset()

    @classmethod
    def starting_at(
        cls, rota: Rota, evaluator: Evaluator, budget: float | None, random: np.random.Generator
    ) -> Self:
        pools, levels, parameters = pools_of(evaluator, rota), evaluator.levels(rota), evaluator.parameters
        reference = evaluator.sample("yardstick", parameters.confirming / 12, levels)
        score = evaluator.simulator.scores([levels], reference)[0]
        patients = np.einsum("cth,bth->c", evaluator.constraints, score.judged[..., tally.JUDGED])
        per_miss = evaluator.constraints * reference.days / np.maximum(patients, 1)[:, None, None]
        incumbent = _incumbent(evaluator, budget, per_miss, rota, evaluator.evaluation(score))
        wages = sum(float((pool.levels(levels) * pool.wages).sum()) for pool in pools)
        price = parameters.first_price * (wages or 1.0) / max(combined(incumbent.ratios), 0.5)
        warm_up, nothing = reference.blocks[0].warm_up, tuple(() for _ in pools)
        return cls(evaluator, budget, pools, reference, per_miss, random, warm_up, incumbent, price, nothing)

    def paired_sample(self, name: str, steps: float, first_day: int = 0) -> Sample:
        """Patients for differences between rotas: in as few blocks as possible, as each needs a warm-up."""
        simulator = self.evaluator.simulator
        return simulator.sample(name, simulator.days_for(steps), self.warm_up, first_day=first_day, blocks=1)

    def as_incumbent(self, rota: Rota, evaluation: Evaluation) -> Incumbent:
        return _incumbent(self.evaluator, self.budget, self.per_miss, rota, evaluation)

    def staying(self, pool: Pool) -> Neighbour:
        """The neighbour that changes nothing."""
        rota = self.incumbent.rota
        levels = pool.levels(self.evaluator.levels(rota))
        return Neighbour({name: rota[name] for name in pool.groups}, levels, 0.0, 0 * self.incumbent.ratios)

    def rota_with(self, neighbours: Iterable[Neighbour]) -> Rota:
        changed = {name: shifts for one in neighbours for name, shifts in one.shifts.items()}
        return Rota({**self.incumbent.rota, **changed})

    def moved_to(self, rota: Rota, evaluation: Evaluation) -> Self:
        """With a rota made of neighbours as the incumbent, and each one restated as a change from it."""
        levels, neighbourhoods = self.evaluator.levels(rota), []
        for pool, neighbours in zip(self.pools, self.neighbourhoods, strict=True):
            here = next(one for one in neighbours if one.key == pool.levels(levels).tobytes())
            neighbourhoods.append(
                tuple(replace(n, cost=n.cost - here.cost, ratios=n.ratios - here.ratios) for n in neighbours)
            )
        return replace(
            self, incumbent=self.as_incumbent(rota, evaluation), neighbourhoods=tuple(neighbourhoods)
        )


def _incumbent(
    evaluator: Evaluator, budget: float | None, per_miss: Floats, rota: Rota, evaluation: Evaluation
) -> Incumbent:
    aim = evaluator.aim(evaluation) if budget is None else evaluator.allowed
    return Incumbent(
        rota, evaluation, evaluator.cost(rota), evaluation.missed / aim, per_miss / aim[:, None, None]
    )
