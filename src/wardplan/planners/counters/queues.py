"""Queues through the day, from the fluid model and from the simulator, on one clock."""

import numpy as np

from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.planners.counters.result import Queues
from wardplan.simulation.department import kernel
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.estimate import Estimate, mean
from wardplan.simulation.fluid import SLOT
from wardplan.theory.arrays import Floats


def _interval(department: Department) -> int:
    if department.cycle > DAY:
        return 60
    return department.interval if 10 <= department.interval <= 20 else 15


def _queues(department: Department, numbers: Floats) -> Queues:
    *waiting, inside = map(tuple, numbers.tolist())
    return Queues(_interval(department), inside, dict(zip(department.staff, waiting, strict=True)))


def fluid_queues(department: Department, record: Floats) -> Queues:
    return _queues(
        department, record.T.reshape(record.shape[1], -1, _interval(department) // SLOT).mean(axis=2)
    )


def simulated_queues(department: Department, run: Runner, days: int) -> Queues:
    counted, steps = run.trace.counted, run.network.steps
    jobs = run.done_jobs()
    groups = np.where(steps["kind"] == kernel.TASK, steps["group"].astype(int), -1)[jobs["step"]]
    spells = [
        (jobs["queued"][groups == at], jobs["started"][groups == at]) for at in range(len(department.staff))
    ]
    spells.append((run.trace.patients["arrival"][counted], run.left[counted]))
    width, places = _interval(department) * kernel.MINUTE, department.cycle * 60 // _interval(department)
    sums = [
        _time_before(ends / width, places) - _time_before(starts / width, places) for starts, ends in spells
    ]
    return _queues(department, np.maximum(sums, 0.0) * department.cycle / DAY / days)


def past_closing(department: Department, run: Runner) -> Estimate | None:
    """The minutes from closing until the last patient of the day has left."""
    if department.open is None:
        return None
    spans = run.trace.spans
    ends = {day.start // 1440: day.start % 1440 + day.length for day in department.openings(WEEK)}
    days = spans["first_hour"] // DAY
    is_open = np.isin(days % 7, list(ends))
    spans, days = spans[is_open], days[is_open]
    closings = days * 1440 + np.array([ends[day % 7] for day in days.tolist()])
    last = [run.left[span["first_patient"] : span["last_patient"]].max(initial=0) for span in spans]
    return mean(np.maximum(np.array(last) / kernel.MINUTE - closings, 0.0), floor=0.0)


def _time_before(times: Floats, places: int) -> Floats:
    """For each interval of the cycle, how much of it has gone by before each time, summed over the times."""
    whole, part = np.divmod(times, 1.0)
    cycles, place = np.divmod(whole.astype(np.int64), places)
    later = len(times) - np.bincount(place, minlength=places).cumsum()
    return cycles.sum() + later + np.bincount(place, part, places)
