"""What a department's patients need, measured on a large draw of pathways that is never run."""

import math
from dataclasses import dataclass

import numpy as np

from wardplan.model.pathway import walk
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.trace import Drawer
from wardplan.theory.arrays import Floats

_BATCHES = 16
_OPS = 100_000


@dataclass(frozen=True)
class Typical:
    sure_work: Floats
    """[batch, step]: the staff minutes asked for in a day by patients who never leave unseen"""
    filling_days: int
    """Long enough for the department to fill if nobody had to wait."""


def typical(network: Network, drawer: Drawer) -> Typical:
    """Only the steps taken are left to chance, so the work of a pathway without chances is exact."""
    department, types, steps = network.department, len(network.types), len(network.steps)
    one_round = np.arange(_BATCHES * types) % types
    rounds = max(_OPS // len(drawer.pathways(one_round)), 1)
    ops = drawer.pathways(np.tile(one_round, rounds))
    patient, step = ops["patient"].astype(np.int64), ops["step"].astype(np.int64)

    stays_on = (network.types["patience"] < 0) & (department.waiting_room is None)
    weights = (drawer.arrivals_a_day * stays_on / rounds)[patient % types]
    visits = np.bincount(patient // types % _BATCHES * steps + step, weights, _BATCHES * steps)
    work = visits.reshape(_BATCHES, steps) * network.least_minutes * network.steps["team"]

    # The draw knows about loops, and the sum over a pathway about steps too rare to be drawn.
    drawn = np.bincount(patient, network.least_minutes[step])
    by_type = drawn.reshape(-1, types)
    spans = [2 * float((by_type.mean(axis=0) + by_type.std(axis=0)).max())]
    for kind in department.patients.values():
        times = [kind.leaves_after, *(step.time for _, step in walk(kind.pathway))]
        spans.append(sum(time.average + time.variance**0.5 for time in times if time))
    return Typical(work, math.ceil(2 * max(spans) / 1440) or 1)
