"""Improving the fluid model's rota by simulation, with every rota run on the same patients.

A change in one hour is felt only by those who arrive near it. So one run tries several changes that lie far
apart, and each is judged by the stays of its own hours of arrival. The fluid model says which to try first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wardplan.model.clock import DAY
from wardplan.planners.counters.drafts import Draft, Move
from wardplan.planners.counters.propose import Desks
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.estimate import mean
from wardplan.simulation.settings import Settings, report_progress
from wardplan.theory.arrays import Floats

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
        self._dips = (1 - weight) * np.array([_cost_of_a_dip(desks, group) for group in desks.choices.groups])

    def refine(self, starts: Sequence[Draft], others: Sample) -> Draft:
        """The best rota found from the best of `starts`, or the first of them if `others` show no gain."""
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
        return draft if draft is starts[0] or self._beats(draft, starts[0], others) else starts[0]

    def _beats(self, new: Draft, old: Draft, sample: Sample) -> bool:
        """Where costs are flat, a search fits the luck of its own patients and leaves a ragged rota."""
        after, before = (
            waiting.sum(axis=1) + self._certain(draft)
            for draft, waiting in zip((new, old), self._waiting([new, old], sample), strict=True)
        )
        return _sure_gain(after - before) > 0

    def _waiting(self, drafts: Sequence[Draft], sample: Sample | None = None) -> list[Floats]:
        """Each draft's weighted waiting cost for a cycle, by batch and hour of arrival."""
        report_progress(self._simulator.settings, _STAGE, 1 - max(self._left, 0) / self._runs)
        self._left -= len(drafts)
        desks = self._desks
        scores = self._simulator.scores(
            [desks.choices.staffing(draft) for draft in drafts], sample or self._sample, self._quiet
        )
        stays, patients = scores[0].stays.sum(axis=0), scores[0].judged[:, 0, :, tally.JUDGED].sum(axis=0)
        self._reach = min(math.ceil((stays / np.maximum(patients, 1)).max() / 30) or 1, desks.choices.cycle)
        scale = self._weight * desks.cost_of_a_minute * desks.choices.cycle / DAY / scores[0].days.mean()
        return [scale * score.stays for score in scores]

    def _certain(self, draft: Draft) -> float:
        """The cost other than waiting, with a charge for each fall in staff that closing does not force."""
        levels = draft.levels
        falls = np.maximum(np.roll(levels, 1, axis=1) - levels, 0).sum(axis=1)
        if self._desks.department.open:
            falls -= levels.reshape(len(levels), -1, len(self._desks.choices.grid)).max(axis=2).sum(axis=1)
        return self._desks.certain_cost(levels, self._weight) + float(self._dips @ np.maximum(falls, 0))

    def _cost(self, draft: Draft, waiting: Floats) -> float:
        return waiting.sum(axis=1).mean() + self._certain(draft)

    def _gain(self, trial: _Trial, change: Floats) -> float:
        return _sure_gain(change[:, sorted(trial.felt)].sum(axis=1) + trial.certain)

    def _ranked(self, draft: Draft) -> list[_Trial]:
        """The untried moves, the fluid model's favourites first."""
        desks, choices, weight = self._desks, self._desks.choices, self._weight
        desks.objective(draft.levels, weight, keep=True)
        certain, trials = self._certain(draft), []
        for move in [*choices.simple_moves(draft), *choices.joint_moves(draft)][:_MOST_RANKED]:
            if move not in self._tried and (changed := choices.after(draft, move)):
                hours = choices.hours((changed.levels != draft.levels).any(axis=0))
                felt = (hours[:, None] + np.arange(-self._reach, self._reach + 2)) % choices.cycle
                change = self._certain(changed) - certain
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
                hours = set(self._desks.choices.hours((changed.levels != draft.levels).any(axis=0)).tolist())
                again = {trial.move for trial in promising}
                self._tried = {
                    m: felt for m, felt in self._tried.items() if felt.isdisjoint(hours) and m not in again
                }
                return changed, found
        return draft, waiting


def _cost_of_a_dip(desks: Desks, group: str) -> float:
    """The wage for one task. Those who leave finish theirs unpaid, which a ragged rota would exploit."""
    staff, tasks = desks.department.staff[group], [task for task in desks.load.tasks if group in task.step.by]
    visits = sum(task.visits * task.step.team for task in tasks)
    if staff.at_shift_end == "hand over" or not visits:
        return 0.0
    return (staff.cost_per_hour or 0.0) * sum(task.work for task in tasks) / visits / 60


def _sure_gain(changes: Floats) -> float:
    found = mean(changes)
    return -found.estimate - _CAUTION * (found.high - found.estimate)


def _joined(pack: Sequence[_Trial]) -> Move:
    return tuple(part for trial in pack for part in trial.move)
