"""Choosing rows, by their cells and by their dates."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from wardplan.errors import placed, quoted, suggest
from wardplan.files.records.moments import Moments
from wardplan.files.records.records import Account, day_of
from wardplan.files.tables import Table
from wardplan.files.tables.dates import DAY_MS, EPOCH
from wardplan.model.base import composed
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Ints

Conditions = dict[tuple[str, bool], list[str]]
"""The values for each column, and whether rows with them are kept or dropped."""


_FAR_DAYS, _STRAY_SHARE = 60, 0.02


def parse_conditions(table: Table, where: Sequence[str]) -> Conditions:
    conditions: Conditions = {}
    for condition in where:
        name, sign, value = re.split(r"(!=|==?)", condition, maxsplit=1)
        with placed("--where"):
            conditions.setdefault((table.column(name), sign != "!="), []).append(composed(value.strip()))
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


def _strays(days: Ints) -> Flags:
    """A few dates far from all the others, such as a mistyped year."""
    first = days.min()
    counts = np.bincount(days - first)
    present = np.flatnonzero(counts)
    gaps = np.diff(present, prepend=0)
    island = np.cumsum(
        gaps > max(_FAR_DAYS, 30 * gaps[1:].mean() if len(gaps) > 2000 else 30 * np.median(gaps))
    )
    sizes = np.bincount(island, counts[present])
    small = sizes <= max(_STRAY_SHARE * sizes.max(), 1 if sizes.max() >= 20 else 0)
    stray = np.zeros(len(counts), bool)
    stray[present] = small[island] & (sizes[small].sum() <= max(0.05 * len(days), 1))
    return stray[days - first]


def dated_rows(
    table: Table, column: str, moments: Moments, reading: Reading, account: Account, what: str
) -> tuple[Flags, Flags]:
    """The rows whose date can be used, and those of them in the days asked for."""
    usable = ~np.isnan(moments.clock)
    unread = ~usable & ~moments.blank
    if not usable.any() or unread.sum() > max(usable.sum(), 2):
        index = int(unread.argmax()) if unread.any() else None
        cause = "every cell is empty" if index is None else quoted(table.cells[column][index])
        raise table.error(
            cause + ("" if index is None else " cannot be read as a date and time, nor can most other rows"),
            "Export times as 2024-12-31 23:59, or name another column with --arrived.",
            index=index,
            column=column,
        )
    account.set_aside(table.rows[moments.blank], f"{what} is missing")
    account.set_aside(table.rows[unread], f"{what} is not a date and time")
    days = (moments.clock[usable] // DAY_MS).astype(np.int64)
    stray, wanted = _strays(days), in_season(days, reading)
    account.set_aside(table.rows[usable][stray & wanted], "the date is far from all the others")
    if not (wanted & ~stray).any():
        raise table.error(
            f"no row is in the days asked for: the records run from {day_of(days[~stray].min())} "
            f"to {day_of(days[~stray].max())}",
            "Change --from or --to.",
        )
    if any(reading.days):
        account.notes.append(f"{wanted.sum():,} of {len(wanted):,} rows are in the days asked for.")
    chosen = usable.copy()
    chosen[usable] = wanted & ~stray
    usable[usable] = ~stray
    return usable, chosen
