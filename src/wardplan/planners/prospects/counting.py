"""Counting those who miss the first target, by when they came."""

from itertools import pairwise

import numpy as np

from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.simulator import Simulator
from wardplan.theory.arrays import Floats, Ints


def misses(simulator: Simulator, run: Runner, hours: Ints | None = None) -> Floats:
    """[stretch, judged | missed] between each of `hours` and the next, or for all the patients who count."""
    trace = run.trace
    if hours is None:
        edges = [trace.counted.start, trace.counted.stop]
    else:
        edges = np.searchsorted(trace.patients["arrival"], hours * kernel.HOUR).tolist()
    counts = np.array([simulator.counter.judged(run, *ends)[0].sum(axis=0) for ends in pairwise(edges)])
    return counts[:, [tally.JUDGED, tally.MISSED]]


def share_of(counts: Floats) -> Floats:
    """The share who meet the target, from `misses`. With nobody to judge, it is met."""
    return 1 - counts[..., 1] / counts[..., 0].clip(1e-9)
