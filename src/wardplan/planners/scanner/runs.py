"""Let the simulation judge the formula's best few group sizes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.scanner import Scanner
from wardplan.simulation import estimate
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.scanner import PATIENTS, QUEUEING, WARM_UP, simulate_groups
from wardplan.simulation.settings import Settings
from wardplan.theory import batches
from wardplan.theory.arrays import Floats
from wardplan.theory.batch_sizes import Sizes, steps_from

Groups = tuple[int, ...]

_BLOCKS, _SEARCH_BLOCKS = 30, 6
_LEAST_PATIENTS, _MOST_PATIENTS = 100_000, 300_000  # in a block
_SEARCH_WORK = 200_000_000  # patients times sets of sizes
_ROUNDS = 8
_WORTHWHILE = 0.02  # the gain for which sizes outside the formula's best few are taken


@dataclass(frozen=True)
class GroupingRun:
    """What one set of sizes gave."""

    totals: Floats
    """By block, kind and phase."""
    means: Floats
    """The weighted mean lead time in each block."""

    @property
    def lead_time(self) -> Estimate:
        return estimate.mean(self.means, floor=0)

    def gain_on(self, other: "GroupingRun") -> Estimate:
        """Minutes saved, against a run on the same patients."""
        return estimate.mean(other.means - self.means)


@dataclass(frozen=True)
class GroupingRunner:
    """Simulations of one scanner, in blocks of so many `patients`."""

    scanner: Scanner
    kinds: batches.Kinds
    patients: int
    settings: Settings

    def run(self, choices: Iterable[Groups], stage: str, blocks: int = _BLOCKS) -> dict[Groups, GroupingRun]:
        """A run of each choice that does not overload the scanner."""
        stable = [
            groups for groups in dict.fromkeys(choices) if batches.load(self.kinds, groups) < batches.FULL
        ]
        totals = simulate_groups(
            self.scanner, stable, blocks=blocks, patients=self.patients, stage=stage, settings=self.settings
        )
        return {groups: self._summary(groups, one) for groups, one in zip(stable, totals, strict=True)}

    def settles(self, groups: Groups) -> bool:
        return _patients_to_settle(self.kinds, groups) <= 2 * self.patients

    def _summary(self, groups: Groups, totals: Floats) -> GroupingRun:
        # Only the queue needs simulating. The other parts are known exactly, and taking them from the run
        # would reward groups too large to fill in it.
        exact = batches.terms(self.kinds, groups)[4].sum()
        waited, patients = (totals[..., part] @ self.kinds.weight for part in (QUEUEING, PATIENTS))
        return GroupingRun(totals, exact + waited / np.where(patients > 0, patients, 1))


def _patients_to_settle(kinds: batches.Kinds, groups: Groups) -> float:
    """A block whose warm-up lasts twice the queue's relaxation time, from its Brownian limit."""
    work_variance = kinds.rate @ (kinds.time**2 * kinds.gap_scv + kinds.time_variance)
    relaxation = 2 * work_variance / (1 - batches.load(kinds, groups)) ** 2
    return float(2 * relaxation * kinds.rate.sum() / WARM_UP)


def block_size(kinds: batches.Kinds, groups: Groups) -> int:
    return round(min(max(_patients_to_settle(kinds, groups), _LEAST_PATIENTS), _MOST_PATIENTS))


def explore(runner: GroupingRunner, start: Groups, largest: Sizes) -> Groups:
    """Sizes some steps from `start` if they are much better in simulation, or else `start`.

    The formula overstates the queue behind large groups, so its best few can all be off the mark.
    """
    scores: dict[Groups, float] = {}

    def best_with(choices: Iterable[Groups]) -> Groups:
        room = _SEARCH_WORK // (_SEARCH_BLOCKS * runner.patients) - len(scores)
        if new := [groups for groups in choices if groups not in scores][: max(room, 0)]:
            tried = runner.run(new, "Trying sizes nearby", _SEARCH_BLOCKS)
            scores.update({groups: run.means.mean() for groups, run in tried.items()})
        return min(scores, key=scores.__getitem__)

    leader = start
    for _ in range(_ROUNDS):
        centre = leader
        steps = [tuple(row) for row in steps_from(np.array(centre), largest).tolist()]
        best_with([centre, *steps])
        gains = sorted((scores[step], step) for step in steps if scores.get(step, np.inf) < scores[centre])
        leader = best_with(_combined(centre, [step for _, step in gains], largest))
        if scores[leader] > scores[centre] * (1 - _WORTHWHILE / 4):
            break
    return leader if scores[leader] < scores[start] * (1 - _WORTHWHILE) else start


def _combined(start: Groups, steps: Sequence[Groups], largest: Sizes) -> list[Groups]:
    """The best two, four, eight and so on of some good steps together, and all of them taken further."""
    if not steps:
        return []
    moves = np.cumsum(np.array(steps) - start, axis=0)
    tries = [moves[count - 1] for count in (2, 4, 8, 16, 32) if count < len(moves)]
    tries += [moves[-1] * times for times in (1, 2, 4, 8)]
    return [tuple(np.clip(start + move, 1, largest).tolist()) for move in tries]
