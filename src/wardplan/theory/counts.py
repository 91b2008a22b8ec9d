"""Statistics of counted arrivals."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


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
