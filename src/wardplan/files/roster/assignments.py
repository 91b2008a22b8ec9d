"""A roster as a table: a row for each person's shift, or a grid of people by date."""

import re
from collections.abc import Iterator
from datetime import date
from os import PathLike
from typing import Any

from wardplan import limits
from wardplan.errors import InputError
from wardplan.files.roster.columns import columns_by_name, read_dates
from wardplan.files.rota import times
from wardplan.files.spreadsheets import unguarded
from wardplan.files.tables import Table, read_titled
from wardplan.files.tables.pivots import date_columns
from wardplan.files.tables.table import rows_text
from wardplan.model.clock import clock_text
from wardplan.model.roster.assignments import Assignment, Assignments
from wardplan.model.roster.team import Origin
from wardplan.model.shifts import length_text

GRID_SHEET, GAPS_ROW = "Roster", "(unfilled)"
"""What the workbook calls its grid, and the row under the people."""

_NAMES = {
    "person": "person name fullname staffname employee employeename staffmember who assignedto",
    "date": "date shiftdate dutydate startdate workdate day",
    "staff": "staff staffgroup group role grade",
    "start": "start starttime shiftstart from begin",
    "end": "end endtime shiftend to finish until",
    "hours": "hours length duration shifthours",
    "shift": "shift times time code",
}
_NO_SHIFT = re.compile(rf"[-–—.·x]?|away|{times.NOT_WORKED.pattern}", re.IGNORECASE)


def read_assignments(path: str | PathLike[str], *, name: str | None = None) -> Assignments:
    """Read a roster: a table with a row for each shift, or a grid of people by date."""
    table = read_titled(path, GRID_SHEET, name=name)
    if len(table) > limits.ROTA_ROWS:
        raise table.error(f"the roster has {len(table):,} rows", f"The limit is {limits.ROTA_ROWS:,}.")
    columns = columns_by_name(table, _NAMES)
    if not columns.keys() & {"person", "date"} and table.columns[0] not in (dates := date_columns(table)):
        columns |= {"person": table.columns[0]} if dates else {}  # a grid's corner may say anything
    if "person" not in columns:
        raise table.error("no column has people's names", "Call that column 'person'.")
    found = list(_rows(table, columns) if "date" in columns else _cells(table, columns["person"]))
    notes = table.notes
    if "date" in columns and (idle := sorted(set(range(len(table))) - {index for index, _ in found})):
        notes += (f"Left out as not worked: {rows_text(table.rows[idle].tolist())}.",)
    rows = tuple(int(table.rows[index]) for index, _ in found)
    return Assignments(tuple(item for _, item in found), Origin("", table.name, rows), notes)


def _times(start: str, end: str, hours: str) -> dict[str, str]:
    first = times.minute_of_day(start)
    if not (end or hours):
        return {"start": clock_text(first)}
    minutes = (times.minute_of_day(end) - first) % 1440 or 1440 if end else times.minutes_long(hours)
    if end and hours and abs(times.minutes_long(hours) - minutes) > 1:
        raise InputError(f"{start} to {end} is not {hours} hours", "Correct one, or remove its column.")
    return {"start": clock_text(first), "hours": length_text(minutes / 60)}


def _shift(text: str) -> dict[str, str]:
    """From `08:00-16:00`, or else a code."""
    if not times.is_span(text):
        return {"shift": text}
    start, end = times.ends_of(text)
    if not times.uses_24_hours([start, end]):
        times.check_not_12_hours(start, end)
    return _times(start, end, "")


def _assignment(person: str, day: date, more: dict[str, Any]) -> Assignment:
    if not person:
        raise InputError("this shift has nobody's name", "Fill it in, or remove the row.")
    return Assignment.from_data({"person": unguarded(person), "date": day} | more)


def _rows(table: Table, columns: dict[str, str]) -> Iterator[tuple[int, Assignment]]:
    if not columns.keys() & {"start", "shift"}:
        raise table.error(
            "no column says which shift is worked", "Add one called 'start', and 'hours' or 'end'."
        )
    texts = {key: table.text(columns[key]) if key in columns else ("",) * len(table) for key in _NAMES}
    dates = read_dates(table, [(index, columns["date"], text) for index, text in enumerate(texts["date"])])
    on_24_hours = times.uses_24_hours({*texts["start"], *texts["end"]})
    for index, day in enumerate(dates):
        person, _, staff, start, end, hours, shift = (texts[key][index] for key in _NAMES)
        if _NO_SHIFT.fullmatch(start or shift):
            continue
        with table.locating(index):
            if start and end and not (hours or on_24_hours):
                times.check_not_12_hours(start, end)
            when = _times(start, end, hours) if start else _shift(shift)
            yield index, _assignment(person, day, when | {"staff": unguarded(staff) or None})


def _cells(table: Table, names: str) -> Iterator[tuple[int, Assignment]]:
    if not (headers := date_columns(table, fewest=1)):
        raise table.error(
            "no column has dates", "Give a column called 'date', or a column for each date under its heading."
        )
    shifts = sum(int((table.cells[name].str.count_matches(r"\+") + 1).sum()) for name in headers)
    if shifts > limits.ROTA_ROWS:
        raise table.error(f"the roster has {shifts:,} entries", f"The limit is {limits.ROTA_ROWS:,}.")
    people = table.text(names)
    for column, day in zip(headers, read_dates(table, [(0, name, name) for name in headers]), strict=True):
        for index, cell in enumerate(table.text(column)):
            for part in cell.split("+") if people[index] != GAPS_ROW else ():
                with table.locating(index, column):
                    if not _NO_SHIFT.fullmatch(part.strip()):
                        yield index, _assignment(people[index], day, _shift(part.strip()))
