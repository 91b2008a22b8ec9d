"""From a rota's table, as coordinators keep it, to a `Rota`."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from os import PathLike
from typing import NamedTuple

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.files.rota import times
from wardplan.files.rota.columns import Columns, find_columns
from wardplan.files.spreadsheets import unguarded
from wardplan.files.tables import Table, read_titled
from wardplan.files.tables.dates import DAY_MS, EPOCH, Order, read_stamps
from wardplan.files.tables.pivots import weekdays_in
from wardplan.files.tables.table import rows_text
from wardplan.model.clock import WEEK, WEEKDAYS
from wardplan.model.money import Amount, one_currency, parse_money
from wardplan.model.rota import UNNAMED, Rota, group_key
from wardplan.model.shifts import STEP, DatedShift, Shift

_LONGEST_BREAKS = 90


def read_rota(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    dates: Order | None = None,
    name: str | None = None,
) -> Rota:
    """Read a rota from a CSV file or a workbook: a row for each shift, or for each person's shift.

    With dates, the rota is its typical week, and keeps the shifts as worked in `dated`. `dates` settles
    whether 03/04/2027 has the day or the month first, and `name` is what messages call the file.
    What was left out or chosen is in the rota's `notes`. People's names are not kept.
    """
    table = read_titled(path, "Rota", sheet=sheet, encoding=encoding, name=name)
    if len(table) > limits.ROTA_ROWS:
        raise table.error(f"the rota has {len(table):,} rows", f"The limit is {limits.ROTA_ROWS:,}.")
    return _Reader(table, find_columns(table), dates).rota()


class _Slot(NamedTuple):
    """What the rows of one shift have in common."""

    on: date | None
    start: float
    hours: float
    day: int | None


def _rota_of(people: Mapping[str, Mapping[_Slot, int]], *, dated: bool) -> Rota:
    shifts = {
        group: [(slot.on, Shift.of(slot.start, slot.hours, count, slot.day)) for slot, count in slots.items()]
        for group, slots in people.items()
    }
    if dated:
        return Rota.from_dated(
            {group: [DatedShift(on, shift) for on, shift in own if on] for group, own in shifts.items()}
        )
    return Rota({group: [shift for _, shift in own] for group, own in shifts.items()})


class _Reader:
    def __init__(self, table: Table, columns: Columns, order: Order | None) -> None:
        self._columns = columns
        self._noted: dict[str, list[int]] = defaultdict(list)
        self._table = table = self._worked(table)
        self._cells = {name: table.cells[name].fill_null("").to_list() for name in table.columns}
        counts = filter(None, (columns.count, *columns.weekdays))
        self._numbers = {name: table.numbers_or_nan(name).tolist() for name in counts}
        self._dates = self._read_dates(order)
        clocks = (self._cells[name] for name in (columns.span, columns.start, columns.end) if name)
        self._24_hours = times.uses_24_hours({cell for cells in clocks for cell in cells})

    def _worked(self, table: Table) -> Table:
        """Without the rows for leave, days off and shifts that nobody filled."""
        keep = np.ones(len(table), bool)
        for name in set(table.columns) - {self._columns.staff, *self._columns.weekdays}:
            cells = table.cells[name]
            words = [cell for cell in cells.drop_nulls().unique() if times.NOT_WORKED.fullmatch(cell)]
            words = [word for word in words if name != self._columns.person or word.casefold() != "al"]
            keep &= ~cells.is_in(words).fill_null(False).to_numpy()
        self._noted["Left out as not worked"] = table.rows[~keep].tolist()
        if not keep.any():
            raise table.error("no row is a shift that was worked", "Add some, or choose another file.")
        return table.where(keep)

    @contextmanager
    def _cell(self, index: int, column: str) -> Iterator[str]:
        """A cell that must not be empty. An error in reading it gets its place."""
        with self._table.locating(index, column):
            if not (text := self._cells[column][index]):
                raise InputError("this cell is empty", "Fill it in, or remove the row.")
            yield text

    def _note(self, what: str, index: int) -> None:
        self._noted[what].append(int(self._table.rows[index]))

    def _read_dates(self, order: Order | None) -> list[date] | None:
        table, columns = self._table, self._columns
        column = columns.date
        if not column and columns.start and any(map(times.has_date, set(self._cells[columns.start]))):
            column = columns.start
        if not column and columns.day and re.search(r"\d\D+\d|\d{5}", self._cells[columns.day][0]):
            column = columns.day
        if not column:
            return None
        try:
            clock = read_stamps(table, [column], order)[column].clock
        except InputError as error:
            error.remedy = "Write the rota's dates as 2027-03-04, or with the month's name."
            raise
        for index in np.flatnonzero(np.isnan(clock))[:1].tolist():
            with self._cell(index, column) as text:
                raise InputError(f"{quoted(text)} is not a date", "Write it as 2027-03-04.")
        return [EPOCH + timedelta(int(day)) for day in clock // DAY_MS]

    def _groups(self) -> list[str]:
        """Each row's group, in its first spelling."""
        if not self._columns.staff:
            return [UNNAMED] * len(self._table)
        spellings: dict[str, str] = {}
        groups = []
        for index in range(len(self._table)):
            with self._cell(index, self._columns.staff) as text:
                name = unguarded(text)
                groups.append(spellings.setdefault(group_key(name), name))
                if len(spellings) > limits.STAFF_GROUPS:
                    raise InputError(
                        f"there are more than {limits.STAFF_GROUPS} staff groups",
                        "If this column holds people's names, call it 'name', and give groups as 'staff'.",
                    )
        return groups

    def _times(self, index: int) -> tuple[float, float]:
        """The start and the length, in minutes."""
        columns = self._columns
        if columns.span:
            with self._cell(index, columns.span) as text:
                return self._between(*times.ends_of(text))
        assert columns.start
        with self._cell(index, columns.start) as first:
            start = times.minute_of_day(first)
        if columns.hours and not (columns.end and self._cells[columns.end][index]):
            with self._cell(index, columns.hours) as text:
                return start, times.minutes_long(text)
        assert columns.end
        with self._cell(index, columns.end) as last:
            return self._between(first, last)

    def _between(self, first: str, last: str) -> tuple[float, float]:
        if not self._24_hours:
            times.check_not_12_hours(first, last)
        start = times.minute_of_day(first)
        return start, (times.minute_of_day(last) - start) % 1440 or 1440

    def _shift(self, index: int) -> tuple[float, float]:
        """The start and the length, in hours, on the five-minute steps."""
        start, length = self._times(index)
        if self._columns.hours and self._cells[self._columns.hours][index]:
            with self._cell(index, self._columns.hours) as text:
                short = length - times.minutes_long(text)
                if not -STEP <= short <= _LONGEST_BREAKS:
                    raise InputError(
                        f"{quoted(text)} hours is not the {length / 60:.3g} between the start and the end",
                        "Correct one of them, or remove this column.",
                    )
            if short > STEP:
                self._note("Timed from start to end, though fewer hours are given", index)
        first, last = (STEP * round(minute / STEP) for minute in (start, start + length))
        if max(abs(first - start), abs(last - start - length)) > 1:  # 15:59 for 16:00 needs no word
            self._note("Rounded to five minutes", index)
        return first % 1440 / 60, max(last - first, STEP) / 60

    def _people(self, index: int, column: str) -> int:
        with self._cell(index, column) as text:
            people = self._numbers[column][index]
            if not (0 <= people <= limits.ON_DUTY and people.is_integer()):
                raise InputError(
                    f"{quoted(text)} is not a number of people",
                    f"Write a whole number, up to {limits.ON_DUTY:,}.",
                )
            return int(people)

    def _counts(self, index: int) -> Mapping[int | None, int]:
        """The people on each weekday, or under `None` on every day."""
        columns = self._columns
        if columns.weekdays:
            filled = [name for name in columns.weekdays if self._cells[name][index] not in ("", "-", "–")]
            return {day: self._people(index, name) for name in filled for day in columns.weekdays[name]}
        count = self._people(index, columns.count) if columns.count else 1
        if self._dates:
            return {self._dates[index].weekday(): count}
        if not columns.day:
            return {None: count}
        if not self._cells[columns.day][index]:
            if self._table.cells[columns.day].count():
                self._note("Taken as worked every day, since no day is given", index)
            return {None: count}
        with self._cell(index, columns.day) as text:
            days = weekdays_in(text)
        return dict.fromkeys(days, count) if len(days) < len(WEEKDAYS) else {None: count}

    def rota(self) -> Rota:
        groups = self._groups()
        people: dict[str, Counter[_Slot]] = {group: Counter() for group in groups}
        weekly_hours = []
        for index, group in enumerate(groups):
            (start, hours), counts = self._shift(index), self._counts(index)
            on = self._dates[index] if self._dates else None
            people[group].update({_Slot(on, start, hours, day): n for day, n in counts.items() if n})
            weekly_hours.append(hours * sum(n * (7 if day is None else 1) for day, n in counts.items()))
        rota = _rota_of(people, dated=bool(self._dates))
        wages = self._wages(groups, weekly_hours)
        rows = dict(zip(reversed(groups), self._table.rows[::-1].tolist(), strict=True))
        return replace(rota, wages=wages, notes=self._notes(rota), file=self._table.name, rows=rows)

    def _wages(self, groups: Sequence[str], hours: Sequence[float]) -> dict[str, float]:
        """Each group's cost of an hour: its rows' mean, weighted by the hours worked."""
        column, currency = self._columns.wage, None
        paid: dict[str, dict[int, float]] = defaultdict(dict)
        for index, group in enumerate(groups):
            if column and self._cells[column][index]:
                with self._cell(index, column) as text:
                    paid[group][index] = parse_money(text)
                    currency = one_currency([((), currency), ((), paid[group][index])])
        wages: dict[str, float] = {}
        for group, rows in paid.items():
            wage = next(iter(rows.values()))
            if other := next((index for index in rows if rows[index] != wage), None):
                self._note(f"The wages of {quoted(group)} differ, so their mean is used", other)
                if worked := math.fsum(hours[index] for index in rows):
                    wage = round(math.fsum(hours[index] * rows[index] for index in rows) / worked, 2)
            wages[group] = Amount(wage, currency) if currency else wage
        return wages

    def _notes(self, rota: Rota) -> tuple[str, ...]:
        notes = [f"{what}: {rows_text(rows)}." for what, rows in self._noted.items() if rows]
        if unused := self._columns.unused:
            notes.append(f"Columns not used: {', '.join(map(quoted, unused))}.")
        return (*self._table.notes, *notes, *_typical_week_notes(rota))


def _typical_week_notes(rota: Rota) -> Iterator[str]:
    if not (dates := rota.dates):
        return
    if len(dates) == 1:
        yield f"It has one date, {dates[0]}, whose shifts are taken as every day's."
        return
    if unseen := [name for day, name in enumerate(WEEKDAYS) if all(on.weekday() != day for on in dates)]:
        yield f"It has no {' or '.join(unseen)}, so nobody is taken to work then."
    elif len(dates) > 7:
        times = Counter(on.weekday() for on in dates)  # part of a week must not tilt the mean
        worked = sum(
            one.shift.hours * one.shift.count / times[one.date.weekday()]
            for shifts in rota.dated.values()
            for one in shifts
        )
        yield (
            f"Its typical week has {rota.hours(WEEK):,.0f} staff hours; "
            f"the mean from {dates[0]} to {dates[-1]} is {worked:,.0f}."
        )
