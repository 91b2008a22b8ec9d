"""Exports with a row for each visit, or a count for each stretch of time."""

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.milestones import read_milestones
from wardplan.files.records.moments import Moments, read_moments
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import dated_rows
from wardplan.files.tables import Table
from wardplan.files.tables.clock import durations
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats

_REPEATS_CHECKED = 100_000
_ONLY_ARRIVAL = "counted as an arrival, but not in the stays"


def _stay_unit(table: Table, column: str, reading: Reading, account: Account) -> float:
    if said := reading.stay_unit or names.unit(column):
        return names.UNITS[said]
    if np.isnan(table.numbers_or_nan(column)).all():
        return 1.0
    if reading.stay:
        raise table.error("the unit of these stays is not known", "Give it with --stay-unit.", column=column)
    account.warnings.append(
        f"The column {quoted(column)} has no unit, so no stays were read. Add --stay-unit."
    )
    return np.nan


def _stays(
    table: Table,
    columns: Columns,
    moments: dict[str, Moments],
    chosen: Flags,
    reading: Reading,
    account: Account,
) -> Floats | None:
    if "left" in moments:
        arrived, left = moments["arrived"], moments["left"]
        if arrived.timed and not left.timed and not np.isnan(left.clock).all():
            account.warnings.append(
                "The departures have no time of day, so no stays were read. Name both columns, as in "
                "--left DATE+TIME."
            )
            return None
        stays, blank, what = left.since(arrived) / 60_000, left.blank, "the departure"
    elif column := columns.one("stay"):
        if np.isnan(unit := _stay_unit(table, column, reading, account)):
            del columns.roles["stay"]
            return None
        stays, what = durations(table, column, unit), "the length of stay"
        blank = table.cells[column].str.to_lowercase().is_in(names.NOTHING).fill_null(True).to_numpy()
    else:
        return None
    for fault, reason in (
        (blank, f"{what} is missing"),
        (np.isnan(stays) & ~blank, f"{what} cannot be read"),
        (stays < 0, "the stay ends before it starts"),
        (stays > limits.MINUTES, "the stay is over a year"),
    ):
        account.set_aside(table.rows[fault & chosen], reason, _ONLY_ARRIVAL)
    return np.where((stays >= 0) & (stays <= limits.MINUTES), stays, np.nan)


def _counts(table: Table, column: str, among: Flags, account: Account) -> Floats:
    counts = table.numbers_or_nan(column)
    counts[(counts < 0) | (counts > 1e9)] = np.nan
    if np.isnan(counts[among]).all():
        raise table.error("there are no counts here", "Name another column with --count.", column=column)
    account.set_aside(table.rows[np.isnan(counts) & among], "the count is missing, negative or not a number")
    return counts


def _step(table: Table, minutes: Floats, counted: bool) -> int:
    """The minutes that each entry stands for. Visits have some too if their times are rounded."""
    distinct = np.unique(minutes) if counted else minutes[:: len(minutes) // 5000 + 1]
    if (distinct % 5).any() or (not counted and len(distinct) < 30):
        return 0
    step = int(np.gcd.reduce(np.append(distinct % 1440, 1440).astype(np.int64)))
    if not counted:
        return step if step <= 60 else 0
    gaps = np.diff(distinct)
    if len(gaps) and gaps.min() > 1440:
        raise table.error(
            "the counts are for weeks or months", "Export them for each hour, or list the visits."
        )
    usual = int(np.median(gaps)) if len(gaps) else 60
    return usual if not (gaps % usual).any() and 1440 % usual == 0 else step


def _check_midnight(minutes: Floats, account: Account) -> None:
    at_midnight, nearby = (minutes % 1440 == 0).sum(), ((minutes + 60) % 1440 <= 120).sum()
    if at_midnight >= 10 and 2 * at_midnight > nearby:
        account.warnings.append(
            f"{at_midnight:,} arrivals are at exactly 00:00, which often stands for a time that was not "
            "recorded. They are counted in the hour after midnight."
        )


def _check_repeats(minutes: Floats, stays: Floats, account: Account) -> None:
    """A join that went wrong repeats visits. Stays dealt to other arrivals show the part of chance."""
    known = np.flatnonzero(~np.isnan(stays))
    known = known[minutes[known].astype(np.int64) % (len(known) // _REPEATS_CHECKED | 1) == 0]
    own = stays[known]
    found, by_chance = (
        len(own) - pl.DataFrame({"arrived": minutes[known], "stay": dealt}).n_unique()
        for dealt in (own, np.random.default_rng(0).permutation(own))
    )
    if found - 2 * by_chance > max(5, 0.01 * len(own)):
        account.warnings.append(
            f"About {(found - by_chance) / len(own):.0%} of the rows have the same arrival and stay as "
            "another. Each is counted as a visit: if they are copies, remove them."
        )


def read_visits(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    moments = read_moments(table, columns, reading, account)
    arrived, counts = moments["arrived"], None
    usable, chosen = dated_rows(table, columns.roles["arrived"][0], arrived, reading, account, "the arrival")
    if column := columns.one("count"):
        counts = _counts(table, column, chosen, account)
        usable &= ~np.isnan(counts)
    stays = _stays(table, columns, moments, chosen, reading, account) if counts is None else None
    minutes = arrived.clock[usable] / 60_000
    step = _step(table, minutes, counts is not None)
    if not arrived.timed:
        step = 1440
    elif not step:
        _check_midnight(minutes, account)
    if stays is not None and step < 1440:
        _check_repeats(minutes, stays[usable], account)
        if step >= 15 and "left" in moments:
            account.warnings.append(
                f"Arrivals are rounded to {step} min, so each stay may be out by as much."
            )
    column = columns.one("type")
    milestones = None
    if counts is None:
        milestones = read_milestones(table, columns, moments, stays, chosen, reading, account).of(usable)
    return Records(
        table.name,
        columns.kind,
        columns.roles,
        account,
        minutes,
        *patient_types(table, column, table.cells[column or table.columns[0]].filter(usable)),
        chosen[usable],
        counts=None if counts is None else counts[usable],
        step=step,
        stays=None if stays is None else stays[usable],
        milestones=milestones,
    )
