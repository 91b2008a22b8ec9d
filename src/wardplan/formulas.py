"""The formulas behind `wardplan queue`, on plain numbers: one steady queue with Poisson arrivals.

`rate` and the times may be in any one unit. An overloaded queue comes back with `stable` false and an
infinite wait, and an argument that has no meaning raises `InputError`.
"""

from wardplan.theory import erlang
from wardplan.theory.queues import (
    Waits,
    general_queue,
    limited_queue,
    mixed_queue,
    priority_queue,
    simple_queue,
)
from wardplan.theory.queues.waits import check, whole

__all__ = [
    "Waits",
    "erlang_b",
    "erlang_c",
    "general_queue",
    "limited_queue",
    "mixed_queue",
    "priority_queue",
    "simple_queue",
]


def erlang_b(servers: int, load: float) -> float:
    """The chance of being turned away where nobody waits. `load` is the arrival rate times the mean time."""
    check(load=load)
    return erlang.erlang_b(whole(servers), load)


def erlang_c(servers: int, load: float) -> float:
    """The chance of having to wait in M/M/c, or 1 if the queue is unstable. `load` is as in `erlang_b`."""
    check(load=load)
    return erlang.erlang_c(whole(servers), load)
