"""Which hours the records cover. An hour with no records is not always an hour with no patients."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from scipy.special import bdtrc

from wardplan.files.records.moments import HOUR_MS, zone_offsets
from wardplan.files.records.records import Records
from wardplan.files.records.select import in_season
from wardplan.files.records.stays import last_days
from wardplan.files.tables.dates import EPOCH
from wardplan.model.clock import DAY, WEEK
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

# A silence is a gap if so many arrivals were expected in it. Chance alone gives none with probability e^-n.
_SILENCE, _SILENCE_AT_AN_END, _MISSING_COUNT = 20.0, 6.0, 6.0
_THIN_DAY, _OFTEN_SHUT = 0.25, 0.15
_ROUNDS = 3


@dataclass(frozen=True)
class Gap:
    """A stretch that was left out, as its records are missing or far too few."""

    start: datetime
    end: datetime


@dataclass(frozen=True, eq=False)
class Coverage:
    """Whole weeks of hours, from the Monday that is `first_day` days after `EPOCH`."""

    first_day: int
    exposure: Floats
    """The time observed in each hour of the clock: 1 or 0, and 2 when the clocks go back."""
    whole_days: Flags
    gaps: tuple[Gap, ...] = ()
    shut_days: int = 0
    """Days on which a service that opens only now and then was shut. They are not observed."""


def binned_by_type(records: Records, first_day: int, slots: int, minutes: int, weights: Floats) -> Floats:
    """Each type's arrivals in stretches of `minutes`, wrapping after `slots`. Longer entries are spread."""
    spans = [records.step] if records.spans is None else np.unique(records.spans).astype(int).tolist()
    edges = [] if records.spans is None else np.unique(records.arrived % 1440).astype(int).tolist()
    grain = math.gcd(minutes, *spans, *edges)
    fine, kinds = slots * minutes // grain, max(len(records.type_names), 1)
    places = (records.arrived.astype(np.int64) - first_day * 1440) // grain % fine + fine * records.types
    counts = np.zeros((kinds, fine * grain // 1440, 1440 // grain))
    for span in spans:
        own = weights if len(spans) == 1 else weights * (records.spans == span)
        starts, parts = np.bincount(places, own, fine * kinds).reshape(counts.shape), max(span // grain, 1)
        # A band that runs past midnight holds the small hours of its own date.
        counts += sum(np.roll(starts, part, axis=2) for part in range(parts)) / parts
    return counts.reshape(kinds, slots, -1).sum(axis=2)


def binned(records: Records, first_day: int, hours: int, weights: Floats) -> Floats:
    """Arrivals of all types in each hour."""
    alike = replace(records, types=np.zeros(1, np.int64), type_names=())
    return binned_by_type(alike, first_day, hours, 60, weights)[0]


def _runs(flags: Flags) -> tuple[Ints, Ints]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _spanned(starts: Ints, ends: Ints, length: int) -> Flags:
    return (
        np.cumsum(np.bincount(starts, minlength=length + 1) - np.bincount(ends, minlength=length + 1))[:-1]
        > 0
    )


def _expected(counts: Floats, seen: Flags) -> Floats:
    """The usual arrivals in each hour. Short records are judged by the hour of the day alone."""
    cycle = WEEK if seen.sum() >= 3 * WEEK else DAY
    rates = (counts * seen).reshape(-1, cycle).sum(axis=0) / np.maximum(
        seen.reshape(-1, cycle).sum(axis=0), 1
    )
    in_use = (counts.reshape(-1, 7, DAY).sum(axis=(0, 2)) > 0).repeat(DAY)
    return np.resize(np.resize(rates, WEEK) * in_use, len(counts))


def _silences(counts: Floats, expected: Floats, span: Flags) -> Flags:
    starts, ends = _runs((counts == 0) & span)
    total = np.concatenate([[0.0], np.cumsum(expected)])
    inside = np.concatenate([[False], span, [False]])
    at_an_end = ~inside[starts] | ~inside[ends + 1]
    long = total[ends] - total[starts] > np.where(at_an_end, _SILENCE_AT_AN_END, _SILENCE)
    return _spanned(starts[long], ends[long], len(counts))


def _thin_days(counts: Floats, expected: Floats, seen: Flags) -> Flags:
    found, usual = ((values * seen).reshape(-1, DAY).sum(axis=1) for values in (counts, expected))
    return ((found < _THIN_DAY * usual) & (usual - found > 5 * np.sqrt(usual))).repeat(DAY)


def _shut(counts: Floats, span: Flags) -> Flags:
    """The days of a service that is not held every week: those with nobody, far more often than by chance."""
    daily, inside = counts.reshape(-1, 7, DAY).sum(axis=2), span.reshape(-1, 7, DAY).all(axis=2)
    came = (daily > 0) & inside
    empty, weeks = (inside & ~came & came.any(axis=0)), inside.sum(axis=0)
    mean = daily.sum(axis=0, where=came) / np.maximum(came.sum(axis=0), 1)
    rate = mean
    for _ in range(20):  # the Poisson mean whose days with anybody have that mean
        rate = mean * -np.expm1(-rate)
    by_chance = np.exp(-0.7 * rate)  # real days vary more than Poisson's
    empty &= bdtrc(empty.sum(axis=0) - 1, weeks, by_chance) < 0.01
    in_use = empty[inside & came.any(axis=0)]
    now_and_then = empty.any() and in_use.mean() >= _OFTEN_SHUT and len(_runs(in_use)[0]) >= 3
    return (empty & now_and_then).ravel().repeat(DAY)


def _unlisted(records: Records, first_day: int, hours: int) -> tuple[Flags, bool]:
    """The hours for which a table of counts has no row, and whether it ever lists a zero."""
    if records.counts is None or not records.step:
        return np.zeros(hours, bool), False
    rows = binned(records, first_day, hours, np.ones(len(records.arrived)))
    ever = np.resize(rows.reshape(-1, WEEK).any(axis=0), hours)
    return (rows == 0) & ever, bool((records.counts == 0).any())


def _moment(first_day: int, hour: int) -> datetime:
    return datetime(EPOCH.year, 1, 1) + timedelta(days=first_day, hours=int(hour))


def find_coverage(records: Records, reading: Reading, *, shifted: bool = False) -> Coverage:
    """`shifted` dates say nothing of gaps, so all their days count."""
    low, high = int(records.arrived.min() // 1440), int(records.arrived.max() // 1440)
    first_day = low // 7 * 7
    days = np.arange(first_day, (high // 7 + 1) * 7)
    span = ((days >= low) & (days <= high) & in_season(days, reading)).repeat(DAY)
    counts = binned(records, first_day, len(span), records.weights)
    unlisted, lists_zeros = _unlisted(records, first_day, len(span))
    skipped, repeated = np.zeros(len(span), bool), np.zeros(len(span), bool)
    if reading.timezone and records.step < 1440:
        first, last = zone_offsets((first_day * DAY + np.arange(len(span)) + 0.5) * HOUR_MS, reading.timezone)
        skipped, repeated = np.isnan(first) & (counts == 0), first > last
    lost, shut = np.zeros(len(span), bool), np.zeros(len(span), bool)
    if not shifted and not (records.stays is not None and last_days(records.stays)):  # beds need the mean
        shut = _shut(counts, span)
    for _ in range(0 if shifted else _ROUNDS):
        expected = _expected(counts, span & ~lost & ~shut) * ~shut
        lost = _silences(counts, expected, span) | (unlisted & (lists_zeros | (expected > _MISSING_COUNT)))
        if records.step < 60:  # the hour in which the records stop or start is only partly covered
            lost |= np.roll(lost, 1) & (np.arange(len(lost)) % DAY > 0) & (expected > _SILENCE_AT_AN_END)
            lost |= np.roll(lost, -1) & (np.arange(len(lost)) % DAY < 23) & (expected > _SILENCE_AT_AN_END)
        lost = (lost | _thin_days(counts, expected, span & ~lost)) & span & ~skipped & ~shut
    if not (counts * ~lost).any():
        lost[:] = False
    seen = span & ~lost & ~shut
    whole = seen.reshape(-1, DAY).sum(axis=1) == DAY
    return Coverage(
        first_day,
        seen * (1.0 + repeated - skipped),
        whole,
        tuple(
            Gap(_moment(first_day, start), _moment(first_day, end))
            for start, end in zip(*_runs(lost), strict=True)
        ),
        int(shut.sum()) // DAY,
    )
