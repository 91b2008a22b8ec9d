"""The sums from a run, which add up over blocks and from which every estimate is made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.targets import Target
from wardplan.simulation.bundle import Bundle
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.crowding import judge_crowding
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.runner import Runner
from wardplan.theory.arrays import Floats

FOUR_HOURS = Target.from_data({"within": "4 h", "share": "95%"})
"""What stays are judged by where a department has no target on them."""


@dataclass(frozen=True)
class Score:
    """The few sums that a search needs. Times are minutes."""

    judged: Floats
    """[target, hour of arrival, tally.JUDGED | MISSED | NEARLY_MISSED]. `patients_each` counts hours"""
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
    """[hour of queueing, resource]: a step counts to its first choice, and to the rest of a mixed team"""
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
        for row, helpers in enumerate(network.step_helpers):
            self._resource_of[[group for group, _ in helpers], row] = 1
        self._limit = round(stay_limit(self.targets) * kernel.MINUTE)
        self._judging = [
            (
                np.array([not target.patients or name in target.patients for name in department.patients]),
                is_task & (names == target.task),
            )
            for target in self.targets
        ]

    def judged(self, run: Runner, first: int | None = None, last: int | None = None) -> Floats:
        """`Score.judged` for the patients who count, or for those from `first` up to `last`."""
        counted = run.trace.counted
        some = (counted.start if first is None else first, counted.stop if last is None else last)
        judged = np.zeros((len(self.targets), run.schedule.cycle, 3))
        for counts, target, (kinds, steps) in zip(judged, self.targets, self._judging, strict=True):
            if target.within is None:
                counts += judge_crowding(run, target, kinds, *_ticks_between(run, *some))
                continue
            rule = (run.history, counts, round(target.within * kernel.MINUTE), kinds, *some)
            if target.task:
                tally.judge_waits(*rule, steps, target.since == "arrival")
            else:
                tally.judge_stays(*rule)
        return judged

    def score(self, run: Runner) -> Score:
        stays = np.zeros(run.schedule.cycle)
        rise = tally.count_stays(run.history, stays)
        return Score(
            self.judged(run),
            stays / kernel.MINUTE,
            run.worked / kernel.MINUTE,
            np.array(float(rise)),
            np.array(_days(run)),
        )

    def totals(self, run: Runner) -> Totals:
        steps, cycle = self._network.steps, run.schedule.cycle
        counted, sizes = run.trace.counted, (len(self._network.types), len(steps))
        sums = tally.new_sums(cycle, *sizes)
        window = (self._limit, counted.start, counted.stop, run.jobs_used)
        tally.count_all(run.history, Bundle((), (), **sums), *window, *sizes)
        people, bins, presence, work, rooms, late = (found.astype(float) for found in sums.values())
        people[..., tally.STAYED] /= kernel.MINUTE
        people[..., tally.UNTIL_SEEN] /= kernel.MINUTE
        work[..., tally.WAITED :] /= kernel.MINUTE
        rooms[:, tally.WAITED] /= kernel.MINUTE
        presence[:, 1] /= kernel.MINUTE
        by_step = work.sum(axis=0)
        return Totals(
            **vars(self.score(run)),
            by_hour=people.sum(axis=1),
            by_type=people.sum(axis=0),
            by_task=self._task_of @ (by_step + rooms),
            by_resource=self._resource_of @ work,
            demand=by_step[:, tally.WORK] * steps["team"],
            late=late / kernel.MINUTE,
            bins=bins,
            presence=presence,
        )


def _ticks_between(run: Runner, first: int, last: int) -> tuple[int, int]:
    """From one patient's arrival to another's; or, at either end of those who count, the counted time's."""
    spans, arrivals, counted = run.trace.spans, run.trace.patients["arrival"], run.trace.counted
    end = run.left.max(initial=0) if spans["open_ended"][0] else spans["hour_to"].max() * kernel.HOUR
    start = spans["hour_from"][0] * kernel.HOUR

    def tick(patient: int) -> int:
        return int(np.clip(arrivals[patient], start, end) if patient < counted.stop else end)

    return int(start) if first <= counted.start else tick(first), tick(last)


def _days(run: Runner) -> float:
    spans = run.trace.spans
    if spans["open_ended"][0]:
        return float(np.ceil(run.left.max(initial=1) / kernel.HOUR / DAY))
    return float(
        len(spans) if run.network.department.open else (spans["hour_to"][0] - spans["hour_from"][0]) // DAY
    )
