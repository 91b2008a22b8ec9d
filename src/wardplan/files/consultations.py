"""A clinic's consultation times, from a column of an export."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import quoted, suggest
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.clock import durations
from wardplan.files.tables.table import rows_text
from wardplan.model.clinic import Clinic, TimeUnit
from wardplan.model.units import parse_duration
from wardplan.theory.arrays import Flags, Floats

_FEW = 30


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
    if 2 * usable.sum() <= np.count_nonzero(table.text(column)):
        raise table.error(
            f"only {usable.sum():,} of {len(table):,} rows hold a time above zero that fits in the session",
            "Check the column and its 'unit'. A cell such as 12:30 is read as hours and minutes; "
            "write 0:12:30 for minutes and seconds.",
            column=column,
        )
    consultation = {
        "sample": [f"{value:.6g} min" for value in _thinned(minutes[usable])],
        "column": column,
        "unit": unit,
        "where": dict(where or {}),
        "warnings": [*table.notes, *_warnings(table, usable)],
    }
    return clinic.revised({"consultation": consultation})


def _only(table: Table, name: str, value: str) -> Table:
    cells = table.text(name)
    keep = np.array([cell.casefold() == value.casefold() for cell in cells])
    if not keep.any():
        remedy = suggest(value, filter(None, dict.fromkeys(cells[:10_000])))
        raise table.error(f"no row has {quoted(value)}", remedy, column=name)
    return table.where(keep)


def _thinned(minutes: Floats) -> list[float]:
    """In order of length, so that rows cannot be traced; of too many, evenly spaced quantiles."""
    count = min(len(minutes), limits.SAMPLE_VALUES)
    return np.sort(minutes)[((np.arange(count) + 0.5) * len(minutes) / count).astype(int)].tolist()


def _warnings(table: Table, usable: Flags) -> list[str]:
    found = []
    if left_out := sorted([*table.rows[~usable].tolist(), *table.overfull]):
        found.append(
            f"Times left out as empty, unreadable, zero or longer than the session: {rows_text(left_out)}."
        )
    if usable.sum() < _FEW:
        found.append(f"The export has under {_FEW} times, so it may miss the long ones that cause overtime.")
    return found
