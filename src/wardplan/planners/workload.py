"""The offered load of a department: how many would be busy in each hour if nobody ever had to wait."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wardplan.errors import InputError, KeyPath
from wardplan.model.department import Department
from wardplan.model.pathway import Step, return_point, walk
from wardplan.planners.plain import mean_factor, mean_speed
from wardplan.theory import offered_load
from wardplan.theory.arrays import Floats
from wardplan.theory.delays import Grid, Points, Spectrum, chance_of, minutes_of, points
from wardplan.theory.offered_load import Load
from wardplan.theory.routes import Stage, TangledError, Usage, follow
from wardplan.theory.sampled_routes import sample

By = tuple[str, ...]

_NO_GRID = Grid(1.0, 2, cyclic=True)


@dataclass(frozen=True)
class TaskLoad:
    """One task of one pathway, for one patient of that type. Times are minutes."""

    patients: str
    path: KeyPath
    step: Step
    visits: float
    work: float
    """Time of the `by` groups over all visits, with their team and its interruptions. A delay has none."""
    lag: float
    """The mean time from arrival to the start of a visit."""


@dataclass(frozen=True, eq=False)
class Workload:
    """Arrays have a value for each hour of the cycle. A task counts to the first group in its `by`."""

    tasks: tuple[TaskLoad, ...]
    exact: bool
    """False where a pathway had so many conditions that a sample of patients stood in for it."""
    _groups: tuple[str, ...]
    _staff: Mapping[By, Load]
    _nothing: Load

    def of(self, lists: Iterable[By]) -> Load:
        """The joint load of the tasks with these `by` lists. Its peak may be below the sum of theirs."""
        return sum((self._staff[by] for by in lists), self._nothing)

    def _first(self, group: str) -> Load:
        return self.of(by for by in self._staff if by[0] == group)

    @cached_property
    def peak(self) -> dict[str, Floats]:
        return {group: self._first(group).peak() for group in self._groups}

    @cached_property
    def mean(self) -> dict[str, Floats]:
        return {group: self._first(group).mean() for group in self._groups}

    @cached_property
    def peak_by(self) -> dict[By, Floats]:
        return {by: load.peak() for by, load in self._staff.items()}

    @cached_property
    def mean_by(self) -> dict[By, Floats]:
        return {by: load.mean() for by, load in self._staff.items()}


def workload(department: Department) -> Workload:
    """The offered load. Checks on those who wait add nothing to it, and nobody leaves unseen."""
    opening, step = department.open, 0.5 if department.cycle == 24 else 1.0
    grid = Grid(step, round((2880 if opening else department.cycle * 60) / step), cyclic=not opening)
    nothing = offered_load.no_load(department.cycle, step)
    loads: dict[Hashable, Load] = {}
    tasks: list[TaskLoad] = []
    exact = True
    for name, hourly in department.arrival_rates().items():
        route = _Route(department, name, grid)
        rates = np.repeat(np.array(hourly) / 60, round(department.interval / step))
        for thing, held in route.usage.held.items():
            if opening:
                load = offered_load.day_by_day(
                    rates, held, grid, [(it.start, it.length) for it in department.openings()]
                )
            else:
                load = offered_load.round_the_clock(rates, held, grid)
            loads[thing] = loads.get(thing, nothing) + load
        tasks += route.tasks()
        exact &= route.exact
    staff = {by: loads.get(by, nothing) for task in tasks for by, _ in task.step.needs}
    return Workload(tuple(tasks), exact, tuple(department.staff), staff, nothing)


def task_visits(department: Department) -> tuple[TaskLoad, ...]:
    """The `tasks` of the workload alone, which is quicker."""
    return tuple(task for name in department.patients for task in _Route(department, name, _NO_GRID).tasks())


def step_visits(department: Department, patients: str) -> dict[KeyPath, float]:
    """How often one patient of a type takes each step, tasks or not, by the keys that lead to it."""
    route = _Route(department, patients, _NO_GRID)
    return {path: chance_of(route.starts(path)) for path in route.stages}


def task_time(department: Department, step: Step) -> Points:
    """How long a task takes at the average hour in the hands of its first group, interruptions included."""
    assert step.time is not None
    time = points(step.time.kind, step.time.parameters, step.time.average)
    stretch = mean_factor(department, step)
    if step.by:
        group = department.staff[step.by[0]]
        stretch *= (group.interruptions.stretch if group.interruptions else 1.0) / mean_speed(
            department, step.by[0]
        )
    return Points(time.times * stretch, time.chances)


class _Route:
    """One type's pathway as stages, and what a patient uses along it."""

    def __init__(self, department: Department, name: str, grid: Grid) -> None:
        self._department, self._name = department, name
        self._pathway = department.patients[name].pathway
        asked = (frozenset(names) for _, step in walk(self._pathway) for names in (step.if_any, step.unless))
        self._flags = {names: 1 << bit for bit, names in enumerate(dict.fromkeys(filter(None, asked)))}
        self._path: KeyPath = ("patients", name, "pathway")
        self.stages: dict[KeyPath, Stage] = {}
        self.usage, self.exact = self._follow(self._row(self._pathway, self._path), grid)

    def _follow(self, stages: Sequence[Stage], grid: Grid) -> tuple[Usage, bool]:
        for method in (follow, sample):
            try:
                return method(stages, grid), method is follow
            except TangledError:
                continue
        raise InputError(
            "this pathway has too many conditions and repeats to work out its workload",
            "Lower the chances of 'again', or split it into several types of patient.",
            path=self._path,
        )

    def _row(self, steps: Sequence[Step], path: KeyPath, *, together: bool = False) -> tuple[Stage, ...]:
        for index, step in enumerate(steps):
            inside = (*path, index, step.inner_key)
            self.stages[*path, index] = Stage(
                time=task_time(self._department, step) if step.time else None,
                inner=self._row(step.inner, inside, together=bool(step.together)),
                together=bool(step.together),
                chance=step.chance,
                sets=sum(flag for names, flag in self._flags.items() if step.task in names),
                needs=self._flags.get(frozenset(step.if_any), 0),
                barred=self._flags.get(frozenset(step.unless), 0),
                again=step.again.chance if step.again else 0.0,
                back=index - (return_point(steps, index) or 0) if _returns(step) and not together else 0,
                holds=step.needs,
            )
        return tuple(self.stages[*path, index] for index in range(len(steps)))

    def starts(self, path: KeyPath) -> Spectrum:
        return self.usage.starts.get(self.stages[path], np.zeros(1, complex))

    def tasks(self) -> Iterator[TaskLoad]:
        for path, step in walk(self._pathway, self._path):
            stage = self.stages[path]
            if stage.time:
                starts = self.starts(path)
                visits = chance_of(starts)
                work = visits * stage.time.mean * step.team if step.by else 0.0
                yield TaskLoad(self._name, path, step, visits, work, minutes_of(starts) / (visits or 1.0))


def _returns(step: Step) -> bool:
    return step.again is not None and step.again.chance > 0
