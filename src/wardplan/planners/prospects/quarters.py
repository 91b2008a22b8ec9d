"""A long period at a glance: one rota for all of it, against one for each quarter."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from wardplan.files.periods import recorded_volume
from wardplan.model.periods import QUARTER
from wardplan.planners.prospects.price import Scaling, Spend
from wardplan.planners.prospects.risk import Risk
from wardplan.theory.arrays import Floats


@dataclass(frozen=True)
class Quarter:
    first_day: date
    last_day: date
    per_day: float
    share: float
    """Under the one rota"""
    own: Spend
    """Of a rota for this quarter alone that reaches the whole period's share"""


@dataclass(frozen=True)
class Quarters:
    """Each `Spend` is for an average cycle of the period."""

    each: tuple[Quarter, ...]
    saving: Spend
    """Against this plan, which meets the target only over the whole period"""
    saving_on_peak: Spend
    """Against one rota that is enough for the busiest quarter"""


def by_quarter(scaling: Scaling, risk: Risk) -> Quarters | None:
    """Days that are left over make a last quarter, unless they are less than a week."""
    department, forecast = scaling.department, scaling.department.forecast
    assert forecast is not None
    edges = [*range(0, forecast.days - 6, QUARTER), forecast.days]
    if len(edges) < 3:
        return None
    levels = np.array(forecast.by_day) / forecast.per_day
    shares = np.take(risk.by_week, np.arange(forecast.days) // 7, mode="clip")
    whole = _as_steady(levels, risk.steepness)
    each = tuple(
        Quarter(
            forecast.first_day + timedelta(first),
            forecast.first_day + timedelta(end - 1),
            float(levels[first:end].mean()) * recorded_volume(department),
            float(np.average(shares[first:end], weights=levels[first:end])),
            scaling.at(_as_steady(levels[first:end], risk.steepness) / whole),
        )
        for first, end in pairwise(edges)
    )
    spends = np.array([(quarter.own.cost, quarter.own.posts) for quarter in each])
    mean = Spend(*np.average(spends, axis=0, weights=np.diff(edges)).tolist())
    return Quarters(each, scaling.at(1) - mean, each[int(spends[:, 0].argmax())].own - mean)


def _as_steady(levels: Floats, steepness: float) -> float:
    """The one level at which as many would miss as do at these. Busy weeks count for more."""
    power = min(steepness, 50) + 1
    return float(np.mean(levels**power) ** (1 / power))
