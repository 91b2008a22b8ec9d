"""Event logs: a row for each task done, or one row for its start and another for its end."""

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.moments import Moments, read_moments
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import dated_rows
from wardplan.files.tables import Table
from wardplan.model.reading import Reading

_NOT_TIMED = "counted as done, but not in the task's time"


def _minutes(moments: Moments | None, origin: Moments) -> pl.Expr:
    """Minutes on a clock that never changes, so that differences are true."""
    if moments is None:
        return pl.lit(None, pl.Float64)
    steady = origin.clock - np.nan_to_num(origin.offset) + moments.since(origin)
    return pl.lit(pl.Series(steady / 60_000, nan_to_null=True))


def _rows(table: Table, columns: Columns, moments: dict[str, Moments]) -> pl.DataFrame:
    def text(role: str) -> pl.Expr:
        column = columns.one(role)
        return pl.col(column) if column else pl.lit(None, pl.String)

    def number(role: str) -> pl.Expr:
        column = columns.one(role)
        return pl.lit(
            pl.Series(table.numbers_or_nan(column), nan_to_null=True) if column else None, pl.Float64
        )

    start = moments["start"]
    return table.cells.select(
        *(text(role).alias(role) for role in ("case", "task", "staff", "type")),
        *(number(role).alias(role) for role in ("worked", "team")),
        *(_minutes(moments.get(role), start).alias(role) for role in names.MOMENTS),
        stage=text("stage").str.to_lowercase(),
        clock=pl.Series(moments.get("arrived", start).clock / 60_000, nan_to_null=True).fill_null(
            pl.Series(start.clock / 60_000)
        ),
        row=pl.Series(table.rows),
    )


def _paired(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """Join each start row to the end row that follows it, for the same visit and task."""
    starts, ends = (pl.col("stage").is_in(words).fill_null(False) for words in (names.STARTS, names.ENDS))
    account.set_aside(
        rows.filter(~starts & ~ends)["row"].to_numpy(), "the event is neither a start nor an end"
    )
    if not rows.select(starts.any() & ends.any()).item():
        return rows.filter(starts | ends)
    keys = ["case", "task", "turn"]
    begun, ended = (
        rows.filter(which).sort("start", "row").with_columns(turn=pl.int_range(pl.len()).over("case", "task"))
        for which in (starts, ends)
    )
    account.set_aside(
        ended.join(begun, on=keys, how="anti")["row"].to_numpy(), "a task ends that never started"
    )
    return begun.drop("end").join(ended.select(*keys, end="start"), on=keys, how="left").drop("turn")


def _timed(tasks: pl.DataFrame, account: Account) -> pl.DataFrame:
    lasted = (pl.col("end") - pl.col("start")).round(6)
    if tasks["end"].count():
        for fault, reason in (
            (lasted.is_null(), "the task has no end"),
            (lasted < 0, "the task ends before it starts"),
            (lasted > limits.MINUTES, "the task lasts over a year"),
        ):
            account.set_aside(tasks.filter(fault)["row"].to_numpy(), reason, _NOT_TIMED)
    sound = lasted.is_between(0, limits.MINUTES)
    # A column of minutes is the time worked, without interruptions, only if it never exceeds the time taken.
    worked = pl.col("worked")
    plausible = tasks.select(
        worked.is_between(0, lasted + 1).all() & ((worked - lasted).abs().median() <= 1)
    ).item()
    return tasks.with_columns(
        minutes=pl.when(sound).then(pl.coalesce(worked, lasted) if plausible else lasted),
        end=pl.when(sound).then("end"),
    )


def _one_spelling(column: str) -> pl.Expr:
    name = pl.col(column).str.replace_all(r"\s+", " ").str.head(limits.NAME_LENGTH - 20).str.strip_chars()
    return name.min().over(name.str.to_lowercase()).alias(column)


def read_events(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    moments = read_moments(table, columns, reading, account)
    start, column = moments["start"], columns.roles["start"][0]
    usable, _ = dated_rows(table, column, start, Reading(), account, "the task's time")
    if not start.timed:
        raise table.error(
            "the tasks have no time of day", "Name both columns: --start DATE+TIME.", column=column
        )
    rows = _rows(table, columns, moments).filter(usable)
    unnamed = pl.col("case").is_null() | pl.col("task").is_null()
    account.set_aside(rows.filter(unnamed)["row"].to_numpy(), "the visit or the task is not named")
    rows = rows.filter(~unnamed).with_columns(_one_spelling("task"), _one_spelling("staff"))
    tasks = _timed(_paired(rows, account) if "stage" in columns.roles else rows, account)
    if not len(tasks):
        raise table.error("no row names both a visit and a task", "Check --case and --task.")
    if "arrived" not in moments:
        account.warnings.append(
            "The log has no arrival times, so each visit starts with its first task. Waits before that are "
            "missed, and peaks look flatter than they are. If there is such a column, name it with --arrived."
        )
    began = pl.coalesce(pl.col("arrived").min(), pl.col("start").min())
    finished = pl.when(pl.col("end").is_not_null().all()).then(pl.col("end").max())
    visits = (
        tasks.group_by("case")
        .agg(
            pl.col("clock").min(),
            pl.col("row").min(),
            pl.col("type").drop_nulls().first(),
            stay=(pl.coalesce(pl.col("left").max(), finished) - began).round(6),
        )
        .sort("clock", "row")
        .with_row_index("visit")
    )
    clock = visits["clock"].to_numpy()
    days = Moments(clock * 60_000, clock * np.nan, 0.0, np.zeros(len(clock), bool), True)
    listed = Table(table.name, visits, visits["row"].to_numpy())
    _, chosen = dated_rows(listed, "case", days, reading, account, "the arrival")
    stays = visits["stay"].to_numpy()
    events = tasks.join(visits.filter(chosen).select("case", "visit"), on="case").sort(
        "visit", "start", "end", "row"
    )
    return Records(
        table.name,
        "events",
        columns.roles,
        account,
        clock,
        *patient_types(table, columns.one("type"), visits["type"]),
        chosen,
        stays=np.where((stays >= 0) & (stays <= limits.MINUTES), stays, np.nan),
        events=events.select("visit", "task", "staff", "start", "end", "minutes", "team"),
    )
