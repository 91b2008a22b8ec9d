"""What growth, the season and uncertainty each add to a plan's wages, estimated without planning again."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wardplan.files.periods import recorded_volume
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.planners.year import posts_of
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings

_OPS, _FEWEST_DAYS = 1.5e6, 56
_FIRST_RISE, _LARGEST_RISE, _NEAR = 0.05, 0.4, 0.03
_FEWEST_MISSES, _CLEAR_SLOPE = 30, 1.0


@dataclass(frozen=True)
class Spend:
    """Wages for one cycle of the rota, and the whole-time posts that its hours need."""

    cost: float
    posts: float

    def __sub__(self, other: "Spend") -> "Spend":
        return Spend(self.cost - other.cost, self.posts - other.posts)


@dataclass(frozen=True)
class Part:
    arrivals: float
    """The change in arrivals that this part is, or is as hard to meet as"""
    adds: Spend


@dataclass(frozen=True)
class Price:
    """From a plan for the mean of the records to this one, at the same share within the first target."""

    records: Spend
    growth: Part
    season: Part
    uncertainty: Part | None
    """Days that vary and the forecast's error; `None` where too few miss for it to be measured"""
    plan: Spend


@dataclass(frozen=True)
class Scaling:
    """A plan at other volumes, by the square-root rule: busy time moves in step, idle time as the root."""

    department: Department
    rota: Rota
    outcome: Outcome

    def at(self, volume: float) -> Spend:
        """With `volume` times the arrivals. A group that keeps its rota stays as it is."""
        department, cost, posts = self.department, self.department.cost(self.rota), 0.0
        worked, filled = self.rota.hours_worked(department.cycle), posts_of(department, self.rota)
        for name, planned in worked.items():
            now = np.array(planned, float)
            busy = np.resize(self.outcome.staff[name].busy_by_hour, len(now)).clip(max=now)
            scaled = busy * volume + (now - busy) * math.sqrt(volume)
            fewest = np.minimum(np.resize(department.minimum(name), len(now)), now)
            then = now if department.staff[name].keep_rota else np.maximum(scaled, fewest)
            cost += float((then - now) @ department.wages(name, len(now)))
            posts += filled[name] * float(then.sum() / (now.sum() or 1))
        return Spend(cost, posts)


def price_plan(scaling: Scaling, settings: Settings) -> Price | None:
    department = scaling.department
    forecast, history = department.forecast, department.history
    if forecast is None or history is None:
        return None
    rise = _as_hard_as(scaling, settings)
    season = 1 + forecast.season
    growth = recorded_volume(department) / history.per_day / season
    steps = 1 / np.cumprod([1, 1 + (rise or 0), season, growth])
    plan, certain, all_year, past = map(scaling.at, steps.tolist())
    return Price(
        records=past,
        growth=Part(growth - 1, all_year - past),
        season=Part(season - 1, certain - all_year),
        uncertainty=None if rise is None else Part(rise, plan - certain),
        plan=plan,
    )


def _as_hard_as(scaling: Scaling, settings: Settings) -> float | None:
    """The rise in arrivals at which days that vary only by chance give the rota as many misses as it has."""
    department, missed = scaling.department, 1 - scaling.outcome.share.estimate
    assert department.arrivals is not None
    calm = dict.fromkeys(("daily_variation", "runs", "within_day_variation", "forecast", "records"))
    simulator = Simulator(
        department.model_copy(update={"arrivals": department.arrivals.revised(calm)}), settings
    )
    days = max(simulator.days_for(_OPS), _FEWEST_DAYS)
    sample = simulator.sample("steady days", days, scaling.outcome.warm_up_days)

    def surplus(rise: float) -> float:
        """The logarithm of the misses, over the plan's."""
        blocks = tuple(replace(block, levels=(1 + rise,)) for block in sample.blocks)
        counts = (
            simulator.scores([scaling.rota], replace(sample, blocks=blocks))[0].judged[:, 0].sum(axis=(0, 1))
        )
        if counts[tally.MISSED] < _FEWEST_MISSES or not missed:
            return math.nan
        return math.log(counts[tally.MISSED] / counts[tally.JUDGED] / missed)

    known = [(rise, surplus(rise)) for rise in (0.0, _FIRST_RISE)]
    while True:
        (one, at_one), (other, at_other) = known[-2:]
        if not (slope := (at_other - at_one) / (other - one)) > _CLEAR_SLOPE:
            return None
        rise = float(np.clip(other - at_other / slope, 0, _LARGEST_RISE))
        if rise < other + _NEAR or len(known) > 3:
            return rise
        known.append((rise, surplus(rise)))
