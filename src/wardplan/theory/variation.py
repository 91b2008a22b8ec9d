"""How arrivals vary beyond Poisson chance: between days, in runs of days, and within a day."""

import numpy as np

from wardplan.theory.arrays import Floats

STRETCH = 6
"""The hours for which a part of a day stays busier or quieter than the rest of it."""
LONGEST_RUNS, MOST_WITHIN_A_DAY = 0.95, 0.2
FOUR_IN_FIVE = 1.2816
"""The standard deviations each way within which a normal value falls four times in five."""

_BEYOND_CHANCE = 0.05
_BLOCK = 4  # hours in which the parts of a day are counted


def variance_of_mean(runs: float, days: int) -> float:
    """Of the mean of successive days, each with variance 1 and the correlation `runs` with the next."""
    apart = np.arange(1, days)
    return float(days + 2 * (days - apart) @ runs**apart) / days**2


def _by_chance(statistic: float, freedom: float) -> bool:
    from scipy.special import chdtrc

    return bool(freedom <= 0 or chdtrc(freedom, statistic) > _BEYOND_CHANCE)


def between_days(counts: Floats, levels: Floats, doubt: float = 0.0) -> tuple[float, float]:
    """The coefficient of variation of a daily factor, and its correlation from one day to the next.

    Both tables are [week, weekday], with NaN for days to leave out. `levels` are in any unit, and `doubt`
    is their own relative variance, which a fit to these same counts has taken from the days. The
    correlation is the one that makes seven days together vary as they did.
    """
    seen = ~np.isnan(counts * levels)
    counts, levels = np.where(seen, counts, 0.0), np.where(seen, levels, 0.0)
    means = (levels * counts.sum(axis=0) / levels.sum(axis=0).clip(1e-9)).ravel()
    freedom = np.resize(1 - 1 / seen.sum(axis=0).clip(1), len(means)) * (means > 0)
    off = counts.ravel() - means
    if _by_chance(float((off**2 / means.clip(1e-9)).sum()), freedom.sum()):
        return 0.0, 0.0
    daily = max(float((off**2 - freedom * means).sum() / (freedom * means**2).sum()), 0.0) + doubt
    off_in_week, in_week = (np.convolve(values, np.ones(7)) for values in (off, means))
    weekly = float((off_in_week**2 - in_week + doubt * in_week**2).sum())
    choices, apart = np.linspace(0, LONGEST_RUNS, 96), np.abs(np.arange(-6, 7))
    pairs = np.array([(7 - days) * means[days:] @ means[: len(means) - days] for days in apart])
    runs = np.interp(weekly, daily * choices[:, None] ** apart @ pairs, choices)
    return daily**0.5, float(runs) if daily else 0.0


def within_days(counts: Floats) -> float:
    """The coefficient of variation of a factor for each `STRETCH`, from counts [week, weekday, hour].

    The stretches start at any hour and leave the day's total as it is. Days to leave out are all zero.
    """
    hours = np.arange(24)
    together = np.maximum(1 - np.abs(hours[:, None] - hours) / STRETCH, 0)
    blocks = (hours // _BLOCK == np.arange(24 // _BLOCK)[:, None]).astype(float)
    statistic = freedom = effect = 0.0
    for days in counts.swapaxes(0, 1):
        days = days[days.any(axis=1)]
        if len(days) < 2:
            continue
        shape, totals = days.sum(axis=0) / days.sum(), days.sum(axis=1)
        parts = blocks[blocks @ shape > 0]
        expected = np.outer(totals, parts @ shape)
        statistic += float(((days @ parts.T - expected) ** 2 / expected).sum())
        freedom += (len(days) - 1) * (len(parts) - 1)
        pull = (parts * shape) @ (np.eye(24) - shape)
        effect += float(((pull @ together * pull).sum(axis=1) / (parts @ shape)).sum()) * totals[1:].sum()
    if _by_chance(statistic, freedom):
        return 0.0
    return min((max(statistic - freedom, 0.0) / effect) ** 0.5, MOST_WITHIN_A_DAY)
