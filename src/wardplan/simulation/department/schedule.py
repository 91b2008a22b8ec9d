"""A rota as the kernel takes it: a list of changes of staff, whose last day or week repeats for ever."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import cast

import numpy as np

from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.rota import Staffing, are_shifts, cycle_of
from wardplan.model.shifts import Shift
from wardplan.simulation.department.kernel import layout
from wardplan.simulation.department.resources import Table
from wardplan.theory.arrays import Floats, Ints

UNLIMITED = 1_000_000
"""A head count at which nobody waits. A group of people is then run as a head count, at its best speed."""

_FOR_DELAYS = 2**31 - 1
_A_DAY, _A_WEEK = 60 * DAY, 60 * WEEK

_Spells = Counter[tuple[int, int]]
"""The people who work from each start for each length, in minutes."""
_Levels = list[tuple[int, int]]
"""From each minute on, the number on duty."""


@dataclass(frozen=True)
class Schedule:
    """It serves any department with the same groups and rooms, and the same groups `per_person`."""

    cycle: int
    """The hours by which results are counted"""
    entries: Table
    timetable: Table
    personal: tuple[bool, ...]
    """Whether each resource is run person by person"""
    levels: tuple[_Levels, ...]
    starts_a_day: float
    """The shifts that such people begin"""

    def on_duty(self, resource: int, times: Ints) -> Ints:
        """How many are on duty at each of these ticks, breaks or no."""
        begins, ends, period = (int(self.timetable[name][0]) for name in ("begins", "ends", "period"))
        times = np.where((begins <= times) & (times < ends), times, (times - ends) % period + ends - period)
        minutes, counts = np.array(self.levels[resource]).T
        return np.asarray(counts[np.searchsorted(minutes * layout.MINUTE, times, "right") - 1])

    @property
    def grain(self) -> int:
        """The most minutes, up to an hour, that divide every time at which a number on duty changes."""
        return math.gcd(60, *(minute for levels in self.levels for minute, _ in levels))

    def minutes_a_day(self) -> Floats:
        """The time on duty of each resource, on the average day of the part that repeats."""
        ends, step = int(self.timetable["ends"][0]), self.grain * layout.MINUTE
        times = np.arange(ends - int(self.timetable["period"][0]), ends, step)
        return np.array([_A_DAY * self.on_duty(at, times).mean() for at in range(len(self.levels))])

    def with_one_more(self, resource: int, starts: Ints, minutes: int) -> "Schedule":
        """With one more person from each of `starts`, which are minutes within the days `laid_out`."""
        times, counts = np.array(self.levels[resource]).T
        changes = np.unique(np.concatenate([times, starts, starts + minutes]))
        extra = np.searchsorted(starts, changes, "right") - np.searchsorted(
            starts + minutes, changes, "right"
        )
        counts = counts[np.searchsorted(times, changes, "right") - 1] + extra
        levels = list(self.levels)
        levels[resource] = list(zip(changes.tolist(), counts.tolist(), strict=True))

        repeated = int(self.timetable["first_repeated"][0])
        once, personal = self.entries[:repeated], self.personal[resource]
        added = np.zeros(len(starts if personal else changes), layout.ENTRY)
        added["at"], added["group"] = layout.MINUTE * (starts if personal else changes), resource
        added["length"], added["count"] = (layout.MINUTE * minutes, 1) if personal else (0, counts)
        kept = once if personal else once[once["group"] != resource]
        once = np.concatenate([kept, added[added["at"] < self.entries["at"][repeated]]])
        once = once[np.lexsort((once["group"], once["length"], once["at"]))]
        entries, timetable = np.concatenate([once, self.entries[repeated:]]), self.timetable.copy()
        timetable["entries"], timetable["first_repeated"] = len(entries), len(once)
        return replace(self, entries=entries, timetable=timetable, levels=tuple(levels))


def schedule(
    department: Department, staffing: Staffing, worked: Mapping[str, Ints] | None = None, laid_out: int = 0
) -> Schedule:
    """`worked` gives some groups' shifts as they fell, a row of start minute and length for each person.

    `staffing` holds on the days before and after a group's rows. At least the first `laid_out` days
    come before the part that repeats, so that they can be changed one by one.
    """
    worked = {name: rows for name, rows in (worked or {}).items() if len(rows)}
    cycle = WEEK if worked or laid_out else max(department.cycle, cycle_of(staffing))
    begins, ends = 0, 60 * cycle
    if worked or laid_out:  # the last week but one takes up what runs over from the rows
        last = max([_A_DAY * laid_out, *(int(rows[:, 0].max()) for rows in worked.values())])
        begins, ends = -_A_WEEK, _A_WEEK * (last // _A_WEEK + 3)
    repeats, per_person = ends - 60 * cycle, department.per_person

    entries: list[tuple[int, int, int, int]] = []
    levels, personal, starts = [], [], 0
    for at, name in enumerate(department.staff):
        given, shifts = staffing[name], are_shifts(staffing[name])
        personal.append(name in per_person and (shifts or min(cast(Sequence[int], given)) < UNLIMITED))
        if personal[-1] and not shifts:
            raise department.needs_shifts(name)
        if not shifts and name not in worked:
            levels.append(_hourly_levels(cast(Sequence[int], given), begins, ends))
            continue
        spells = _spells(given, begins - _A_DAY, ends, worked.get(name))
        levels.append(_levels(spells, begins, ends))
        if personal[-1]:
            entries += [
                (start, length, at, n) for (start, length), n in spells.items() if n and start >= begins
            ]
            starts += spells.total()
    levels += [[(begins, department.room(name).count)] for name in department.rooms]
    personal += [False] * (len(department.rooms) + 1)
    for at, changes in enumerate([*levels, [(begins, _FOR_DELAYS)]]):
        if not personal[at]:
            carried = next(count for minute, count in reversed(changes) if minute <= repeats)
            entries += [
                (minute, 0, at, count) for minute, count in (dict(changes) | {repeats: carried}).items()
            ]

    rows = np.array(sorted(entries), layout.ENTRY)
    first_repeated = np.searchsorted(rows["at"], repeats)
    rows["at"] *= layout.MINUTE
    rows["length"] *= layout.MINUTE
    times = (begins * layout.MINUTE, ends * layout.MINUTE, cycle * layout.HOUR)
    timetable = np.array([(*times, len(rows), first_repeated)], layout.TIMETABLE)
    return Schedule(cycle, rows, timetable, tuple(personal), tuple(levels), starts * _A_DAY / (ends - begins))


def _spells(given: Sequence[int] | Sequence[Shift], begins: int, ends: int, worked: Ints | None) -> _Spells:
    """Those that start between two midnights. A head count is taken as shifts of an hour."""
    typical: Iterable[tuple[int, int, int, int]]
    if are_shifts(given):
        typical = (
            (
                _A_DAY * (it.day or 0) + it.start_minute,
                _A_DAY if it.day is None else _A_WEEK,
                it.minutes,
                it.count,
            )
            for it in given
        )
    else:
        typical = (
            (60 * hour, 60 * len(given), 60, int(n)) for hour, n in enumerate(cast(Sequence[int], given))
        )
    spells: _Spells = Counter(
        () if worked is None else ((int(at), int(length)) for at, length in worked.tolist())
    )
    days = range(min(spells)[0] // _A_DAY, max(spells)[0] // _A_DAY + 1) if spells else ()
    for first, every, length, count in typical:
        for start in range(begins + (first - begins) % every, ends, every):
            if start // _A_DAY not in days:
                spells[start, length] += count
    return spells


def _levels(spells: _Spells, begins: int, ends: int) -> _Levels:
    changes = {begins: 0}
    for (start, length), count in spells.items():
        for minute, change in ((max(start, begins), count), (max(start + length, begins), -count)):
            changes[minute] = changes.get(minute, 0) + change
    minutes = sorted(
        minute for minute, change in changes.items() if minute < ends and (change or minute == begins)
    )
    return list(zip(minutes, accumulate(map(changes.__getitem__, minutes)), strict=True))


def _hourly_levels(counts: Sequence[int], begins: int, ends: int) -> _Levels:
    counts, hours = np.asarray(counts).tolist(), range(begins // 60, ends // 60)
    return [
        (60 * hour, counts[hour % len(counts)])
        for hour in hours
        if hour == hours.start or counts[hour % len(counts)] != counts[(hour - 1) % len(counts)]
    ]
