"""What ties a patient's ops to each other: `same_as`, and the rooms that they wait for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wardplan.simulation.compiled import kernel
from wardplan.simulation.department.kernel.layout import CASE, END, FORK, NOBODY, ROOM
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.resources import Table

Places = NDArray[np.int32]


def rooms_entered(network: Network, ops: Table) -> Places:
    """For each op, the one at which its wait began: the room that it is the first in, or else itself.

    It is empty where there are no rooms.
    """
    if not network.department.rooms:
        return np.empty(0, np.int32)
    kinds, entered = ops["kind"], np.arange(len(ops), dtype=np.int32)
    leading = np.flatnonzero(kinds == ROOM)
    while len(leading):
        forks = leading[kinds[leading] == FORK]
        following = np.concatenate([leading + 1, ops["work"][forks]])
        entered[following] = entered[np.concatenate([leading, forks])]
        leading = following[np.isin(kinds[following], (ROOM, FORK))]
    return entered


def form_cases(network: Network, ops: Table, patients: int) -> tuple[Table, Places, Places]:
    """The cases, that of each op, and each patient's first. Some ops get another of their task's steps."""
    case_of = np.full(len(ops) * network.detailed, NOBODY, np.int32)
    first_cases = np.zeros((patients + 1) * network.detailed, np.int32)
    if not network.labels:
        return np.empty(0, CASE), case_of, first_cases
    cases, latest = np.empty(len(ops) // 2, CASE), np.full(len(network.labels), NOBODY)
    _form_cases(cases, case_of, first_cases, ops, network.steps, latest)
    return cases[: first_cases[-1]], case_of, first_cases


@kernel
def _form_cases(cases: Any, case_of: Any, first_cases: Any, ops: Any, steps: Any, latest: Any) -> None:
    """A `same_as` task is an ordinary one for a patient who skipped the task that it follows. An ordinary
    task that may wait while one of its patient's cases is open goes in a line that is searched."""
    count = first = last = 0
    opened = forked = len(ops)
    for at in range(len(ops)):
        step = steps[ops[at].step]
        if step.follows >= 0 and latest[step.follows] < first:
            ops[at].step = step.otherwise
        elif step.follows >= 0:
            earlier = latest[step.follows]
            if case_of[earlier] == NOBODY:
                cases[count].owner, cases[count].first_op, cases[count].to_come = NOBODY, earlier, 0
                case_of[earlier], count, opened = count, count + 1, min(opened, earlier)
            case_of[at], last = case_of[earlier], at
            cases[case_of[at]].to_come += 1
        if step.label >= 0:
            latest[step.label] = at
        elif step.kind == FORK:
            forked = min(forked, at)
        elif step.kind == END:
            for other in range(min(opened, forked) + 1, at if opened < at else 0):
                ordinary = steps[ops[other].step]
                if ordinary.follows < 0 and ordinary.otherwise >= 0 and (other < last or other > forked):
                    ops[other].step = ordinary.otherwise
            first_cases[ops[at].patient + 1], first = count, at + 1
            opened = forked = len(ops)
