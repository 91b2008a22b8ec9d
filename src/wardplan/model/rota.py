"""A rota: for each staff group, its shifts with their head counts."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, Self, TypeGuard, cast

from wardplan.errors import InputError, quoted, suggest
from wardplan.model.clock import DAY, WEEK, WEEKDAYS, repeated
from wardplan.model.shifts import DatedShift, Shift, as_hours, cover, hours_worked, on_duty

Staffing = Mapping[str, Sequence[Shift] | Sequence[int]]
"""For each group, its shifts or else its head count in each of 24 or 168 hours. A `Rota` is one."""

UNNAMED = "staff"
"""The group of a table that has no column of groups."""


def are_shifts(given: Sequence[Shift] | Sequence[int]) -> TypeGuard[Sequence[Shift]]:
    return len(given) == 0 or isinstance(given[0], Shift)


def cycle_of(staffing: Staffing) -> int:
    """The hours after which it repeats."""
    weekly = (
        any(shift.day is not None for shift in given) if are_shifts(given) else len(given) > DAY
        for given in staffing.values()
    )
    return WEEK if any(weekly) else DAY


def levels_of(staffing: Staffing, cycle: int = DAY) -> dict[str, tuple[int, ...]]:
    """The fewest of each group on duty in each hour of `cycle`, or of its own if that is longer."""
    cycle = max(cycle, cycle_of(staffing))
    return {
        name: cover(given, cycle) if are_shifts(given) else repeated(cast(Sequence[int], given), cycle)
        for name, given in staffing.items()
    }


def hours_of(staffing: Staffing, cycle: int = DAY) -> float:
    """All staff hours in `cycle`, or in its own if that is longer."""
    cycle, minutes = max(cycle, cycle_of(staffing)), 0
    for given in staffing.values():
        if are_shifts(given):
            minutes += sum(it.count * it.minutes * (cycle // DAY if it.day is None else 1) for it in given)
        else:
            minutes += 60 * sum(repeated(cast(Sequence[int], given), cycle))
    return as_hours(minutes)


def group_key(name: str) -> str:
    """What `Doctors`, `doctor` and `DOCTOR ` have in common."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
    return letters.removesuffix("s") or name


def group_named(name: str, groups: Collection[str]) -> str | None:
    """The one of `groups` that a name means, whatever its case or plural."""
    alike = [name] if name in groups else [group for group in groups if group_key(group) == group_key(name)]
    return alike[0] if len(alike) == 1 else None


@dataclass(frozen=True, eq=False, repr=False)
class Rota(Mapping[str, tuple[Shift, ...]]):
    """Each group's shifts on every day, or in a week. `rota["doctor"]` gives one group's.

    Read one with `read_rota`, or take a plan's `rota`. Rotas with the same shifts are equal.
    """

    shifts: Mapping[str, Sequence[Shift]]
    wages: Mapping[str, float] = field(default_factory=dict)
    """The cost of an hour, for the groups whose table gave it."""
    dated: Mapping[str, tuple[DatedShift, ...]] = field(default_factory=dict)
    """The shifts as they were worked, if the table had dates. `shifts` is then their typical week."""
    notes: tuple[str, ...] = ()
    """What was chosen or left out in reading it."""
    file: str | None = None
    rows: Mapping[str, int] = field(default_factory=dict)
    """The row of `file` in which each group first appears."""

    def __post_init__(self) -> None:
        shifts = {name: tuple(map(_as_shift, given)) for name, given in self.shifts.items()}
        object.__setattr__(self, "shifts", shifts)

    @classmethod
    def from_dated(cls, dated: Mapping[str, Iterable[DatedShift]]) -> Self:
        """Shifts as they were worked, with their typical week."""
        worked = {name: tuple(shifts) for name, shifts in dated.items()}
        dates = _dates_covered({one.date for shifts in worked.values() for one in shifts})
        return cls({name: _typical_week(shifts, dates) for name, shifts in worked.items()}, dated=worked)

    def __getitem__(self, group: str) -> tuple[Shift, ...]:
        return tuple(self.shifts[group])

    def __iter__(self) -> Iterator[str]:
        return iter(self.shifts)

    def __len__(self) -> int:
        return len(self.shifts)

    def __hash__(self) -> int:
        return hash(frozenset(self.shifts.items()))

    def __repr__(self) -> str:
        groups = [
            f"{name!r}: {sum(hours):g} hours in {len({shift.period for shift in self[name]})} kinds of shift"
            for name, hours in self.hours_worked().items()
        ]
        return f"<Rota for a {'day' if self.cycle == DAY else 'week'}; {', '.join(groups)}>"

    @property
    def cycle(self) -> int:
        """The hours after which it repeats: 24, or 168 if any shift names its day."""
        return cycle_of(self)

    @property
    def dates(self) -> tuple[date, ...]:
        """The dates that a dated rota speaks for, with any on which nobody worked."""
        return _dates_covered({one.date for shifts in self.dated.values() for one in shifts})

    def levels(self, cycle: int = DAY) -> dict[str, tuple[int, ...]]:
        """The fewest of each group on duty in each hour of `cycle`, or of its own if that is longer."""
        return levels_of(self, cycle)

    def hours_worked(self, cycle: int = DAY) -> dict[str, tuple[float, ...]]:
        """As `levels`, for the staff hours in each hour. They differ where a shift starts off the hour."""
        cycle = max(cycle, self.cycle)
        return {name: hours_worked(shifts, cycle) for name, shifts in self.items()}

    def hours(self, cycle: int = DAY) -> float:
        """All staff hours in `cycle`, or in its own if that is longer."""
        return hours_of(self, cycle)

    def for_groups(self, groups: Collection[str]) -> Self:
        """With each group spelt as in `groups`, whatever its case or plural here. Others are refused."""
        names = {name: self._match(name, groups) for name in self}

        def joined(parts: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
            merged: dict[str, tuple[Any, ...]] = defaultdict(tuple)
            for name, part in parts.items():
                merged[names[name]] += tuple(part)
            return dict(merged)

        return replace(
            self,
            shifts=joined(self.shifts),
            dated=joined(self.dated),
            wages={names[name]: wage for name, wage in self.wages.items()},
            rows={names[name]: row for name, row in self.rows.items()},
        )

    def _match(self, name: str, groups: Collection[str]) -> str:
        if (group := group_named(name, groups)) is not None:
            return group
        if list(self) != [UNNAMED]:
            raise InputError(
                f"{quoted(name)} is not a staff group of the department",
                f"{suggest(name, groups)} Rename it in the rota, or remove its rows.",
                file=self.file,
                place=f"row {self.rows[name]}" if name in self.rows else "",
            )
        if len(groups) != 1:
            raise InputError(
                "the rota does not say which staff group works each shift",
                f"Add a column called 'staff', with one of: {', '.join(groups)}.",
                file=self.file,
            )
        return next(iter(groups))


def _as_shift(given: Any) -> Shift:
    return given if isinstance(given, Shift) else Shift.from_data(given)


def _dates_covered(worked: Collection[date]) -> tuple[date, ...]:
    """From the first to the last, less any whole week without a shift, which is a gap in the export."""
    days = sorted(worked)
    covered = days[:1]
    for day in days[1:]:
        apart = (day - covered[-1]).days
        covered += [day - timedelta(back) for back in reversed(range(apart if apart <= 7 else 1))]
    return tuple(covered)


def _typical_week(worked: Iterable[DatedShift], dates: Sequence[date]) -> tuple[Shift, ...]:
    """For each weekday, the date whose cover is nearest to that weekday's mean.

    A mean of head counts would not be whole, and a median would lose a shift whose start moves about.
    """
    people: dict[date, Counter[tuple[float, float]]] = defaultdict(Counter)
    for one in worked:
        people[one.date][one.shift.start, one.shift.hours] += one.shift.count

    def shifts_on(day: date, weekday: int | None) -> list[Shift]:
        return [Shift.of(*kind, count, weekday) for kind, count in sorted(people[day].items()) if count]

    if len(dates) == 1:
        return tuple(shifts_on(dates[0], None))
    week: list[Shift] = []
    for weekday in range(len(WEEKDAYS)):
        covers = {day: on_duty(shifts_on(day, 0), 2 * DAY) for day in dates if day.weekday() == weekday}
        if covers:
            mean = [sum(step) / len(covers) for step in zip(*covers.values(), strict=True)]
            misses = {
                day: sum((n - usual) ** 2 for n, usual in zip(found, mean, strict=True))
                for day, found in covers.items()
            }
            week += shifts_on(min(reversed(misses), key=misses.__getitem__), weekday)
    return tuple(week)
