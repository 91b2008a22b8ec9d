"""Let the simulation judge the formula's best few group sizes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.scanner import Scanner
from wardplan.simulation import estimate
from wardplan.simulation.estimate import Estimate, Floats
from wardplan.simulation.scanner import GATHERING, PATIENTS, WARM_UP, simulate_groups
from wardplan.simulation.settings import Settings
from wardplan.theory import batches
from wardplan.theory.batch_sizes import Sizes, steps_from

Groups = tuple[int, ...]

_BLOCKS, _SEARCH_BLOCKS = 30, 6
_LEAST_PATIENTS, _MOST_PATIENTS = 100_000, 300_000  # in a block
_SEARCH_WORK = 200_000_000  # patients times sets of sizes
_ROUNDS = 8
_WORTHWHILE = 0.02  # the gain for which sizes outside the formula's best few are taken


@dataclass(frozen=True)
class Trials:
    """Simulations of one scanner, in blocks of so many `patients`."""

    scanner: Scanner
    kinds: batches.Kinds
    patients: int
    settings: Settings

    def run(self, choices: Iterable[Groups], stage: str, blocks: int = _BLOCKS) -> dict[Groups, Floats]:
        """Totals by block, kind and phase, for each choice that does not overload the scanner."""
        stable = [
            groups for groups in dict.fromkeys(choices) if batches.load(self.kinds, groups) < batches.FULL
        ]
        totals = simulate_groups(
            self.scanner, stable, blocks=blocks, patients=self.patients, stage=stage, settings=self.settings
        )
        return dict(zip(stable, totals, strict=True))

    def lead_time(self, totals: Floats) -> Estimate:
        return estimate.ratio(*self._weighted(totals))

    def saving(self, before: Floats, after: Floats) -> Estimate:
        """The fall in the mean lead time, with its interval from blocks of the same patients."""
        (old, old_count), (new, new_count) = self._weighted(before), self._weighted(after)
        old_mean, new_mean = old.sum() / old_count.sum(), new.sum() / new_count.sum()
        old_error = (old - old_mean * old_count) / old_count.mean()
        new_error = (new - new_mean * new_count) / new_count.mean()
        return estimate.mean(old_mean - new_mean + old_error - new_error)

    def settles(self, groups: Groups) -> bool:
        return _patients_to_settle(self.kinds, groups) <= 2 * self.patients

    def _weighted(self, totals: Floats) -> tuple[Floats, Floats]:
        weight = self.kinds.weight
        return totals[..., GATHERING:].sum(axis=-1) @ weight, totals[..., PATIENTS] @ weight


def _patients_to_settle(kinds: batches.Kinds, groups: Groups) -> float:
    """A block whose warm-up lasts twice the queue's relaxation time, from its Brownian limit."""
    work_variance = kinds.rate @ (kinds.time**2 * kinds.gap_scv + kinds.time_variance)
    relaxation = 2 * work_variance / (1 - batches.load(kinds, groups)) ** 2
    return float(2 * relaxation * kinds.rate.sum() / WARM_UP)


def block_size(kinds: batches.Kinds, groups: Groups) -> int:
    return round(min(max(_patients_to_settle(kinds, groups), _LEAST_PATIENTS), _MOST_PATIENTS))


def explore(trials: Trials, start: Groups, largest: Sizes) -> Groups:
    """Sizes some steps from `start` if they are much better in simulation, or else `start`.

    The formula overstates the queue behind large groups, so its best few can all be off the mark.
    """
    scores: dict[Groups, float] = {}

    def best_with(choices: Iterable[Groups]) -> Groups:
        room = _SEARCH_WORK // (_SEARCH_BLOCKS * trials.patients) - len(scores)
        if new := [groups for groups in choices if groups not in scores][: max(room, 0)]:
            tried = trials.run(new, "Trying sizes nearby", _SEARCH_BLOCKS)
            scores.update({groups: trials.lead_time(totals).estimate for groups, totals in tried.items()})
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
