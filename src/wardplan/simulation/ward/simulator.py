"""Drawing a ward's patients in independent blocks of weeks, and counting what a plan does with them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wardplan.model.clock import DAY, WEEK
from wardplan.model.ward import Ward
from wardplan.simulation.estimate import Estimate, ratio, share
from wardplan.simulation.settings import Settings, in_threads, stream
from wardplan.simulation.times import draw_times
from wardplan.simulation.ward import kernel
from wardplan.simulation.ward.kernel import Kinds, Places
from wardplan.theory.arrays import Floats, Ints

_FEWEST_BLOCKS = 20
_BLOCK_PATIENTS = 100_000
_WARM_UP_STAYS = 10
_WARM_UP_PATIENTS = 400_000
_LOOKS_A_PATIENT = 0.1
_RESIDUAL_DRAWS = 4_000


@dataclass(frozen=True)
class Block:
    """Arrivals in order. The last kind is a *look*: a count of the beds taken, at a random moment."""

    kinds: Kinds
    gone_by: Places
    first: int
    """The first arrival after the warm-up."""
    asked: Ints
    looks: Places
    weekdays: NDArray[np.uint8]


@dataclass(frozen=True)
class WardRun:
    """What the simulation found for one plan."""

    refused: Mapping[str, Estimate]
    refusals: Mapping[str, int]
    patients: Mapping[str, int]
    beds_in_use: Estimate
    by_weekday: tuple[Estimate, ...]
    """The mean beds in use on each day, from Monday."""
    distribution: tuple[float, ...]
    """The share of the time for which 0, 1, ... beds were taken."""


class WardSimulator:
    """About `patients` patients of one ward. A plan is a threshold for each type, in the file's order."""

    def __init__(self, ward: Ward, patients: int, settings: Settings) -> None:
        self._names, self._types, self._settings = list(ward.patients), list(ward.patients.values()), settings
        weekly = 7 * sum(kind.per_day for kind in self._types)
        looks = np.full(WEEK, _LOOKS_A_PATIENT * weekly / WEEK)
        rates = np.column_stack([*(kind.hourly() for kind in self._types), looks]).cumsum(axis=1)
        by_hour = np.append(0.0, rates[:, -1].cumsum())
        self._weekly, self._by_hour, self._by_kind = by_hour[-1], by_hour / by_hour[-1], rates / rates[:, -1:]
        longest = max(kind.stay.average for kind in self._types if kind.per_day) / (60 * WEEK)
        self._warm_up = math.ceil(min(_WARM_UP_STAYS * longest, _WARM_UP_PATIENTS / weekly))
        weeks = min(patients / _FEWEST_BLOCKS / weekly, max(_BLOCK_PATIENTS / weekly, 3 * self._warm_up))
        self._weeks = math.ceil(weeks)
        self._blocks = max(_FEWEST_BLOCKS, round(patients / (self._weeks * weekly)))

    def sample(self, name: str) -> list[Block]:
        """Patients to keep, for trying many plans."""
        numbers = range(self._blocks)
        return list(in_threads(lambda at: self._draw(name, at), numbers, self._settings, "Drawing patients"))

    def refused(self, sample: Sequence[Block], plan: Sequence[int]) -> dict[str, Estimate]:
        counts = np.array([_run(block, plan)[1] for block in sample])
        asked = np.array([block.asked for block in sample])
        return {name: share(counts[:, at], asked[:, at]) for at, name in enumerate(self._names)}

    def run(self, name: str, plans: Sequence[Sequence[int]]) -> list[WardRun]:
        """Every plan on the same patients, of whom only a few blocks are held at a time."""

        def work(number: int) -> list[tuple[Floats, ...]]:
            block = self._draw(name, number)
            return [_tally(block, plan) for plan in plans]

        blocks = in_threads(work, range(self._blocks), self._settings, "Simulating the ward")
        return [self._summary(tallies) for tallies in zip(*blocks, strict=True)]

    def _summary(self, tallies: Iterable[tuple[Floats, ...]]) -> WardRun:
        refused, asked, taken, looks, census = map(np.array, zip(*tallies, strict=True))
        places = list(enumerate(self._names))
        return WardRun(
            refused={name: share(refused[:, at], asked[:, at]) for at, name in places},
            refusals={name: int(refused[:, at].sum()) for at, name in places},
            patients={name: int(asked[:, at].sum()) for at, name in places},
            beds_in_use=ratio(taken.sum(axis=1), looks.sum(axis=1)),
            by_weekday=tuple(ratio(taken[:, day], looks[:, day]) for day in range(7)),
            distribution=tuple((census.sum(axis=0) / max(census.sum(), 1)).tolist()),
        )

    def _draw(self, name: str, number: int) -> Block:
        rng, weeks = stream(self._settings, f"{name} arrivals", number), self._warm_up + self._weeks
        gaps = rng.standard_exponential(rng.poisson(self._weekly * weeks) + 1).cumsum()
        positions = gaps[:-1] * (weeks / gaps[-1])
        times, kinds = kernel.place_arrivals(
            positions, rng.random(len(positions)), self._by_hour, self._by_kind
        )

        rng, look = stream(self._settings, f"{name} stays", number), len(self._types)
        counts = np.bincount(kinds, minlength=look + 1)
        drawn = [draw_times(kind.stay, rng, int(n)) for kind, n in zip(self._types, counts, strict=False)]
        pool = np.concatenate([*drawn, np.zeros(counts[look])]) / 60
        stays = kernel.deal_stays(kinds, pool, counts.cumsum() - counts)

        early_kinds, early_stays = self._already_there(rng)
        times = np.concatenate([np.zeros(len(early_kinds)), times])
        kinds = np.concatenate([early_kinds, kinds])
        gone_by = kernel.file_discharges(times, np.concatenate([early_stays, stays]))
        first = int(np.searchsorted(times, self._warm_up * WEEK))
        looks = (first + np.flatnonzero(kinds[first:] == look)).astype(np.int32)
        weekdays = ((times[looks] / DAY).astype(np.int64) % 7).astype(np.uint8)
        asked = counts - np.bincount(kinds[len(early_kinds) : first], minlength=look + 1)
        return Block(kinds, gone_by, first, asked, looks, weekdays)

    def _already_there(self, rng: np.random.Generator) -> tuple[Kinds, Floats]:
        """Patients part-way through their stays, since long tails would take years to fill an empty ward."""
        counts = rng.poisson([kind.load for kind in self._types])
        remaining = []
        for kind, count in zip(self._types, counts, strict=True):
            lengths = draw_times(kind.stay, rng, _RESIDUAL_DRAWS) / 60 + 1e-9
            remaining.append(rng.choice(lengths, count, p=lengths / lengths.sum()) * rng.random(count))
        order = rng.permutation(counts.sum())
        kinds = np.repeat(np.arange(len(counts), dtype=np.uint16), counts)
        return kinds[order], np.concatenate(remaining)[order]


def _run(block: Block, plan: Sequence[int]) -> tuple[Places, Ints]:
    return kernel.beds_found(block.kinds, block.gone_by, np.array([*plan, 0], np.int64), block.first)


def _tally(block: Block, plan: Sequence[int]) -> tuple[Floats, ...]:
    found, refused = _run(block, plan)
    taken = found[block.looks]
    by_day = np.bincount(block.weekdays, taken, 7), np.bincount(block.weekdays, minlength=7)
    counts = refused, block.asked, *by_day, np.bincount(taken, minlength=max(plan) + 1)
    return tuple(np.asarray(values, float) for values in counts)
