"""The risk as a manager meets it: one period, in which the forecast is too high or too low throughout."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wardplan.model.clock import WEEK
from wardplan.model.rota import Staffing
from wardplan.planners.basis.spread import Range
from wardplan.planners.prospects.counting import misses, share_of
from wardplan.simulation.department.arrivals import Block, log_spread
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import in_threads
from wardplan.theory.arrays import Floats

MONTH = 4
"""Weeks"""
_OPS, _MOST_OPS, _OPS_IN_A_BLOCK = 6e6, 1e8, 1e6
_FEWEST, _MOST = 12, 200  # futures


@dataclass(frozen=True)
class Risk:
    """Shares are of the first target."""

    futures: int
    """The number of times that the whole period was simulated"""
    low: float
    high: float
    """The period's own share falls between these 4 times in 5."""
    period_misses: float
    month_misses: float | None
    """The chance that a given four weeks miss the target, if the period is that long"""
    bad_week: float
    """One week in ten is below this."""
    by_week: tuple[float, ...]
    steepness: float
    """Misses rise by this many percent for each percent more arrivals."""


def assess_risk(
    simulator: Simulator, staffing: Staffing, outcome: Outcome, real: Range | None
) -> Risk | None:
    """Each future holds one level for the whole period, at evenly spaced quantiles of the error.

    With the range of the `real` share, the model's own error is added to each.
    """
    from scipy.special import ndtri

    if (forecast := simulator.department.forecast) is None or not simulator.department.target:
        return None
    weeks = max(round(forecast.days / 7), 1)
    ops = 7 * weeks * simulator.ops_a_day
    if _FEWEST * ops > _MOST_OPS:
        return None
    futures, spread = int(np.clip(_OPS / ops, _FEWEST, _MOST)), log_spread(forecast.error)
    errors = ndtri((np.arange(futures) + 0.5) / futures)
    factors = np.exp(spread * errors / errors.std() - spread**2 / 2)
    levels = np.outer(factors, forecast.by_week[:weeks]) / forecast.per_day
    counts = _weekly_misses(simulator, staffing, levels, outcome.warm_up_days)

    # The long run knows the mean better than these futures do, which add the spread about it.
    drawn = 1 - float(share_of(counts.sum(axis=(0, 1))))
    if drawn:
        missed = counts[..., 1] * np.clip((1 - outcome.share.estimate) / drawn, 0.5, 2)
        counts[..., 1] = np.minimum(missed, counts[..., 0])

    def shares(of: Floats) -> Floats:
        return real.in_reality(share_of(of), outcome.share.estimate) if real else share_of(of)

    wanted, periods = outcome.targets[0].target.share, shares(counts.sum(axis=1))
    months = sliding_window_view(counts, min(MONTH, weeks), axis=1).sum(axis=-1)
    low, high = np.quantile(periods, [0.1, 0.9], method="hazen").tolist()
    return Risk(
        futures=futures,
        low=low,
        high=high,
        period_misses=float((periods < wanted).mean()),
        month_misses=float((shares(months) < wanted).mean()) if weeks >= MONTH else None,
        bad_week=float(np.quantile(shares(counts), 0.1)),
        by_week=tuple(share_of(counts.sum(axis=0)).tolist()),
        steepness=_steepness(np.log(levels), 1 - share_of(counts)),
    )


def _weekly_misses(simulator: Simulator, staffing: Staffing, levels: Floats, warm_up: int) -> Floats:
    """[future, week, judged | missed]"""
    weeks, longest = levels.shape[1], simulator.days_for(_OPS_IN_A_BLOCK) // 7
    blocks = [
        Block(7 * (future * weeks + first), 7 * len(part), warm_up, warm_up, tuple(part))
        for future, own in enumerate(levels.tolist())
        for first in range(0, weeks, longest)
        for part in [own[first : first + longest]]
    ]
    stream, schedule = simulator.sample("futures", 7, 0).stream, simulator.schedule(staffing)

    def count(block: Block) -> Floats:
        run = simulator.runner(simulator.trace(block, stream))
        run.run(schedule)
        return misses(
            simulator, run, run.trace.spans["hour_from"][0] + WEEK * np.arange(len(block.levels) + 1)
        )

    return np.concatenate(list(in_threads(count, blocks, simulator.settings, ""))).reshape(*levels.shape, 2)


def _steepness(logs: Floats, missed: Floats) -> float:
    """The mean slope over the mean, which for normal `logs` is a covariance (Stein's lemma)."""
    scale = float(logs.var() * missed.mean())
    return max(float(((logs - logs.mean()) * missed).mean()) / scale, 0.0) if scale > 1e-12 else 0.0
