"""Arrival rates from records, and how much they vary from day to day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wardplan.errors import InputError
from wardplan.files.records.coverage import Coverage, binned, binned_by_type, find_coverage
from wardplan.files.records.records import Records, day_of
from wardplan.model.clock import DAY, WEEK, hours_text
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Floats
from wardplan.theory.counts import beyond_chance, extra_variation

_SHIFTED_YEARS, _SHIFTED_FROM = 30, 2100
_FEW_WEEKS = 4
_DAYS_FOR_VARIATION = 14


def _is_shifted(records: Records) -> bool:
    """Whether the dates were moved for privacy, which scatters them over decades to come."""
    early, late = np.quantile(records.arrived[:: len(records.arrived) // 10_000 + 1], [0.05, 0.95]) / 1440
    return late - early > 365 * _SHIFTED_YEARS or (day_of(late).year >= _SHIFTED_FROM and late - early > 1000)


@dataclass(frozen=True, eq=False)
class Demand:
    """Records, and the hours that they cover."""

    records: Records
    reading: Reading
    coverage: Coverage
    shifted: bool = False

    @property
    def dated(self) -> bool:
        """Whether days can be compared with each other."""
        return not self.shifted and self.records.kind != "profile"

    @property
    def volume_known(self) -> bool:
        return not self.shifted or self.reading.per_year is not None

    @property
    def cycle(self) -> int:
        """The hours after which the rates repeat: a day, if the records say nothing of weekdays."""
        daily = self.records.kind == "profile" and self.records.arrived.max() < 1440
        return DAY if daily or self.shifted else WEEK

    @cached_property
    def hourly(self) -> Floats:
        """Arrivals in each observed hour."""
        exposure = self.coverage.exposure
        return binned(self.records, self.coverage.first_day, len(exposure), self.records.weights) * (
            exposure > 0
        )

    @cached_property
    def observed(self) -> Floats:
        """The time observed in each hour of the cycle."""
        return self.coverage.exposure.reshape(-1, self.cycle).sum(axis=0)

    def measured(self, every: int = 60) -> Floats:
        """Arrivals an hour, by type and stretch of the cycle. One never seen takes the other days' mean."""
        records, coverage, parts = self.records, self.coverage, 60 // every
        seen = coverage.exposure > 0
        hours = records.arrived.astype(np.int64) // 60 - coverage.first_day * DAY
        weights = records.weights * seen[hours]
        counts = binned_by_type(records, coverage.first_day, self.cycle * parts, every, weights)
        time = self.observed.repeat(parts) / parts
        daily = counts.reshape(len(counts), -1, DAY * parts).sum(axis=1)
        usual = daily / np.maximum(time.reshape(-1, DAY * parts).sum(axis=0), 1 / parts)
        return np.where(time > 0, counts / np.maximum(time, 1 / parts), np.tile(usual, self.cycle // DAY))

    @cached_property
    def scale(self) -> float:
        """What takes measured rates to those asked for. With no known volume, that is one patient a day."""
        growth, per_year = 1 + self.reading.growth, self.reading.per_year
        if per_year is None and not self.shifted:
            return growth
        per_day = self.measured().sum(axis=0).mean() * DAY
        return (1.0 if per_year is None else growth * per_year / 365) / per_day if per_day else 0.0

    def rates(self, every: int = 60) -> Floats:
        """As `measured`, scaled to the volume asked for."""
        return self.measured(every) * self.scale

    def days(self) -> tuple[Floats, Floats]:
        """Each whole day, counted from `EPOCH`, and its arrivals."""
        whole = self.coverage.whole_days
        days = np.flatnonzero(whole) + self.coverage.first_day
        return days.astype(float), self.hourly.reshape(-1, DAY).sum(axis=1)[whole]

    @cached_property
    def daily_variation(self) -> float | None:
        days, counts = self.days()
        if not self.dated or len(days) < _DAYS_FOR_VARIATION or not counts.any():
            return None
        return extra_variation(counts, (days % 7).astype(np.int64))

    @property
    def days_vary(self) -> bool:
        """Whether `daily_variation` is more than chance would often show."""
        days, counts = self.days()
        return bool(self.daily_variation) and beyond_chance(counts, (days % 7).astype(np.int64))

    def source(self) -> str:
        records = self.records
        if not self.dated:
            return records.short_name
        first, last = (day_of(end(records.arrived[records.chosen]) // 1440) for end in (np.min, np.max))
        return f"{records.short_name}, {records.weights.sum():,.0f} arrivals from {first} to {last}"

    def warnings(self) -> list[str]:
        """Everything about the records that should be known before planning on them."""
        account = self.records.account
        found = [*account.warnings, *map(str, account.unusable)]
        if self.shifted:
            first, last = (day_of(end(self.records.arrived) // 1440).year for end in (np.min, np.max))
            found.append(
                f"The dates are scattered from {first} to {last}, so they seem to have been shifted for "
                "privacy. Only the shape of the day is kept."
                + ("" if self.volume_known else " Give the volume with --per-year.")
            )
        return found + (self._coverage_warnings() if self.dated else [])

    def _coverage_warnings(self) -> list[str]:
        found, gaps = [], sorted(self.coverage.gaps, key=lambda gap: gap.start - gap.end)
        if gaps:
            hours = sum((gap.end - gap.start).total_seconds() for gap in gaps) / 3600
            length = f"{hours / DAY:,.0f} days" if hours >= 3 * DAY else f"{hours:.0f} h"
            where = "from" if len(gaps) == 1 else f"in {len(gaps):,} stretches, the longest from"
            lost = self.records.weights.sum() - self.hourly.sum()
            found.append(
                f"Records are missing or far too few for {length}, {where} {gaps[0].start:%Y-%m-%d %H:%M} to "
                f"{gaps[0].end:%Y-%m-%d %H:%M}. That time is left out of the rates, and is not read as quiet"
                + (f" ({lost:,.0f} arrivals fall in it or at its edges)." if lost >= 0.5 else ".")
            )
        if shut := self.coverage.shut_days:
            found.append(
                f"Nobody came on {shut:,} days when others of that weekday had patients, so it is taken "
                "to be open only on some days. The rates are those of a day when it is open, and the "
                "arrivals a day or a year are as if it opened every week."
            )
        if len(never := np.flatnonzero(self.observed == 0)):
            found.append(
                f"No records cover {hours_text(never, WEEK)}, which take the mean of the other days."
            )
        if (days := self.coverage.exposure.sum() / DAY) < 7 * _FEW_WEEKS - 1:
            found.append(
                f"The records cover only {days:.3g} {'day' if days == 1 else 'days'}, so each hour's rate is "
                "rough. Eight weeks or more are best."
            )
        return found


def measure_demand(records: Records, reading: Reading) -> Demand:
    if records.kind == "profile":
        hours = DAY if records.arrived.max() < 1440 else WEEK
        listed = binned(records, 0, hours, np.ones(len(records.arrived))) > 0
        if not listed.all():
            unlisted = hours_text(np.flatnonzero(~listed), hours)
            records.account.warnings.append(f"The table has nothing for {unlisted}, so nobody arrives then.")
        return Demand(records, reading, Coverage(0, np.ones(hours), np.zeros(hours // DAY, bool)))
    shifted = _is_shifted(records)
    if shifted and any(reading.days):
        raise InputError(
            "the dates seem to have been shifted for privacy, so days cannot be chosen",
            "Leave out --from and --to.",
            file=records.name,
        )
    return Demand(records, reading, find_coverage(records, reading, shifted=shifted), shifted)
