"""Departments that differ a little from one in hand, and a quick run of any of them.

The simulator is imported only for a run: it is slow to load, and `fit` without a rota makes none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from wardplan.model.calibration import Alternative
from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.model.rota import Staffing
from wardplan.simulation.settings import Settings

if TYPE_CHECKING:
    from wardplan.simulation.department.outcome import Outcome
    from wardplan.simulation.department.simulator import Sample, Simulator

_WARM_UP, _BLOCKS = 2, 4


def with_times(department: Department, factors: Mapping[str, float]) -> Department:
    """With the times of some tasks scaled."""

    def scaled(task: Step) -> Step:
        assert task.task and task.time
        return task.model_copy(update={"time": task.time.scaled(factors.get(task.task, 1.0))})

    return department.with_tasks(scaled)


def as_alternative(department: Department, other: Alternative, seen_by: Sequence[str]) -> Department:
    patience = {
        name: {"leaves_after": kind.leaves_after.scaled(other.patience)}
        for name, kind in department.patients.items()
        if kind.leaves_after
    }
    staff = dict(department.staff)
    for name in set(seen_by) & set(staff):
        breaks, last_new = staff[name].breaks, staff[name].last_new
        staff[name] = staff[name].model_copy(
            update={
                "breaks": breaks and breaks.model_copy(update={"time": breaks.time * other.breaks}),
                "last_new": last_new and last_new * other.last_new,
            }
        )
    changed = with_times(department, other.times).with_types(patience).with_demand(other.arrivals)
    return changed.model_copy(update={"staff": staff})


def _quick(department: Department, patients: float, settings: Settings) -> "tuple[Simulator, Sample]":
    """About so many patients. Departments with the same arrivals get the same ones."""
    from wardplan.simulation.department.simulator import Simulator

    simulator = Simulator(department, replace(settings, progress=None))
    days = min(patients / max(simulator.patients_a_day, 1), simulator.days_for(20 * patients), 3650)
    return simulator, simulator.sample("basis", 7 * max(round(days / 7), _BLOCKS), _WARM_UP, blocks=_BLOCKS)


def quick_run(department: Department, staffing: Staffing, patients: float, settings: Settings) -> "Outcome":
    simulator, sample = _quick(department, patients, settings)
    return simulator.run(staffing, sample)


def quick_share(department: Department, staffing: Staffing, patients: float, settings: Settings) -> float:
    """The share who meet the first target, without the cost of every other figure."""
    from wardplan.simulation.department import tally

    simulator, sample = _quick(department, patients, settings)
    counts = simulator.scores([staffing], sample)[0].judged[:, 0].sum(axis=(0, 1))
    return 1 - float(counts[tally.MISSED] / max(counts[tally.JUDGED], 1))
