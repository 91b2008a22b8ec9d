"""A department small enough to try every rota, with each rota's share worked out exactly.

Two desks serve their own patients on three fixed shifts. Work is handed over at a shift's end and times
are exponential, so the number at a desk is a birth-and-death chain, and no simulation is needed.
"""

import itertools

import numpy as np
from scipy.linalg import expm

from wardplan import Department

RATES = [2.0] * 8 + [7.0] * 8 + [4.5] * 8
DESKS = {"nurse": (0.6, 20.0, 30.0), "doctor": (0.4, 30.0, 85.0)}  # share, mean minutes, wage
COUNTS = range(1, 7)
_STATES, _STEPS = 70, 48


def department(share: float) -> Department:
    """The target is that this share of patients are seen with no wait."""
    return Department.from_data(
        {
            "arrivals": {"by_hour": RATES},
            "staff": {
                name: {"cost_per_hour": wage, "maximum": COUNTS[-1], "at_shift_end": "hand over"}
                for name, (_, _, wage) in DESKS.items()
            },
            "patients": {
                name: {"share": part, "pathway": [{"task": "see", "by": name, "time": f"{minutes} min"}]}
                for name, (part, minutes, _) in DESKS.items()
            },
            "target": {"task": "see", "within": "0 min", "share": share},
            "shifts": {"fixed": ["00:00-08:00", "08:00-16:00", "16:00-24:00"]},
        }
    )


def _shift(rate: float, minutes: float, servers: int) -> tuple[np.ndarray, np.ndarray]:
    """From each starting number: the numbers after eight hours, and the mean chance of a free server."""
    leaving = np.minimum(np.arange(1, _STATES), servers) * 60 / minutes
    chain = np.diag(np.full(_STATES - 1, rate), 1) + np.diag(leaving, -1)
    chain -= np.diag(chain.sum(axis=1))
    # One more state that only gathers the time for which a server is free.
    whole = np.zeros((_STATES + 1, _STATES + 1))
    whole[:-1, :-1], whole[:servers, -1] = chain, 1
    after = expm(8 * whole)
    return after[:-1, :-1], after[:-1, -1] / 8


def _desk(part: float, minutes: float) -> dict[tuple[int, ...], float]:
    rates = [part * rate for rate in RATES[::8]]
    shifts = {(at, count): _shift(rate, minutes, count) for at, rate in enumerate(rates) for count in COUNTS}
    shares = {}
    for counts in itertools.product(COUNTS, repeat=3):
        present = np.eye(_STATES)[0]
        for _ in range(_STEPS):  # days, until the start is forgotten
            at_once = 0.0
            for at, count in enumerate(counts):
                after, free = shifts[at, count]
                at_once += rates[at] * present @ free
                present = present @ after
        shares[counts] = at_once / sum(RATES[::8])
    return shares


def every_rota() -> list[tuple[float, float, tuple[tuple[int, ...], ...]]]:
    """The cost, the exact share and the counts of all 46,656 rotas, cheapest and then best first."""
    desks = [
        [(8 * wage * sum(counts), share, counts) for counts, share in _desk(part, minutes).items()]
        for part, minutes, wage in DESKS.values()
    ]
    rotas = [(a[0] + b[0], a[1] + b[1], (a[2], b[2])) for a, b in itertools.product(*desks)]
    return sorted(rotas, key=lambda rota: (rota[0], -rota[1]))
