"""Queues that lose patients: to a full waiting room, to impatience, or to both."""

import math

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.theory import erlang
from wardplan.theory.queues.simple import simple_queue
from wardplan.theory.queues.waits import Waits, check, whole


def limited_queue(
    servers: int,
    rate: float,
    time: float,
    *,
    waiting_room: int | None = None,
    patience: float | None = None,
    within: float = 0.0,
) -> Waits:
    """M/M/c/K+M: at most `waiting_room` wait, and each leaves after an exponential `patience`. Exact.

    A room of 0 is Erlang's loss system (Erlang B), which holds for times of any shape. Patience alone is
    Erlang A. Those who are turned away or leave never count in `share`.
    """
    from scipy.special import betainc, gammainc  # slow to import, and only this queue needs it

    means = [time] if patience is None else [time, patience]
    check(times=means, rate=rate, within=within)
    servers = whole(servers)
    waiting_room = None if waiting_room is None else whole(waiting_room, "waiting_room")
    if rate == 0 or (waiting_room is None and patience is None):
        return simple_queue(servers, rate, time, within=within)
    if servers == 0 and waiting_room and patience is None:
        return simple_queue(0, rate, time)  # those who are let in wait for ever
    serving, leaving = servers / time, 1 / patience if patience else 0.0
    longest = _longest_queue(rate, serving, leaving, waiting_room)
    place = np.arange(1.0, longest + 1)
    departing = serving + leaving * place

    # The chance that everyone is busy and 0, 1, 2... are waiting, in logarithms until it is scaled.
    logs = np.concatenate([[0.0], np.cumsum(math.log(rate) - np.log(departing))])
    blocked = erlang.erlang_b(servers, rate * time)
    busy = blocked * np.exp(logs - logs.max())
    free = (1 - blocked) * math.exp(-logs.max())
    free, busy = free / (free + busy.sum()), busy / (free + busy.sum())

    seen = busy[:-1] * serving / departing
    if leaving:
        in_time = betainc(place, serving / leaving + 1, -math.expm1(-leaving * within))
    else:
        in_time = gammainc(place, serving * within)
    waiting, let_in = float(busy[1:] @ place), float(free + busy[:-1].sum())
    return Waits(
        servers=servers,
        utilisation=min(float(rate * (free + seen.sum()) / serving), 1.0) if servers else 0.0,
        delayed=min(float(busy.sum()), 1.0),
        wait=waiting / (rate * let_in) if let_in else 0.0,
        share=min(float(free + seen @ in_time), 1.0),
        turned_away=float(busy[-1]) if longest == waiting_room else 0.0,
        left_unseen=min(waiting * leaving / rate, 1.0),
    )


def _longest_queue(rate: float, serving: float, leaving: float, room: int | None) -> int:
    """The room, or a length beyond which the queue's chance is below about 1e-20."""
    longest = math.inf if room is None else room
    if leaving:
        likeliest = max(rate - serving, 0) / leaving
        longest = min(longest, likeliest + 10 * math.sqrt(rate / leaving) + 50)
        if rate < serving:
            longest = min(longest, 1 + 50 / math.log(serving / rate))
    if longest > 5 * limits.SERVERS:
        raise InputError(
            "millions would be waiting in this queue", "Check the patience and its unit.", path=("patience",)
        )
    return math.ceil(longest)
