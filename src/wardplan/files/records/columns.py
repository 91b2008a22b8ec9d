"""Which column of an export means what, judged by names and contents. A doubtful guess is owned up to."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import polars as pl

from wardplan.errors import placed, quoted
from wardplan.files.records import names
from wardplan.files.tables import Table
from wardplan.files.tables.clock import times_of_day
from wardplan.files.tables.dates import DAY_MS, readings
from wardplan.model.reading import Reading

Kind = Literal["visits", "counts", "profile", "events"]
Look = Literal["moment", "date", "time", "number", "text", "empty"]

_SAMPLE = 200
_MOST_TYPES = 20


@dataclass
class Columns:
    """The columns for each role. A moment may take two: its date, then its time of day."""

    kind: Kind = "visits"
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def one(self, role: str) -> str | None:
        return self.roles[role][0] if role in self.roles else None

    def put(self, role: str, columns: str | tuple[str, ...] | None) -> None:
        if columns:
            self.roles[role] = (columns,) if isinstance(columns, str) else columns

    def used(self) -> set[str]:
        return {column for columns in self.roles.values() for column in columns}


def _moments(cells: pl.Series) -> pl.Series:
    return readings(cells).select(pl.coalesce("day_first", "month_first", "year_first")).to_series()


def _look(table: Table, column: str) -> Look:
    cells = table.cells[column].drop_nulls()
    cells = cells.filter(~cells.str.to_lowercase().is_in(names.NOTHING))
    cells = cells.gather_every(len(cells) // _SAMPLE + 1)
    if not len(cells):
        return "empty"
    if 2 * cells.str.contains(r"\d|(?i)noon|midnight").sum() < len(cells):
        return "text"
    numeric = 2 * cells.str.contains(r"^[-+]?[\d\s]*[.,]?\d+([eE][-+]?\d+)?$").sum() > len(cells)
    if not numeric or names.is_temporal(column):
        moments = _moments(cells).drop_nulls()
        if 2 * len(moments) >= len(cells):
            return "moment" if (moments % DAY_MS != 0).any() else "date"
        if not numeric or names.is_clock(column):
            times = times_of_day(Table("", cells.to_frame(), np.arange(len(cells))), column)["time"]
            if 2 * times.count() >= len(cells):
                return "time"
    return "number" if numeric else "text"


class Chooser:
    """Guesses from a table's first rows."""

    def __init__(self, preview: Table, reading: Reading) -> None:
        self.table, self.reading, self.chosen = preview, reading, Columns()

    @cached_property
    def looks(self) -> dict[str, Look]:
        return {column: _look(self.table, column) for column in self.table.columns}

    def free(self, *looks: Look) -> list[str]:
        taken = self.chosen.used()
        return [name for name, look in self.looks.items() if look in looks and name not in taken]

    def open_to_guess(self, role: str) -> bool:
        return getattr(self.reading, role, None) is None and role not in self.chosen.roles

    def named(self, role: str) -> None:
        """Take the column, or the two, that the user named."""
        given = getattr(self.reading, role)
        if given is None or (given.casefold() == "none" and not self.table.find(given)):
            return
        parts = re.split(r"[+,]", given) if role in names.MOMENTS and not self.table.find(given) else [given]
        with placed(f"--{role}"):
            self.chosen.put(role, tuple(map(self.table.column, parts if len(parts) == 2 else [given])))

    def by_name(self, role: str, among: Iterable[str]) -> str | None:
        """The column whose name best suits a role. Where several suit it alike, the user must say."""
        best = names.best(role, among) if self.open_to_guess(role) else []
        if role in names.MOMENTS:
            best = [column for column in best if self.looks[column] == "moment"] or best
        if len(best) > 1 and role in ("arrived", "left", "start", "end", "count"):
            raise self.table.error(
                f"{' and '.join(map(quoted, best[:6]))} could each be {names.MEANINGS[role]}",
                f"Choose one with --{role}.",
            )
        self.chosen.put(role, best[0] if best else None)
        return best[0] if best else None

    def add_time(self, role: str) -> None:
        """Complete a column of dates with its column of times."""
        columns = self.chosen.roles.get(role, ())
        if len(columns) != 1 or self.looks[columns[0]] != "date":
            return
        times = self.free("time")
        found = [time for time in times if names.stem(time) == names.stem(columns[0])] or names.best(
            role, times
        )
        if not found and role in ("arrived", "start"):
            found = [time for time in times if not names.stem(time)]
        found.sort(key=lambda time: "hour" in time.casefold())
        self.chosen.put(role, (*columns, *found[:1]))

    def follows(self, earlier: str, later: str) -> bool:
        gaps = (_moments(self.table.cells[later]) - _moments(self.table.cells[earlier])).drop_nulls()
        return len(gaps) > 0 and (gaps >= 0).sum() >= 0.7 * len(gaps) and (gaps > 0).any()

    def doubt(self, role: str, column: str) -> None:
        self.chosen.put(role, column)
        self.chosen.doubts.append(
            f"The column {quoted(column)} was taken to be {names.MEANINGS[role]}. If it is not, use --{role}."
        )

    def few_values(self, columns: Sequence[str], most: int) -> list[str]:
        return [column for column in columns if self.table.cells[column].n_unique() <= most]


def _arrival(chooser: Chooser) -> None:
    dated = [column for column in chooser.free("moment", "date") if not names.is_birth(column)]
    if chooser.open_to_guess("arrived") and not chooser.by_name("arrived", dated):
        dated = [column for column in dated if not names.best("left", [column])]
        dated = [column for column in dated if chooser.looks[column] == "moment"] or dated
        if len(dated) == 2:
            dated = [
                first for first, second in (dated, dated[::-1]) if chooser.follows(first, second)
            ] or dated
        if len(dated) > 1:
            raise chooser.table.error(
                f"{' and '.join(map(quoted, dated[:6]))} could each be the time of arrival",
                "Choose one with --arrived.",
            )
        if dated and names.stem(dated[0]):
            chooser.doubt("arrived", dated[0])
        elif dated:
            chooser.chosen.put("arrived", dated[0])
    chooser.add_time("arrived")


def _departure(chooser: Chooser) -> None:
    chosen = chooser.chosen
    if "stay" not in chosen.roles and not chooser.by_name("left", chooser.free("moment", "date")):
        chooser.by_name("left", chooser.free("time"))
    chooser.add_time("left")
    left = chosen.roles.get("left", ())
    undated = chooser.reading.left is None and len(left) == 1 and chooser.looks[left[0]] != "moment"
    if (not left or undated) and chooser.by_name("stay", chooser.free("number", "time", "text")):
        chosen.roles.pop("left", None)
    others = chooser.free("moment")
    lone = chooser.open_to_guess("left") and "stay" not in chosen.roles and len(others) == 1
    if lone and not names.is_milestone(others[0]) and chooser.follows(chosen.roles["arrived"][0], others[0]):
        chooser.doubt("left", others[0])


def _count(chooser: Chooser) -> None:
    """Rows are counts only if their times lie on a grid, as no list of visits' do."""
    columns = chooser.chosen.roles["arrived"]
    if not chooser.open_to_guess("count") or {"left", "stay"} & set(chooser.chosen.roles):
        return
    table = chooser.table
    times = (
        times_of_day(table, columns[1])["time"] if len(columns) == 2 else _moments(table.cells[columns[0]])
    )
    if (times % 300_000 != 0).any() or chooser.by_name("count", numbers := chooser.free("number")):
        return
    numbers = [column for column in numbers if not names.is_label(column)]
    copies = table.cells.group_by(columns).len()["len"]
    if numbers and len(copies) >= 12 and (copies == copies.median()).sum() >= 0.95 * len(copies):
        if len(numbers) > 1:
            raise table.error(
                "the rows look like counts for each hour or day, but several columns hold numbers",
                "Choose one with --count, or write --count none if each row is one visit. "
                "A column for each hour must first become a row for each hour.",
            )
        chooser.doubt("count", numbers[0])


def _profile(chooser: Chooser) -> bool:
    """A table with no dates: arrivals for each hour of the day or of the week."""
    chosen = chooser.chosen
    if "arrived" not in chosen.roles:
        times = chooser.free("time") or [name for name in chooser.free("number") if names.is_clock(name)]
        chosen.put("arrived", tuple(times[:1]))
    if "arrived" not in chosen.roles:
        return False
    days = (name for name in chooser.free("text") if names.are_weekdays(chooser.table.cells[name]))
    chosen.put("weekday", next(days, None))
    numbers = chooser.free("number")
    weekly = [column for column in numbers if names.weekday(column) is not None]
    if chooser.open_to_guess("count") and len(weekly) >= 5:
        chosen.put("count", tuple(weekly))
    elif not chooser.by_name("count", numbers) and chooser.open_to_guess("count") and len(numbers) == 1:
        chooser.doubt("count", numbers[0])
    return "count" in chosen.roles


def _events(chooser: Chooser) -> bool:
    chosen, before = chooser.chosen, dict(chooser.chosen.roles)
    asked = bool({"case", "task", "start", "end"} & set(before))
    for role in ("task", "case"):  # codes such as 12 and T3 look like numbers or times
        chooser.by_name(role, chooser.free("text", "number", "time"))
    if {"case", "task"} <= set(chosen.roles):
        stages = (name for name in chooser.free("text") if names.are_stages(chooser.table.cells[name]))
        chosen.put("stage", next(stages, None))
        for role in ("start", "end"):
            chooser.by_name(role, chooser.free("moment", "date"))
            chooser.add_time(role)
        cases = chooser.table.cells[chosen.roles["case"][0]]
        if asked or "stage" in chosen.roles or "start" in chosen.roles or 2 * cases.n_unique() <= len(cases):
            others = [name for name in chooser.free("moment", "date") if not names.is_birth(name)]
            others = [name for name in others if not names.best("arrived", [name])]
            if "start" not in chosen.roles and len(others) == 1:
                chosen.put("start", others[0])
                chooser.add_time("start")
            if "start" in chosen.roles:
                _event_details(chooser)
                return True
    if asked:
        role = next(role for role in ("case", "task", "start") if role not in chosen.roles)
        raise chooser.table.error(
            f"an event log needs {names.MEANINGS[role]}", f"Name its column with --{role}."
        )
    chosen.roles = before
    return False


def _event_details(chooser: Chooser) -> None:
    for role in ("arrived", "left"):
        chooser.by_name(role, chooser.free("moment"))
        chooser.add_time(role)
    chooser.by_name("staff", chooser.free("text", "time", "empty"))
    for role in ("worked", "team"):
        chooser.by_name(role, chooser.free("number"))


def choose_columns(preview: Table, reading: Reading) -> Columns:
    chooser = Chooser(preview, reading)
    chosen = chooser.chosen
    for role in names.MEANINGS:
        chooser.named(role)
    if "count" not in chosen.roles and _events(chooser):
        chosen.kind = "events"
    else:
        _arrival(chooser)
        arrived = chosen.one("arrived")
        if arrived and (len(chosen.roles["arrived"]) > 1 or chooser.looks[arrived] != "time"):
            if "count" not in chosen.roles:
                _departure(chooser)
                _count(chooser)
            chosen.kind = "counts" if "count" in chosen.roles else "visits"
        elif _profile(chooser):
            chosen.kind = "profile"
        else:
            raise preview.error(
                "no column has the dates of arrival",
                f"Name it with --arrived, or a column of arrivals an hour with --count. "
                f"The columns are: {', '.join(preview.columns[:30])}.",
            )
    chooser.by_name("type", chooser.few_values(chooser.free("text", "number", "time"), _MOST_TYPES))
    return chosen
