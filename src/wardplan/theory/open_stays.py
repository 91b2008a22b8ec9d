"""Stays that had not ended when the records were taken. Each lasted at least as long as it had by then."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_ndtr, ndtr

from wardplan.theory.arrays import Flags, Floats

_FITTED = 5_000
_GOLDEN = (5**0.5 - 1) / 2


def _lognormal(ended: Floats, ages: Floats) -> tuple[float, float, float]:
    """The centre and spread of log stays, and the share of ends that were simply never entered."""
    logs, waited = np.log(np.maximum(ended, 1)), np.log(np.maximum(ages, 1))
    stride = len(logs) // _FITTED + 1
    logs = np.sort(logs)[stride // 2 :: stride]

    def misfit(guess: Floats) -> float:
        centre, spread, lost = guess[0], 0.05 + np.exp(guess[1]), expit(guess[2])
        known = np.log1p(-lost) - np.log(spread) - ((logs - centre) / spread) ** 2 / 2
        unknown = np.log(lost + (1 - lost) * ndtr((centre - waited) / spread))
        return float(-stride * known.sum() - unknown.sum())

    start = [logs.mean(), np.log(logs.std() + 0.1), -4.0]
    best = minimize(misfit, start, method="L-BFGS-B", bounds=[(0, 18), (-5, 1), (-20, 5)]).x
    return float(best[0]), float(0.05 + np.exp(best[1])), float(expit(best[2]))


def still_open(ended: Floats, ages: Floats) -> Flags:
    """Of stays with no end, begun `ages` ago, those likelier to go on than to have lost their end."""
    centre, spread, lost = _lognormal(ended, ages)
    return (1 - lost) * ndtr((centre - np.log(np.maximum(ages, 1))) / spread) > lost


def _mean_beyond(ages: Floats, centre: float, spread: float) -> Floats:
    standard = (centre - np.log(np.maximum(ages, 1))) / spread
    return np.exp(centre + spread**2 / 2 + log_ndtr(standard + spread) - log_ndtr(standard))


def completed(ended: Floats, ages: Floats) -> Floats:
    """A likely length for each open stay, such that all stays together have Kaplan and Meier's mean.

    Nothing in the records tells of stays beyond the longest that ended, so those follow a lognormal.
    """
    times = np.unique(ended)
    at_risk = sum(len(part) - np.searchsorted(np.sort(part), times) for part in (ended, ages))
    staying = np.cumprod(1 - np.unique(ended, return_counts=True)[1] / at_risk)
    centre, spread, _ = _lognormal(ended, ages)
    beyond = _mean_beyond(np.maximum(ages, times[-1]), centre, spread)
    longest = ages >= times[-1]
    if staying[-1] > 0:
        times, staying = np.append(times, beyond[longest].mean()), np.append(staying, 0.0)
    chances = -np.diff(staying, prepend=1.0)
    first = np.minimum(np.searchsorted(times, ages, side="right"), len(times) - 1)
    left, total = (np.cumsum(values[::-1])[::-1][first] for values in (chances, chances * times))
    means = np.where(longest, beyond, total / left)
    # Evenly spread draws keep the shape, and are then stretched to keep the mean.
    levels = left * ((np.argsort(np.argsort(ages)) + 0.5) * _GOLDEN % 1)
    drawn = np.where(longest, beyond, times[np.searchsorted(-staying, -levels)])
    return ages + (drawn - ages) * (means - ages).sum() / max((drawn - ages).sum(), 1e-9)
