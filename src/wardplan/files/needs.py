"""Hourly needs from a table with an `hour` column, perhaps a `day` column, and a column for each group."""

import re
from os import PathLike
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.files.tables import Table, read_table
from wardplan.model.clock import DAY, WEEK, hour_text, hours_text, parse_weekday
from wardplan.model.needs import Needs

_CLOCK = r"(\d{1,3})(?:[:.h](\d{1,2})?(?::00)?)?\s*([ap])?\.?m?\.?"
_HOUR = re.compile(rf"(?:([a-z]{{3,9}})\W+|1899-12-3\d[ t])?{_CLOCK}(?:\s*(?:[-–—]|to)\s*{_CLOCK})?")


def read_needs(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Needs:
    """Read needs from CSV, Excel or Parquet. Hours with no row need nobody. `name` is for messages."""
    table = read_table(path, sheet=sheet, encoding=encoding, name=name)
    hour, day = table.find("hour") or table.find("time"), table.find("day") or table.find("weekday")
    if not hour:
        raise table.error("there is no column called 'hour'", "Give that name to the column of hours.")
    hours, cycle, notes = _hours(table, hour, day)
    groups = [column for column in table.columns if column not in (hour, day)]
    if not 1 <= len(groups) <= limits.STAFF_GROUPS:
        raise table.error(
            f"there are {len(groups)} columns of staff",
            f"Give one for each group, up to {limits.STAFF_GROUPS}.",
        )
    if missing := set(range(cycle)) - set(hours):
        notes.append(f"The table has no row for {hours_text(missing, cycle)}, so nobody is needed then.")
    return Needs.from_data(
        {
            "name": Path(table.name).name[: limits.NAME_LENGTH],
            "staff": {group[: limits.NAME_LENGTH]: _people(table, group, hours, cycle) for group in groups},
            "notes": [*table.notes, *notes],
        }
    )


def _people(table: Table, group: str, hours: list[int], cycle: int) -> list[float]:
    values, people = table.numbers(group), np.zeros(cycle)
    for index in np.flatnonzero((values < 0) | (values > limits.ON_DUTY))[:1].tolist():
        raise table.error(
            f"{values[index]:g} people cannot be on duty",
            f"Use 0 to {limits.ON_DUTY:,}.",
            index=index,
            column=group,
        )
    people[hours] = values
    return people.tolist()


def _hours(table: Table, column: str, day_column: str | None) -> tuple[list[int], int, list[str]]:
    """Each row's hour of the cycle, the cycle, and any doubt about them."""
    if len(table) > WEEK:
        raise table.error(f"there are {len(table):,} rows", "Give one for each hour of a day or of a week.")
    days = table.text(day_column) if day_column else ("",) * len(table)
    parsed: list[tuple[int | None, int]] = []
    for index, (text, day) in enumerate(zip(table.text(column), days, strict=True)):
        try:
            # A spreadsheet often names a day only on its first row.
            parsed.append(_parse(text, parse_weekday(day) if day else parsed[-1][0] if parsed else None))
        except InputError as error:
            raise table.error(error.cause, error.remedy, index=index) from None
    clocks = [hour for _, hour in parsed]
    cycle = WEEK if parsed[-1][0] is not None or max(clocks) > DAY else DAY
    hours = [((day or 0) * DAY + hour) % cycle for day, hour in parsed]
    for index, hour in enumerate(hours):
        if hour in hours[:index]:
            raise table.error(
                f"{hour_text(hour, cycle)} is also in row {table.rows[hours.index(hour)]}",
                "Give each hour once. For a week, add a 'day' column.",
                index=index,
                column=column,
            )
    from_one = min(clocks) == 1 and max(clocks) in (DAY, WEEK)
    return (
        hours,
        cycle,
        ["Hours start at 1, which is taken as 01:00-02:00; the last is the hour after midnight."] * from_one,
    )


def _parse(text: str, day: int | None) -> tuple[int | None, int]:
    match = _HOUR.fullmatch(text.casefold())
    if match and not int(match[3] or 0):
        day = parse_weekday(match[1]) if match[1] else day
        hour = _on_the_clock(match[2], match[4])
        lasts_an_hour = not match[5] or (_on_the_clock(match[5], match[7]) - hour) % DAY == (match[6] != "59")
        if lasts_an_hour and hour <= (WEEK if day is None else DAY):
            return day, hour
    raise InputError(f"{quoted(text)} is not one whole hour", "Write 8, 08:00, 08:00-09:00 or Mon 08:00.")


def _on_the_clock(digits: str, half: str | None) -> int:
    return int(digits) % 12 + 12 * (half == "p") if half else int(digits)
