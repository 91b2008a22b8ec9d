"""The beds that a ward's patients would take if nobody were refused."""

import numpy as np
from scipy.special import gammaln, xlogy

from wardplan.model.clock import WEEK
from wardplan.model.ward import Admissions, Ward
from wardplan.simulation.settings import DEFAULT, stream
from wardplan.simulation.times import draw_times
from wardplan.theory.arrays import Floats

_DRAWS = 100_000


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
