"""Lengths of stay, and the ways in which an extract distorts them: bare dates, open stays, thin ends."""

from dataclasses import replace

import numpy as np
from scipy.special import pdtr

from wardplan import limits
from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns, median
from wardplan.files.records.moments import Moments, lasting
from wardplan.files.records.records import Account, day_of
from wardplan.files.tables import Table
from wardplan.files.tables.dates import DAY_MS
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

WARD_STAY = 12 * 60
"""Stays that are shorter on average are over too soon for the ends of the period to matter."""
SAME_DAY = 8 * 60
_FEWEST_STAYS = 20
_ONLY_ARRIVAL = "counted as an arrival, but not in the stays"


def departures(
    table: Table, columns: Columns, moments: dict[str, Moments], reading: Reading, account: Account
) -> dict[str, Moments]:
    """The moments, with `left` from a column of stays, and without one that cannot give stays."""
    arrived, left = moments["arrived"], moments.get("left")
    others = {role: found for role, found in moments.items() if role != "left"}
    if left and arrived.timed and not left.timed and not np.isnan(left.clock).all():
        account.warnings += columns.stays_wanted * [
            "The departures have no time of day, so no stays were read. Name both columns, as in "
            "--left DATE+TIME."
        ]
        return others
    if left and arrived.spans is not None and arrived.spans.max() > 60 and not left.from_lengths:
        account.warnings += columns.stays_wanted * ["Arrivals in bands of hours are too rough to give stays."]
        return others
    if left and not arrived.timed and not left.from_lengths:
        return others | {"left": replace(left, clock=left.clock // DAY_MS * DAY_MS)}
    if left or not (column := columns.one("stay")):
        return moments
    unit = reading.stay_unit or names.unit(column)
    if unit is None and not np.isnan(table.numbers_or_nan(column)).all():
        if reading.stay:
            raise table.error(
                "the unit of these stays is not known", "Give it with --stay-unit.", column=column
            )
        account.warnings.append(
            f"The column {quoted(column)} has no unit, so no stays were read. Add --stay-unit."
        )
        del columns.roles["stay"]
        return moments
    return others | {"left": lasting(table, column, arrived, unit or "min")}


def _written(moments: dict[str, Moments]) -> Floats:
    return moments["left"].since(moments["arrived"]) / 60_000


def _sound(stays: Floats) -> Floats:
    # Where most stay for weeks, as in long-term care, a stay of years is no slip in the date.
    usual = np.nan_to_num(median(stays[:: len(stays) // 10_000 + 1]))
    longest = min(max(limits.MINUTES, 40 * usual), limits.LONGEST_STAY)
    return np.where((stays >= 0) & (stays <= longest), stays, np.nan)


def last_days(stays: Floats) -> bool:
    known = stays[:: len(stays) // 10_000 + 1]
    known = known[~np.isnan(known)]
    return len(known) >= _FEWEST_STAYS and known.mean() >= WARD_STAY


def within_period(table: Table, moments: dict[str, Moments], account: Account) -> tuple[Flags, Floats | None]:
    """The rows to keep, and for an extract of discharges the days by which to move each.

    Records that are chosen by anything but admission start thinly: before their first discharge, they
    hold only those who stayed long.
    """
    keep, some = np.ones(len(table), bool), np.arange(0, len(table), len(table) // 10_000 + 1)
    if not last_days(_sound(_written({role: own.take(some) for role, own in moments.items()}))):
        return keep, None
    stays = _sound(_written(moments))
    came = moments["arrived"].clock / DAY_MS
    went, known = came + stays / 1440, ~np.isnan(stays)
    first, last = np.floor(np.nanmin(went)), came[known].max()
    early, days = known & (came < first), np.floor(np.nanmax(went)) + 1 - first
    rate, lead = (came >= first).sum() / max(last - first, 1), first - came[known].min()
    in_beds = rate * np.nanmean(stays) / 1440
    cut_short = (went > last + 1).sum() + (~known & (came > last - 14)).sum() < 0.3 * in_beds
    thin = early.sum() >= 3 and lead > 3 and pdtr(early.sum(), 0.8 * rate * lead) < 0.01
    if not thin or days < 14 or median(stays[early]) <= median(stays):
        if cut_short and in_beds >= 12 and np.nanmean(stays) >= 2880:
            account.warnings.append(
                "Next to nobody is still in when the records end, so they may hold only finished stays. "
                "The last admissions and the longest stays are then missing: export those still in too."
            )
        return keep, None
    if not cut_short:
        account.set_aside(table.rows[early], f"the stay began before the first discharge, on {day_of(first)}")
        return ~early, None
    account.notes.append(
        f"These are the discharges from {day_of(first)} to {day_of(first + days - 1)}, so that is the "
        f"period. The {early.sum():,} admitted before it stand for those who were still in at its end."
    )
    # Each moves by whole weeks, to keep its weekday, and on average by the length of the period.
    short = np.ceil((first - came) / (days // 7 * 7)) * (days // 7 * 7)
    further = (np.cumsum(early) * 3 % 7 < days % 7) & (came + short + 7 < first + days)
    return keep, np.where(early, short + 7 * further, 0)


def _with_open_stays(stays: Floats, moments: dict[str, Moments], types: Ints, among: Flags) -> Floats:
    came, left = moments["arrived"].clock / 60_000, moments["left"]
    ends, unended = np.sort((came + stays)[among & ~np.isnan(stays)]), among & np.isnan(left.clock)
    taken = max(came[among].max(), ends[-3])  # a slip or two may lie in the future
    if left.timed and ends[-3] == ends[-1] >= came[among].max() and len(np.unique(ends % 1440)) > 48:
        unended |= among & (came + stays == taken)  # the time of the extract stands in for their ends
    ended, stays = among & ~np.isnan(stays) & ~unended, np.where(unended, np.nan, stays)
    if not unended.any() or ended.sum() < _FEWEST_STAYS:
        return stays
    from wardplan.theory.open_stays import completed, still_open

    ages = taken - came
    unended[unended] = still_open(stays[ended], ages[unended])
    if not unended.any():
        return stays
    filled = stays.copy()
    filled[unended] = completed(stays[ended], ages[unended])
    for kind in np.unique(types[unended]):
        if (ended & (own := types == kind)).sum() >= _FEWEST_STAYS:
            filled[unended & own] = completed(stays[ended & own], ages[unended & own])
    return np.minimum(filled, limits.LONGEST_STAY)


def in_whole_days(moments: dict[str, Moments]) -> bool:
    """Whether stays are counts of midnights, and not times that passed."""
    if moments["arrived"].timed and not moments["left"].from_lengths:
        return False
    stays = _sound(_written(moments))
    known = stays[~np.isnan(stays)]
    return len(known) > 0 and not (known % 1440).any() and (bool(known.any()) or not moments["arrived"].timed)


def read_stays(
    table: Table, moments: dict[str, Moments], types: Ints, usable: Flags, chosen: Flags, account: Account
) -> Floats:
    left = moments["left"]
    stays = _sound(written := _written(moments))
    if in_whole_days(moments) and (same_day := stays == 0).any():
        stays[same_day] = SAME_DAY
        account.warnings.append(
            f"The stays are in whole days, with no times of day. The {(same_day & chosen).sum():,} that "
            f"began and ended on the same day are taken to last {SAME_DAY // 60} hours each."
        )
    if last_days(stays[usable]):
        recorded, stays = stays, _with_open_stays(stays, moments, types, usable)
        if count := (chosen & (stays != recorded) & ~np.isnan(stays)).sum():
            account.notes.append(
                f"{count:,} stays were still open when the records were taken. Each is given a length like "
                "those of the patients who stayed at least as long."
            )
    what, unknown = "the length of stay" if left.from_lengths else "the departure", np.isnan(stays) & chosen
    for fault, reason in (
        (left.blank, f"{what} is missing"),
        (np.isnan(written) & ~left.blank, f"{what} cannot be read"),
        (written < 0, "the stay ends before it starts"),
        (written > limits.MINUTES, "the stay is over a year"),
    ):
        account.set_aside(table.rows[fault & unknown], reason, _ONLY_ARRIVAL)
    return stays
