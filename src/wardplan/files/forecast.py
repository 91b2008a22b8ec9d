"""From records to the arrivals of a period to come."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.files.periods import Foreseen, foresee
from wardplan.files.records.coverage import binned_by_type
from wardplan.files.records.demand import Demand
from wardplan.files.records.records import day_of
from wardplan.files.records.select import in_season
from wardplan.files.tables.dates import EPOCH
from wardplan.model.arrivals import LatestYear
from wardplan.model.clock import DAY, WEEK
from wardplan.model.forecast import NOT_RECORDED, History
from wardplan.model.periods import YEAR, Ahead
from wardplan.theory.arrays import Floats
from wardplan.theory.variation import within_days

_MOST_KEPT = 5_000_000  # arrivals; beyond that, the daily totals stand for them


@dataclass(frozen=True, eq=False)
class ForecastDemand(Demand):
    """Records whose rates are those of a period to come. All else still describes the records."""

    foreseen: Foreseen = field(kw_only=True)

    def _on_the_calendar(self, values: Floats) -> Floats:
        """A value for each day of the history, as one for each day of the coverage."""
        first = (self.foreseen.first_day - EPOCH).days - self.coverage.first_day
        return np.pad(values, (first, len(self.coverage.whole_days) - first - len(values)))

    def measured(self, every: int = 60) -> Floats:
        records, coverage, parts = self.records, self.coverage, 60 // every
        weights = self._on_the_calendar(self.foreseen.relevance).repeat(DAY)
        hours = records.arrived.astype(np.int64) // 60 - coverage.first_day * DAY
        chosen = records.weights * (weights * (coverage.exposure > 0))[hours]
        counts = binned_by_type(records, coverage.first_day, WEEK * parts, every, chosen)
        time = (weights * coverage.exposure).reshape(-1, WEEK).sum(axis=0).repeat(parts) / parts
        shape = counts / time.clip(1e-12)
        if not time.all():
            shape = np.where(time > 0, shape, super().measured(every))
        return shape * self.foreseen.forecast.per_day / (DAY * shape.sum(axis=0).mean())

    @property
    def keys(self) -> dict[str, Any]:
        """The keys of `Arrivals` that go with these rates."""
        used = self._on_the_calendar(self.foreseen.ordinary.astype(float))
        used[: max(np.flatnonzero(used)[-1] - 2 * YEAR, 0)] = 0
        hourly = (self.hourly * used.repeat(DAY)).reshape(-1, 7, DAY)
        within = within_days(hourly) if np.max(self.records.widths) <= 60 else 0.0
        return self.foreseen.keys | {"within_day_variation": round(within, 4)}


def history_of(demand: Demand) -> History | None:
    """The daily counts of the latest years, if the records have real dates and give the volume."""
    reading, coverage = demand.reading, demand.coverage
    if not demand.dated or reading.in_season or reading.per_year:
        return None
    first, last = (int(end(demand.records.arrived) // 1440) for end in (np.min, np.max))
    days = np.arange(first, last + 1)
    at = days[in_season(days, reading)][-limits.LONGEST_HISTORY :] - coverage.first_day
    counts, whole = demand.hourly.reshape(-1, DAY).sum(axis=1)[at], coverage.whole_days[at]
    if not counts[whole].any() or counts.max() > 1e9:
        return None
    words = (f"{count:.7g}" if known else NOT_RECORDED for count, known in zip(counts, whole, strict=True))
    seen = demand.observed > 0
    rates = demand.hourly.reshape(-1, WEEK).sum(axis=0)[seen] / demand.observed[seen]
    per_day = float(f"{DAY * rates.mean():.5g}")
    return History.from_data(
        {"from": day_of(at[0] + coverage.first_day), "by_day": " ".join(words), "per_day": per_day}
    )


def looking_ahead(demand: Demand) -> Demand:
    """The demand of the period that its reading asks for: by default the next, given a year of records."""
    reading = demand.reading
    if reading.ahead is None and (reading.period or reading.growth):
        return demand
    history = history_of(demand)
    if history is None and reading.ahead:
        raise InputError(
            "a forecast needs arrivals on real dates, and this export has none",
            "Plan for 'records', or export each arrival's date.",
            path=("for",),
        )
    if history is None or not (reading.ahead or _covers_a_year(history)):
        return demand
    own = {part.name: getattr(demand, part.name) for part in fields(Demand)}
    return ForecastDemand(**own, foreseen=foresee(history, reading.ahead or Ahead()))


def _covers_a_year(history: History) -> bool:
    return len(history.counts) >= YEAR and sum(count is not None for count in history.counts) >= YEAR / 2


def latest_year(demand: Demand, names: Sequence[str] = ()) -> LatestYear:
    """`names` are the department's own for the recorded types."""
    if (history := history_of(demand)) is None:
        return LatestYear()
    records = demand.records
    minutes = records.arrived - (history.first_day - EPOCH).days * 1440
    recent = records.chosen & (minutes >= (len(history.counts) - YEAR) * 1440) & (minutes >= 0)
    running = np.rint(np.cumsum(records.weights[recent]))  # keeps the total of counts that are not whole
    if running.max(initial=0) > _MOST_KEPT or records.step >= 1440:
        return LatestYear(history)
    each = np.diff(running, prepend=0).astype(np.int64)
    kinds = records.types[recent].repeat(each) if names else None
    widths = np.broadcast_to(records.widths, len(minutes))[recent].repeat(each)
    return LatestYear(history, minutes[recent].repeat(each), kinds, tuple(names), widths)
