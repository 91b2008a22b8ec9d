"""The parts of a model that records give directly: triage, admission, the wait for a bed, and patience."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from wardplan.files.records.observed import Visits, means, standard_error
from wardplan.model.clock import DAY
from wardplan.planners.calibrate.history import History
from wardplan.planners.fit.delays import Rush
from wardplan.planners.fit.times import fit_time
from wardplan.theory.arrays import Flags, Floats, Ints

_ENOUGH = 30
_FEWEST_LEAVERS = 5
_HARMONICS = 3
_SLIP = 20  # a time of so many 95th percentiles is taken for a slip in a date
_STRICT, _CONTESTS = 0.04, 100
_TRIAGE = 20.0  # minutes after which a patient with no time of triage is surely in the queue


@dataclass(frozen=True)
class Delay:
    keys: dict[str, Any]
    """The `time` of its step, and `by_hour` if the hour matters."""
    mean: float
    error: float
    """The standard error of the mean."""


@dataclass(frozen=True)
class Patience:
    """A lognormal time, by the mean and sd of its logarithm."""

    centre: float
    spread: float

    def moments(self, factor: float = 1.0) -> tuple[float, float]:
        mean = factor * math.exp(self.centre + self.spread**2 / 2)
        return mean, mean * math.sqrt(math.expm1(self.spread**2))


@dataclass(frozen=True)
class Measured:
    """`None` stands for what the records do not tell. Lists have a value for each type."""

    triage: Delay | None
    slow_to_call: bool
    """Whether hardly anyone is seen straight after triage, as some would be if only staff held them up."""
    admitted: list[float] | None
    bed_wait: Delay | None
    patience: list[Patience | None]
    priorities: list[int] | None
    """Where the more urgent always go first."""
    opening: str | None
    rush: Rush | None


def _by_hour(minutes: Floats, hours: Ints) -> Floats | None:
    """Smooth factors with a mean of 1, or `None` unless the hour matters beyond doubt."""
    angles = 2 * np.pi * np.outer(np.arange(DAY), np.arange(1, _HARMONICS + 1)) / DAY
    waves = np.column_stack([np.ones(DAY), np.cos(angles), np.sin(angles)])
    counts, relative = np.bincount(hours, minlength=DAY), minutes / minutes.mean()
    found, root = np.nan_to_num(means(relative, hours, DAY), nan=1.0), np.sqrt(counts + 0.5)
    smooth = waves @ np.linalg.lstsq(waves * root[:, None], found * root)[0]
    noise = relative.var() + 1e-12
    # Sharp steps, such as beds that come free after the morning round, are kept as they are.
    factors = (
        found if counts @ (found - smooth) ** 2 / noise > 3 * DAY and counts.min() >= _ENOUGH else smooth
    )
    matters = counts @ (factors - 1) ** 2 / noise > 2 * DAY and np.ptp(factors) > 0.15
    return np.maximum(factors, 0.05).round(2) if matters else None


def _delay(minutes: Floats, starts: Floats) -> Delay | None:
    """From how long each took and when it began. `None` with too few, or if it takes no time."""
    known = ~np.isnan(minutes)
    if known.sum() < _ENOUGH or not np.nanmean(minutes) >= 0.5:
        return None
    known &= minutes <= _SLIP * max(np.nanquantile(minutes, 0.95), np.nanmean(minutes))
    minutes, hours = minutes[known], (starts[known] // 60).astype(np.int64) % DAY
    mean, error = float(minutes.mean()), standard_error(minutes, starts[known])
    if (factors := _by_hour(minutes, hours)) is None:
        return Delay({"time": fit_time(minutes)[1]}, mean, error)
    time = fit_time((minutes / factors[hours]).round(1))[1]
    return Delay({"time": time, "by_hour": factors.tolist()}, mean, error)


def _in_queue_from(visits: Visits) -> Floats | None:
    """Minutes from arrival to triage, or to being seen if that came first."""
    if visits.triaged is None or visits.seen is None:
        return visits.triaged
    return np.where(visits.seen < visits.triaged, visits.seen, visits.triaged)


def _censored_lognormal(left: Floats, stayed: Floats, spread: float | None) -> Patience:
    """Those who were seen were at least as patient as their wait."""
    (gone, leavers), (waited, stayers) = (
        np.unique(np.log(np.maximum(times, 1).round()), return_counts=True) for times in (left, stayed)
    )

    def misfit(point: Floats) -> float:
        centre, sd = point
        density = -0.5 * ((gone - centre) / sd) ** 2 - np.log(sd)
        return -float(leavers @ density + stayers @ log_ndtr((centre - waited) / sd)) / len(left)

    bounds = [(1.0, 9.0), (0.2, 1.5) if spread is None else (spread, spread)]
    best = minimize(misfit, [gone.max(), spread or 0.8], bounds=bounds, method="L-BFGS-B")
    return Patience(*map(float, best.x))


def _patience(visits: Visits, kinds: Ints, types: int) -> list[Patience | None]:
    """For each type, or `None` if too few of it ever left. Calibration scales these to the share who do."""
    if visits.unseen is None or visits.unseen.sum() < _FEWEST_LEAVERS:
        return [None] * types
    # Without times of being seen, a third of a stay is only a place to start from.
    waits = visits.full_stay / 3 if visits.seen is None else visits.seen
    left = np.where(visits.unseen, visits.stay, np.nan)
    if np.isnan(left).all():
        left = np.where(visits.unseen, 2 * np.nanmean(waits), np.nan)
    spread = _censored_lognormal(left[~np.isnan(left)], waits[~np.isnan(waits)], None).spread
    found: list[Patience | None] = []
    for kind in range(types):
        gone, stayed = (times[(kinds == kind) & ~np.isnan(times)] for times in (left, waits))
        own = None if len(gone) >= 2 * _ENOUGH else spread
        found.append(_censored_lognormal(gone, stayed, own) if len(gone) >= _FEWEST_LEAVERS else None)
    return found


def _strict_order(visits: Visits, kinds: Ints, types: int) -> list[int] | None:
    """Each type's priority, if one is hardly ever seen while a more urgent one waits."""
    if visits.seen is None or types == 1:
        return None
    queued = _in_queue_from(visits)
    joined = visits.arrived + (_TRIAGE if queued is None else np.nan_to_num(queued, nan=_TRIAGE)) + 1
    called = visits.arrived + visits.seen
    ranks = np.argsort(np.argsort(np.nan_to_num(means(visits.seen, kinds, types), nan=np.inf)))
    rank, ended = ranks[kinds], called - 1
    if visits.unseen is not None:
        ended = np.where(visits.unseen, visits.arrived + visits.stay - 1, ended)

    def anyone_waits(among: Any) -> Any:
        among = among & (ended > joined)
        come, gone = (
            np.searchsorted(np.sort(times[among]), called, side="right") for times in (joined, ended)
        )
        return come > gone

    contests = upsets = 0
    for level in range(1, types):
        contested = anyone_waits(rank < level) & ~np.isnan(called)
        upsets += (contested & (rank == level)).sum()
        contests += (anyone_waits(rank == level) & (rank < level) & ~np.isnan(called)).sum()
    return (ranks + 1).tolist() if contests >= _CONTESTS and upsets < _STRICT * contests else None


def measure(history: History, weeks: Flags, opening: str | None, rush: Rush | None) -> Measured:
    """From the visits of some weeks."""
    chosen, types = weeks[history.weeks], len(history.types)
    visits, kinds = history.visits.of(chosen), history.kinds[chosen]
    queued, admitted, bed_wait, slow = _in_queue_from(visits), None, None, False
    if queued is not None and visits.seen is not None and not np.isnan(visits.seen - queued).all():
        slow = bool(np.nanquantile(visits.seen - queued, 0.03) > 1)
    if visits.admitted is not None:
        among_seen = np.where(np.isnan(visits.full_stay), np.nan, visits.admitted)
        admitted = np.nan_to_num(means(among_seen, kinds, types)).tolist()
        if visits.decided is not None:
            waits = np.where(visits.admitted, visits.stay - visits.decided, np.nan)
            bed_wait = _delay(waits, visits.arrived + visits.decided)
    return Measured(
        triage=None if queued is None else _delay(queued, visits.arrived),
        slow_to_call=slow,
        admitted=admitted,
        bed_wait=bed_wait,
        patience=_patience(visits, kinds, types),
        priorities=_strict_order(visits, kinds, types),
        opening=opening,
        rush=rush,
    )
