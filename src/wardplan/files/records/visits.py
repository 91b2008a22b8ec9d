"""Exports with a row for each visit, or a count for each stretch of time."""

import re

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.columns import Columns
from wardplan.files.records.moments import Moments, read_moments
from wardplan.files.records.records import Account, Records, day_of
from wardplan.files.records.select import in_season
from wardplan.files.tables import Table
from wardplan.files.tables.clock import durations
from wardplan.files.tables.dates import DAY_MS
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

UNKNOWN = "not recorded"
_UNITS = {"s": 1 / 60, "min": 1.0, "h": 60.0, "d": 1440.0}
_UNIT_WORDS = {"s": "s|secs?|seconds", "min": "mins?|minutes|ec", "h": "h|hrs?|hours", "d": "d|days"}
_FAR_DAYS, _STRAY_SHARE = 60, 0.02
_REPEATS_CHECKED = 100_000
_ONLY_ARRIVAL = "counted as an arrival, but not in the stays"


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
        cause = "every cell is empty" if index is None else f"{quoted(table.cells[column][index])}"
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


def patient_types(table: Table, column: str | None, cells: pl.Series) -> tuple[Ints, tuple[str, ...]]:
    """A code for each cell, and the names in order. Spellings that differ only in case are one type."""
    if column is None:
        return np.zeros(len(cells), np.int64), ()
    counted = (
        cells.fill_null(UNKNOWN).rename("cell").value_counts().sort("count", "cell", descending=[True, False])
    )
    if len(counted) > limits.PATIENT_TYPES:
        raise table.error(
            f"there are {len(counted):,} types of patient",
            f"The limit is {limits.PATIENT_TYPES}. Name another column with --type, or write --type none.",
            column=column,
        )
    spellings: dict[str, str] = {}
    for cell in counted["cell"]:
        spellings.setdefault(_type_key(cell), _type_name(cell))
    ordered = sorted(spellings, key=_type_order)
    codes = {cell: ordered.index(_type_key(cell)) for cell in counted["cell"]}
    coded = cells.fill_null(UNKNOWN).replace_strict(codes, return_dtype=pl.Int64).to_numpy()
    return coded, tuple(spellings[key] for key in ordered)


def _type_name(cell: str) -> str:
    """Without the harm done by programs that take codes for numbers."""
    name = re.sub(r"^(\d+)[.,]0{1,2}$|^(\d+)[.,]0{4,}$", r"\1\2", " ".join(cell.split()))
    if re.fullmatch(r"1(\D\d{3}){5}", name):
        name = re.sub(r"\D", "", name)
    if re.fullmatch(r"1[.,]\d{4,15}[eE]\+?15|\d{15}0", name):
        value = float(name.replace(",", "."))
        rounded = (
            code
            for code in names.ACUITY
            if value in (float(f"{int(code):.6g}"), int(code), int(code) // 10 * 10)
        )
        name = next(rounded, name)
    return name[: limits.NAME_LENGTH - 20]


def _type_key(cell: str) -> str:
    return _type_name(cell).casefold()


def _type_order(name: str) -> tuple[bool, int, str]:
    acuity = list(names.ACUITY).index(name) if name in names.ACUITY else len(names.ACUITY)
    return name == UNKNOWN, acuity, re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _stay_unit(table: Table, column: str, reading: Reading, account: Account) -> float:
    spelt = names.words(column)
    said = [unit for unit, words in _UNIT_WORDS.items() if any(re.fullmatch(words, word) for word in spelt)]
    if reading.stay_unit or said:
        return _UNITS[reading.stay_unit or said[0]]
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


def read_counts(table: Table, column: str, among: Flags, account: Account) -> Floats:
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
        counts = read_counts(table, column, chosen, account)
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
    )
