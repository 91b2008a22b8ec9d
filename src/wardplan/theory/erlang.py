"""Erlang's formulas for one steady queue with Poisson arrivals.

`load` is the mean number who would be busy with unlimited servers: the arrival rate times the mean time.
Waits come in the unit of `time`. No factorial or power is formed, so any number of servers is safe.
"""

import math
from collections.abc import Callable

_ROUNDING = 1e-12
_NEGLIGIBLE = 1e-300


def least_stable(load: float) -> int:
    """The fewest servers whose queue does not grow without end. A load of 2.9999999999999996 counts as 3."""
    return math.floor(load * (1 + _ROUNDING)) + 1 if load > 0 else 0


def is_stable(servers: int, load: float) -> bool:
    """Whether the servers outnumber the load, or there is no load at all."""
    return servers >= least_stable(load)


def erlang_b(servers: int, load: float) -> float:
    """The chance that all servers are busy where nobody waits (M/G/c/c), whatever the shape of the time."""
    if load <= 0:
        return 0.0
    # States more than ten standard deviations below the likeliest carry no weight, so start there.
    likeliest = min(servers, load)
    refused = 1.0
    for count in range(max(0, int(likeliest - 10 * math.sqrt(likeliest))) + 1, servers + 1):
        refused = load * refused / (count + load * refused)
        if refused < _NEGLIGIBLE:
            return 0.0
    return refused


def erlang_c(servers: int, load: float) -> float:
    """The chance of having to wait in M/M/c: 1 if the queue is unstable."""
    if load <= 0:
        return 0.0
    if not is_stable(servers, load):
        return 1.0
    refused = erlang_b(servers, load)
    return servers * refused / (servers - load + load * refused)


def mean_wait(servers: int, load: float, time: float) -> float:
    """The mean wait in M/M/c, counting those who do not wait: infinite if the queue is unstable."""
    if load <= 0:
        return 0.0
    return erlang_c(servers, load) * time / (servers - load) if is_stable(servers, load) else math.inf


def share_within(servers: int, load: float, time: float, within: float) -> float:
    """The share who wait no longer than `within` in M/M/c, first come first served: 0 if unstable."""
    if load <= 0:
        return 1.0
    if not is_stable(servers, load):
        return 0.0
    return 1 - erlang_c(servers, load) * math.exp(-(servers - load) * within / time)


def fewest(enough: Callable[[int], bool], least: int, most: int) -> int | None:
    """The smallest count from `least` to `most` that is `enough`, or `None`. More must never be worse."""
    if least > most:
        return None
    failed, tried, stride = least - 1, least, 1
    while not enough(tried):
        if tried == most:
            return None
        failed, tried, stride = tried, min(tried + stride, most), 2 * stride
    while tried - failed > 1:
        middle = (failed + tried) // 2
        failed, tried = (failed, middle) if enough(middle) else (middle, tried)
    return tried
