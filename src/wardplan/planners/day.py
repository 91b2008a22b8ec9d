"""One ordinary simulated day, in quarter hours, on today's rota and on a plan."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.planners.simulate import rota_to_run
from wardplan.planners.waiting import Waiting
from wardplan.simulation.department import kernel
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings

TODAY, PLAN = "Today", "This plan"

_FRAME = 15  # minutes
_DAWN = 6  # the hour at which a day is shown from, so that an evening's queue is seen to its end
_WARM_UP, _DAYS_TO_CHOOSE_FROM = 3, 21


@dataclass(frozen=True)
class Queue:
    """A group's people on duty, and the tasks waiting for it as their first choice, in each frame."""

    on_duty: tuple[int, ...]
    waiting: tuple[int, ...]


@dataclass(frozen=True)
class Day:
    weekday: int
    minutes: tuple[int, ...]
    """After midnight, of each frame"""
    queues: Mapping[str, Mapping[str, Queue]]
    """By rota, then by group"""
    chosen_from: int


def ordinary_day(department: Department, plan: Staffing, settings: Settings) -> Day | None:
    """The day with the median amount of waiting, over both rotas. `None` if nobody ever waits."""
    rotas = ({TODAY: rota_to_run(department)} if department.today() else {}) | {PLAN: plan}
    simulator = Simulator(department, settings)
    sample = simulator.sample("a day", min(simulator.days_for(3e5), _DAYS_TO_CHOOSE_FROM), _WARM_UP)
    runs = {name: simulator.unbroken_run(staffing, sample) for name, staffing in rotas.items()}
    first_day = int(next(iter(runs.values())).trace.spans["hour_from"][0]) // 24
    dawn = min((period.start % 1440 // 60 for period in department.openings()), default=_DAWN)
    minutes = 60 * dawn + _FRAME * np.arange(1440 // _FRAME)
    frames = 1440 * (first_day + np.arange(sample.days))[:, None] + minutes
    waiting = {
        name: np.array([Waiting(run, group, first=True).at(frames) for group in department.staff])
        for name, run in runs.items()
    }
    totals = sum(found.sum(axis=(0, 2)) for found in waiting.values())
    busy = [day for day in np.argsort(totals, kind="stable").tolist() if np.asarray(totals)[day]]
    if not busy:
        return None
    day = busy[len(busy) // 2]
    queues = {
        name: {
            group: Queue(
                tuple(run.schedule.on_duty(at, frames[day] * kernel.MINUTE).tolist()),
                tuple(waiting[name][at, day].tolist()),
            )
            for at, group in enumerate(department.staff)
        }
        for name, run in runs.items()
    }
    return Day((first_day + day) % 7, tuple(minutes.tolist()), queues, len(busy))
