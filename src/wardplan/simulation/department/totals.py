"""The sums from a run, which add up over blocks and from which every estimate is made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from wardplan.model.targets import Target
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.trace import Runner
from wardplan.theory.arrays import Floats

FOUR_HOURS = Target.from_data({"within": "4 h", "share": "95%"})
"""What stays are judged by where a department has no target on them."""


@dataclass(frozen=True)
class Score:
    """The few sums that a search needs. Times are minutes."""

    judged: Floats
    """[target, hour of arrival, tally.JUDGED | MISSED | NEARLY_MISSED]"""
    stays: Floats
    """[hour of arrival]: everyone's time inside"""
    worked: Floats
    """[busy | overtime | on duty, hour, resource]"""
    rise: Floats
    """How many more were inside at the end than at the start"""
    days: Floats


@dataclass(frozen=True)
class Totals(Score):
    """Every sum that a report needs. The last axis of each count is described in `tally`."""

    by_hour: Floats
    by_type: Floats
    by_task: Floats
    by_resource: Floats
    """[hour of queueing, resource]: a step counts to its first choice"""
    demand: Floats
    """[step]: minutes of work asked for"""
    late: Floats
    """[step, waiting | busy]"""
    bins: Floats
    presence: Floats


S = TypeVar("S", bound=Score)


def gather(parts: Iterable[S], batches: int) -> S:
    """Deal the sums of successive blocks into batches, along a new first axis."""
    sums: list[list[Floats]] = []
    for index, part in enumerate(parts):
        values = [getattr(part, field.name) for field in fields(part)]
        if index < batches:
            sums.append(values)
        else:
            sums[index % batches] = [
                old + new for old, new in zip(sums[index % batches], values, strict=True)
            ]
    return type(part)(*map(np.stack, zip(*sums, strict=True)))


def batches_of(sums: S) -> list[S]:
    """The opposite of `gather`."""
    return [type(sums)(*parts) for parts in zip(*vars(sums).values(), strict=True)]


def stay_limit(targets: Sequence[Target]) -> float:
    """The minutes beyond which a stay counts as a breach."""
    return next(limit for target in (*targets, FOUR_HOURS) if (limit := target.stay_limit) is not None)


class Counter:
    """Turns the latest run of a `Runner` into sums."""

    def __init__(self, network: Network) -> None:
        self._network = network
        department = network.department
        self.targets = department.target or (FOUR_HOURS,)
        kinds = network.steps["kind"]
        names = np.array(network.step_names, object)
        is_task = np.isin(kinds, (kernel.TASK, kernel.DELAY, kernel.CHECK))
        self.tasks: tuple[str, ...] = tuple(dict.fromkeys(names[is_task]))
        self._task_of = np.array([is_task & (names == task) for task in self.tasks], float)
        resources = np.arange(len(network.resources))
        self._resource_of = ((network.steps["group"] == resources[:, None]) & (kinds < kernel.DELAY)).astype(
            float
        )
        self._limit = round(stay_limit(self.targets) * kernel.MINUTE)
        self._judging = [
            (
                round((target.within or 0) * kernel.MINUTE),
                np.array([not target.patients or name in target.patients for name in department.patients]),
                is_task & (names == target.task) if target.task else np.zeros(0, bool),
            )
            for target in self.targets
        ]

    def score(self, run: Runner) -> Score:
        trace, cycle, counted = run.trace, run.worked.shape[1], run.trace.counted
        judged, stays = np.zeros((len(self.targets), cycle, 3)), np.zeros(cycle)
        for counts, rule in zip(judged, self._judging, strict=True):
            tally.judge(counts, *rule, counted.start, counted.stop, *_happened(run))
        rise = tally.count_stays(stays, trace.spans, trace.patients, run.left)
        return Score(
            judged,
            stays / kernel.MINUTE,
            run.worked / kernel.MINUTE,
            np.array(float(rise)),
            np.array(_days(run)),
        )

    def totals(self, run: Runner) -> Totals:
        steps, cycle = self._network.steps, run.worked.shape[1]
        window = (self._limit, run.trace.counted.start, run.trace.counted.stop)
        people = np.zeros((cycle, len(self._network.types), 6))
        bins, presence = np.zeros(tally.STAY_BINS), np.zeros((cycle + 1, 2))
        tally.count_patients(people, bins, presence, *window, run.trace.patients, run.left, run.fates)
        work, late = np.zeros((cycle, len(steps), 4)), np.zeros((len(steps), 2))
        tally.count_steps(work, late, *window, run.jobs_used, steps, *_happened(run))
        people[..., tally.STAYED] /= kernel.MINUTE
        work[..., tally.WAITED :] /= kernel.MINUTE
        presence[:, 1] /= kernel.MINUTE
        by_step = work.sum(axis=0)
        return Totals(
            **vars(self.score(run)),
            by_hour=people.sum(axis=1),
            by_type=people.sum(axis=0),
            by_task=self._task_of @ by_step,
            by_resource=self._resource_of @ work,
            demand=by_step[:, tally.WORK] * steps["team"],
            late=late / kernel.MINUTE,
            bins=bins,
            presence=presence,
        )


def _happened(run: Runner) -> tuple[NDArray[Any], ...]:
    return run.trace.patients, run.trace.ops, run.jobs, run.states, run.left, run.fates


def _days(run: Runner) -> float:
    spans = run.trace.spans
    hours = (
        run.left.max(initial=1) / kernel.HOUR
        if spans["open_ended"][0]
        else spans["hour_to"][-1] - spans["hour_from"][0]
    )
    return float(np.ceil(hours / 24))
