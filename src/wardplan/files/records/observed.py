"""How the patients in an export fared, as the few figures that a model is checked against."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from wardplan.files.records.demand import Demand
from wardplan.files.records.records import Milestones
from wardplan.model.calibration import Figures, Observed
from wardplan.model.clock import DAY, WEEK_MINUTES
from wardplan.theory.arrays import Flags, Floats, Ints

_WEEKS_AS_BLOCKS = 4


@dataclass(frozen=True, eq=False)
class Visits:
    """Recorded or simulated visits. Times are minutes since arrival, and NaN where they are not known."""

    arrived: Floats
    """Since a Monday at 00:00."""
    stay: Floats
    triaged: Floats | None = None
    seen: Floats | None = None
    decided: Floats | None = None
    admitted: Flags | None = None
    unseen: Flags | None = None

    def of(self, chosen: Flags | Ints) -> Self:
        return replace(self, **{name: it[chosen] for name, it in vars(self).items() if it is not None})

    @property
    def hours(self) -> Ints:
        """Of the day, at arrival."""
        return self.arrived.astype(np.int64) // 60 % DAY

    @property
    def full_stay(self) -> Floats:
        """The stays of those who did not leave unseen."""
        return self.stay if self.unseen is None else np.where(self.unseen, np.nan, self.stay)

    def in_time(self, within: float) -> Floats:
        """1 for each who was seen and left in time, and 0 for each who did not."""
        known = ~np.isnan(self.stay) if self.unseen is None else ~np.isnan(self.stay) | self.unseen
        return np.where(known, self.full_stay <= within + 1e-9, np.nan)


def recorded_visits(demand: Demand) -> Visits | None:
    """A visit for each of the records, or `None` unless they give true times of arrival and departure."""
    records = demand.records
    timed = records.step < 1440 and not records.whole_days and demand.dated
    if records.stays is None or records.counts is not None or not timed:
        return None
    found = records.milestones or Milestones()
    times = (found.triaged, found.seen, found.decided, found.admitted, found.unseen)
    visits = Visits(records.arrived, records.stays, *times)
    return None if np.isnan(visits.full_stay[covered(demand)]).all() else visits


def covered(demand: Demand) -> Flags:
    """The chosen records that lie outside every gap."""
    records, coverage = demand.records, demand.coverage
    hours = records.arrived.astype(np.int64) // 60 - coverage.first_day * DAY
    return records.chosen & (coverage.exposure[np.clip(hours, 0, len(coverage.exposure) - 1)] > 0)


def means(values: Floats, cells: Ints, size: int) -> Floats:
    """The mean of the known values in each cell, or NaN."""
    known = ~np.isnan(values)
    counts = np.bincount(cells[known], minlength=size)
    return np.bincount(cells[known], values[known], size) / np.where(counts, counts, np.nan)


def _mean(values: Floats) -> float:
    return 0.0 if np.isnan(values).all() else float(np.nanmean(values))


def _keys(visits: Visits, within: float) -> dict[str, Any]:
    hours = visits.hours

    def by_hour(values: Floats, digits: int) -> list[float]:
        return np.nan_to_num(means(values, hours, DAY)).round(digits).tolist()

    in_time, stay = visits.in_time(within), visits.full_stay
    keys = {
        "share": round(_mean(in_time), 4),
        "stay": f"{_mean(stay):.1f} min",
        "share_by_hour": by_hour(in_time, 3),
        "stay_by_hour": by_hour(stay, 1),
    }
    if visits.seen is not None:
        keys |= {"wait_to_be_seen": f"{_mean(visits.seen):.1f} min", "wait_by_hour": by_hour(visits.seen, 1)}
    return keys | ({} if visits.unseen is None else {"left_unseen": round(float(visits.unseen.mean()), 4)})


def figures(visits: Visits, within: float) -> Figures:
    return Figures.from_data(_keys(visits, within))


def standard_error(values: Floats, arrived: Floats) -> float:
    """Of the mean, from whole weeks, or from days where there are few weeks."""
    known = ~np.isnan(values)
    days = (arrived[known] - arrived.min() // WEEK_MINUTES * WEEK_MINUTES).astype(np.int64) // 1440
    blocks = days // 7 if np.count_nonzero(np.bincount(days // 7)) >= _WEEKS_AS_BLOCKS else days
    pulls, count = np.bincount(blocks, values[known] - _mean(values)), np.count_nonzero(np.bincount(blocks))
    return float(np.sqrt((pulls**2).sum() * count / max(count - 1, 1)) / max(known.sum(), 1))


def observed(visits: Visits, within: float, source: str, days: float, variation: float | None) -> Observed:
    return Observed.from_data(
        _keys(visits, within)
        | {
            "source": source,
            "within": f"{within} min",
            "visits": len(visits.arrived),
            "days": round(days, 2),
            "daily_variation": round(min(variation or 0.0, 1.0), 4),
            "share_error": round(standard_error(visits.in_time(within), visits.arrived), 4),
            "stay_error": f"{standard_error(visits.full_stay, visits.arrived):.1f} min",
        }
    )


def observe(demand: Demand, within: float) -> Observed | None:
    """What the chosen records show, or `None` if they have no stays that a model could be checked on."""
    if (visits := recorded_visits(demand)) is None:
        return None
    days, variation = demand.coverage.exposure.sum() / DAY, demand.daily_variation if demand.days_vary else 0
    return observed(visits.of(covered(demand)), within, demand.source(), float(days), variation)
