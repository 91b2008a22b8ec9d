"""The report of `shifts`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from wardplan.model.clock import DAY, hours_text
from wardplan.model.shifts import STEP, on_duty
from wardplan.planners.shifts import GroupShifts, ShiftPlan
from wardplan.reports import rota, words
from wardplan.reports.document import Axis, Chart, Column, Document, Fact, Section, Series, Table
from wardplan.theory.posts import people_to_employ


def document(plan: ShiftPlan) -> Document:
    cycle, groups = plan.needs.cycle, plan.groups.values()
    charts = [
        _chart(name, group, small=cycle == DAY and len(groups) > 1) for name, group in plan.groups.items()
    ]
    timeline = [rota.shift_timeline(plan.rota, cycle)] if any(plan.rota.values()) else []
    return Document(
        title="Shifts",
        subject=plan.needs.name or "Hourly needs",
        headline=_headline(plan),
        met=plan.met,
        facts=[
            Fact(
                f"Staff hours a {_span(plan)}",
                words.hours(_hours(plan)),
                f"{words.count(sum(sum(group.needs) for group in groups))} needed",
            ),
            Fact(
                "Whole-time posts",
                words.number(sum(group.whole_time_equivalents for group in groups)),
                f"with {words.share(plan.terms.leave)} of paid time away",
            ),
            Fact(
                "Penalty",
                words.number(plan.penalty),
                "the least possible" if plan.proven else "the least found; not proven",
            ),
        ],
        summary=[rota.shift_table(plan.rota, cycle), _groups_table(plan)],
        sections=[Section("Shifts against needs", [*timeline, *charts, _hours_table(plan)])],
        warnings=[*_obstacles(plan), *_doubts(plan), *plan.needs.notes, *words.assumed(plan.needs)],
        assumptions=list(_assumptions(plan)),
    )


def data(plan: ShiftPlan) -> dict[str, Any]:
    return {
        "met": plan.met,
        "shifts": rota.shift_data(plan.rota),
        "levels": plan.levels,
        "penalty": plan.penalty,
        "proven": plan.proven,
        "hours": _hours(plan),
        "staff": {
            name: {
                "needs": group.needs,
                "penalty": group.fit.penalty,
                "proven": group.fit.proven,
                "spare": group.spare,
                "short": group.short,
                "uncovered": sorted({*group.no_shift, *group.above_maximum, *group.fit.uncovered}),
                "whole_time_equivalents": group.whole_time_equivalents,
                "people": people_to_employ(group.whole_time_equivalents),
            }
            for name, group in plan.groups.items()
        },
    }


def _span(plan: ShiftPlan) -> str:
    return words.cycle(plan.needs.cycle)


def _hours(plan: ShiftPlan) -> float:
    return plan.rota.hours(plan.needs.cycle)


def _headline(plan: ShiftPlan) -> str:
    if not plan.met:
        return f"The needs cannot all be met. {next(_obstacles(plan))} The nearest plan is shown."
    if not any(any(group.needs) or group.fit.shifts for group in plan.groups.values()):
        return "Nobody is needed in any hour, so there are no shifts."
    spare = sum(group.spare for group in plan.groups.values())
    short = sum(group.short for group in plan.groups.values())
    rows = len(rota.shift_table(plan.rota, plan.needs.cycle).rows)
    start = f"{words.hours(_hours(plan), 'staff hour')} a {_span(plan)}, in {words.plural(rows, 'shift')},"
    if not spare and not short:
        return f"{start} match the needs exactly."
    if not short:
        return f"{start} meet every need, with {words.hours(spare, 'hour')} to spare."
    closest = "come closest to the needs" if plan.proven else "are the closest fit found"
    return f"{start} {closest}: {words.hours(short, 'hour')} short and {words.hours(spare)} to spare."


def _obstacles(plan: ShiftPlan) -> Iterator[str]:
    cycle = plan.needs.cycle
    for name, group in plan.groups.items():
        if group.no_shift:
            yield f"No allowed shift covers {hours_text(group.no_shift, cycle)}, when {name} is needed."
        if group.above_maximum:
            yield (
                f"The need for {name} reaches {max(group.needs):,}, above the maximum of "
                f"{plan.terms.maximum[name]:,}, in {hours_text(group.above_maximum, cycle)}."
            )
        if hours := set(group.fit.uncovered) - set(group.no_shift):
            yield (
                f"The allowed shifts leave {name} below the {'need' if plan.terms.cover else 'minimum'} in "
                f"{hours_text(hours, cycle)}. Allow more patterns, lengths or starts."
            )


def _doubts(plan: ShiftPlan) -> Iterator[str]:
    for name, group in plan.groups.items():
        empty = {hour for hour, level in enumerate(group.fit.levels) if group.needs[hour] and not level}
        if hours := empty - {*group.no_shift, *group.above_maximum, *group.fit.uncovered}:
            yield (
                f"No {name} is on duty in {hours_text(hours, plan.needs.cycle)}, though one is needed. "
                "Set a minimum, ask to cover every need, or allow more patterns."
            )
    if parts := [name for name, needs in plan.needs.staff.items() if any(need % 1 for need in needs)]:
        yield f"Needs for {words.joined(parts)} have fractions, which were rounded up to whole people."


def _groups_table(plan: ShiftPlan) -> Table:
    counts = [Column(label, "hours") for label in ("Hours needed", "On duty", "Short", "Spare")]
    return Table(
        f"Hours a {_span(plan)}, and posts",
        [Column("Staff"), *counts, Column("Whole-time posts", "number"), Column("People to employ", "count")],
        [
            [
                *(name, sum(group.needs), group.hours, group.short, group.spare),
                *(group.whole_time_equivalents, people_to_employ(group.whole_time_equivalents)),
            ]
            for name, group in plan.groups.items()
        ],
    )


def _chart(name: str, group: GroupShifts, *, small: bool) -> Chart:
    hours = range(len(group.needs))
    edges = (minute for shift in group.fit.shifts for minute in (shift.start_minute, shift.minutes))
    starts = np.arange(0, 60 * len(hours), math.gcd(60, *edges))
    people = np.take(on_duty(group.fit.shifts, len(hours)), starts // STEP)
    series = [
        Series("Needed", hours, group.needs, "area"),
        Series("On duty", (starts / 60).tolist(), people.tolist(), "step"),
    ]
    return Chart(
        f"On duty and needed: {name}", Axis("Hour", "hour"), Axis("People", "count"), series, small=small
    )


def _hours_table(plan: ShiftPlan) -> Table:
    columns: dict[str, tuple[int, ...]] = {}
    for name, group in plan.groups.items():
        columns |= {f"{name} needed": group.needs, f"{name} on duty": group.fit.levels}
    note = "On duty is the fewest at any time in the hour."
    return rota.hourly_table("Hour by hour", columns, plan.needs.cycle, note)


def _assumptions(plan: ShiftPlan) -> Iterator[str]:
    terms = plan.terms
    yield "The needs are taken as given. Nothing is simulated, so this says nothing about waits."
    yield rota.rules_text(plan.rules)
    yield (
        f"The penalty is {terms.over:g} for each staff hour above the need and {terms.under:g} for each one "
        "below it. Between equally good plans, fewer hours are preferred, and then hours that have a need."
    )
    if terms.cover:
        yield "Every need is met wherever the allowed shifts and limits let it be."
    for word, limit in (("fewest", terms.minimum), ("most", terms.maximum)):
        if limit:
            each = words.joined(f"{name} {count:,}" for name, count in limit.items())
            yield f"The {word} on duty in any hour: {each}."
    yield (
        f"The {_span(plan)} repeats all year, and a shift may run past its end. A post is "
        f"{terms.hours_per_week:g} paid hours a week, of which {words.share(terms.leave)} is spent away."
    )
    yield "Breaks, handovers and rules on rest between shifts are left to the roster."
