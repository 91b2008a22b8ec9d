"""Random numbers for the kernels that draw patients.

Every random number is a hash of where it is used (the hour, the patient within it, the task), not the
next of a sequence. So a patient is the same whatever the rota, the warm-up, the threads or other tasks.

What a seed means rests on these functions, so they do not change. That is why kernels in other files may
share them, although numba's cache would miss an edit here.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wardplan.simulation.compiled import helper, kernel, outlined

FULL = -1
"""Returned when the arrays given were too short."""

_LOGARITHMS = np.array([(1 / x, math.log(x)) for x in 1 + (np.arange(256) + 0.5) / 256])
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@helper
def branch(key: Any, index: Any) -> Any:
    """The key for the `index`th use of `key`: Steele, Lea and Flood's SplitMix64."""
    z = np.uint64(key) + (np.uint64(index) + np.uint64(1)) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@helper
def uniform(key: Any) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(key >> np.uint64(12))) + 0.5) * 2.0**-52


@helper
def exponential(key: Any) -> float:
    """Minus the logarithm of `uniform(key)`, to 13 places: a table and a series beat the library call."""
    bits = np.float64(uniform(key)).view(np.int64)
    row = _LOGARITHMS[bits >> 44 & 255]
    rest = np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64) * row[0] - 1
    series = rest - rest * rest * (1 / 2 - rest * (1 / 3 - rest / 4))
    return (1023 - (bits >> 52)) * math.log(2) - row[1] - series


@helper
def normal(key: Any) -> float:
    return math.sqrt(-2 * math.log(uniform(key))) * math.cos(2 * math.pi * uniform(branch(key, 0)))


@outlined
def gamma(shape: float, key: Any) -> float:
    """Marsaglia and Tsang's method, with scale 1."""
    boost = uniform(key) ** (1 / shape) if shape < 1 else 1.0
    d, attempt = shape + (2 / 3 if shape < 1 else -1 / 3), 0
    while True:
        attempt += 2
        x = normal(branch(key, attempt))
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(uniform(branch(key, attempt + 1))) < x * x / 2 + d - d * v + d * math.log(v):
            return d * v * boost


@kernel
def _number_keys(keys: Any, key: Any, first: int) -> None:
    """Fill `keys` with the keys numbered from `first` in a stream."""
    for index in range(len(keys)):
        keys[index] = branch(key, first + index)


def numbered_keys(stream: int, first: int, count: int) -> NDArray[np.uint64]:
    keys = np.empty(count, np.uint64)
    _number_keys(keys, np.uint64(stream), first)
    return keys
