"""A change to a recommended rota, in words."""

from collections.abc import Callable, Iterator
from typing import Literal

from wardplan.model.clock import hours_text
from wardplan.planners.trial import Trial
from wardplan.reports import basis, words
from wardplan.reports import outcome as parts
from wardplan.reports.department import target_text
from wardplan.reports.document import Fact
from wardplan.reports.troubles import troubles
from wardplan.simulation.estimate import Estimate


def verdict(trial: Trial) -> Literal["met", "missed", "too close to call"]:
    return parts.overall_verdict(trial.outcome)


def headline(trial: Trial) -> str:
    many = len(trial.outcome.targets) > 1
    answer = {
        "met": f"This rota meets {'every' if many else 'the'} target.",
        "missed": f"This rota misses {'a' if many else 'the'} target.",
        "too close to call": "Too close to call: the target lies inside the interval. Simulate it in full.",
    }[verdict(trial)]
    return basis.headline(answer, trial.grounds) if basis.is_doubtful(trial.grounds) else answer


def facts(trial: Trial) -> Iterator[Fact]:
    priced = any(group.cost_per_hour is not None for group in trial.department.staff.values())
    amount = words.money if priced else words.number
    period = words.cycle(max(trial.department.cycle, trial.rota.cycle))
    yield Fact(
        f"{'Wages' if priced else 'Staff hours'} a {period}",
        amount(trial.cost),
        _extra_text(trial.extra_cost, amount),
    )
    if trial.year.total is not None and trial.year_before.total is not None:
        extra = round(trial.year.total - trial.year_before.total)
        yield Fact("Cost a year", words.money(trial.year.total), _extra_text(extra, words.money))
    for found, change in zip(trial.outcome.targets, trial.changes, strict=True):
        share = found.deciding
        ends = words.interval(share, "share")
        hour = "in the weakest hour" if found.target.every_hour else ""
        detail = "; ".join(
            filter(
                None, (hour, ends and f"95% interval {ends}", _change_text(change) + " overall" * bool(hour))
            )
        )
        yield Fact(f"Target: {target_text(found.target)}", words.share(share.estimate), detail)


def _extra_text(extra: float, amount: Callable[[float], str]) -> str:
    return (
        f"{amount(abs(extra))} {'more' if extra > 0 else 'less'} for your changes"
        if round(extra, 2)
        else "unchanged"
    )


def _change_text(change: Estimate) -> str:
    if change.low == change.high == 0:
        return "unchanged"
    places = 2 if abs(change.estimate) < 0.05 else 1
    middle, low, high = (f"{100 * value:+.{places}f}" for value in (change.estimate, change.low, change.high))
    return f"{middle} points ({low} to {high}) for your changes".replace("-", "\N{MINUS SIGN}")


def warnings(trial: Trial) -> list[str]:
    """Endless queues, changes that the model cannot judge, and whatever breaks the department's rules."""
    return [
        *troubles(trial.outcome, trial.department, trial.levels),
        *_unjudged(trial),
        *_broken_rules(trial),
    ]


def _unjudged(trial: Trial) -> Iterator[str]:
    for name in trial.groups_changed:
        if name in trial.department.unjudged:
            yield (
                f"The model gives the group {name} no task, so it shows what your change to them costs, "
                "but not what it does to patients."
            )


def _broken_rules(trial: Trial) -> Iterator[str]:
    department = trial.department
    for name, levels in trial.levels.items():
        bounds = (
            ("below its minimum", department.minimum(name), 1),
            ("above its maximum", department.maximum(name), -1),
        )
        for side, bound, sign in bounds:
            if hours := [hour for hour, count in enumerate(levels) if sign * (bound[hour] - count) > 0]:
                yield f"The group {name} is {side} on duty: {hours_text(hours, len(levels))}."
        if department.staff[name].keep_rota:
            continue
        rules = department.shift_rules(name)
        used = {(shift.start, shift.hours): shift.period for shift in trial.rota[name] if shift.count}
        if odd := sorted(used.keys() - set(rules.allowed())):
            shifts = words.joined(str(used[kind]) for kind in odd)
            yield f"The rules for shifts do not allow {shifts} for {name}."
        if rules.patterns and len(used) > rules.patterns:
            yield f"The group {name} has {len(used)} different shifts, and the rules allow {rules.patterns}."
