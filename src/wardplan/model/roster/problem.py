"""A rostering problem in days and minutes. Users' files and benchmark instances both become one.

Days count from 0, and a *line* is one person's shift on each day, by its place in `Problem.shifts`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wardplan import limits
from wardplan.model.clock import DAY_MINUTES
from wardplan.model.roster.rules import Rules

OFF = 0
"""In a line, a day on which no shift starts."""
HISTORY = 7 * (limits.ROSTER_WEEKENDS_RUNNING + 1)
"""No rule looks further back than so many days."""

_NIGHT_HOURS = ((-60, 6 * 60), (23 * 60, 30 * 60))
_NIGHT_MINUTES = 180


def is_night(start: int, minutes: int) -> bool:
    """Whether three hours or more lie between 23:00 and 06:00."""
    inside = (min(start + minutes, last) - max(start, first) for first, last in _NIGHT_HOURS)
    return sum(max(part, 0) for part in inside) >= _NIGHT_MINUTES


@dataclass(frozen=True)
class ShiftType:
    """A shift of one staff group, on whatever day. `start` is minutes after midnight."""

    name: str
    start: int
    minutes: int
    staff: str = ""
    night: bool = False
    bars: frozenset[int] = frozenset()
    """The shifts that may not be worked on the next day."""

    @property
    def end(self) -> int:
        return self.start + self.minutes

    @property
    def overnight(self) -> bool:
        return self.end > DAY_MINUTES

    @property
    def part_of_day(self) -> Literal["early", "day", "late", "night"]:
        if self.night:
            return "night"
        return "late" if self.start >= 14 * 60 else "early" if self.end <= 17 * 60 else "day"


DAY_OFF = ShiftType("off", 0, 0)


class Duty(NamedTuple):
    """A shift on the day on which it starts."""

    day: int
    shift: int


class Request(NamedTuple):
    """A wish for or against one shift on one day, and the penalty if it is not granted."""

    day: int
    shift: int
    wanted: bool
    weight: int


class Band(NamedTuple):
    """The totals that count as a fair share. Each `step` beyond them costs more than the last."""

    low: int
    high: int
    step: int = 1


class Shares(NamedTuple):
    minutes: Band
    nights: Band
    weekends: Band


@dataclass(frozen=True)
class Worker:
    """One person, and all that binds their line."""

    name: str
    rules: Rules
    shifts: frozenset[int]
    """The shifts of their staff groups."""
    most_minutes: int
    least_minutes: int = 0
    most_of: Mapping[int, int] = field(default_factory=dict)
    """The most of each shift, where there is a limit."""
    no_nights: bool = False
    leave: frozenset[int] = frozenset()
    requests: tuple[Request, ...] = ()
    shares: Shares | None = None
    pinned: Mapping[int, int] = field(default_factory=dict)
    """The shift that must be worked on a day, or `OFF`."""
    before: tuple[Duty, ...] = ()
    """What they worked before day 0."""
    previous: Mapping[int, int] = field(default_factory=dict)
    """An earlier roster's shift, or `OFF`, on each day that it shares with this one."""


@dataclass(frozen=True)
class Weights:
    """The penalty for each thing that a roster should avoid, apart from gaps and requests."""

    change: int = 0
    """A day that differs from the previous roster's."""
    unfair: int = 0
    """The first step beyond a fair share. The second costs twice this, and so on up to `STEEPEST`."""
    lone_day: int = 0
    """One day on between days off, or one day off between days on."""
    unlike: int = 0
    """A shift that differs from the day before's."""
    bunched: int = 0
    """Each pair of gaps that one group has on one day."""


STEEPEST = 10


@dataclass(frozen=True, eq=False)
class Cover:
    """By day and shift: the people `wanted`, and the penalty for each one `under` or `over` that."""

    wanted: NDArray[np.int64]
    under: NDArray[np.int64]
    over: NDArray[np.int64]
    steeper: NDArray[np.int64]
    """How much more each missing person costs than the last, which spreads gaps thinly."""
    only_wanted: bool = False
    """Whether a shift does not exist on a day when nobody is wanted on it."""


@dataclass(frozen=True, eq=False)
class Problem:
    """`shifts[OFF]` is `DAY_OFF`. `weekday` is that of day 0, with 0 for Monday."""

    shifts: tuple[ShiftType, ...]
    workers: tuple[Worker, ...]
    cover: Cover
    weekday: int = 0
    weights: Weights = Weights()

    @property
    def days(self) -> int:
        return len(self.cover.wanted)
