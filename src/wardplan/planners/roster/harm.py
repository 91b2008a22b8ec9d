"""A roster simulated date by date as it stands, and each gap's harm: the difference that one locum makes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wardplan.errors import InputError
from wardplan.model.clock import DAY_MINUTES
from wardplan.model.department import Department
from wardplan.planners.basis import grounds
from wardplan.planners.roster.build import Setup
from wardplan.planners.roster.check import on_shift
from wardplan.planners.roster.result import Gap, Patients, Roster
from wardplan.planners.simulate import rota_to_run
from wardplan.simulation import estimate
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.schedule import Schedule
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.department.tally import JUDGED, MISSED
from wardplan.simulation.settings import Settings, in_threads
from wardplan.theory.arrays import Floats, Ints

_WHOLE_OPS, _GAPS_OPS = 1.5e7, 4e7
_FEWEST_RUNS, _MOST_RUNS = 10, 300
_OPS_A_RUN = 2_000  # what calling the kernel costs, whatever it is given
_LONGEST_WARM_UP = 7
_BEFORE, _AFTER = 1, 2
"""The days round a gap's whose patients it may touch: some are still inside, and a queue takes time to go."""


def check_department(department: Department) -> None:
    """Refuse, before the search, a department in which no roster could be simulated."""
    if department.exact_arrivals:
        raise InputError("its arrivals are exact times", "Give it rates instead.", path=("department",))
    try:
        rota_to_run(department)
    except InputError as error:
        raise InputError(f"in this department, {error.cause}", error.remedy, path=("department",)) from None


class _Trials:
    """Runs of some of the roster's days. Outside the roster, its rota is worked in full."""

    def __init__(self, setup: Setup, department: Department, settings: Settings) -> None:
        self.department, self._problem, self._staffing = department, setup.problem, rota_to_run(department)
        self._simulator = Simulator(department, replace(settings, progress=None))
        self._stream = self._simulator.sample("roster", 1, 0).stream
        self._warm_up = min(self._simulator.warm_up(self._staffing), _LONGEST_WARM_UP)

    def runs(self, ops: float, days: int, rotas: int) -> int:
        each = self._simulator.ops_a_day * (days + 2 * self._warm_up) + _OPS_A_RUN
        return int(np.clip(ops / (each * rotas), _FEWEST_RUNS, _MOST_RUNS))

    def _schedule(self, people: Ints, days: range) -> Schedule:
        problem = self._problem
        # A block's first day falls in the first week after its warm-up.
        zero = -(-self._warm_up // 7) * 7 + (days.start + problem.weekday) % 7 - days.start
        rows: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for day in range(days.start - 7, days.stop + 7):
            inside = 0 <= day < problem.days
            same_weekday = day % 7 + (problem.days - 7) * (day > 0)
            counts = people[day] if inside else problem.cover.wanted[same_weekday]
            for kind, count in zip(problem.shifts, counts.tolist(), strict=True):
                rows[kind.staff] += [((zero + day) * DAY_MINUTES + kind.start, kind.minutes)] * count
        # A group with nobody at all on these days must not fall back on its usual rota.
        staffing = {name: () if rows.get(name) == [] else usual for name, usual in self._staffing.items()}
        return self._simulator.schedule(staffing, {name: np.array(own) for name, own in rows.items() if own})

    def schedules(self, rosters: list[Ints], days: range) -> list[Schedule]:
        return [self._schedule(people, days) for people in rosters]

    def run(self, schedules: list[Schedule], days: range, number: int) -> Floats:
        """For each schedule, on the same patients: those judged, those who miss, and their hours inside."""
        simulator, weeks = self._simulator, len(days) // 7 + 1
        first = 7 * weeks * number + (days.start + self._problem.weekday) % 7
        block = Block(first, len(days), self._warm_up, self._warm_up)
        runner, found = simulator.runner(simulator.trace(block, self._stream)), []
        for schedule in schedules:
            runner.run(schedule)
            score = simulator.counter.score(runner)
            found.append([*score.judged[0].sum(axis=0)[[JUDGED, MISSED]], score.stays.sum() / 60])
        return np.array(found)


def _as_a_whole(trials: _Trials, people: Ints, filled: Ints, times: float, settings: Settings) -> Patients:
    days = range(len(people))
    schedules = trials.schedules([people, filled] if (filled > people).any() else [people], days)
    runs = range(trials.runs(times * _WHOLE_OPS, len(days), len(schedules)))
    found = in_threads(lambda run: trials.run(schedules, days, run), runs, settings, "Simulating the roster")
    judged, missed, _ = np.array(list(found)).T
    share, without = (estimate.share(judged[at] - missed[at], judged[at], empty=1) for at in (0, -1))
    extra = estimate.mean(missed[0] - missed[-1])
    return Patients(share, without, extra, len(runs), grounds(trials.department, settings=settings))


def _harms(trials: _Trials, roster: Roster, people: Ints, times: float, settings: Settings) -> Iterator[Gap]:
    """`roster.gaps` are in order of day and shift. Days of one weekday share their patients."""
    short = roster.setup.problem.cover.wanted > people
    days = np.flatnonzero(short.any(axis=1)).tolist()
    runs = trials.runs(times * _GAPS_OPS, _BEFORE + 1 + _AFTER, len(days) + len(roster.gaps))

    def gains(day: int) -> Floats:
        rosters, near = [people], range(day - _BEFORE, day + _AFTER + 1)
        for shift in np.flatnonzero(short[day]):
            rosters.append(people.copy())
            rosters[-1][day, shift] += 1
        schedules = trials.schedules(rosters, near)
        found = np.array([trials.run(schedules, near, run) for run in range(runs)])
        return (found[:, :1] - found[:, 1:]).transpose(1, 2, 0)

    each = (gain for found in in_threads(gains, days, settings, "Weighing the gaps") for gain in found)
    for gap, (_, misses, hours) in zip(roster.gaps, each, strict=True):
        yield replace(gap, harm=estimate.mean(misses), patient_hours=estimate.mean(hours))


def _rank(gap: Gap) -> tuple[float, float]:
    assert gap.harm and gap.patient_hours
    return -gap.harm.estimate, -gap.patient_hours.estimate


def simulated(roster: Roster, times: float, settings: Settings) -> Roster:
    """With what it does for patients, and its gaps in order of harm. `times` scales the work."""
    setup = roster.setup
    if setup.department is None:
        return roster
    trials, people = _Trials(setup, setup.department, settings), on_shift(setup.problem, roster.duties)
    patients = _as_a_whole(trials, people, np.maximum(people, setup.problem.cover.wanted), times, settings)
    gaps = sorted(_harms(trials, roster, people, times, settings), key=_rank) if roster.gaps else ()
    return replace(roster, patients=patients, gaps=tuple(gaps))
