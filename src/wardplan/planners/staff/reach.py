"""Whether the target can be reached at all and, if not, what stands in the way."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wardplan.model.department import Levels
from wardplan.planners.staff import rules
from wardplan.planners.staff.judge import Judge, Reading
from wardplan.planners.staff.ladder import GENEROUS_BETA, fitted
from wardplan.planners.staff.rota import Rota, rota_of
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import unlimited
from wardplan.simulation.estimate import Estimate

Rule = Literal["maximum", "shifts", "beta"]

_WORKABLE_BETA = 1.0
# A plan for a target out of reach may miss a little more than the best possible, or it would buy
# endless staff for the last few patients.
_EASED_BY, _EASED_AT_MOST = 1.02, 0.003
_RAREST = 0.0005  # a share of misses that a short run cannot tell from none


@dataclass(frozen=True)
class Limit:
    """A group's rule that keeps staff down in some hours, and the first target's share without it."""

    group: str
    rule: Rule
    hours: tuple[int, ...]
    share_without: Estimate


@dataclass(frozen=True)
class Obstacle:
    """Why no plan meets the target. `best` is the most that any staffing of its `kind` achieves."""

    kind: Literal["pathway", "limits"]
    """`pathway`: even unlimited staff fall short"""
    best: Outcome
    limits: tuple[Limit, ...] = ()


@dataclass(frozen=True)
class Reach:
    fullest: Rota
    """The most that the rules allow, or more than could ever be wanted"""
    obstacle: Obstacle | None = None
    fallback: Rota | None = None
    """The rota to show where queues grow whatever is done, so that there is nothing to search for"""


def _needs(judge: Judge, beta: float, *, own_betas: bool, capped: bool = True) -> Levels:
    department = judge.department
    changes = ({} if own_betas else {"beta": None}) | ({} if capped else {"maximum": None})
    staff = {name: group.model_copy(update=changes) for name, group in department.staff.items()}
    needs = rules.square_root_needs(department.model_copy(update={"staff": staff}), judge.load, beta)
    return {name: need.tolist() for name, need in needs.items()}


def _plenty(judge: Judge, own_betas: bool) -> Levels:
    """The busiest hour's generous need in every open hour, since quiet hours can clear a backlog."""
    department, needs = judge.department, dict(_needs(judge, GENEROUS_BETA, own_betas=own_betas))
    for name, group in department.staff.items():
        if not own_betas or group.beta is None:
            most = np.minimum(max(needs[name]), department.maximum(name))
            needs[name] = (most * department.open_hours()).tolist()
    return needs


def assess(judge: Judge, *, own_betas: bool) -> Reach:
    """Try the fullest rota that the rules allow. If it falls short, ease the judge's bar to what it does."""
    fullest = fitted(judge, _plenty(judge, own_betas))
    if judge.short_of_hours(fullest.levels):
        judge.allow_full_load()
    sample = judge.sample("reach", judge.days(judge.work.screening), fullest.levels)
    reading = judge.trial(fullest, sample).reading
    clear = reading.missed + 2 * reading.half_width + _RAREST < judge.allowed
    if clear.all() and not reading.rising:
        return Reach(fullest)
    best = judge.confirm(fullest.levels, reading, "fullest")
    if judge.passes(best):
        return Reach(fullest)

    ideal = judge.check(unlimited(judge.department))
    if judge.passes(ideal):
        obstacle = Obstacle("limits", best, _binding(judge, fullest, reading, own_betas))
    else:
        obstacle = Obstacle("pathway", ideal)
    if best.endless:
        workable = fitted(judge, _needs(judge, _WORKABLE_BETA, own_betas=own_betas))
        strained = {limit.group for limit in obstacle.limits if limit.rule == "maximum"}.union(
            *best.overloaded
        )
        shifts = {name: (fullest if name in strained else workable).shifts[name] for name in fullest.shifts}
        return Reach(fullest, obstacle, rota_of(judge.department, shifts))
    least = reading.missed + reading.half_width
    eased = np.minimum(least * _EASED_BY + np.clip(least / 5, _RAREST, _EASED_AT_MOST), (1 + least) / 2)
    judge.allowed = np.maximum(judge.allowed, eased)
    return Reach(fullest, obstacle)


def _binding(judge: Judge, fullest: Rota, reading: Reading, own_betas: bool) -> tuple[Limit, ...]:
    """Lift each group's rules in turn, and keep those whose lifting makes a real difference."""
    department = judge.department
    wanted = _needs(judge, GENEROUS_BETA, own_betas=False, capped=False)
    usual = _needs(judge, _WORKABLE_BETA, own_betas=False, capped=False)
    overloaded = {name for groups in judge.short_of_hours(fullest.levels) for name in groups}
    found: list[tuple[float, Limit]] = []
    for name, group in department.staff.items():
        level, most = np.array(fullest.levels[name]), np.array(department.maximum(name))
        short = level < usual[name] if (level < usual[name]).any() else level < wanted[name]
        if not short.any():
            continue
        lifted: Levels = {**fullest.levels, name: np.maximum(level, wanted[name]).tolist()}
        without = judge.read(lifted, "reach", judge.work.screening)
        gain = float((reading.missed / judge.allowed).max() - (without.missed / judge.allowed).max())
        other: Rule = "beta" if own_betas and group.beta is not None else "shifts"
        hours: dict[Rule, np.ndarray] = {"maximum": short & (level >= most), other: short & (level < most)}
        found += [
            (
                np.inf if name in overloaded else gain,
                Limit(name, rule, tuple(np.flatnonzero(at).tolist()), without.share),
            )
            for rule, at in hours.items()
            if at.any()
        ]
    found.sort(key=lambda pair: -pair[0])
    return tuple(limit for gain, limit in found if gain >= min(0.2 * found[0][0], found[0][0]))
