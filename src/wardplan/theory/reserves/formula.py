"""Chains on the number of beds taken: Abolnikov and Zachariah's formula, and a closer approximation."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgtsv

from wardplan.theory.arrays import Floats

Thresholds = tuple[int, ...]

_MOST_ROUNDS = 300
_SETTLED = 1e-8


@dataclass(frozen=True)
class Traffic:
    """Arrival rates, with a row for each level of urgency and a column for each distinct mean stay."""

    rates: Floats
    stays: Floats

    @classmethod
    def of(cls, streams: Iterable[tuple[int, float, float]]) -> "Traffic":
        """From the level (0 is the most urgent), the arrival rate and the mean stay of each stream."""
        rounded = [(level, rate, float(f"{stay:.13g}")) for level, rate, stay in streams]
        stays = sorted({stay for _, rate, stay in rounded if rate})
        rates = np.zeros((max(level for level, _, _ in rounded) + 1, len(stays)))
        for level, rate, stay in rounded:
            if rate:
                rates[level, stays.index(stay)] += rate
        return cls(rates, np.array(stays))

    def admitted(self, thresholds: Thresholds) -> Floats:
        """The rates admitted with 0, 1, ... beds taken, for as long as anyone is."""
        open_to = np.arange(thresholds[0])[:, None] < np.array(thresholds)
        rates = open_to @ self.rates
        return rates[rates.any(axis=1)]


def birth_and_death(up: Floats, down: Floats, beds: int) -> Floats:
    """The occupancy where the count rises from n at `up[n]` and falls back at `down[n]`. Cannot overflow."""
    logs = np.concatenate(([0.0], np.cumsum(np.log(up / down))))
    weights = np.zeros(beds + 1)
    weights[: len(logs)] = np.exp(logs - logs.max())
    return weights / weights.sum()


def refusals(occupancy: Floats, thresholds: Thresholds) -> tuple[float, ...]:
    """The chance that each level finds its threshold reached."""
    return tuple(min(float(occupancy[threshold:].sum()), 1.0) for threshold in thresholds)


def by_formula(traffic: Traffic, thresholds: Thresholds) -> Floats:
    """The paper's occupancy. It is exact only if the mean stays are equal, or no bed is reserved."""
    loads = traffic.admitted(thresholds) @ traffic.stays
    return birth_and_death(loads, np.arange(1.0, len(loads) + 1), thresholds[0])


def mean_mix(admitted: Floats, stays: Floats) -> Floats:
    """Roughly, the share of patients with each mean stay when 1, 2, ... beds are taken.

    The balance of the first moments is closed by taking each count to be multinomial, given the total.
    That leaves a tridiagonal system for each stay, coupled only through the mean rate of leaving.
    """
    mix = admitted * stays / (admitted @ stays)[:, None]
    if len(mix) < 2:
        return mix
    total = admitted.sum(axis=1)
    onward, others = np.append(total[1:], 0.0), np.arange(len(total))
    for _ in range(_MOST_ROUNDS):
        leaving = mix @ (1 / stays)
        back, entering = leaving * others, admitted * (leaving / total)[:, None]
        columns = [
            dgtsv(-back[1:], back + onward + 1 / stay, -onward[:-1], entering[:, column])[3]
            for column, stay in enumerate(stays)
        ]
        mix = np.maximum(np.column_stack(columns), 0.0)
        mix /= mix.sum(axis=1, keepdims=True)
        if np.abs(mix @ (1 / stays) / leaving - 1).max() < _SETTLED:
            break
    return mix


def by_mean_mix(traffic: Traffic, thresholds: Thresholds) -> Floats:
    """An approximate occupancy for any size. Unlike the formula, it knows that a full ward's mix lags."""
    admitted = traffic.admitted(thresholds)
    leaving = mean_mix(admitted, traffic.stays) @ (1 / traffic.stays)
    return birth_and_death(admitted.sum(axis=1), leaving * np.arange(1, len(leaving) + 1), thresholds[0])
