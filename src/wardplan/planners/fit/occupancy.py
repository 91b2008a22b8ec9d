"""The beds in use: as the records show them, and as the fitted ward predicts if nobody is refused."""

import numpy as np
from scipy.special import gammaln, xlogy

from wardplan.files.records.demand import Demand
from wardplan.files.tables.dates import EPOCH
from wardplan.model.clock import DAY, WEEK
from wardplan.model.ward import Admissions, Ward
from wardplan.simulation.settings import DEFAULT, stream
from wardplan.simulation.times import draw_times
from wardplan.theory.arrays import Floats

_DRAWS = 100_000


def observed_occupancy(demand: Demand) -> Floats | None:
    """The share of the time with each number of beds taken, once those admitted earlier have left."""
    records, coverage = demand.records, demand.coverage
    assert records.stays is not None
    known = records.stays[~np.isnan(records.stays)]
    stays = np.where(np.isnan(records.stays), known.mean(), records.stays)
    moments = (coverage.first_day * DAY + np.arange(len(coverage.exposure)) + 0.5) * 60
    # Bare dates are spread over their day, or everybody would be in bed at midnight.
    arrived = records.arrived + (records.step == 1440) * stream(DEFAULT, "dates").uniform(0, 1440, len(stays))
    came, went = (np.searchsorted(np.sort(ends), moments) for ends in (arrived, arrived + stays))
    # After this long, those who were there unrecorded would hold under a hundredth of the beds.
    waits = np.quantile(known, np.linspace(0.5, 1, 200))
    settling = next(wait for wait in waits if np.maximum(known - wait, 0).sum() <= 0.01 * known.sum())
    counted = (coverage.exposure > 0) & (moments > records.arrived.min() + settling)
    if records.by_departure:
        counted &= moments < records.arrived.max() - settling
    for gap in coverage.gaps:
        start, end = (
            (edge - edge.replace(EPOCH.year, 1, 1, 0)).total_seconds() / 60 for edge in (gap.start, gap.end)
        )
        counted &= (moments < start) | (moments > end + min(settling, 10 * (end - start)))
    return np.bincount((came - went)[counted]) / counted.sum() if demand.dated and counted.any() else None


def demand_by_hour(ward: Ward) -> Floats:
    """The mean beds wanted at the end of each hour of the week, from Monday 00:00-01:00."""
    return np.sum([_wanted(kind) for kind in ward.pooled().patients.values()], axis=0)


def predicted_occupancy(ward: Ward) -> Floats:
    """The share of the time for which 0, 1, 2, ... beds would be taken if nobody were refused.

    At any moment the count is Poisson, whatever the shape of the stays; this mixes the hours of the week.
    """
    means = demand_by_hour(ward)[:, None]
    taken = np.arange(int(means.max() + 7 * np.sqrt(means.max())) + 10)
    return np.exp(xlogy(taken, means) - means - gammaln(taken + 1)).mean(axis=0)


def _wanted(kind: Admissions) -> Floats:
    if kind.steady:
        return np.full(WEEK, kind.load)
    hours = np.array(kind.stay.sample or draw_times(kind.stay, stream(DEFAULT, "demand"), _DRAWS)) / 60
    weeks, rest = np.divmod(hours, WEEK)
    staying = np.array([weeks.mean() + np.clip(rest - lag, 0, 1).mean() for lag in range(WEEK)])
    staying *= kind.stay.average / 60 / staying.sum()
    return np.sum([np.roll(kind.hourly(), lag) * staying[lag] for lag in range(WEEK)], axis=0)
