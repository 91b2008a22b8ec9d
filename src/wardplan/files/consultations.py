"""A clinic's consultation times, from a column of an export."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import quoted, suggest
from wardplan.files.records.names import words
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.clock import durations
from wardplan.files.tables.table import rows_text
from wardplan.files.tables.totals import is_total
from wardplan.model.clinic import Clinic, TimeUnit
from wardplan.model.units import parse_duration
from wardplan.theory.arrays import Flags, Floats, Ints

_FEW = 30
_SELDOM, _OVERRUN, _MOST_LABELS = 0.01, 4, 10_000
_BOUND = r"^[<>≤≥]=?\s*\d|^\d+\s*(\+|[-–]\s*\d+)\s*[a-z]*$"
_COUNT = re.compile(
    r"n|freq|frequency|((count|number|no) (of )?)?(patients|consultations|visits)|count|tally"
)
_CLOCK_CELLS = "A cell such as 12:30 is read as hours and minutes; write 0:12:30 for minutes and seconds."


def read_named_files(clinic: Clinic, folder: Path) -> Clinic:
    """The clinic, with the times in the export that it names."""
    source = clinic.consultation
    table = read_table(folder / str(source.file), sheet=source.sheet)
    read = with_consultations(clinic, table, column=str(source.column), unit=source.unit, where=source.where)
    # The name stays, so that no output is written over the export.
    named = read.consultation.model_copy(update={"file": source.file, "sheet": source.sheet})
    return read.model_copy(update={"consultation": named})


def with_consultations(
    clinic: Clinic,
    table: Table,
    *,
    column: str,
    unit: TimeUnit | None = None,
    where: Mapping[str, str] | None = None,
) -> Clinic:
    """The clinic, with its consultation times taken from a table that is already read. It opens no file.

    `unit` is needed for bare numbers. `where` keeps only the rows with these values in these columns.
    """
    for name, value in (where or {}).items():
        table = _only(table, name, value)
    column = table.column(column)
    if unit is None and np.isfinite(table.numbers_or_nan(column)).any():
        raise table.error("these times have no unit", "Give 'unit' as s, min or h.", column=column)
    minutes = durations(table, column, parse_duration(f"1 {unit or 'min'}"))
    usable = (minutes > 0) & (minutes <= clinic.session.length)
    _check_bounds(table, column)
    if 2 * usable.sum() <= np.count_nonzero(table.text(column)):
        raise table.error(
            f"only {usable.sum():,} of {len(table):,} rows hold a time above zero that fits in the session",
            f"Check the column and its 'unit'. {_CLOCK_CELLS}",
            column=column,
        )
    usable &= ~_summaries(table, minutes)
    counts, notes = _counts(table, column, minutes, usable)
    _check_scale(clinic, table, column, float(np.average(minutes[usable], weights=counts)))
    consultation = {
        "sample": [f"{value:.6g} min" for value in _thinned(minutes[usable], counts)],
        "column": column,
        "unit": unit,
        "where": dict(where or {}),
        "warnings": [*table.notes, *notes, *_warnings(table, usable, int(counts.sum()))],
    }
    return clinic.revised({"consultation": consultation})


def _only(table: Table, name: str, value: str) -> Table:
    cells = table.text(name)
    keep = np.array([cell.casefold() == value.casefold() for cell in cells])
    if not keep.any():
        remedy = suggest(value, filter(None, dict.fromkeys(cells[:10_000])))
        raise table.error(f"no row has {quoted(value)}", remedy, column=name)
    return table.where(keep)


def _check_bounds(table: Table, column: str) -> None:
    bounded = table.cells[column].str.contains(_BOUND).fill_null(False)
    if bounded.sum() > _SELDOM * len(table):
        index = bounded.arg_true()[0]
        raise table.error(
            f"{quoted(table.cells[column][index])} is a range, and leaving those out would bias the times",
            "Put the time itself, or your best guess, in each of them.",
            index=index,
            column=column,
        )


def _summaries(table: Table, minutes: Floats) -> Flags:
    """Rows for the total of a session or a doctor, which may be short enough to pass for a consultation."""
    found = np.zeros(len(table), bool)
    for cells in table.cells.get_columns():
        labels = [label for label in cells.drop_nulls().unique().head(_MOST_LABELS) if is_total(label)]
        marked = cells.is_in(labels).fill_null(False).to_numpy()
        if 0 < marked.mean() < 0.5 and np.nansum(minutes[marked]) >= 0.9 * np.nansum(
            minutes[~marked & ~found]
        ):
            found |= marked
    return found


def _counts(table: Table, column: str, minutes: Floats, usable: Flags) -> tuple[Ints, list[str]]:
    """The consultations in each usable row: one, unless the table has a row for each length."""
    if len(np.unique(minutes[usable])) == usable.sum():
        for name in table.columns:
            if name != column and _COUNT.fullmatch(" ".join(words(name))):
                counts = table.where(usable).numbers(name)
                numbered = len(counts) > 2 and (np.diff(counts) == 1).all()
                if not numbered and counts.min() >= 0 and counts.max() > 1 and not (counts % 1).any():
                    return counts.astype(np.int64), [f"Each time counts as often as {quoted(name)} says."]
    return np.ones(usable.sum(), np.int64), []


def _check_scale(clinic: Clinic, table: Table, column: str, mean: float) -> None:
    """`2:30` is read as hours and minutes, and a column of clock times reads as lengths."""
    if mean * clinic.patients * (1 - clinic.no_show) > _OVERRUN * clinic.session.length:
        raise table.error(
            f"at {mean:,.0f} min each, {clinic.patients} patients would take over {_OVERRUN} sessions",
            f"Check the column and its 'unit'. {_CLOCK_CELLS}",
            column=column,
        )


def _thinned(minutes: Floats, counts: Ints) -> list[float]:
    """In order of length, so that rows cannot be traced; of too many, evenly spaced quantiles."""
    order, size = np.argsort(minutes), min(int(counts.sum()), limits.SAMPLE_VALUES)
    places = (np.arange(size) + 0.5) * counts.sum() / size
    return minutes[order][np.searchsorted(counts[order].cumsum(), places, side="right")].tolist()


def _warnings(table: Table, usable: Flags, count: int) -> list[str]:
    found = []
    if left_out := sorted([*table.rows[~usable].tolist(), *table.overfull]):
        found.append(
            "Times left out as empty, unreadable, zero, totals or longer than the session: "
            f"{rows_text(left_out)}."
        )
    if count < _FEW:
        found.append(f"The export has under {_FEW} times, so it may miss the long ones that cause overtime.")
    return found
