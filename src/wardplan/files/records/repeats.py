"""Visits that have several rows: one for each event of a tracking log, or for each ward of a spell."""

from dataclasses import dataclass, replace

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
_MANY = 0.2


@dataclass(frozen=True)
class _Sequence:
    """Rows in order of id and time, with the minutes since the id's last row ended, or NaN for its first."""

    order: Ints
    gaps: Floats

    @classmethod
    def of(cls, rows: pl.DataFrame) -> "_Sequence":
        reach = pl.max_horizontal("start", "end").cum_max().shift().over("id")
        found = rows.sort("id", "start", "at").select("at", gap=pl.col("start") - reach)
        return cls(found["at"].to_numpy().astype(np.int64), found["gap"].to_numpy())


def _links(rows: pl.DataFrame, own: _Sequence, owner: str, *, named: bool) -> Flags:
    """Which rows carry on the visit of the row before. Ids dealt to other rows show the part of chance."""
    gaps, by_chance = own.gaps, _Sequence.of(rows.with_columns(pl.col("id").shuffle(seed=0))).gaps
    repeats, has_ends = np.isfinite(gaps).sum(), rows["end"].count() > 0

    def beyond_chance(limit: float) -> bool:
        found = (gaps <= limit).sum()
        return bool(
            found > 2 * (by_chance <= limit).sum() + 2 or (owner == "visit" and found >= 0.9 * repeats)
        )

    near = (gaps <= _NEAR).sum()
    if owner == "visit":
        if not has_ends and 2 * near < repeats and (named or median(gaps) < median(by_chance) / 3):
            return np.isfinite(gaps)
        return gaps <= (_SAME_VISIT if named or beyond_chance(_NEAR) else -np.inf)
    if named or (near >= _MANY * len(rows) and beyond_chance(_NEAR)):
        return gaps <= _NEAR
    moves = (
        has_ends and beyond_chance(_MOVE) and (owner == "patient" or (abs(gaps) <= _MOVE).mean() > _MANY / 2)
    )
    return gaps <= (_MOVE if moves else -np.inf)


def _statuses(
    table: Table, columns: Columns, order: Ints, links: Flags
) -> tuple[str, dict[str, Flags]] | None:
    """The column that says what each row of a visit is, and the rows, in order, for each moment."""
    for column in columns.labels:
        cells = table.cells[column].gather(order)
        roles = names.statuses(cells.drop_nulls().unique())
        changes = (cells != cells.shift()).fill_null(False).to_numpy()
        if len(roles) > 1 and changes[links].mean() > 0.7:
            return column, {
                role: cells.is_in(found).fill_null(False).to_numpy() for role, found in roles.items()
            }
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
    return left.take(np.where(np.isnan(left.clock[last]) & (np.isnan(ends).mean() < 0.4), last, picked))


def _by_status(times: Moments, rows: dict[str, Flags], order: Ints, visits: Ints) -> dict[str, Moments]:
    first, last = (_pick(order, visits, visits >= 0, last=end) for end in (False, True))
    picked = {role: _pick(order, visits, among, last=role == "left") for role, among in rows.items()}
    if "arrived" in picked and (picked["arrived"] >= 0).mean() >= 0.9:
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
        came, went = (cells.is_in(roles.get(role, [])).sum() / len(cells) for role in ("arrived", "left"))
        if min(came, went) > max(0.1, 0.8 * max(came, went)) and not names.is_admission(roles["arrived"][0]):
            raise table.error(
                "this seems to be a log of events, with several rows for each visit",
                "Name the column that tells visits apart with --case, or keep one row of each, as in "
                f"--where '{column}={roles['arrived'][0]}'. If each row is a visit, write --case none.",
                column=column,
            )


def one_row_a_visit(
    table: Table, columns: Columns, moments: dict[str, Moments], reading: Reading, account: Account
) -> tuple[Table, dict[str, Moments]]:
    """The table and its moments, with the rows of each visit joined. Patients who come back stay apart."""
    arrived, left = moments["arrived"], moments.get("left")
    for column in columns.ids:
        ids = table.cells[column]
        if ids.drop_nulls().n_unique() == ids.count():
            continue
        rows = pl.DataFrame(
            {
                "id": ids,
                "start": arrived.clock / 60_000,
                "end": (left.clock if left else arrived.clock * np.nan) / 60_000,
            },
            nan_to_null=True,
        ).with_row_index("at")
        # A filler such as 0 or UNKNOWN is nobody's id.
        shared = pl.len().over("id") > max(200, 20 * len(ids) // ids.n_unique())
        rows = rows.filter(pl.col("id").is_not_null() & pl.col("start").is_not_null() & ~shared)
        own, owner = _Sequence.of(rows), names.identifies(column) or "unknown"
        named = reading.case is not None
        links = _links(rows, own, "visit" if named and owner == "unknown" else owner, named=named)
        if not links.any():
            continue
        status = _statuses(table, columns, own.order, links)
        if status and "arrived" in status[1] and status[1]["arrived"][np.isnan(own.gaps)].mean() > 0.9:
            links = np.isfinite(own.gaps) & ~(status[1]["arrived"] & (own.gaps > _MOVE))
        if owner == "unknown" and not named and not status:
            raise table.error(
                f"values of {quoted(column)} repeat close together, so a visit may have several rows",
                f"Write --case '{column}' to join those rows, or --case none if each row is a visit.",
            )
        rest = np.setdiff1d(np.arange(len(table)), own.order)
        order, visits = np.append(own.order, rest), np.cumsum(np.append(~links, rest >= 0)) - 1
        account.notes.append(
            f"Rows with the same {quoted(column)} that follow on from each other are one visit, so "
            f"{len(table):,} rows make {visits[-1] + 1:,} visits. To count each row, write --case none."
        )
        columns.put("case", column)
        table, joined = _joined(table, columns, moments, order, visits)
        if status:
            rows_of = {role: np.append(among, rest < 0) for role, among in status[1].items()}
            told = _by_status(arrived, rows_of, order, visits)
            joined = told | joined | {"arrived": told["arrived"]}
            columns.roles = {role: found for role, found in columns.roles.items() if found != status[:1]}
            columns.roles |= {role: status[:1] for role in told if role not in moments}
        return table, joined
    if reading.case is None:
        _check_unnamed_events(table, columns)
    return table, moments
