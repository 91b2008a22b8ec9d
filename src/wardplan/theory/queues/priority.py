"""A queue in which urgent cases go first, but nobody is interrupted."""

import cmath
import math
from dataclasses import replace

import numpy as np

from wardplan.theory.queues.mixed import mixed_queue
from wardplan.theory.queues.waits import Mix, Waits, check, moments


def priority_queue(servers: int, rate: float, mix: Mix, *, within: float = 0.0) -> tuple[Waits, ...]:
    """The waits of each case of a `mix` of (share, mean time), the most urgent first.

    Exact where the mean times are equal (Cobham's formula). Otherwise the exact first-come wait is divided
    among the cases by an approximation, whose mean waits are exact for one server.
    """
    check(within=within)
    return by_priority(mixed_queue(servers, rate, mix), mix, within)


def by_priority(first_come: Waits, mix: Mix, within: float) -> tuple[Waits, ...]:
    """Divide the wait of a first-come queue among its cases."""
    if not first_come.stable or first_come.wait == 0:
        return (first_come,) * len(mix)
    mean, _ = moments(mix)
    exact = first_come.exact and len({time for share, time in mix if share}) == 1
    busy, delayed = first_come.utilisation, first_come.delayed
    # A short queue moves at the first gap between departures, a long one at the gap that its wait implies.
    short, long = _first_gap(first_come.servers, mix, mean), first_come.wait / delayed * (1 - busy)
    cases, above = [], 0.0
    for share, time in mix:
        through = above + busy * share * time / mean
        length = (above / (1 - above) + through / (1 - through)) * (1 - busy) / busy
        gap = short + (long - short) * length if time >= mean else long  # slow cases crowd quick ones out
        wait = delayed * gap / ((1 - above) * (1 - through))
        late = delayed * _still_waiting(within / gap, above, through)
        cases.append(replace(first_come, wait=wait, share=1 - late, exact=exact))
        above = through
    return tuple(cases)


def _first_gap(servers: int, mix: Mix, mean: float) -> float:
    """The mean time until the first of some busy servers is free, found at a random moment."""
    shares, times = np.transpose(mix)
    step = 0.2
    at = np.exp(np.arange(math.log(times.min() / servers) - 30, math.log(times.max()) + 4, step))
    all_busy = (np.exp(-at[:, None] / times) @ (shares * times / mean)) ** servers
    return step * float(all_busy @ at)


def _still_waiting(gaps: float, above: float, through: float) -> float:
    """The chance that a delayed patient waits longer than so many mean gaps between departures.

    The wait is the work already there, which is exponential, stretched by more urgent arrivals. Its Laplace
    transform is inverted by Euler summation, to about 1e-8.
    """
    if above == 0 or gaps < 1e-12:
        return math.exp(-(1 - through) * gaps)

    def transform(s: complex) -> float:
        root = cmath.sqrt(s + (1 - math.sqrt(above)) ** 2) * cmath.sqrt(s + (1 + math.sqrt(above)) ** 2)
        stretched = s * (1 + 2 * above / (s + 1 - above + root))
        return (stretched / (1 - through + stretched) / s).real

    damping, plain, averaged = 18.4, 20, 12
    total, sums = -transform(damping / (2 * gaps)) / 2, []
    for k in range(plain + averaged + 1):
        total += (-1) ** k * transform(complex(damping, 2 * k * math.pi) / (2 * gaps))
        sums.append(total)
    smooth = sum(math.comb(averaged, k) * sums[plain + k] for k in range(averaged + 1)) / 2**averaged
    return min(max(math.exp(damping / 2) / gaps * smooth, 0.0), 1.0)
