"""Requests gather into groups, and full groups take their turn at one scanner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.scanner import Scanner
from wardplan.model.times import Time
from wardplan.simulation.compiled import compiled
from wardplan.simulation.settings import Settings, in_threads, stream
from wardplan.simulation.times import draw_times
from wardplan.theory.arrays import Floats, Ints

PATIENTS, GATHERING, QUEUEING, SETUP, SCANNING = range(5)
WARM_UP = 0.1  # of each block


@dataclass(frozen=True)
class Requests:
    """Patients in order of request. A group takes the set-up time drawn for its last patient."""

    at: Floats
    kind: Ints
    setup: Floats
    time: Floats


def draw_requests(scanner: Scanner, minutes: float, rng: np.random.Generator) -> Requests:
    scans = scanner.scans.values()
    times = [_request_times(scan.gap, minutes, rng) for scan in scans]
    counts = [len(at) for at in times]
    setup = np.concatenate([draw_times(scan.setup, rng, n) for scan, n in zip(scans, counts, strict=True)])
    time = np.concatenate([draw_times(scan.time, rng, n) for scan, n in zip(scans, counts, strict=True)])
    at = np.concatenate(times)
    order = np.argsort(at, kind="stable")
    kind = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    return Requests(
        at[order], kind[order], setup[order] / scanner.availability, time[order] / scanner.availability
    )


def _request_times(gap: Time, minutes: float, rng: np.random.Generator) -> Floats:
    mean = gap.average
    # A random first request keeps kinds with fixed gaps from always coming together.
    parts = [rng.uniform(0, mean, 1)]
    while (last := parts[-1][-1]) < minutes:
        parts.append(last + draw_times(gap, rng, math.ceil((minutes - last) / mean * 1.02) + 10).cumsum())
    at = np.concatenate(parts)
    return at[: np.searchsorted(at, minutes)]


def run_requests(requests: Requests, groups: Sequence[int], count_from: float = 0.0) -> Floats:
    """For each kind: its patients, and their total minutes in each phase, in groups that fill in time."""
    sizes = np.array(groups, np.int64)
    totals, forming = np.zeros((len(sizes), 5)), np.zeros((len(sizes), 4))
    _run(requests.at, requests.kind, requests.setup, requests.time, sizes, count_from, forming, totals)
    return totals


@compiled
def _run(
    at: Floats,
    kind: Ints,
    setup: Floats,
    time: Floats,
    sizes: Ints,
    count_from: float,
    forming: Floats,
    totals: Floats,
) -> None:
    free = 0.0
    for patient in range(len(at)):
        k, now = kind[patient], at[patient]
        forming[k, 0] += 1
        forming[k, 1] += now
        forming[k, 2] += time[patient]  # the group's work so far,
        forming[k, 3] += forming[k, 2]  # which this patient sits through
        size = sizes[k]
        if forming[k, 0] < size:
            continue
        start = max(free, now)
        free = start + setup[patient] + forming[k, 2]
        if now >= count_from:
            totals[k, PATIENTS] += size
            totals[k, GATHERING] += size * now - forming[k, 1]
            totals[k, QUEUEING] += size * (start - now)
            totals[k, SETUP] += size * setup[patient]
            totals[k, SCANNING] += forming[k, 3]
        forming[k, 0] = forming[k, 1] = forming[k, 2] = forming[k, 3] = 0.0


def simulate_groups(
    scanner: Scanner,
    choices: Sequence[Sequence[int]],
    *,
    blocks: int,
    patients: int,
    stage: str,
    settings: Settings,
) -> Floats:
    """Totals by choice, block, kind and phase. Within a stage, all choices meet the same patients."""
    minutes = patients / sum(1 / scan.gap.average for scan in scanner.scans.values())

    def block(index: int) -> list[Floats]:
        requests = draw_requests(scanner, minutes, stream(settings, stage, index))
        return [run_requests(requests, groups, WARM_UP * minutes) for groups in choices]

    return np.array(list(in_threads(block, range(blocks), settings, stage))).swapaxes(0, 1)
