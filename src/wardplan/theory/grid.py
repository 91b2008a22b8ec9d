"""The day cut into periods within which no allowed shift starts or ends."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from wardplan.theory.arrays import Floats, Ints


@dataclass(frozen=True)
class Grid:
    """Periods of a day, by the minute at which each starts. They are its hours, unless shifts split them."""

    edges: tuple[int, ...] = tuple(range(0, 1440, 60))

    @classmethod
    def of(cls, patterns: Iterable[tuple[float, float]]) -> Self:
        """For shifts given as a start and a length, in hours."""
        ends = {round(60 * end) % 1440 for start, hours in patterns for end in (start, start + hours)}
        return cls(tuple(sorted(ends.union(cls.edges))))

    def __len__(self) -> int:
        return len(self.edges)

    def starts(self, days: int) -> Ints:
        """The minute at which each period of so many days starts."""
        return (1440 * np.arange(days)[:, None] + self.edges).ravel()

    def hours(self, days: int) -> Floats:
        """How long each lasts."""
        return np.diff(self.starts(days), append=1440 * days) / 60

    def spread(self, hourly: ArrayLike) -> Any:
        """Values for each hour, along the last axis, as values for each period."""
        values = np.asarray(hourly)
        return values[..., self.starts(values.shape[-1] // 24) // 60]

    def fewest(self, levels: Ints) -> Ints:
        """The least of each hour's periods, along the last axis."""
        on_the_hour = np.flatnonzero(self.starts(levels.shape[-1] // len(self)) % 60 == 0)
        return np.minimum.reduceat(levels, on_the_hour, axis=-1)

    def span(self, start: float, hours: float) -> tuple[int, int]:
        """A shift as its first period and its number of periods."""
        first, (days, end) = self.edges.index(round(60 * start)), divmod(round(60 * (start + hours)), 1440)
        return first, days * len(self) + self.edges.index(end) - first

    def pattern(self, first: int, periods: int) -> tuple[float, float]:
        """The start and length in hours of a `span`."""
        days, last = divmod(first + periods, len(self))
        return self.edges[first] / 60, (1440 * days + self.edges[last] - self.edges[first]) / 60


HOURS = Grid()
