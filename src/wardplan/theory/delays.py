"""Distributions of time, as weighted points and as spectra on a grid.

In a spectrum, a sum of independent times is a product and a loop is a geometric series. Its first entry is
taken at a frequency so low that the real part is the total chance, and the imaginary part gives the mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from wardplan.theory.arrays import Floats

Spectrum = NDArray[np.complex128]

_LOWEST = 1e-30
_DAMPING = 14.0  # what wraps round a one-way grid shrinks by e^-14, and rounding errors grow by as much
_SCORES = np.linspace(-7.0, 7.0, 8001)


@dataclass(frozen=True, eq=False)
class Points:
    """A distribution: times in minutes, and the chance of each."""

    times: Floats
    chances: Floats

    @property
    def mean(self) -> float:
        return float((self.times * self.chances).sum())


@lru_cache(maxsize=256)
def points(shape: str, parameters: tuple[float, ...], mean: float) -> Points:
    """A time of a named shape, as quantiles that keep its mean exactly."""
    if shape in ("fixed", "sample"):
        times = np.array(parameters if shape == "sample" else [mean])
        return Points(times, np.full(len(times), 1 / len(times)))
    times, chances = _quantiles(shape, parameters), np.exp(-(_SCORES**2) / 2)
    chances /= chances.sum()
    return Points(times * mean / Points(times, chances).mean, chances)


def _quantiles(shape: str, parameters: Sequence[float]) -> Floats:
    from scipy.special import gammainccinv, ndtr, ndtri

    above = ndtr(-_SCORES)
    if shape == "exponential":
        return -np.log(above)
    if shape == "triangular":
        low, mode, high = parameters
        rising = low + np.sqrt((1 - above) * (high - low) * (mode - low))
        return np.where(rising < mode, rising, high - np.sqrt(above * (high - low) * (high - mode)))
    mean, sd = parameters
    if shape == "lognormal":
        return np.exp(_SCORES * np.sqrt(np.log1p((sd / mean) ** 2)))
    if shape == "gamma":
        return gammainccinv((mean / sd) ** 2, above)
    return np.maximum(mean - sd * ndtri(above * ndtr(mean / sd)), 0.0)


def chance_of(spectrum: Spectrum) -> float:
    return float(spectrum[0].real)


def minutes_of(spectrum: Spectrum) -> float:
    """The mean time multiplied by the total chance."""
    return float(spectrum[0].imag / _LOWEST)


def lowest(chance: float, minutes: float) -> complex:
    """The first entry of a spectrum, from its `chance_of` and `minutes_of`."""
    return complex(chance, minutes * _LOWEST)


@dataclass(frozen=True)
class Grid:
    """`size` instants, `step` minutes apart. Later times wrap round if it is `cyclic`, and else fall off."""

    step: float
    size: int
    cyclic: bool

    @cached_property
    def _fading(self) -> Floats:
        return np.exp(np.arange(self.size) * (0.0 if self.cyclic else -_DAMPING / self.size))

    @property
    def at_once(self) -> Spectrum:
        """The spectrum of no time at all."""
        return np.ones(self.size // 2 + 2, complex)

    def spectrum(self, time: Points) -> Spectrum:
        """Each point is shared between the instants on either side of it, which keeps the mean."""
        whole, part = np.divmod(time.times / self.step, 1.0)
        instants = np.r_[whole, whole + 1]
        instants = instants % self.size if self.cyclic else np.minimum(instants, self.size)
        shared = np.r_[time.chances * (1 - part), time.chances * part]
        chances = np.bincount(instants.astype(np.intp), shared, self.size)[: self.size]
        return np.r_[lowest(time.chances.sum(), time.mean), np.fft.rfft(chances * self._fading)]

    def cumulative(self, spectrum: Spectrum) -> Floats:
        """The chance of a time up to each instant."""
        return np.cumsum(np.fft.irfft(spectrum[1:], self.size) / self._fading)
