"""The report of `counters`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wardplan.model.clock import DAY, WEEKDAYS, hours_text
from wardplan.planners.counters import CounterPlan, PricedRota
from wardplan.reports import department as about
from wardplan.reports import outcome as parts
from wardplan.reports import rota, words
from wardplan.reports.document import Block, Document, Fact, Section
from wardplan.reports.questions.counters import figures
from wardplan.reports.troubles import troubles
from wardplan.reports.unused import formula_gaps

_LATE = 20  # minutes past closing that deserve a warning
_MUCH_OVERTIME = 0.05  # of the staff cost


def document(plan: CounterPlan) -> Document:
    cycle = plan.department.cycle
    shifts: list[Block] = [rota.shift_table(plan.shifts, cycle)] if any(plan.shifts.values()) else []
    by_hour = figures.levels_tables(plan, folded=len(plan.shifts) == len(plan.levels))
    timeline = [rota.shift_timeline(plan.shifts, cycle)] if shifts else []
    hourly = len(plan.shifts) < len(plan.levels)
    return Document(
        title="Counter staffing",
        subject=about.subject(plan.department),
        headline=_headline(plan),
        met=plan.met,
        concern=bool(plan.above_maximum or plan.outcome.growing),
        facts=_facts(plan),
        summary=[*shifts, *(by_hour if hourly else []), figures.costs_table(plan)],
        sections=[
            Section("Staff by hour", [*timeline, *figures.staff_charts(plan), *([] if hourly else by_hour)]),
            Section("Waiting against wages", figures.frontier(plan)),
            Section(
                "Queues", [*figures.queue_charts(plan), parts.waits_table(plan.outcome, plan.department)]
            ),
            Section("Workload and overtime", figures.overtime(plan)),
            Section("How the plan was found", [_method(plan)]),
        ],
        warnings=list(_warnings(plan)),
        assumptions=[*_assumptions(plan), *about.assumptions(plan.department)],
    )


def data(plan: CounterPlan) -> dict[str, Any]:
    today = plan.today
    return {
        "met": plan.met,
        **_point(plan.staffing),
        "stay": plan.outcome.stays.stay,
        "overtime": plan.overtime,
        "past_closing": plan.past_closing,
        "shifts": rota.shift_data(plan.shifts),
        "frontier": [_point(point) for point in plan.frontier],
        "today": today
        and _point(today.staffing) | {"stay": today.stay, "waiting_change": today.waiting_change},
        "proposal": _point(plan.proposal),
        "queues": {"fluid": plan.fluid_queues, "simulated": plan.simulated_queues},
        "above_maximum": [{"staff": groups, "hours": hours} for groups, hours in plan.above_maximum.items()],
    }


def _point(staffing: PricedRota) -> dict[str, Any]:
    return {**vars(staffing), "total_cost": staffing.total_cost}


def _headline(plan: CounterPlan) -> str:
    if not plan.met:
        return f"No staffing within the limits serves everyone. {next(_blocks(plan))}"
    hours = words.plural(plan.staffing.hours, "staff hour")
    text = f"Use {hours} a day, costing {words.money(plan.staff_cost)}"
    if not plan.outcome.patients:
        return f"{text}: no patients come, so this is only the minimum."
    if plan.outcome.growing:
        return f"{text}, but the queue will then grow without end."
    text += f": patients are then through in {words.minutes(plan.outcome.stays.stay.estimate)} on average."
    if plan.today and plan.today.copes:
        extra = plan.staff_cost - plan.today.staffing.staff_cost
        cost = (
            f"{words.money(abs(extra))} {'less' if extra > 0 else 'more'}" if round(extra, 2) else "the same"
        )
        text += f" Today's rota costs {cost}, and patients take {words.minutes(plan.today.stay.estimate)}."
    return text


def _facts(plan: CounterPlan) -> list[Fact]:
    waiting, stay, today = plan.waiting_cost, plan.outcome.stays.stay, plan.today
    wages = f"{words.money(today.staffing.staff_cost)} today" if today else "before overtime"
    staff = Fact("Staff cost a day", words.money(plan.staff_cost), wages)
    if plan.outcome.endless:
        return [staff, Fact("Mean stay", "no limit", "the queue never clears")]
    return [
        staff,
        Fact("Waiting cost a day", words.money(waiting.estimate), words.interval(waiting, "money")),
        Fact("Mean stay", words.minutes(stay.estimate), words.interval(stay, "minutes")),
    ]


def _blocks(plan: CounterPlan) -> Iterator[str]:
    for group, hours in plan.below_minimum.items():
        yield (
            f"The allowed shifts leave {group} below the minimum in "
            f"{hours_text(hours, plan.department.cycle)}. Allow more patterns, lengths or starts."
        )
    yield from troubles(plan.outcome, plan.department, plan.levels)


def _warnings(plan: CounterPlan) -> Iterator[str]:
    department = plan.department
    for groups, hours in plan.above_maximum.items():
        yield (
            f"More work comes for {words.joined(groups)} than the maximum staff can do in "
            f"{hours_text(hours, department.cycle)}, so a queue builds up. "
            "Raise 'maximum', or spread the arrivals."
        )
    yield from _blocks(plan)
    yield from _overtime(plan)
    yield from _idle_days(plan)
    unknown = [name for name, group in department.staff.items() if not group.today]
    if counted := [name for name in department.per_person if department.staff[name].on_duty]:
        yield f"Today's rota is not compared: {words.joined(counted)} needs 'shifts', not only 'on_duty'."
    if 0 < len(unknown) < len(department.staff):
        yield f"Today's rota is not compared, as {words.joined(unknown)} has none. Add 'on_duty'."
    if plan.today and not plan.today.copes:
        yield "Today's rota never clears its queue, so its true waiting cost is higher than shown."
    if plan.unseen and plan.unseen.estimate:
        yield (
            "The plan and its costs suppose that everyone waits to be served. By the file's own rules "
            f"{words.share(plan.unseen.estimate)} would leave unseen or be turned away."
        )
    for found in plan.outcome.targets if department.target else ():
        if parts.verdict(found) == "missed":
            yield (
                f"This plan weighs costs, and misses the file's target of "
                f"{about.target_text(found.target)}: it reaches {words.share(found.share.estimate)}. "
                "Raise the weight, or use 'wardplan staff'."
            )
    if ignored := formula_gaps(department, plan.question):
        yield (
            f"The fluid model that proposed this plan ignores {ignored}. The simulation that refined and "
            "costed it does not, but a longer search may find a better plan: try '--effort thorough'."
        )
    yield from about.warnings(department)


def _overtime(plan: CounterPlan) -> Iterator[str]:
    cost = f"{words.money(plan.staffing.overtime_cost)} a day, which is not in the staff cost"
    if plan.past_closing and plan.past_closing.estimate > _LATE and not plan.outcome.unfinished:
        late = words.minutes(plan.past_closing.estimate)
        yield f"The last patient leaves {late} after closing on average. Overtime comes to {cost}."
    elif plan.staffing.overtime_cost > _MUCH_OVERTIME * plan.staff_cost:
        yield f"This plan leans on staff staying to finish their work. Overtime comes to {cost}."


def _idle_days(plan: CounterPlan) -> Iterator[str]:
    department = plan.department
    if department.cycle == DAY:
        return
    arrivals = np.sum(list(department.arrival_rates().values()), axis=0).reshape(7, -1)
    kept = np.sum([department.minimum(group) for group in department.staff], axis=0).reshape(7, -1)
    if idle := np.flatnonzero(kept.any(axis=1) & ~arrivals.any(axis=1)).tolist():
        days = words.joined((WEEKDAYS[day] for day in idle), "or")
        yield f"No patients come on {days}, but staff are kept on. If it is shut then, say so in 'open'."


def _method(plan: CounterPlan) -> str:
    changed = sum(
        ours != theirs
        for group, levels in plan.levels.items()
        for ours, theirs in zip(levels, plan.proposal.levels[group], strict=True)
    )
    refined = f"changed {words.plural(changed, 'hourly figure')}" if changed else "found nothing to change"
    return (
        f"A {plan.form} fluid model of the queues proposed the staffing, and a search by simulation "
        f"{refined}. The figures come from {words.plural(plan.outcome.days, 'simulated day')} of fresh "
        f"patients (seed {plan.seed}), with 95% intervals. For this staffing the fluid model expects a "
        f"waiting cost of {words.money(plan.fluid_waiting_cost)} a day, and the simulation finds "
        f"{words.cell(plan.waiting_cost, 'money')}. Where they differ, trust the simulation."
    )


def _assumptions(plan: CounterPlan) -> Iterator[str]:
    department = plan.department
    waiting = words.money(department.waiting_cost_per_hour or 0, exact=True)
    yield (
        f"The plan makes {plan.weight:g} × waiting cost + {1 - plan.weight:g} × staff cost as low as the "
        "search could. Waiting is a patient's whole stay, at "
        f"{waiting} an hour; tasks side by side count once."
    )
    wages = [
        f"{name} {words.money(group.cost_per_hour or 0, exact=True)}"
        for name, group in department.staff.items()
    ]
    premiums = ", plus the premiums in the file" if department.premium else ""
    yield f"An hour of staff time costs: {words.joined(wages)}{premiums}. Overtime is shown apart."
    if department.cycle > DAY:
        yield "Costs are those of the average day of the week."
    if department.interval < 60 and not plan.shifts:
        yield f"Arrival rates change every {department.interval} minutes, and staff numbers on the hour."
    if hourly := [group for group in plan.levels if group not in plan.shifts]:
        which = f" ({words.joined(hourly)})" if plan.shifts else ""
        yield f"Staff can come and go on any hour{which}. Add a 'shifts' section to get whole shifts."
    yield from dict.fromkeys(rota.rules_text(department.shift_rules(group)) for group in plan.shifts)
