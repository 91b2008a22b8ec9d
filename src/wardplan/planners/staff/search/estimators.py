"""How one round's work is shared out, and whether each pool's is done by replay or by simulation."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan.model.rota import Staffing
from wardplan.planners.staff.evaluate import Shifts
from wardplan.planners.staff.search.replay import Recording
from wardplan.planners.staff.search.state import PoolSearch, Search
from wardplan.planners.staff.search.surrogate import Estimator
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample, unlimited
from wardplan.theory.arrays import Floats


class RoundPatients:
    """The patients of one round. Those who measure a surrogate never judge what it proposes: a replay
    measures it on the last round's recording, and races on this one's."""

    def __init__(self, search: Search, name: str, share: float) -> None:
        self._search, self._name, self._parameters = search, name, search.evaluator.parameters
        steps = share * self._parameters.searching
        groups = sum(len(part.pool.groups) for part in search.parts if not part.replayed)
        self._steps_a_group = steps / max(groups, 1) ** self._parameters.sharing
        self.recording = self._earlier = search.recording
        if any(part.replayed for part in search.parts):
            self._earlier = search.recording or self._recorded("first", steps)
            self.recording = self._recorded(name, steps)

    def _recorded(self, name: str, steps: float) -> Recording:
        steps = min(self._parameters.recording * steps, self._parameters.longest_recording)
        sample = self._search.paired_sample(f"replay {name}", steps, blocks=6)
        return Recording(self._search.evaluator, self._search.incumbent.rota, sample)

    def _simulated(self, part: PoolSearch, use: str, share: float, runs: float) -> tuple[Estimator, int]:
        """`runs` are for each group."""
        sample = self._search.paired_sample(f"{use} {self._name}", share * self._steps_a_group / runs)
        return simulated(self._search, part, sample), sample.days

    def for_probes(self, part: PoolSearch, count: int) -> tuple[Estimator, int]:
        """Also gives the days."""
        if part.replayed and self._earlier:
            return self._earlier.estimator(part.pool, 0, self._parameters.replayed_probing)
        runs = max(count / len(part.pool.groups), self._parameters.fewest_probes)
        return self._simulated(part, "probe", self._parameters.probing, runs)

    def for_race(self, part: PoolSearch) -> tuple[Estimator, Estimator, float]:
        """The two heats, and the second's part of their days."""
        parameters = self._parameters
        if part.replayed and self.recording:
            first = self.recording.estimator(part.pool, 0, parameters.first_heat)
            second = self.recording.estimator(part.pool, parameters.first_heat, 1)
            if self._earlier and math.isclose(
                self._earlier.cost, self.recording.cost, rel_tol=parameters.alike
            ):
                second = _together(second, self._earlier.estimator(part.pool, parameters.replayed_probing, 1))
        else:
            racing = 1 - parameters.probing
            first = self._simulated(part, "heat", racing * parameters.first_heat, parameters.entrants + 1)
            second = self._simulated(
                part, "final", racing * (1 - parameters.first_heat), parameters.finalists + 1
            )
        return first[0], second[0], second[1] / (first[1] + second[1])

    def for_rescaling(self, part: PoolSearch) -> tuple[Estimator, Estimator]:
        """The replay and the simulator, on the same patients."""
        assert self.recording is not None
        stretch = (0, self._parameters.first_heat)
        sample = replace(
            self.recording.sample, blocks=self.recording.sample.blocks[self.recording.blocks(*stretch)]
        )
        return self.recording.estimator(part.pool, *stretch)[0], simulated(self._search, part, sample)


def _together(*parts: tuple[Estimator, int]) -> tuple[Estimator, int]:
    """Estimators with their days, as one."""
    days = sum(own for _, own in parts)
    return lambda variants: np.sum([own / days * it(variants) for it, own in parts if own], axis=0), days


def simulated(search: Search, part: PoolSearch, sample: Sample) -> Estimator:
    """Misses are blurred at the time limit, so that their differences are less noisy."""
    evaluator = search.evaluator
    endless = {name: own for name, own in unlimited(evaluator.department).items() if name in part.pool.groups}

    def estimate(variants: Sequence[Shifts | None]) -> Floats:
        rotas: list[Staffing] = [{**search.incumbent.rota, **(shifts or endless)} for shifts in variants]
        smoothing, found = evaluator.parameters.smoothing, []
        for score in evaluator.simulator.scores(rotas, sample, batches=1):
            judged = score.judged[0] / score.days[0]
            misses = (
                smoothing * judged[..., tally.NEARLY_MISSED] + (1 - smoothing) * judged[..., tally.MISSED]
            )
            found.append(np.vstack([misses, evaluator.overtime(score)]))
        return np.array(found)

    return estimate
