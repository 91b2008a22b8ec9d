"""From a table with a row for each person to a `Team`."""

import difflib
import re
from os import PathLike
from typing import Any

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.files.roster.columns import columns_by_name, read_dates
from wardplan.files.spreadsheets import unguarded
from wardplan.files.tables import Table, read_titled
from wardplan.files.tables.table import folded, rows_text
from wardplan.model.roster.team import Origin, Person, Team, listed_days

_NAMES = {
    "name": "name person fullname staffname employee employeename staffmember who",
    "staff": "staff staffgroup group groups role roles staffrole jobrole grade profession jobtitle",
    "hours_per_week": "hoursperweek weeklyhours hoursaweek contractedhours contracthours hours contract",
    "no_nights": "nonights nonight nonightshifts",
    "leave": "leave annualleave leavedates holiday holidays",
    "unavailable": "unavailable notavailable nonworkingdays",
    "prefers_off": "prefersoff preferoff preferredoff preferreddaysoff wishes requests",
}
_DAY_LISTS = ("leave", "unavailable", "prefers_off")
_NOTHING = {"", "-", "–", "none", "n/a", "nil"}
_YES = {"yes", "y", "true", "1", "1.0", "x", "✓", "✔", "no nights"}
_NO = {"no", "n", "false", "0", "0.0", *_NOTHING}


def read_team(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Team:
    """Read a team from a CSV file or a workbook. `name` is what messages call the file.

    The columns are `name`, `staff`, `hours_per_week`, `no_nights`, `leave`, `unavailable` and `prefers_off`.
    """
    table = read_titled(path, "Team", sheet=sheet, encoding=encoding, name=name)
    if len(table) > limits.ROSTER_PEOPLE:
        raise table.error(f"the team has {len(table):,} people", f"The limit is {limits.ROSTER_PEOPLE:,}.")
    columns = columns_by_name(table, _NAMES)
    if "name" not in columns:
        raise table.error("no column has people's names", "Call that column 'name'.")
    notes = (*table.notes, *_unused(table, columns), *_without_hours(table, columns))
    days = _day_lists(table, {key: columns[key] for key in _DAY_LISTS if key in columns})
    people = tuple(_person(table, columns, index, days[index]) for index in range(len(table)))
    return Team(people, Origin("team", table.name, tuple(table.rows.tolist())), notes)


def _unused(table: Table, columns: dict[str, str]) -> list[str]:
    """A column that may be a misspelt rule is refused, since leaving it out would break that rule."""
    unused = [column for column in table.columns if column not in columns.values()]
    missing = {folded(key): key for key in _NAMES if key not in columns}
    for column in unused:
        if near := difflib.get_close_matches(folded(column)[:50], missing, n=1, cutoff=0.75):
            meant = quoted(missing[near[0]])
            remedy = f"If so, call it {meant}. If not, remove it."
            raise table.error(f"this may be meant for {meant}", remedy, column=column)
        if re.search("leave|holiday", folded(column)) and table.cells[column].count():
            cause = f"this may be {'a second' if 'leave' in columns else 'the'} column of leave"
            raise table.error(
                cause, "Put all leave in one column called 'leave', or remove this.", column=column
            )
    return [f"Columns not used: {', '.join(map(quoted, unused))}."] if unused else []


def _without_hours(table: Table, columns: dict[str, str]) -> list[str]:
    """An empty cell among contracts may be a slip, and lets that person work more than anybody."""
    column = columns.get("hours_per_week")
    rows = table.rows[table.cells[column].is_null().to_numpy()].tolist() if column else []
    return [f"No weekly hours are given, so only the rules limit them: {rows_text(rows)}."] if rows else []


def _day_lists(table: Table, columns: dict[str, str]) -> list[dict[str, list[str]]]:
    """Each row's lists of days, with every date put as 2027-02-01."""
    items = [
        (index, key, ends)
        for key, column in columns.items()
        for index, cell in enumerate(table.text(column))
        if cell.casefold() not in _NOTHING
        for ends in listed_days(cell)
    ]
    dated = [
        (index, columns[key], end) for index, key, ends in items for end in ends if re.search(r"\d", end)
    ]
    if len(dated) > 2 * limits.ROSTER_STRETCHES * len(table):
        raise table.error("there are too many dates", f"The limit is {limits.ROSTER_STRETCHES:,} in a cell.")
    dates = dict(zip(dated, map(str, read_dates(table, dated)), strict=True))
    rows: list[dict[str, list[str]]] = [{} for _ in range(len(table))]
    for index, key, ends in items:
        rows[index].setdefault(key, []).append(
            " to ".join(dates.get((index, columns[key], end), end) for end in ends)
        )
    return rows


def _person(table: Table, columns: dict[str, str], index: int, days: dict[str, list[str]]) -> Person:
    cells = {key: table.cells[column][index] or "" for key, column in columns.items()}
    if not cells["name"]:
        raise table.error("this person has no name", "Fill it in.", index=index, column=columns["name"])
    data: dict[str, Any] = {key: unguarded(cells[key]) for key in ("name", "staff") if cells.get(key)}
    if hours := cells.get("hours_per_week"):
        data["hours_per_week"] = re.sub(r"^(\d+),(\d\d?)\b", r"\1.\2", hours)
    if (said := cells.get("no_nights", "").casefold()) not in _YES | _NO:
        raise table.error(
            f"{quoted(cells['no_nights'])} is neither yes nor no",
            "Write 'yes' for someone who works no nights, or leave it empty.",
            index=index,
            column=columns["no_nights"],
        )
    try:
        return Person.from_data(data | days | {"no_nights": said in _YES})
    except InputError as error:
        raise table.error(
            error.cause, error.remedy, index=index, column=columns[str(error.path[0])]
        ) from None
