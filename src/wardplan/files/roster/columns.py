"""What a team's and a roster's tables share: finding the sheet and columns, and reading dates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl

from wardplan.errors import InputError, quoted
from wardplan.files.tables import Table
from wardplan.files.tables.dates import DAY_MS, EPOCH, read_stamps


def columns_by_name(table: Table, names: Mapping[str, str]) -> dict[str, str]:
    """For each meaning, the column with the first of its names, whatever its case and punctuation."""
    found: dict[str, str] = {}
    for meaning, spellings in names.items():
        if columns := [name for name in table.called(spellings) if name not in found.values()]:
            found[meaning] = table.column(columns[0])
    return found


def read_dates(table: Table, texts: Sequence[tuple[int, str, str]]) -> list[date]:
    """Dates from anywhere in a table, each given with its row's index and its column. All are read alike."""
    if not texts:
        return []
    cells = pl.DataFrame({"date": [text for _, _, text in texts]})
    gathered = replace(table, cells=cells, rows=table.rows[[index for index, _, _ in texts]])
    try:
        clock = read_stamps(gathered, ["date"])["date"].clock
    except InputError as error:
        error.remedy = "Write the dates as 2027-03-04, or with the month's name."
        raise
    for at in np.flatnonzero(np.isnan(clock))[:1].tolist():
        index, column, text = texts[at]
        raise table.error(
            f"{quoted(text)} is not a date" if text else "a date is missing",
            "Write it as 2027-03-04, or a stretch as 2027-03-04 to 2027-03-08, with ';' between several.",
            index=index,
            column=column,
        )
    return [EPOCH + timedelta(int(day)) for day in clock // DAY_MS]
