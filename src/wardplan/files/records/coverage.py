"""Which hours the records cover. An hour with no records is not always an hour with no patients."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from wardplan.files.records.moments import HOUR_MS, zone_offsets
from wardplan.files.records.records import Records
from wardplan.files.records.select import in_season
from wardplan.files.tables.dates import EPOCH
from wardplan.model.clock import DAY, WEEK
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

# A silence is a gap if so many arrivals were expected in it. Chance alone gives none with probability e^-n.
_SILENCE, _SILENCE_AT_AN_END, _MISSING_COUNT = 20.0, 6.0, 6.0
_THIN_DAY = 0.25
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


def binned_by_type(records: Records, first_day: int, slots: int, minutes: int, weights: Floats) -> Floats:
    """Each type's arrivals in stretches of `minutes`, wrapping after `slots`. Longer entries are spread."""
    grain = math.gcd(minutes, records.step)
    fine, kinds = slots * minutes // grain, max(len(records.type_names), 1)
    places = (records.arrived.astype(np.int64) - first_day * 1440) // grain % fine + fine * records.types
    counts: Floats = np.bincount(places, weights, fine * kinds).astype(float).reshape(kinds, fine)
    if (parts := records.step // grain) > 1:
        counts = sum((np.roll(counts, part, axis=1) for part in range(1, parts)), counts) / parts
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
    lost = np.zeros(len(span), bool)
    for _ in range(0 if shifted else _ROUNDS):
        expected = _expected(counts, span & ~lost)
        lost = _silences(counts, expected, span) | (unlisted & (lists_zeros | (expected > _MISSING_COUNT)))
        if records.step < 60:  # the hour in which the records stop or start is only partly covered
            lost |= np.roll(lost, 1) & (np.arange(len(lost)) % DAY > 0) & (expected > _SILENCE_AT_AN_END)
            lost |= np.roll(lost, -1) & (np.arange(len(lost)) % DAY < 23) & (expected > _SILENCE_AT_AN_END)
        lost = (lost | _thin_days(counts, expected, span & ~lost)) & span & ~skipped
    if not (counts * ~lost).any():
        lost[:] = False
    seen = span & ~lost
    whole = seen.reshape(-1, DAY).sum(axis=1) == DAY
    return Coverage(
        first_day,
        seen * (1.0 + repeated - skipped),
        whole,
        tuple(
            Gap(_moment(first_day, start), _moment(first_day, end))
            for start, end in zip(*_runs(lost), strict=True)
        ),
    )
