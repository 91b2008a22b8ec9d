"""Drawing times with numpy, for simulations that do not go through the department's trace."""

import math

import numpy as np

from wardplan.model.times import Time
from wardplan.theory.arrays import Floats

LEAST_SPREAD = 1e-6
"""Of a gamma distribution, over its mean. The shape overflows as the spread vanishes."""


def lognormal_parameters(mean: float, sd: float) -> tuple[float, float]:
    """The mean and sd of the logarithm, from those of the time itself."""
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


def gamma_parameters(mean: float, sd: float) -> tuple[float, float]:
    """The shape and scale."""
    relative_variance = max(sd / mean, LEAST_SPREAD) ** 2
    return 1 / relative_variance, mean * relative_variance


def draw_times(time: Time, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
    """Independent draws of a time, in minutes."""
    values = time.parameters
    match time.kind:
        case "fixed":
            return np.full(size, values[0])
        case "exponential":
            return rng.exponential(values[0], size)
        case "lognormal":
            return rng.lognormal(*lognormal_parameters(values[0], values[1]), size)
        case "gamma":
            return rng.gamma(*gamma_parameters(values[0], values[1]), size)
        case "triangular":
            return rng.triangular(values[0], values[1], values[2], size)
        case "sample":
            return rng.choice(np.array(values), size)
        case "normal":
            drawn = rng.normal(values[0], values[1], size)
            while (negative := drawn < 0).any():
                drawn[negative] = rng.normal(values[0], values[1], int(negative.sum()))
            return drawn
