"""Exports with a row for each visit."""

from dataclasses import replace

import numpy as np
import polars as pl

from wardplan.errors import quoted
from wardplan.files.records.chooser import Columns
from wardplan.files.records.milestones import read_milestones
from wardplan.files.records.moments import Moments, read_moments
from wardplan.files.records.patient_types import by_urgency, patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.records.repeats import one_row_a_visit
from wardplan.files.records.select import dated_rows
from wardplan.files.records.stays import departures, in_whole_days, read_stays, within_period
from wardplan.files.tables import Table
from wardplan.files.tables.bands import spans_between
from wardplan.files.tables.dates import DAY_MS
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Floats

_REPEATS_CHECKED = 100_000
_MOSTLY_EMPTY = 0.4


def _rounding(minutes: Floats) -> int:
    """The minutes that each visit stands for, if the times are rounded."""
    sample = minutes[:: len(minutes) // 5000 + 1]
    if (sample % 5).any() or len(sample) < 30:
        return 0
    step = int(np.gcd.reduce(np.append(sample % 1440, 1440).astype(np.int64)))
    return step if step <= 60 else 0


def _in_bands(arrived: Moments, account: Account) -> Moments:
    """Many visits at a few times round the clock, and at no other, are in bands named by their starts."""
    if arrived.spans is not None or len(arrived.clock) < 100:
        return arrived
    if (spans := spans_between(arrived.clock / 60_000)) is not None:
        account.notes.append("The arrivals are at only a few times of day, so each is spread until the next.")
    return replace(arrived, spans=spans)


def _check_filled(table: Table, columns: Columns, arrived: Moments) -> None:
    empty = arrived.blank.mean()
    if _MOSTLY_EMPTY < empty < 1 and len(table) >= 20:
        raise table.error(
            f"{quoted(columns.roles['arrived'][-1])} is empty in {empty:.0%} of the rows, so it may be the "
            "arrival of only some patients",
            "Name the right column with --arrived, or this one to leave out the other rows.",
        )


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
    moments["arrived"] = _in_bands(moments["arrived"], account)
    moments = departures(table, columns, moments, reading, account)
    if reading.arrived is None:
        _check_filled(table, columns, moments["arrived"])
    table, moments = one_row_a_visit(table, columns, moments, reading, account)
    keep, moved = within_period(table, moments, account) if "left" in moments else (np.array(True), None)
    if moved is not None:
        moments = {role: replace(own, clock=own.clock + moved * DAY_MS) for role, own in moments.items()}
    if not keep.all():
        table, moments = (
            table.where(keep),
            {role: own.take(np.flatnonzero(keep)) for role, own in moments.items()},
        )
    arrived, column = moments["arrived"], columns.one("type")
    usable, chosen = dated_rows(table, columns.roles["arrived"][0], arrived, reading, account, "the arrival")
    minutes, spans = arrived.clock[usable] / 60_000, None if arrived.spans is None else arrived.spans[usable]
    step = (_rounding(minutes) if spans is None else int(spans.max())) if arrived.timed else 1440
    if not step:
        _check_midnight(minutes, account)
    types = np.zeros(len(table), np.int64)
    types[usable], type_names = patient_types(
        table, column, table.cells[column or table.columns[0]].filter(usable)
    )
    stays = None
    if "left" in moments and columns.stays_wanted:
        stays = read_stays(table, moments, types, usable, chosen, account)
        if step <= 60:
            _check_repeats(minutes, stays[usable], account)
        if 15 <= step < 1440 and not moments["left"].from_lengths:
            account.warnings.append(
                f"Arrivals are rounded to {step} min, so each stay may be out by as much."
            )
    milestones = None
    if columns.stays_wanted:
        milestones = read_milestones(table, columns, moments, stays, chosen, reading, account).of(usable)
        if ranking := columns.one("acuity"):
            levels = types[usable], type_names
            if ranking != column:
                levels = patient_types(table, ranking, table.cells[ranking].filter(usable))
            acuity, acuity_names = by_urgency(*levels)
            milestones = replace(milestones, acuity=acuity, acuity_names=acuity_names)
    return Records(
        table.name,
        "visits",
        columns.roles,
        account,
        minutes,
        types[usable],
        type_names,
        chosen[usable],
        step=step,
        spans=spans,
        stays=None if stays is None else stays[usable],
        whole_days=stays is not None and in_whole_days(moments),
        by_departure=moved is not None,
        milestones=milestones,
    )
