"""Choosing rows by their cells, and days by their dates."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from wardplan.errors import placed, quoted, suggest
from wardplan.files.tables import Table
from wardplan.files.tables.dates import EPOCH
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Ints

Conditions = dict[tuple[str, bool], list[str]]
"""The values for each column, and whether rows with them are kept or dropped."""


def parse_conditions(table: Table, where: Sequence[str]) -> Conditions:
    conditions: Conditions = {}
    for condition in where:
        name, sign, value = re.split(r"(!=|==?)", condition, maxsplit=1)
        with placed("--where"):
            conditions.setdefault((table.column(name), sign != "!="), []).append(value.strip())
    return conditions


def matching(table: Table, conditions: Conditions) -> Flags:
    """The rows that meet every condition. A value that no row has is refused, as it is likely a slip."""
    keep = np.ones(len(table), bool)
    for (column, wanted), values in conditions.items():
        cells, matches = table.cells[column].fill_null("").str.to_lowercase(), np.zeros(len(table), bool)
        for value in values:
            for one in [value] if (cells == value.lower()).any() else map(str.strip, value.split(",")):
                found = (cells == one.lower()).to_numpy()
                if not found.any():
                    known = table.cells[column].drop_nulls().unique()
                    hint = suggest(one, known.sort()) if len(known) <= 200 else "Check --where."
                    raise table.error(f"no row has the value {quoted(one)}", hint, column=column)
                matches |= found
        keep &= matches == wanted
    if not keep.any():
        raise table.error("no row meets all the conditions", "Loosen --where.")
    return keep


def in_season(days: Ints, reading: Reading) -> Flags:
    """Which days, counted from `EPOCH`, lie between the first and the last that were asked for."""
    first, last = reading.days
    if first and last and first.year is None:
        dates = pl.Series(days + (EPOCH - date(1970, 1, 1)).days).cast(pl.Date)
        place = (dates.dt.month().cast(pl.Int32) * 100 + dates.dt.day()).to_numpy()
        start, end = first.month * 100 + first.day, last.month * 100 + last.day
        return (place >= start) & (place <= end) if start <= end else (place >= start) | (place <= end)
    keep = np.ones(len(days), bool)
    for bound, sign in ((first, 1), (last, -1)):
        if bound and bound.year:
            keep &= sign * (days - (date(bound.year, bound.month, bound.day) - EPOCH).days) >= 0
    return keep
