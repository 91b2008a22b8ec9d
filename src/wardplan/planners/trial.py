"""What would a change to a recommended rota do? Quick enough to ask at every keystroke.

The changed rota and the recommended one run on the same patients, so their difference is far more precise
than either share. It is added to the share that the plan's own long check found, and the two intervals,
which are independent, are combined. An unchanged rota thus gives exactly the figures of its report.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from wardplan import limits
from wardplan.errors import InputError, check_known
from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import on_duty
from wardplan.planners.basis import Grounds, grounds
from wardplan.planners.year import Year, year_of
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Attainment, Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.department.totals import Totals, gather
from wardplan.simulation.estimate import Estimate, exactly, paired_difference
from wardplan.simulation.settings import DEFAULT, Settings
from wardplan.theory.arrays import Floats

_OPS = 1.5e6
_OPS_BY_PERSON = 5e5  # each takes longer, and an edit must show within 0.3 s even on one core
_FEWEST_DAYS = 56
_BLOCKS = 16  # fewer than usual, as each pays for its own warm-up


@dataclass(frozen=True)
class Trial:
    """A changed rota. `changes` has each target's share less the recommended rota's."""

    department: Department
    rota: Rota
    levels: Mapping[str, tuple[int, ...]]
    cost: float
    extra_cost: float
    year: Year
    year_before: Year
    outcome: Outcome
    changes: tuple[Estimate, ...]
    recommended: tuple[Attainment, ...]
    grounds: Grounds
    groups_changed: tuple[str, ...]


class Trials:
    """Tries changes to one rota, whose `outcome` is known from a longer run."""

    def __init__(
        self, department: Department, rota: Rota, outcome: Outcome, settings: Settings = DEFAULT
    ) -> None:
        self._department, self._known = department, outcome
        settings = replace(settings, progress=None)
        self._simulator, self._grounds = (
            Simulator(department, settings),
            grounds(department, settings=settings),
        )
        days = max(self._simulator.days_for(_OPS_BY_PERSON if department.per_person else _OPS), _FEWEST_DAYS)
        self._sample = self._simulator.sample("trial", days, outcome.warm_up_days, blocks=_BLOCKS)
        self._cycle = max(department.cycle, rota.cycle)
        self._rota = rota = self._whole(rota)
        totals = self._totals(rota)
        self._cost, self._judged = _cost(department, rota), totals.judged
        self._year = year_of(department, rota, outcome)
        self._short_year = year_of(department, rota, self._simulator.summarise(totals, outcome.warm_up_days))

    def of(self, rota: Rota) -> Trial:
        """A group that the rota leaves out has nobody on duty."""
        rota = self._whole(rota)
        totals = self._totals(rota)
        seen = self._simulator.summarise(totals, self._known.warm_up_days)
        targets, changes = [], []
        for at, (known, alone) in enumerate(zip(self._known.targets, seen.targets, strict=True)):
            new, old = totals.judged[:, at], self._judged[:, at]
            changes.append(_difference(new.sum(axis=1), old.sum(axis=1)))
            by_hour = tuple(
                was and now and _moved(was, _difference(new[:, hour], old[:, hour]), now)
                for hour, (was, now) in enumerate(zip(known.by_hour, alone.by_hour, strict=True))
            )
            targets.append(Attainment(known.target, _moved(known.share, changes[-1], alone.share), by_hour))
        cost, outcome = _cost(self._department, rota), replace(seen, targets=tuple(targets))
        return Trial(
            self._department,
            rota,
            rota.levels(self._cycle),
            cost,
            cost - self._cost,
            self._year_of(rota, seen),
            self._year,
            outcome,
            (*changes,),
            self._known.targets,
            self._grounds,
            tuple(name for name in rota if on_duty(rota[name], WEEK) != on_duty(self._rota[name], WEEK)),
        )

    def _year_of(self, rota: Rota, seen: Outcome) -> Year:
        """Like a share, overtime is the long run's plus the change that the short one shows."""
        year = year_of(self._department, rota, seen)
        if year.overtime is None:
            return year
        change = year.overtime - (self._short_year.overtime or 0)
        return replace(year, overtime=max((self._year.overtime or 0) + change, 0))

    def _whole(self, rota: Rota) -> Rota:
        groups = self._department.staff
        for name, levels in rota.levels().items():
            check_known(name, groups, "a staff group", name)
            if max(levels) > limits.ON_DUTY:
                raise InputError("too many are on duty", f"The limit is {limits.ON_DUTY:,}.", path=(name,))
            groups[name].check_shifts(shift.minutes for shift in rota[name] if shift.count)
            for at, shift in enumerate(rota[name]):
                if shift.day is not None and self._cycle == DAY:
                    raise InputError("this rota is the same every day", "Remove it.", path=(name, at, "day"))
        return Rota({name: rota.get(name, ()) for name in groups})

    def _totals(self, rota: Rota) -> Totals:
        simulator = self._simulator
        if self._department.exact_arrivals:
            return gather([simulator.counter.totals(simulator.exact_run(rota))], 1)
        return simulator.totals(rota, self._sample)


def _cost(department: Department, rota: Rota) -> float:
    """The wages of the groups that have one. Only if none has does it count hours."""
    paid = {name: shifts for name, shifts in rota.items() if department.staff[name].cost_per_hour is not None}
    days = max(department.cycle, rota.cycle) / DAY
    return days * department.cost_a_day(paid) if 0 < len(paid) < len(rota) else department.cost(rota)


def _difference(new: Floats, old: Floats) -> Estimate:
    """From `judged[batch, ...]`: the share that met a target under one rota, less that under another."""
    before, after = ((judged[:, tally.MISSED], judged[:, tally.JUDGED]) for judged in (old, new))
    return paired_difference(before, after) or exactly(0)


def _moved(known: Estimate, change: Estimate, alone: Estimate) -> Estimate:
    """A known share plus a change; or the short run `alone`, after a change too drastic for pairing."""
    middle, half = known.estimate + change.estimate, change.high - change.estimate
    low = middle - math.hypot(known.estimate - known.low, half)
    high = middle + math.hypot(known.high - known.estimate, half)
    if not 0 <= middle <= 1 or (half and alone.high - alone.low < 2 * half):
        return alone
    return Estimate(middle, max(low, 0.0), min(high, 1.0))
