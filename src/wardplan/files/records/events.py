"""Event logs: a row for each task done, or one row for its start and another for its end."""

from dataclasses import replace

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.moments import Moments, read_moments
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import dated_rows
from wardplan.files.tables import Table
from wardplan.model.reading import Reading

_LONG_PAUSE = 4 * 60
_NOT_TIMED = "counted as done, but not in the task's time"


def _minutes(moments: Moments | None, origin: Moments) -> pl.Expr:
    """Minutes on a clock that never changes, so that differences are true."""
    if moments is None:
        return pl.lit(None, pl.Float64)
    steady = origin.clock - np.nan_to_num(origin.offset) + moments.since(origin)
    return pl.lit(pl.Series(steady / 60_000, nan_to_null=True))


def _first_known(moments: dict[str, Moments]) -> Moments:
    """When each task started, or else when it ended."""
    start, end = moments["start"], moments.get("end", moments["start"])
    unknown = np.isnan(start.clock)
    clock, offset = np.where(unknown, end.clock, start.clock), np.where(unknown, end.offset, start.offset)
    return replace(start, clock=clock, offset=offset, blank=start.blank & np.isnan(clock))


def _rows(table: Table, columns: Columns, moments: dict[str, Moments]) -> pl.DataFrame:
    def text(role: str) -> pl.Expr:
        column = columns.one(role)
        return pl.col(column) if column else pl.lit(None, pl.String)

    def number(role: str) -> pl.Expr:
        column = columns.one(role)
        return pl.lit(
            pl.Series(table.numbers_or_nan(column), nan_to_null=True) if column else None, pl.Float64
        )

    start = _first_known(moments)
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
    events = rows.filter(starts | ends).drop("end").sort("case", "task", "start", "row")
    keys, time = ["case", "task"], pl.col("start")
    begun, ended = (
        events.with_columns(
            even=(starts.sum() == ends.sum()).over(keys),
            turn=pl.when(starts).then(starts.cum_sum()).otherwise(ends.cum_sum()).over(keys),
            place=pl.int_range(pl.len()) - ends,
        ).filter(which)
        for which in (starts, ends)
    )
    # Where a start or an end is missing, counting turns would pair the wrong ones: only neighbours pair.
    pair = pl.when("even").then("turn").otherwise("place").alias("pair")
    begun, ended = begun.with_columns(pair), ended.with_columns(pair)
    return pl.concat(
        [
            begun.join(ended.select(*keys, "pair", end=time), on=[*keys, "pair"], how="left"),
            ended.join(begun, on=[*keys, "pair"], how="anti").with_columns(
                end=time, start=pl.lit(None, pl.Float64)
            ),
        ]
    ).drop("even", "turn", "place", "pair")


def _visits_apart(tasks: pl.DataFrame, column: str, account: Account) -> pl.DataFrame:
    """An id may be a patient's, who comes back: after a long pause, the visit begins all over again."""
    at, case = pl.coalesce("start", "end"), pl.col("case")
    first = pl.int_range(pl.len()).over("case") == 0
    again = pl.int_range(pl.len()).over("case", "task") > 0
    tasks = tasks.sort(case, at, "row").with_columns(
        pause=at - pl.max_horizontal("start", "end").cum_max().shift().over("case"),
        first=first,
        again=again,
        came_anew=(pl.col("arrived") > pl.max_horizontal("start", "end").shift().over("case")).fill_null(
            False
        ),
    )
    pause = pl.col("pause")
    opens = (pl.col("first").sum() >= 0.5 * (~pl.col("again")).sum()).over("task")
    short = pause.filter(~opens).median().fill_null(0)
    # A task that always comes after a long pause, as a ward round or a discharge does, is no new beginning.
    usual = pl.max_horizontal(short, pl.when(~opens).then(pause.median().over("task")))
    starts_over = opens & pl.col("again") & (pause > pl.max_horizontal(_LONG_PAUSE, 10 * short))
    anew = pl.col("came_anew") & (pause > 60) & (pl.col("came_anew").mean() < 0.4)
    returns = starts_over | (pause > pl.max_horizontal(1440, 50 * usual)) | anew
    tasks = tasks.with_columns(returns=returns.fill_null(False))
    if count := tasks["returns"].sum():
        account.notes.append(
            f"{count:,} times a {quoted(column)} comes back after a long pause and starts again. Each is "
            "counted as a new visit."
        )
    visit = (pl.col("first") | pl.col("returns")).cum_sum().cast(pl.String)
    return tasks.with_columns(case=visit).drop("pause", "first", "again", "came_anew", "returns")


def _timed(tasks: pl.DataFrame, account: Account) -> pl.DataFrame:
    lasted = (pl.col("end") - pl.col("start")).round(6)
    if tasks["end"].count():
        for fault, reason in (
            (pl.col("start").is_null(), "the task has no start"),
            (pl.col("end").is_null(), "the task has no end"),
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
        end=pl.when(sound | pl.col("start").is_null()).then("end"),
        start=pl.coalesce("start", "end"),
        begun=pl.col("start").is_not_null(),
    )


def _one_spelling(column: str) -> pl.Expr:
    name = pl.col(column).str.replace_all(r"\s+", " ").str.head(limits.NAME_LENGTH - 20).str.strip_chars()
    return name.min().over(name.str.to_lowercase()).alias(column)


def read_events(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    moments = read_moments(table, columns, reading, account)
    start, column = _first_known(moments), columns.roles["start"][0]
    usable, _ = dated_rows(table, column, start, Reading(), account, "the task's time")
    if not start.timed:
        raise table.error(
            "the tasks have no time of day", "Name both columns: --start DATE+TIME.", column=column
        )
    rows = _rows(table, columns, moments).filter(usable)
    unnamed = pl.col("case").is_null() | pl.col("task").is_null()
    account.set_aside(rows.filter(unnamed)["row"].to_numpy(), "the visit or the task is not named")
    rows = rows.filter(~unnamed).with_columns(_one_spelling("task"), _one_spelling("staff"))
    tasks = _paired(rows, account) if "stage" in columns.roles else rows
    if not len(tasks):
        raise table.error("no row names both a visit and a task", "Check --case and --task.")
    tasks = _timed(_visits_apart(tasks, columns.roles["case"][0], account), account)
    if "arrived" not in moments:
        account.warnings.append(
            "The log has no arrival times, so each visit starts with its first task. Waits before that are "
            "missed, and peaks look flatter than they are. If there is such a column, name it with --arrived."
        )
    began = pl.coalesce(pl.col("arrived").min(), pl.when(pl.col("begun").first()).then(pl.col("start").min()))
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
