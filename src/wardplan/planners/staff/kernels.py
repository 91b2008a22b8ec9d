"""The planner's own kernels, run once on next to nothing so that they are compiled before they are needed."""

import numpy as np

from wardplan.planners.shifts.fitting import fit_shifts
from wardplan.planners.staff.search import record
from wardplan.planners.staff.search.anneal import PATTERN, WINDOW, Objective, Rules, State, anneal
from wardplan.planners.staff.search.requeue import NEVER, Tasks, requeue
from wardplan.simulation.department.kernel import JOB, OP, PATIENT


def compile_kernels() -> None:
    """In the order in which a plan needs them. Only the types of the arguments matter."""
    fit_shifts([1] * 24, [(0, 12), (6, 12), (12, 12)], patterns=2, effort=0.01)

    line, table, real = np.zeros(2, np.int64), np.zeros((1, 2), np.int64), np.zeros(1)
    tasks, jobs, limits = Tasks.empty(1, 1), np.zeros(0, JOB), np.zeros(0, record.LIMIT)
    record.pack(line, np.zeros(0, OP), jobs, np.zeros(0, np.uint8), line, line)
    record.fill(
        tasks, line[:0], limits, np.zeros((1, 1, 1), bool), jobs, np.zeros(0, PATIENT), line, 0, 0, 24
    )
    tasks.ready[:] = NEVER
    requeue(tasks, line, line, table, np.ones((1, 1, 1), np.int64), np.array([86_400]))

    state = State.of(table, table, rows=1, cycle=WINDOW)
    rules = Rules(np.zeros(1, PATTERN), table, table, np.zeros((0, 2)), table[:0])
    flat = np.zeros((1, WINDOW))
    objective = Objective(flat, np.zeros((1, WINDOW, 2, 1, WINDOW)), flat, line, np.zeros((0, 4)), flat[0])
    anneal(table, real, line, state, state, rules, objective, real, line, 1.0, 1.0, 1, 1.0, 1.0, 1.0, 1.0)
