"""The M/M/c queue, and an approximation for times of any shape."""

import math
from dataclasses import replace

from wardplan.theory import erlang
from wardplan.theory.queues.waits import Waits, check, whole


def simple_queue(servers: int, rate: float, time: float, *, within: float = 0.0) -> Waits:
    """M/M/c: exponential times of mean `time`, first come first served, and nobody leaves. Exact."""
    check(times=[time], rate=rate, within=within)
    servers, load = whole(servers), rate * time
    return Waits(
        servers=servers,
        utilisation=load / servers if servers else math.inf if load else 0.0,
        delayed=erlang.erlang_c(servers, load),
        wait=erlang.mean_wait(servers, load, time),
        share=erlang.share_within(servers, load, time, within),
        stable=erlang.is_stable(servers, load),
    )


def general_queue(servers: int, rate: float, time: float, sd: float, *, within: float = 0.0) -> Waits:
    """M/G/c: times of any shape with mean `time` and standard deviation `sd`. An approximation.

    The mean wait is Kimura's interpolation between exponential and fixed times, which is exact for one
    server. The chance of delay is Erlang's, and the waits of those delayed are taken as exponential.
    """
    check(times=[time], sd=sd)
    plain = simple_queue(servers, rate, time, within=within)
    if not plain.stable or plain.wait == 0 or math.isclose(sd, time):
        return plain
    variation, fixed = (sd / time) ** 2, _fixed_over_exponential(servers, plain.utilisation)
    wait = plain.wait * (1 + variation) / (2 * variation + (1 - variation) / fixed)
    share = 1 - plain.delayed * math.exp(-within * plain.delayed / wait)
    return replace(plain, wait=wait, share=share, exact=False)


def _fixed_over_exponential(servers: int, utilisation: float) -> float:
    """Cosmetatos's ratio of the M/D/c wait to the M/M/c wait, held below its limit in light traffic."""
    lift = (1 - utilisation) * (servers - 1) * (math.sqrt(4 + 5 * servers) - 2) / (16 * utilisation * servers)
    return min((1 + lift) / 2, servers / (servers + 1))
