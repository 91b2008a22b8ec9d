"""Whether the target can be reached at all and, if not, what stands in the way."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wardplan import limits
from wardplan.model.department import Levels
from wardplan.model.rota import Rota
from wardplan.planners.staff import rules
from wardplan.planners.staff.evaluate import Evaluation, Evaluator, lows
from wardplan.planners.staff.formulas import GENEROUS_BETA, fitted
from wardplan.planners.staff.search.choose import best_predicted
from wardplan.planners.staff.search.improve import improve
from wardplan.planners.staff.today import as_shifts
from wardplan.planners.staff.totals import daily_totals, within_totals
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Sample, unlimited
from wardplan.simulation.estimate import Estimate

Rule = Literal["maximum", "shifts", "beta", "total", "kept"]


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
class Feasibility:
    evaluator: Evaluator
    """For all that follows, with any target that is out of reach eased"""
    screening: Sample
    """The patients on whom formulas are tried"""
    fullest: Rota
    """The most that the rules allow, or more than could ever be wanted"""
    obstacle: Obstacle | None = None
    fallback: Rota | None = None
    """The rota to show where queues grow whatever is done, so that there is nothing to search for"""


def _needs(evaluator: Evaluator, beta: float, *, own_betas: bool, capped: bool = True) -> Levels:
    department = evaluator.department
    changes = ({} if own_betas else {"beta": None}) | (
        {} if capped else {"maximum": None, "keep_rota": False}
    )
    staff = {name: group.model_copy(update=changes) for name, group in department.staff.items()}
    freed = department.model_copy(update={"staff": staff})
    return rules.with_presence(
        freed, rules.square_root_needs(freed, evaluator.load, beta), evaluator.presence, beta
    )


def _plenty(evaluator: Evaluator, own_betas: bool) -> Levels:
    """The busiest hour's generous need in every open hour, since quiet hours can clear a backlog."""
    department, needs = evaluator.department, dict(_needs(evaluator, GENEROUS_BETA, own_betas=own_betas))
    counted = {
        name for it in department.totals if it.at_most is not None for name in it.staff or department.staff
    }
    for name, group in department.staff.items():
        if (not own_betas or group.beta is None) and name not in counted:
            most = np.minimum(max(needs[name]), department.maximum(name))
            needs[name] = (most * department.open_hours()).tolist()
    return needs


def assess(evaluator: Evaluator, *, own_betas: bool, searching: bool) -> Feasibility:
    """Try the fullest rota that the rules allow. If it falls short, ease the targets to what it does."""
    # The simulator runs first, so that on a first run it is compiled while the fitter is compiled beside it.
    settled, parameters = evaluator.simulator.warm_up(unlimited(evaluator.department)), evaluator.parameters
    fullest = fitted(evaluator, _plenty(evaluator, own_betas))
    if evaluator.short_of_hours(fullest):  # the limits leave no slack, so accept any load below 100%
        evaluator = replace(evaluator, parameters=replace(parameters, busiest=0.9999))
    sample = evaluator.sample(
        "screening", parameters.screening, max(settled, evaluator.simulator.warm_up(fullest))
    )
    evaluation = evaluator.evaluate(fullest, sample)
    clear = evaluation.missed + 2 * evaluation.half_width + parameters.rarest < evaluator.allowed
    if clear.all() and not evaluation.rising:
        return Feasibility(evaluator, sample, fullest)
    best = evaluator.confirm(fullest, "fullest").outcome
    rationed = any(total.binds(fullest) for total in daily_totals(evaluator.department))
    if searching and rationed and not evaluator.passes(best) and not evaluator.short_of_hours(fullest):
        # With only so many people, no rota is fuller than all others: search for the best use of them.
        search = improve(evaluator, fullest, best, limits.MONEY, bar=(0.02, 0.02))
        fullest = best_predicted(search, ()) or fullest
        evaluation, best = evaluator.evaluate(fullest, sample), evaluator.confirm(fullest, "fullest").outcome
    if evaluator.passes(best):
        return Feasibility(evaluator, sample, fullest)

    ideal, *_ = evaluator.run_fresh(unlimited(evaluator.department), "unlimited")
    if evaluator.passes(ideal):
        obstacle = Obstacle("limits", best, _binding(evaluator, evaluation, sample, own_betas))
    else:
        obstacle = Obstacle("pathway", ideal)
    if best.endless:
        workable = fitted(evaluator, _needs(evaluator, parameters.workable_beta, own_betas=own_betas))
        full = {it.group for it in obstacle.limits if it.rule in ("maximum", "total")}.union(*best.overloaded)
        fallback = Rota({name: (fullest if name in full else workable)[name] for name in fullest})
        return Feasibility(
            evaluator,
            sample,
            fullest,
            obstacle,
            within_totals(evaluator.department, evaluator.load, fallback),
        )
    least = 1 - lows(best)
    extra = np.clip(least / 5, parameters.rarest, parameters.eased_at_most)
    eased = np.where(
        least > evaluator.allowed, np.minimum(least * parameters.eased_by + extra, (1 + least) / 2), 0
    )
    return Feasibility(
        replace(evaluator, allowed=np.maximum(evaluator.allowed, eased)), sample, fullest, obstacle
    )


def _binding(evaluator: Evaluator, fullest: Evaluation, sample: Sample, own_betas: bool) -> tuple[Limit, ...]:
    """Lift each group's rules in turn, and keep those whose lifting makes a real difference."""
    department, rota = evaluator.department, fullest.rota
    wanted = _needs(evaluator, GENEROUS_BETA, own_betas=False, capped=False)
    usual = _needs(evaluator, evaluator.parameters.workable_beta, own_betas=False, capped=False)
    overloaded = {name for groups in evaluator.short_of_hours(rota) for name in groups}
    rationed = {name for total in daily_totals(department) if total.binds(rota) for name in total.groups}
    unruly = evaluator.aside()
    found: list[tuple[float, Limit]] = []
    for name, group in department.staff.items():
        level, most = np.array(rota.levels(department.cycle)[name]), np.array(department.maximum(name))
        short = level < usual[name] if (level < usual[name]).any() else level < wanted[name]
        if not short.any():
            continue
        more = as_shifts(np.maximum(wanted[name] - level, 0).tolist())
        without = unruly.evaluate(Rota({**rota, name: rota[name] + more}), sample)
        gain = float((fullest.missed / evaluator.allowed).max() - (without.missed / evaluator.allowed).max())
        other: Rule = (
            "total" if name in rationed else "beta" if own_betas and group.beta is not None else "shifts"
        )
        hours: dict[Rule, np.ndarray] = (
            {"kept": short}
            if group.keep_rota
            else {"maximum": short & (level >= most), other: short & (level < most)}
        )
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
