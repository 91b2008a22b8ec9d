"""Improving the fluid model's rota by simulation, with every rota run on the same patients.

A change in one hour is felt only by those who arrive near it. So one run tries several changes that lie far
apart, and each is judged by the stays of its own hours of arrival. The fluid model says which to try first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wardplan.planners.counters.drafts import Draft, Move
from wardplan.planners.counters.propose import Desks
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.estimate import Floats, mean
from wardplan.simulation.settings import Settings, report_progress

_STAGE = "Refining by simulation"
_RUNS_IN_A_ROUND = 12
_MOST_RANKED = 20_000
_CAUTION = 0.25  # of the 95% half-width: with less, chance alone would pick too many changes


@dataclass(frozen=True)
class _Trial:
    move: Move
    felt: frozenset[int]
    """The hours of arrival that the move may affect."""
    certain: float
    """Its change to the cost other than waiting."""


class Refiner:
    def __init__(self, desks: Desks, weight: float, simulator: Simulator, sample: Sample, runs: int) -> None:
        self._desks, self._weight, self._simulator, self._sample = desks, weight, simulator, sample
        self._runs, self._left = runs, runs
        self._quiet: Settings = replace(simulator.settings, progress=None)
        self._tried: dict[Move, frozenset[int]] = {}
        self._reach = 1

    def refine(self, starts: Sequence[Draft]) -> Draft:
        """The best rota found from the best of `starts`. Of equals, the first is kept."""
        runs = zip(starts, self._waiting(starts), strict=True)
        draft, waiting = min(runs, key=lambda run: self._cost(*run))
        while self._left > 1 and (packs := self._packs(draft)):
            drafts = [self._after(draft, pack) for pack in packs]
            gains = [
                (gain, trial)
                for pack, found in zip(packs, self._waiting(drafts), strict=True)
                for trial in pack
                if (gain := self._gain(trial, found - waiting)) > 0
            ]
            self._tried |= {trial.move: trial.felt for pack in packs for trial in pack}
            draft, waiting = self._take(
                draft, waiting, [trial for _, trial in sorted(gains, key=lambda g: -g[0])]
            )
        return draft

    def _waiting(self, drafts: Sequence[Draft]) -> list[Floats]:
        """Each draft's weighted waiting cost for a cycle, by batch and hour of arrival."""
        report_progress(self._simulator.settings, _STAGE, 1 - self._left / self._runs)
        self._left -= len(drafts)
        desks = self._desks
        scores = self._simulator.scores(
            [desks.named(draft.levels) for draft in drafts], self._sample, self._quiet
        )
        stays, patients = scores[0].stays.sum(axis=0), scores[0].judged[:, 0, :, tally.JUDGED].sum(axis=0)
        self._reach = min(math.ceil((stays / np.maximum(patients, 1)).max() / 30) or 1, desks.choices.cycle)
        scale = self._weight * desks.cost_of_a_minute * desks.choices.cycle / 24 / scores[0].days.mean()
        return [scale * score.stays for score in scores]

    def _cost(self, draft: Draft, waiting: Floats) -> float:
        return waiting.sum(axis=1).mean() + self._desks.certain_cost(draft.levels, self._weight)

    def _gain(self, trial: _Trial, change: Floats) -> float:
        found = mean(change[:, sorted(trial.felt)].sum(axis=1) + trial.certain)
        return -found.estimate - _CAUTION * (found.high - found.estimate)

    def _ranked(self, draft: Draft) -> list[_Trial]:
        """The untried moves, the fluid model's favourites first."""
        desks, choices, weight = self._desks, self._desks.choices, self._weight
        desks.objective(draft.levels, weight, keep=True)
        certain, trials = desks.certain_cost(draft.levels, weight), []
        for move in [*choices.simple_moves(draft), *choices.joint_moves(draft)][:_MOST_RANKED]:
            if move not in self._tried and (changed := choices.after(draft, move)):
                hours = np.flatnonzero((changed.levels != draft.levels).any(axis=0))
                felt = (hours[:, None] + np.arange(-self._reach, self._reach + 2)) % choices.cycle
                change = desks.certain_cost(changed.levels, weight) - certain
                trials.append(
                    (
                        desks.objective(changed.levels, weight),
                        _Trial(move, frozenset(felt.ravel().tolist()), change),
                    )
                )
        return [trial for _, trial in sorted(trials, key=lambda pair: pair[0]) if trial.felt]

    def _packs(self, draft: Draft) -> list[list[_Trial]]:
        """The moves for each run of a round."""
        packs: list[list[_Trial]] = [[] for _ in range(min(_RUNS_IN_A_ROUND, self._left - 1))]
        for trial in self._ranked(draft):
            next((pack for pack in packs if self._fits(draft, pack, trial)), []).append(trial)
        return [pack for pack in packs if pack]

    def _fits(self, draft: Draft, pack: Sequence[_Trial], trial: _Trial) -> bool:
        apart = all(trial.felt.isdisjoint(other.felt) for other in pack)
        return apart and self._desks.choices.after(draft, _joined([*pack, trial])) is not None

    def _after(self, draft: Draft, pack: Sequence[_Trial]) -> Draft:
        return self._desks.choices.after(draft, _joined(pack)) or draft

    def _take(self, draft: Draft, waiting: Floats, promising: Sequence[_Trial]) -> tuple[Draft, Floats]:
        """Make the promising moves that lie apart, or else the best alone, if a whole run bears them out."""
        pack: list[_Trial] = []
        for trial in promising:
            if self._fits(draft, pack, trial):
                pack.append(trial)
        for moves in [pack, pack[:1]][: len(pack)]:
            changed = self._after(draft, moves)
            (found,) = self._waiting([changed])
            if self._cost(changed, found) < self._cost(draft, waiting):
                hours = set(np.flatnonzero((changed.levels != draft.levels).any(axis=0)).tolist())
                again = {trial.move for trial in promising}
                self._tried = {
                    m: felt for m, felt in self._tried.items() if felt.isdisjoint(hours) and m not in again
                }
                return changed, found
        return draft, waiting


def _joined(pack: Sequence[_Trial]) -> Move:
    return tuple(part for trial in pack for part in trial.move)
