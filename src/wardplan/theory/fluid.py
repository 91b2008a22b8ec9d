"""How many staff are busy at a desk with a given number present: the steady-state mean, read backwards.

This is the heart of the pointwise fluid model. `scv` is the squared coefficient of variation of task times.
"""

import math

import numpy as np

from wardplan.theory.arrays import Floats

POINTS = 512
_LOADS = np.linspace(1.0, 0.0, 1025)[:-1] ** 2


def one_server_utilisation(present: Floats, scv: float) -> Floats:
    """The inverse of Pollaczek and Khinchine's mean, as in Lu and others, in a form that holds at scv = 1."""
    return 2 * present / (present + 1 + np.sqrt(present**2 + 2 * scv * present + 1))


def mean_present(servers: int, loads: Floats, scv: float) -> Floats:
    """In M/M/s, with the queue scaled by (1 + scv) / 2. That is exact for one server or exponential times."""
    from scipy.special import gammaincc, xlogy

    refused = np.exp(xlogy(servers, loads) - loads - math.lgamma(servers + 1)) / gammaincc(servers + 1, loads)
    delayed = servers * refused / (servers - loads + loads * refused)
    return loads + (1 + scv) / 2 * delayed * loads / (servers - loads)


def busy_curve(servers: int, scv: float, *, one_server: bool) -> Floats:
    """A row of (clear, scale, busy at 0, ..., busy at POINTS).

    Up to `clear` present, nobody waits. With y more, read the row at POINTS * y / (y + scale).
    """
    if servers == 0:
        return np.r_[0.0, 1.0, np.zeros(POINTS + 1)]
    places = np.linspace(0.0, 1.0, POINTS + 1)
    if one_server:
        present = places[:-1] / (1 - places[:-1])
        return np.r_[0.0, 1.0, servers * one_server_utilisation(present, scv), servers]
    clear, scale = max(servers - 6 * math.sqrt(servers), 0.0), 6 * math.sqrt(servers)
    loads = servers - (servers - clear) * _LOADS
    beyond = np.maximum(mean_present(servers, loads, scv) - clear, 0.0)
    return np.r_[
        clear, scale, np.interp(places, np.r_[beyond / (beyond + scale), 1.0], np.r_[loads, servers])
    ]
