"""Other shifts for one pool, proposed by annealing on its response."""

from dataclasses import dataclass

import numpy as np

from wardplan.model.rota import Rota
from wardplan.model.shifts import cover
from wardplan.planners.staff.evaluate import Evaluation
from wardplan.planners.staff.parameters import Parameters
from wardplan.planners.staff.search.anneal import NORM, anneal
from wardplan.planners.staff.search.pools import COUNTS, Pool, Shifts
from wardplan.planners.staff.search.surrogate import Response, windows
from wardplan.theory.arrays import Floats

_DEPTHS = 5


@dataclass(frozen=True)
class Incumbent:
    """The best rota so far. A *miss ratio* is misses over the most allowed, for each constraint."""

    rota: Rota
    evaluation: Evaluation
    cost: float
    ratios: Floats
    weights: Floats
    """[constraint, target, hour of arrival]: the miss ratio from one more miss a day"""

    def change(self, misses: Floats) -> Floats:
        """The change in each miss ratio from a change in misses a day."""
        return np.einsum("cth,th->c", self.weights, misses)


@dataclass(frozen=True)
class Neighbour:
    """One pool's shifts, and how they change the cost and the ratios of the incumbent."""

    shifts: Shifts
    levels: np.ndarray
    cost: float
    ratios: Floats

    @property
    def key(self) -> bytes:
        return self.levels.tobytes()


def combined(ratios: Floats) -> float:
    return float(np.linalg.norm(np.maximum(ratios, 0), NORM))


class Proposer:
    """Predicts and anneals one pool's shifts, from the levels at which its response was measured.

    Changes made together do worse than their factors promise, and annealing seeks out lucky noise.
    `caution` allows for both: it raises every measured harm by that share and lowers every measured gain.
    """

    def __init__(self, pool: Pool, response: Response, incumbent: Incumbent, caution: float) -> None:
        self._pool, self._response, self._incumbent = pool, response, incumbent
        logs = np.moveaxis(np.log(response.factors), 0, 2)
        logs *= np.where(logs > 0, 1 + caution, 1 - 0.7 * caution)
        # Each further person taken away does more harm, and each further one added does less good,
        # the more so in a small team.
        steps = np.arange(_DEPTHS) / np.sqrt(np.maximum(response.levels.sum(axis=0), 2))[:, None]
        further = np.stack([1 + steps, np.exp(-1.1 * steps)], axis=1)
        self._logs = logs[:, :, :, None] * further[None, :, :, :, None, None]
        """[group, hour, fewer | more, how many already, target, place in the window]"""
        self._windows = windows(response.levels.shape[1])

    def predicted(self, shifts: Shifts) -> Neighbour:
        pool, response = self._pool, self._response
        levels = np.array([cover(shifts[name], pool.floor.shape[1]) for name in pool.groups], np.int64)
        change = levels - response.levels
        groups, hours = np.nonzero(change)
        people = np.abs(change[groups, hours])[:, None] - np.arange(_DEPTHS)
        times = np.clip(people, 0, [*[1] * (_DEPTHS - 1), np.inf])
        each = self._logs[groups, hours, (change[groups, hours] > 0).astype(int)]
        logs = np.zeros(response.exposure.shape[::-1])
        np.add.at(logs, self._windows[hours], np.einsum("cd,cdtw->cwt", times, each))
        misses = response.exposure * np.expm1(np.minimum(logs.T, 30))
        return Neighbour(shifts, levels, float((change * pool.wages).sum()), self._incumbent.change(misses))

    def anneal(self, price: float, radius: float, parameters: Parameters, seed: int) -> list[Neighbour]:
        """The best few neighbours that change at most `radius` hours of people a day, best first."""
        pool, response, incumbent = self._pool, self._response, self._incumbent
        moves = parameters.moves * len(pool.groups) // (4 if radius <= 3 else 1)
        slots = pool.to_slots(incumbent.rota)
        kept, values = np.zeros((parameters.kept, *slots.shape), np.int64), np.full(parameters.kept, np.inf)
        both_slots, levels, misses = (
            np.stack([now, now]) for now in (slots, response.levels, response.exposure.ravel())
        )
        factors = np.ascontiguousarray(np.exp(np.stack([self._logs, -self._logs], axis=4)))
        # A constraint weighs one run of hours evenly, or none at all.
        weights = incumbent.weights.reshape(len(incumbent.weights), -1)
        first = (weights > 0).argmax(axis=1)
        edges = np.column_stack([first, first + (weights > 0).sum(axis=1)]).astype(np.int64)
        anneal(
            kept, values, np.full(parameters.kept, -1, np.int64),
            both_slots, levels, misses, np.array([seed], np.int64),
            pool.allowed, pool.floor, pool.ceiling, pool.wages, pool.least_hours,
            response.levels, factors, self._windows[:, 0].copy(),
            incumbent.ratios - incumbent.change(response.exposure), weights.max(axis=1), edges,
            float(price), float(radius * (slots.shape[1] - COUNTS)), moves,
            *parameters.temperatures, parameters.breach_penalty, parameters.unevenness_penalty,
        )  # fmt: skip
        best_first = np.argsort(values, kind="stable")
        return [self.predicted(pool.to_shifts(kept[at])) for at in best_first if np.isfinite(values[at])]
