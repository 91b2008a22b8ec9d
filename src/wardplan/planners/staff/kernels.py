"""The planner's own kernels, run once on next to nothing so that they are compiled before they are needed."""

import numpy as np

from wardplan.planners.shifts.fitting import fit_shifts
from wardplan.planners.staff.search.anneal import PATTERN, WINDOW, Objective, Rules, State, anneal
from wardplan.planners.staff.search.requeue import TASK, requeue


def compile_kernels() -> None:
    """In the order in which a plan needs them. Only the types of the arguments matter."""
    fit_shifts([1] * 24, [(0, 12), (6, 12), (12, 12)], patterns=2, effort=0.01)

    line, table, real = np.zeros(2, np.int64), np.zeros((1, 2), np.int64), np.zeros(1)
    levels, ends = np.ones((1, 1, 1), np.int64), np.array([86_400])
    requeue(np.zeros(0, TASK), np.zeros((0, 1), np.float32), line, line, table, levels, ends, real, real)

    state = State.of(table, table, rows=1, cycle=WINDOW)
    rules = Rules(np.zeros(1, PATTERN), table, table, np.zeros((0, 2)), table[:0])
    flat = np.zeros((1, WINDOW))
    objective = Objective(flat, np.zeros((1, WINDOW, 2, 1, WINDOW)), flat, line, np.zeros((0, 4)), flat[0])
    anneal(table, real, line, state, state, rules, objective, real, line, 1.0, 1.0, 1, 1.0, 1.0, 1.0, 1.0)
