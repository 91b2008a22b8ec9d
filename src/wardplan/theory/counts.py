"""Statistics of counted arrivals."""

import numpy as np

from wardplan.theory.arrays import Floats, Ints


def extra_variation(counts: Floats, groups: Ints) -> float:
    """The coefficient of variation of a daily factor, beyond Poisson chance and the mean of each group.

    A Poisson count whose mean m is multiplied by such a factor has the variance m + (cv m)^2.
    """
    sizes = np.bincount(groups)
    means = (np.bincount(groups, counts) / np.maximum(sizes, 1))[groups]
    freedom = 1 - 1 / sizes[groups]
    scale = float((freedom * means**2).sum())
    excess = float(((counts - means) ** 2 - freedom * means).sum())
    return (max(excess, 0.0) / scale) ** 0.5 if scale else 0.0


def beyond_chance(counts: Floats, groups: Ints) -> bool:
    """Whether counts vary within their groups more than Poisson ones do (chi-square, 1 in 100)."""
    from scipy.special import chdtrc

    sizes = np.bincount(groups)
    means = (np.bincount(groups, counts) / np.maximum(sizes, 1))[groups]
    used = means > 0
    freedom = used.sum() - len(np.unique(groups[used]))
    return bool(freedom and chdtrc(freedom, ((counts - means)[used] ** 2 / means[used]).sum()) < 0.01)


def rate_bounds(counts: Floats, time: Floats, dispersion: Floats) -> tuple[Floats, Floats]:
    """Garwood's exact 95% interval for a rate, for counts `dispersion` times as variable as Poisson."""
    from scipy.special import gammaincinv  # slow to import, and reading arrivals does not need it

    events = counts / dispersion
    low = np.where(events > 0, gammaincinv(np.maximum(events, 1e-9), 0.025), 0.0)
    return low * dispersion / time, gammaincinv(events + 1, 0.975) * dispersion / time


def differ(table: Floats, dispersion: float = 1.0) -> bool:
    """Whether the rows of a table of counts have different shapes, beyond doubt (chi-square, 1 in 1,000)."""
    from scipy.special import chdtrc

    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return False
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    statistic = ((table - expected) ** 2 / np.maximum(expected, 1)).sum() / dispersion
    return bool(chdtrc((len(table) - 1) * (table.shape[1] - 1), statistic) < 0.001)


def trend(years: Floats, seasons: Ints, levels: Floats) -> tuple[float, float, int]:
    """The slope of log levels against years, with a constant for each season: slope, its error, freedom."""
    sizes = np.maximum(np.bincount(seasons), 1)
    x, y = (values - (np.bincount(seasons, values) / sizes)[seasons] for values in (years, np.log(levels)))
    freedom = len(years) - len(np.unique(seasons)) - 1
    if freedom < 1:
        return 0.0, 0.0, 0
    slope = float(x @ y / (x @ x))
    return slope, float(np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x))), freedom
