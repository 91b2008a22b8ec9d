"""The mean number busy with unlimited staff: arrivals convolved with what one patient holds (Eick et al.).

`rates` are arrivals a minute in each step of the cycle, and `held` is a spectrum of starts less ends.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.theory.arrays import Floats
from wardplan.theory.delays import Grid, Spectrum, minutes_of

_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class Load:
    """The number busy at the start and end of each step, with a row for each hour.

    `late` is the work left at closing, in hours, under the last open hour.
    """

    starts: Floats
    ends: Floats
    late: Floats

    def __add__(self, other: "Load") -> "Load":
        return Load(self.starts + other.starts, self.ends + other.ends, self.late + other.late)

    def mean(self) -> Floats:
        return _cleaned((self.starts + self.ends).mean(axis=1) / 2 + self.late)

    def peak(self) -> Floats:
        return np.maximum(_cleaned(np.maximum(self.starts, self.ends).max(axis=1)), self.mean())


def _cleaned(load: Floats) -> Floats:
    """Without the rounding errors of the transforms, which would call for a person where there is no work."""
    return np.where(load > _NEGLIGIBLE, load, 0.0)


def no_load(hours: int, step: float) -> Load:
    nothing = np.zeros((hours, round(60 / step)))
    return Load(nothing, nothing, np.zeros(hours))


def round_the_clock(rates: Floats, held: Spectrum, grid: Grid) -> Load:
    """The load once the cycle has repeated for ever, on a cyclic grid that spans it."""
    holding = grid.cumulative(held) * grid.step
    holding += (-minutes_of(held) - holding.sum()) / grid.size  # whole turns of the cycle
    ends = np.fft.irfft(np.fft.rfft(rates) * np.fft.rfft(holding), grid.size)
    shape = (-1, round(60 / grid.step))
    return Load(
        np.roll(ends, 1).reshape(shape), ends.reshape(shape), np.zeros(round(grid.size * grid.step / 60))
    )


def day_by_day(rates: Floats, held: Spectrum, grid: Grid, openings: Sequence[tuple[int, int]]) -> Load:
    """The load where each opening, a minute of the cycle and a length, starts empty. The grid is one-way."""
    an_hour, cumulative = round(60 / grid.step), grid.cumulative(held)
    starts, ends, late = np.zeros(len(rates)), np.zeros(len(rates)), np.zeros(len(rates) // an_hour)
    for opens, length in openings:
        steps = round(length / grid.step)
        holding = np.fft.rfft(cumulative[:steps] * grid.step, 2 * steps)
        day = (round(opens / grid.step) + np.arange(steps)) % len(rates)
        ends[day] = np.fft.irfft(np.fft.rfft(rates[day], 2 * steps) * holding)[:steps]
        starts[day[1:]] = ends[day[:-1]]
        left = -minutes_of(held) * rates[day].sum() - (starts[day] + ends[day]).sum() / 2
        late[day[-1] // an_hour] = left / an_hour
    return Load(starts.reshape(-1, an_hour), ends.reshape(-1, an_hour), late)
