"""Layouts made for the eye, brought to one row for each visit or count before any column is chosen."""

import re
from dataclasses import replace

import polars as pl

from wardplan.files.records import names
from wardplan.files.records.chooser import look
from wardplan.files.tables import Table, pivots
from wardplan.files.tables.bands import are_bands
from wardplan.files.tables.totals import is_total
from wardplan.model.clock import WEEKDAYS
from wardplan.model.reading import Reading

_HALF = r"(?i)^([ap])\.?\s?m\.?$"
_DATED_BAND = r"^(.{6,}?)[ T](\d\d?:\d\d\s?(?:-|–|to)\s?\d\d?:\d\d)$"
_SAMPLE = 100


def _most(cells: pl.Series, pattern: str) -> bool:
    sample = cells.drop_nulls().head(_SAMPLE)
    return sum(re.search(pattern, cell) is not None for cell in sample) > 0.9 * len(sample)


def _new_name(table: Table, name: str) -> str:
    return _new_name(table, f"{name} ") if name in table.columns else name


def _noted(table: Table, cells: pl.DataFrame, note: str) -> Table:
    return replace(table, cells=cells, notes=(*table.notes, note))


def _with_halves(table: Table) -> Table:
    """AM or PM in a column of its own joins the times of the same name, or else the nearest."""
    halves = [
        name
        for name in table.columns
        if _most(table.cells[name], "(?i)^[ap]m?$" if "pm" in names.words(name) else _HALF)
    ]
    clocks = [name for name in table.columns if halves and look(table, name) in ("time", "moment")]
    clocks = [name for name in clocks if not names.is_length(name)]
    for half in halves:
        place, own = table.columns.index(half), set(names.stem(half))
        if not clocks:
            break
        clocks.remove(
            clock := min(
                clocks,
                key=lambda name: (
                    not own & set(names.stem(name)),
                    (place - table.columns.index(name)) % 9999,
                ),
            )
        )
        # A column that names the session, beside times on a 24-hour clock, says nothing new.
        time = pl.col(clock).str.replace(r"^(\d\d?)(\d\d)$", "${1}:${2}")
        late = time.str.contains(r"(?i)(^|[ T])(00|1[3-9]|2\d)([:.]\d\d([:.]\d\d)?)?$|[ap]\.?m").any()
        if not table.cells.select(late).item():
            cells = table.cells.with_columns(time + " " + pl.col(half).str.head(1).fill_null("?") + "m")
            table = _noted(table, cells, f"{half!r} says whether {clock!r} is before or after noon.")
    return table


def _bands_apart(table: Table) -> Table:
    """`2024-03-04 08:00-11:59` would pass for a time with its offset from UTC."""
    for name in table.columns:
        if _most(cells := table.cells[name], _DATED_BAND) and are_bands(
            bands := cells.str.extract(_DATED_BAND, 2)
        ):
            dates = cells.str.extract(_DATED_BAND, 1)
            return replace(
                table, cells=table.cells.with_columns(dates, bands.alias(_new_name(table, f"{name} time")))
            )
    return table


def _filled_down(table: Table) -> Table:
    """A first column that names each day only on its first row."""
    first, *others = table.columns
    days = table.cells[first].drop_nulls()
    if not 0 < 2 * len(days) <= len(table) or table.cells[first][0] is None or days.n_unique() < len(days):
        return table
    dated = look(table, first) == "date" or names.are_weekdays(days)
    if not dated or any(look(table, name) in ("date", "moment") for name in others):
        return table
    cells = table.cells.with_columns(pl.col(first).forward_fill())
    return _noted(table, cells, f"An empty cell in {first!r} is taken to repeat the one above.")


def _across(table: Table) -> tuple[str, dict[str, str]]:
    """What runs across the top of a pivot table, and each of its columns in a standard form."""
    if days := pivots.weekday_columns(table):
        return "weekday", {name: WEEKDAYS[day] for name, day in days.items()}
    if sum(any(map(str.isdigit, name)) for name in table.columns) < 2:
        return "", {}
    if hours := pivots.hour_columns(table):
        return "hour", {
            name: "-".join(f"{int(end) // 60 % 24:02}:{int(end) % 60:02}" for end in ends)
            for name, ends in hours.items()
        }
    return "date", {name: name for name in pivots.date_columns(table)}


def _unpivoted(table: Table, reading: Reading) -> tuple[Table, Reading]:
    label, across = _across(table)
    figures = [name for name in across if look(table, name) in ("number", "empty", "time")]
    if (
        2 * len(figures) <= len(across)
        or (reading.count and table.find(reading.count))
        or reading.count == "none"
    ):
        return table, reading
    kept = [name for name in table.columns if name not in across]
    kept = [name for at, name in enumerate(kept) if not (at and is_total(name))]
    count = _new_name(table, "arrivals")
    table = pivots.unpivoted(table, across, kept, (_new_name(table, label), count))
    cells = table.cells
    if (cells[count] == "1").any() and not (cells[count] == "0").any():  # a pivot leaves its zeros blank
        cells = cells.with_columns(pl.col(count).replace("-", "0").fill_null("0"))
    note = f"The table has a column for each {label}, and its figures are read as arrivals."
    return _noted(table, cells, note), reading.model_copy(update={"count": count})


def plain_form(table: Table, reading: Reading) -> tuple[Table, Reading]:
    """The very same table if it is plain already. The reading names any column that is new."""
    return _unpivoted(_filled_down(_bands_apart(_with_halves(table))), reading)
