"""From any layout of a table of needs to a series of cells for each group, and so to hourly figures."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import quoted, suggest
from wardplan.files.needs.groups import staff_among
from wardplan.files.needs.hours import (
    Days,
    are_times,
    clock_column,
    day_column,
    days_in,
    read_hours,
    row_days,
)
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.pivots import hour_columns, weekday_columns
from wardplan.files.tables.table import folded, rows_text
from wardplan.files.tables.totals import is_total, sum_rows
from wardplan.model.clock import DAY, WEEK, hour_text, hours_text
from wardplan.model.needs import Needs
from wardplan.model.rota import UNNAMED
from wardplan.model.shifts import STEP, STEPS_AN_HOUR
from wardplan.theory.arrays import Flags, Floats

_MOST_ROWS = 4 * WEEK * limits.STAFF_GROUPS


@dataclass(frozen=True)
class _Cell:
    """Where one need is written, and when it holds."""

    index: int
    column: str
    days: Days
    start: float
    end: float


Series = dict[str, list[_Cell]]


def read_needs(
    path: str | PathLike[str],
    *,
    staff: str | Sequence[str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Needs:
    """Read needs from CSV, Excel or Parquet. Hours with no row need nobody. `name` is for messages.

    `staff` names the groups, as a list or with commas between. Without it, they are all the columns or rows
    of figures that are not patients, totals or the like.
    """
    table = read_table(path, sheet=sheet, encoding=encoding, name=name)
    if len(table) > _MOST_ROWS:
        raise table.error(f"there are {len(table):,} rows", "Give the needs for one day or one week.")
    notes = list(table.notes)
    table, series = _across(table, notes) if hour_columns(table) else _down(table, notes)
    figures = {column: table.numbers_or_nan(column) for column in table.columns}
    values = {
        group: np.array([figures[at.column][at.index] for at in cells]) for group, cells in series.items()
    }
    groups, doubts = (_chosen(table, staff, series), []) if staff else staff_among(table, values)
    if not 1 <= len(groups) <= limits.STAFF_GROUPS:
        raise table.error(
            f"there are {len(groups)} columns of staff",
            " ".join([f"Give one for each group, up to {limits.STAFF_GROUPS}.", *doubts]),
        )
    cells = [cell for group in groups for cell in series[group]]
    cycle = WEEK if any(cell.days or cell.start > 60 * DAY for cell in cells) else DAY
    steps = {group: _by_step(table, series[group], values[group], cycle) for group in groups}
    if any(cell.start % 60 or cell.end % 60 for cell in cells):
        notes.append("Needs are planned by the hour, so each hour has the highest need within it.")
    return Needs.from_data(
        {
            "name": Path(table.name).name[: limits.NAME_LENGTH],
            "staff": {
                group[: limits.NAME_LENGTH]: np.nan_to_num(found).max(axis=1).tolist()
                for group, found in steps.items()
            },
            "notes": [*notes, *doubts, *_missing(steps, cycle)],
        }
    )


def _down(table: Table, notes: list[str]) -> tuple[Table, Series]:
    """The hours run down. The columns are groups or weekdays, or one column names each row's group."""
    clock = clock_column(table)
    if clock is None:
        raise table.error("no column holds the hours", "Call it 'hour', with times such as 08:00 under it.")
    table = _without_totals(table, clock, ~are_times(table, clock), notes)
    hours, weekdays = read_hours(table, clock), weekday_columns(table)
    notes += hours.notes
    rest = [column for column in table.columns if column not in hours.columns]
    labels = _labels(table, rest, list(zip(hours.days, hours.starts.tolist(), strict=True)))
    columns = list(weekdays) or rest
    if len(set(labels)) > 1 and not weekdays:
        columns = _one_of_figures(table, columns, notes)
    elif not weekdays:
        labels = [""] * len(table)
    series: Series = defaultdict(list)
    for column in columns:
        for index, label in enumerate(labels):
            days = (weekdays[column],) if weekdays else hours.days[index]
            cell = _Cell(index, column, days, hours.starts[index], hours.ends[index])
            series[label or (UNNAMED if weekdays else column)].append(cell)
    return table, series


def _across(table: Table, notes: list[str]) -> tuple[Table, Series]:
    """The hours run across. The rows are groups, weekdays, or both."""
    hours = hour_columns(table)
    day = day_column(table, tuple(hours))
    if day:
        odd = np.array([bool(text) and not days_in(text) for text in table.text(day)])
        table = _without_totals(table, day, odd, notes)
    if hours.get("1") == (0, 60):
        notes.append("Hours run from 1 to 24, so the first is taken as 00:00-01:00.")
    days = row_days(table, day)
    rest = [column for column in table.columns if column not in hours and column != day]
    series: Series = defaultdict(list)
    for index, label in enumerate(_labels(table, rest, [(each, 0) for each in days])):
        series[label or UNNAMED] += [
            _Cell(index, column, days[index], *span) for column, span in hours.items()
        ]
    return table, series


def _without_totals(table: Table, column: str, odd: Flags, notes: list[str]) -> Table:
    """Leave out the `odd` rows, which name no time, if their label or figures make them totals."""
    figures = np.column_stack([table.numbers_or_nan(name) for name in table.columns])
    totals = odd & (sum_rows(figures) | np.array([is_total(text) for text in table.text(column)]))
    if totals.any():
        notes.append(f"Left out as totals: {rows_text(table.rows[totals].tolist())}.")
    return table.where(~totals)


def _labels(table: Table, columns: Sequence[str], times: Sequence[tuple[Days, float]]) -> list[str]:
    """Each row's group, from the first column of text that tells apart the rows for the same time."""

    def clash(labels: Sequence[str]) -> bool:
        pairs = zip(labels, times, strict=True)
        keys = [(label, day, start) for label, (days, start) in pairs for day in days or range(7)]
        return len(set(keys)) < len(keys)

    unnamed = [""] * len(table)
    for column in columns:
        cells = table.cells[column].forward_fill().fill_null("").to_list()
        spelt = {folded(cell): cell for cell in reversed(cells)}
        cells = [spelt[folded(cell)] for cell in cells]
        is_text = np.isnan(table.numbers_or_nan(column)).mean() > 0.5
        if is_text and all(cells) and not clash(cells) and (clash(unnamed) or len(set(cells)) == 1):
            return cells
    return unnamed


def _one_of_figures(table: Table, columns: Sequence[str], notes: list[str]) -> list[str]:
    figures = {column: table.numbers_or_nan(column) for column in columns}
    kept, doubts = staff_among(
        table, {name: found for name, found in figures.items() if np.isfinite(found).any()}
    )
    if len(kept) > 1:
        raise table.error(
            f"both {quoted(kept[0])} and {quoted(kept[1])} could be the people needed",
            "With a column that names the groups, keep one column of figures.",
        )
    notes += [doubt.partition(" To choose")[0] for doubt in doubts]
    return kept


def _chosen(table: Table, staff: str | Sequence[str], series: Series) -> list[str]:
    known, chosen = {folded(group): group for group in series}, []
    for text in [staff] if isinstance(staff, str) else staff:
        for part in filter(str.strip, [text] if text in series else text.split(",")):
            if part not in series and folded(part) not in known:
                raise table.error(f"there are no figures for {quoted(part.strip())}", suggest(part, series))
            chosen.append(part if part in series else known[folded(part)])
    return list(dict.fromkeys(chosen))


def _by_step(table: Table, cells: Sequence[_Cell], values: Floats, cycle: int) -> Floats:
    """The need in each five minutes of each hour, or NaN where no cell gives one."""
    source = np.full(cycle * STEPS_AN_HOUR, -1)
    undated = range(cycle // DAY) if any(cell.days for cell in cells) else (0,)
    for at, (cell, value) in enumerate(zip(cells, values.tolist(), strict=True)):
        _check_value(table, cell, value)
        days = cell.days or undated
        steps = np.arange(int(cell.start) // STEP, int(cell.end) // STEP)
        steps = np.add.outer(np.multiply(days, DAY * STEPS_AN_HOUR), steps).ravel() % len(source)
        for step in steps[source[steps] >= 0][:1].tolist():
            other = cells[source[step]]
            place = (
                f"row {table.rows[other.index]}"
                if other.index != cell.index
                else f"column {quoted(other.column)}"
            )
            raise table.error(
                f"{hour_text(step // STEPS_AN_HOUR, cycle)} is also in {place}",
                "Give each hour once. For a week, add a 'day' column.",
                index=cell.index,
            )
        source[steps] = at
    return np.append(values, np.nan)[source].reshape(cycle, -1)


def _check_value(table: Table, cell: _Cell, value: float) -> None:
    if 0 <= value <= limits.ON_DUTY:
        return
    text = table.text(cell.column)[cell.index]
    cause, remedy = f"{value:g} people cannot be on duty", f"Use 0 to {limits.ON_DUTY:,}."
    if np.isnan(value):
        cause = f"{quoted(text)} is not a number" if text else "this cell is empty"
        remedy = "Put a number in it: 0 for nobody."
    raise table.error(cause, remedy, index=cell.index, column=cell.column)


def _missing(steps: dict[str, Floats], cycle: int) -> list[str]:
    gaps: dict[str, list[str]] = defaultdict(list)
    for group, found in steps.items():
        gaps[hours_text(np.flatnonzero(np.isnan(found).all(axis=1)).tolist(), cycle)].append(group)
    return [
        f"The table has no row for {hours}, so "
        f"{'nobody' if len(groups) == len(steps) else 'no ' + ' or '.join(groups)} is needed then."
        for hours, groups in gaps.items()
        if hours
    ]
