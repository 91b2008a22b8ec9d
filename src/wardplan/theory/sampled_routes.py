"""What `routes.follow` computes, from a fixed sample of patients, for pathways too tangled for it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wardplan.theory.arrays import Flags, Floats, Indices
from wardplan.theory.delays import Grid, Points
from wardplan.theory.routes import Stage, TangledError, Usage

Patients = Indices

_PATIENTS = 100_000
_MOST_WORK = 200_000_000
_LEAST_WORK_OF_A_STAGE = 10_000


def sample(pathway: Sequence[Stage], grid: Grid) -> Usage:
    sampler = _Sampler(grid)
    sampler.row(pathway, np.arange(_PATIENTS), np.zeros(_PATIENTS))
    return sampler.usage


def _flags(mask: int) -> list[int]:
    return [flag for flag in range(mask.bit_length()) if mask >> flag & 1]


class _Sampler:
    def __init__(self, grid: Grid) -> None:
        self.usage = Usage()
        self._grid, self._rng, self._work = grid, np.random.default_rng(0), 0
        self._had: dict[int, Flags] = defaultdict(lambda: np.zeros(_PATIENTS, bool))

    def row(self, stages: Sequence[Stage], patients: Patients, starts: Floats) -> Floats:
        """When each of these patients ends a row of stages."""
        clock, place = starts.copy(), np.zeros(len(patients), int)
        while (index := int(place.min(initial=len(stages)))) < len(stages):
            stage, here = stages[index], np.flatnonzero(place == index)
            place[here] += 1
            taking = here[self._takes(stage, patients[here])]
            clock[taking] = self._stage(stage, patients[taking], clock[taking])
            place[taking[self._rng.random(len(taking)) < stage.again]] = index - stage.back
        return clock

    def _takes(self, stage: Stage, patients: Patients) -> Flags:
        self._work += max(len(patients), _LEAST_WORK_OF_A_STAGE)
        if self._work > _MOST_WORK:
            raise TangledError
        takes = self._rng.random(len(patients)) < stage.chance
        for flag in _flags(stage.needs):
            takes &= self._had[flag][patients]
        for flag in _flags(stage.barred):
            takes &= ~self._had[flag][patients]
        return takes

    def _stage(self, stage: Stage, patients: Patients, starts: Floats) -> Floats:
        if stage.time:
            ends = starts + self._rng.choice(stage.time.times, len(patients), p=stage.time.chances)
            for flag in _flags(stage.sets):
                self._had[flag][patients] = True
        elif stage.together:
            ends = np.max([self.row([branch], patients, starts) for branch in stage.inner], axis=0)
        else:
            ends = self.row(stage.inner, patients, starts)
        chances = np.full(len(patients), 1 / _PATIENTS)
        self.usage.record(stage, *(self._grid.spectrum(Points(times, chances)) for times in (starts, ends)))
        return ends
