"""The rush before a target. It moves departures after a run, and so saves the staff no work."""

import math
from typing import Any

from wardplan.model.rush import Rush
from wardplan.simulation.compiled import kernel
from wardplan.simulation.department.chance import branch, uniform
from wardplan.simulation.department.kernel.layout import FINISHED, MINUTE
from wardplan.simulation.department.resources import Table
from wardplan.theory.arrays import Ints

_USE = 7  # of a patient's key; lower ones draw patience, checks and interruptions


@kernel
def _hurry(
    left: Any, fates: Any, seen: Any, patients: Any, limit: int, window: int, chance: float, reach: float
) -> None:
    for index in range(len(left)):
        due = patients[index].arrival + limit
        if left[index] > due and fates[index] == FINISHED and seen[index] <= due - window:
            key = branch(patients[index].key, _USE)
            if uniform(key) < chance * math.exp((due - left[index]) / reach):
                left[index] = due - int(window * uniform(branch(key, 0)))


def hurry(rush: Rush, left: Ints, fates: Any, seen: Ints, patients: Table) -> None:
    """Bring forward, in `left`, the departures of those who are hurried out."""
    limit, window = round(rush.before * MINUTE), round(rush.window * MINUTE)
    _hurry(left, fates, seen, patients, limit, window, rush.chance, rush.reach * MINUTE)
