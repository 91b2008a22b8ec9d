"""Exports with a count for each stretch of time. Totals are left out, and hidden counts filled in."""

import numpy as np
import polars as pl

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.moments import read_moments
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import dated_rows
from wardplan.files.tables import Table
from wardplan.files.tables.bands import spans_between
from wardplan.files.tables.table import rows_text
from wardplan.files.tables.totals import is_total, sums_by_label
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Floats

_SMALL = range(3, 12)  # the counts below which publishers hide them
_MOSTLY_HIDDEN = 0.5


def without_totals(table: Table, columns: Columns, account: Account) -> Table:
    for column in filter(names.is_measure, columns.labels):
        if table.cells[column].n_unique() > 1:
            raise table.error(
                "the rows count different things, which cannot be added up",
                f"Choose the arrivals, as in --where '{column}={table.cells[column].drop_nulls()[0]}'.",
                column=column,
            )
    when = [*columns.roles["arrived"], *columns.roles.get("weekday", ())]
    keys = table.cells.select(*dict.fromkeys([*when, *columns.roles.get("type", ()), *columns.labels]))
    for column in keys.columns[: len(when) - 1 : -1]:  # remarks and other figures tell no more rows apart
        if keys.drop(column).n_unique() == keys.n_unique():
            keys = keys.drop(column)
    if keys.n_unique() < 0.6 * len(keys):  # with no label, a total still has its place among an hour's rows
        keys = keys.with_columns(pl.int_range(pl.len()).over(keys.columns).cast(pl.String).alias("\0"))
    totals = sums_by_label(keys, table.numbers_or_nan(columns.roles["count"][0]))
    for column in when:
        labels = [cell for cell in keys[column].drop_nulls().unique() if is_total(cell)]
        totals |= keys[column].is_in(labels).fill_null(False).to_numpy()
    if not totals.any() or totals.all():
        return table
    rows = np.unique(table.rows[totals])
    account.notes.append(f"Left out, as they add up other rows: {rows_text(rows[:5].tolist(), len(rows))}.")
    return table.where(~totals)


def with_hidden(table: Table, column: str, account: Account) -> Floats:
    """The counts, with the middle of its range for each that is hidden as too small to publish."""
    counts, cells = table.numbers_or_nan(column), table.cells[column]
    shown = counts[counts > 0]
    smallest = shown.min() if len(shown) else np.inf
    hidden = cells.str.contains(names.HIDDEN).fill_null(False).to_numpy() & ~(counts >= 0)
    if smallest in _SMALL and (shown == smallest).sum() >= max(5, 0.02 * len(counts)):
        hidden = ~(counts >= 0)  # counts that stop short like this were hidden, whatever stands for them
    if not hidden.any():
        return counts
    bounds = cells.str.extract_groups(r"(?:(\d+)\s*(?:-|–|to)\s*|(<=|≤)\s*)?(\d+)").struct.unnest()
    low, inclusive, top = (
        part.to_numpy()
        for part in bounds.with_columns(pl.nth(0, 2).cast(pl.Float64, strict=False), pl.nth(1).is_not_null())
    )
    top = np.where(counts < 0, np.nan, top) - (np.isnan(low) & ~inclusive)
    top = np.where(np.isnan(top), min(smallest - 1, 9), top)
    low = np.where(np.isnan(low), float((counts == 0).any()), low)
    counts = np.where(hidden, (low + np.maximum(top, low)) / 2, counts)
    share = counts[hidden].sum() / max(np.nansum(counts), 1)
    example = quoted(cells[int(hidden.argmax())] or "")
    if share > _MOSTLY_HIDDEN or (top[hidden] < 1).any():
        raise table.error(
            f"{hidden.sum():,} counts are hidden, as {example}, and "
            + (
                "would make up most of the arrivals"
                if share > _MOSTLY_HIDDEN
                else "nothing shows their range"
            ),
            "Export the true counts, or counts for longer stretches of the day.",
            column=column,
        )
    account.warnings.append(
        f"{hidden.sum():,} counts are hidden, as {example}. Each is taken as the middle of its range, and "
        f"together they make {share:.0%} of the arrivals."
    )
    return counts


def _step(table: Table, minutes: Floats) -> int:
    """The minutes that each count stands for."""
    distinct = np.unique(minutes)
    if (distinct % 5).any():
        return 0
    gaps = np.diff(distinct)
    usual = int(np.median(gaps)) if len(gaps) else 60
    if not (gaps % usual).any() and 1440 % usual == 0:
        return usual
    if len(gaps) and gaps.min() > 1440:
        raise table.error(
            "the counts are for weeks or months", "Export them for each hour, or list the visits."
        )
    return int(np.gcd.reduce(np.append(distinct % 1440, 1440).astype(np.int64)))


def read_counts(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    table, column = without_totals(table, columns, account), columns.roles["count"][0]
    arrived = read_moments(table, columns, reading, account)["arrived"]
    usable, chosen = dated_rows(table, columns.roles["arrived"][0], arrived, reading, account, "the arrival")
    counts = with_hidden(table, column, account)
    counts[(counts < 0) | (counts > 1e9)] = np.nan
    if np.isnan(counts[chosen]).all():
        raise table.error("there are no counts here", "Name another column with --count.", column=column)
    account.set_aside(table.rows[np.isnan(counts) & chosen], "the count is missing, negative or not a number")
    usable &= ~np.isnan(counts)
    minutes = arrived.clock[usable] / 60_000
    spans = spans_between(minutes) if arrived.spans is None else arrived.spans[usable]
    step = _step(table, minutes) if spans is None else int(spans.max())
    kind = columns.one("type")
    return Records(
        table.name,
        "counts",
        columns.roles,
        account,
        minutes,
        *patient_types(table, kind, table.cells[kind or column].filter(usable)),
        chosen[usable],
        counts=counts[usable],
        step=step if arrived.timed else 1440,
        spans=spans,
    )
