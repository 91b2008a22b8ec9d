"""Visits that have several rows: one for each event of a tracking log, or for each ward of a spell."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns, median
from wardplan.files.records.moments import Moments
from wardplan.files.records.records import Account
from wardplan.files.tables import Table
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

# Minutes between one row of an id and its next.
_MOVE, _NEAR, _SAME_VISIT = 15, 6 * 60, 18 * 60
_MANY, _MOST_ROWS, _TESTED = 0.2, 200, 50_000


class _Status(NamedTuple):
    """The column that says what each row of a visit is, and the rows, in order, for each moment."""

    column: str
    rows: dict[str, Flags]


def _in_sequence(rows: pl.DataFrame) -> tuple[Ints, Floats]:
    """Rows in order of id and time, with the minutes since the id's last row ended, or NaN for its first."""
    reach = pl.max_horizontal("start", "end").cum_max().shift().over("id")
    found = rows.sort(pl.col("at").min().over("id"), "start", "at").select("at", gap=pl.col("start") - reach)
    return found["at"].to_numpy().astype(np.int64), found["gap"].to_numpy()


def _identified(ids: pl.Series, moments: dict[str, Moments], stride: int = 1) -> pl.DataFrame:
    """The rows that have an id and a time, or those of one id in every `stride`."""
    codes, start = ids.hash().to_numpy(), moments["arrived"].clock
    at = np.flatnonzero(ids.is_not_null().to_numpy() & ~np.isnan(start) & (codes % np.uint64(stride) == 0))
    end = moments["left"].clock[at] if "left" in moments else start[at] * np.nan
    rows = pl.DataFrame({"at": at, "id": codes[at], "start": start[at] / 60_000, "end": end / 60_000})
    # A filler such as 0 or UNKNOWN is nobody's id.
    most = max(_MOST_ROWS, 20 * len(rows) // max(rows["id"].n_unique(), 1))
    return rows.fill_nan(None).filter(pl.len().over("id") <= most)


def _longest_gap(rows: pl.DataFrame, owner: names.Owner, *, named: bool) -> float | None:
    """How soon a row must follow its id's last to be the same visit. Shuffled ids show the part of chance."""
    gaps, by_chance = (_in_sequence(own)[1] for own in (rows, rows.with_columns(pl.col("id").shuffle(0))))
    repeats, has_ends = np.isfinite(gaps).sum(), rows["end"].count() > 0

    def beyond_chance(limit: float) -> bool:
        found = (gaps <= limit).sum()
        return bool(
            found > 2 * (by_chance <= limit).sum() + 2 or (owner == "visit" and found >= 0.9 * repeats)
        )

    near = (gaps <= _NEAR).sum()
    if owner == "visit" or (named and owner == "unknown"):
        if not has_ends and 2 * near < repeats and (named or median(gaps) < median(by_chance) / 3):
            return np.inf
        return _SAME_VISIT if named or beyond_chance(_NEAR) else None
    if named or (near >= _MANY * len(rows) and beyond_chance(_NEAR)):
        return _SAME_VISIT if 2 * near >= len(rows) else _NEAR
    chained = owner == "patient" or (abs(gaps) <= _MOVE).sum() > _MANY / 2 * len(rows)
    return _MOVE if has_ends and chained and beyond_chance(_MOVE) else None


def _statuses(table: Table, columns: Columns, order: Ints, links: Flags) -> _Status | None:
    for column in columns.labels:
        cells = table.cells[column].gather(order)
        roles = names.statuses(cells.drop_nulls().unique())
        changes = (cells != cells.shift()).fill_null(False).to_numpy()
        if len(roles) > 1 and changes[links].mean() > 0.7:
            rows = {role: cells.is_in(found).fill_null(False).to_numpy() for role, found in roles.items()}
            opening = cells.filter(~links).mode().sort()[0]
            return _Status(column, {"arrived": cells.eq_missing(opening).to_numpy()} | rows)
    return None


def _pick(order: Ints, visits: Ints, among: Flags, *, last: bool = False) -> Ints:
    """Each visit's first or last row among some, or -1."""
    picked, step = np.full(visits[-1] + 1, -1), 1 if last else -1
    picked[visits[among][::step]] = order[among][::step]
    return picked


def _departures(left: Moments, order: Ints, visits: Ints) -> Moments:
    """The latest end of each visit. One whose last move has not ended is still open."""
    ends = left.clock[order]
    latest = np.full(visits[-1] + 1, -np.inf)
    np.fmax.at(latest, visits, ends)
    last, picked = _pick(order, visits, visits >= 0, last=True), _pick(order, visits, ends == latest[visits])
    unended = np.isnan(left.clock[last])
    return left.take(np.where(unended & (unended.mean() < 0.5) & (np.isnan(ends).mean() < 0.4), last, picked))


def _by_status(times: Moments, rows: dict[str, Flags], order: Ints, visits: Ints) -> dict[str, Moments]:
    first, last = (_pick(order, visits, visits >= 0, last=end) for end in (False, True))
    picked = {role: _pick(order, visits, among, last=role == "left") for role, among in rows.items()}
    if (picked["arrived"] >= 0).mean() >= 0.9:
        first = np.where(picked["arrived"] < 0, first, picked["arrived"])
    if "left" in picked and (picked["left"] >= 0).mean() < 0.9:  # others end as Admitted, say
        picked["left"] = np.where((picked["left"] < 0) & (last != first), last, picked["left"])
    return {role: times.take(found) for role, found in (picked | {"arrived": first}).items()}


def _joined(
    table: Table, columns: Columns, moments: dict[str, Moments], order: Ints, visits: Ints
) -> tuple[Table, dict[str, Moments]]:
    found = {
        role: _departures(own, order, visits)
        if role == "left"
        else own.take(_pick(order, visits, ~np.isnan(own.clock[order]) | (role == "arrived")))
        for role, own in moments.items()
    }
    outcomes = list(columns.roles.get("outcome", ()))
    cells = table.cells[order].group_by(pl.Series("\0", visits), maintain_order=True)
    first = cells.agg(pl.exclude(outcomes).drop_nulls().first(), pl.col(outcomes).drop_nulls().last())
    return replace(table, cells=first.drop("\0"), rows=table.rows[_pick(order, visits, visits >= 0)]), found


def _check_unnamed_events(table: Table, columns: Columns) -> None:
    for column in columns.labels:
        cells = table.cells[column]
        roles = names.statuses(cells.drop_nulls().unique())
        came, went = (
            int(cells.is_in(roles.get(role, [])).sum()) / len(cells) for role in ("arrived", "left")
        )
        if min(came, went) > max(0.1, 0.8 * max(came, went)) and not names.is_admission(roles["arrived"][0]):
            raise table.error(
                "this seems to be a log of events, with several rows for each visit",
                "Name the column that tells visits apart with --case, or keep one row of each, as in "
                f"--where '{column}={roles['arrived'][0]}'. If each row is a visit, write --case none.",
                column=column,
            )


def _visits_by(
    column: str, table: Table, columns: Columns, moments: dict[str, Moments], *, named: bool
) -> tuple[Ints, Ints, _Status | None] | None:
    """Every row in order, the visit of each, and any column of events. `None` if each row is a visit."""
    ids, owner = table.cells[column], names.identifies(column) or "unknown"
    if ids.drop_nulls().hash().n_unique() == ids.count():
        return None
    limit = _longest_gap(_identified(ids, moments, len(ids) // _TESTED + 1), owner, named=named)
    if limit is None:
        return None
    order, gaps = _in_sequence(_identified(ids, moments))
    rest = np.setdiff1d(np.arange(len(table)), order)
    order, gaps = np.append(order, rest), np.append(gaps, rest * np.nan)
    if not (links := gaps <= limit).any():
        return None
    status = _statuses(table, columns, order, links)
    if status and (came := status.rows["arrived"])[np.isnan(gaps)].mean() > 0.9:
        links = np.isfinite(gaps) & ~(came & (gaps > _MOVE))
    if owner == "unknown" and not named and not status:
        raise table.error(
            f"values of {quoted(column)} repeat close together, so a visit may have several rows",
            f"Write --case '{column}' to join those rows, or --case none if each row is a visit.",
        )
    return order, np.cumsum(~links) - 1, status


def one_row_a_visit(
    table: Table, columns: Columns, moments: dict[str, Moments], reading: Reading, account: Account
) -> tuple[Table, dict[str, Moments]]:
    """The table and its moments, with the rows of each visit joined. Patients who come back stay apart."""
    for column in columns.ids:
        if found := _visits_by(column, table, columns, moments, named=reading.case is not None):
            break
    else:
        if reading.case is None and all(names.identifies(column) == "unknown" for column in columns.ids):
            _check_unnamed_events(table, columns)
        return table, moments
    order, visits, status = found
    account.notes.append(
        f"Rows with the same {quoted(column)} that follow on from each other are one visit, so "
        f"{len(table):,} rows make {visits[-1] + 1:,} visits. To count each row, write --case none."
    )
    columns.put("case", column)
    table, joined = _joined(table, columns, moments, order, visits)
    if status:
        told = _by_status(moments["arrived"], status.rows, order, visits)
        joined = told | joined | {"arrived": told["arrived"]}
        columns.roles = {role: own for role, own in columns.roles.items() if own != (status.column,)}
        columns.roles |= {role: (status.column,) for role in told if role not in moments}
    return table, joined
