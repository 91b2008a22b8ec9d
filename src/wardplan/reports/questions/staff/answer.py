"""The first screen of a staffing report: the answer, the key figures, and what stands in the way."""

from dataclasses import replace

import numpy as np

from wardplan.model.clock import hour_text, hours_text
from wardplan.planners.staff import StaffPlan
from wardplan.planners.staff.evidence import Comparison
from wardplan.planners.staff.feasibility import Limit, Obstacle
from wardplan.planners.staff.totals import NO_LIMIT, DailyTotal, daily_totals
from wardplan.planners.year import posts_of
from wardplan.reports import outcome as outcomes
from wardplan.reports import words
from wardplan.reports.department import hour_word, target_text
from wardplan.reports.document import Fact, Table
from wardplan.simulation.department.outcome import Attainment

_STOPPED = "Stopped early: this is only the best rota so far, and may be far from the cheapest. "
_SOME_OVERTIME = 0.01  # of the wages; less is only mentioned under the assumptions

NAMES = {
    "today": "today's rota",
    "square-root": "the square-root rule",
    "pro-rata": "pro rata staffing",
    "erlang": "hour-by-hour Erlang",
}


def without_twin_cost(plan: StaffPlan, table: Table) -> Table:
    """With no wages a rota's cost is its hours, so a table with both keeps only the hours."""
    if plan.department.priced or plan.department.premium:
        return table
    kept = [at for at, column in enumerate(table.columns) if not column.label.startswith("Cost")]
    return replace(
        table,
        columns=[table.columns[at] for at in kept],
        rows=[[row[at] for at in kept] for row in table.rows],
    )


def per_cycle(plan: StaffPlan) -> str:
    return f"a {words.cycle(plan.department.cycle)}"


def headline(plan: StaffPlan) -> str:
    size = f"{words.hours(plan.hours, 'staff hour')} {per_cycle(plan)}"
    size += f", costing {words.money(plan.cost)}," if plan.department.priced else ""
    start = _STOPPED if plan.stopped else ""
    if not plan.outcome.patients:
        return f"{start}No patients arrive, so only the minimum staff are needed: {size.rstrip(',')}."
    shown = _deciding(plan)
    achieved = f"{size} get {target_text(shown.target, shown.share.estimate)}"
    if shown.target.every_hour and shown.worst_hour is not None:
        achieved += f" ({words.share(shown.deciding.estimate)} in the weakest {hour_word(shown.target)})"
    aim = f"the target of {words.share(shown.target.share)}"
    if plan.outcome.endless:
        return f"{start}No plan meets {aim}. {blocked_by(plan)} The nearest has {size.rstrip(',')}."
    if plan.budget is not None and plan.cost > plan.budget:
        verdict = f"A budget of {words.money(plan.budget)} buys no workable rota."
        return f"{start}{verdict} In the cheapest found, {achieved}."
    if plan.budget is not None:
        verdict = "meets" if plan.met else "does not meet"
        return f"{start}Within a budget of {words.money(plan.budget)}, {achieved}. That {verdict} {aim}."
    if plan.met:
        others = len(plan.outcome.targets) - 1
        return f"{start}{achieved}, which meets {aim}" + (
            f" and {words.plural(others, 'other')}." if others else "."
        )
    verdict = f"No plan {'yet ' if plan.stopped else ''}meets {aim}."
    return f"{start}{verdict} {blocked_by(plan)} In the nearest, {achieved}."


def _deciding(plan: StaffPlan) -> Attainment:
    return next((found for found in plan.outcome.targets if not found.met), plan.outcome.targets[0])


def blocked_by(plan: StaffPlan) -> str:
    obstacle = plan.obstacle
    if obstacle and obstacle.kind == "pathway":
        return _pathway_text(obstacle)
    if obstacle and obstacle.limits:
        return " ".join(_limit_text(plan, limit) for limit in obstacle.limits[:3])
    if plan.broken_totals:
        return f"The other rules leave no room for {total_text(plan.broken_totals[0])}."
    if plan.outcome.met:
        return "The allowed shifts cannot keep the minimum on duty."
    if plan.stopped:
        return "A full run may find one."
    if plan.method != "search":
        return "This method cannot raise the staff any further; the search may do better."
    return "It is too close to the most that can be reached for the simulation to confirm it."


def _pathway_text(obstacle: Obstacle) -> str:
    best = obstacle.best
    short = next((found for found in best.targets if not found.met), best.targets[0])
    reached = f"Even unlimited staff get only {target_text(short.target, short.deciding.estimate)}"
    if short.target.share == 1 and short.deciding.estimate == 1:
        return "No simulation can confirm 100%, since a rare miss can never be ruled out: ask for 99.9%."
    if outcomes.verdict(short) == "too close to call" and not best.endless:
        return f"{reached}, which is too close to the target to confirm."
    if (worst := outcomes.bottleneck(best)) and (best.endless or worst[1] > 0.1 * best.stay_limit):
        return f"{reached}, because patients wait for a free {worst[0][0]}."
    if best.gave_up.estimate + best.turned_away.estimate > (1 - short.target.share) / 2:
        return f"{reached}, because patients leave before they can be seen."
    if not best.lateness:
        return f"{reached}."
    longest = max(best.lateness, key=lambda item: item.busy)
    return f"{reached}, because the tasks themselves take too long, above all {longest.name}."


def _limit_text(plan: StaffPlan, limit: Limit) -> str:
    department = plan.department
    when = hours_text(limit.hours, department.cycle)
    if limit.rule == "maximum":
        most = sorted({department.maximum(limit.group)[hour] for hour in limit.hours})
        return f"The maximum of {words.joined(map(str, most), 'or')} for {limit.group} is too few ({when})."
    if limit.rule == "total":
        total = min(
            (it for it in daily_totals(department) if limit.group in it.groups),
            key=lambda it: (it.most - it.people(plan.rota)).min(),
        )
        return f"Under {total_text(total)}, {limit.group} is short ({when})."
    if limit.rule == "kept":
        return f"The rota that {limit.group} keeps ('keep_rota') has too few on duty ({when})."
    if limit.rule == "beta":
        return f"The beta set for {limit.group} keeps too few on duty ({when})."
    return f"The allowed shifts leave {limit.group} short ({when})."


def total_text(total: DailyTotal) -> str:
    bounds = (("at least", total.least[total.least > 0]), ("at most", total.most[total.most < NO_LIMIT]))
    limits = [
        f"{word} {words.joined(map(str, np.unique(people)), 'or')}" for word, people in bounds if people.size
    ]
    size = " and ".join(limits)
    return f"the total of {size} a day for {words.joined(total.groups)} ('totals')"


def saving(plan: StaffPlan, other: Comparison) -> float | None:
    return 1 - plan.cost / other.cost if other.cost else None


def facts(plan: StaffPlan) -> list[Fact]:
    first = plan.outcome.targets[0]
    found = []
    if plan.outcome.patients:
        label = (
            "Within target"
            if first.target.stay_limit is None or first.target.patients
            else f"Through in {words.minutes(first.target.stay_limit)}"
        )
        ends = words.interval(plan.share, "share")
        found.append(Fact(label, words.share(plan.share.estimate), ends and f"95% interval {ends}"))
    if plan.department.priced:
        found.append(Fact(f"Wages {per_cycle(plan)}", words.money(plan.cost), _against(plan)))
        if plan.overtime_cost > _SOME_OVERTIME * plan.cost and not plan.outcome.endless:
            both = f"{words.money(plan.total_cost)} with the wages"
            found.append(Fact(f"Overtime {per_cycle(plan)}", words.money(plan.overtime_cost), both))
    whole_time = f"{sum(posts_of(plan.department, plan.rota).values()):,.1f} whole-time posts after leave"
    found.append(Fact(f"Staff hours {per_cycle(plan)}", words.hours(plan.hours), whole_time))
    if (hour := first.worst_hour) is not None and (worst := first.by_hour[hour]):
        found.append(
            Fact(
                "Worst hour" if first.target.patients_each else "Worst hour to arrive",
                hour_text(hour, plan.department.cycle),
                f"{words.share(worst.estimate)} within target",
            )
        )
    return found


def _against(plan: StaffPlan) -> str:
    comparisons = plan.evidence.comparisons if plan.evidence else ()
    for name in ("today", "pro-rata"):
        other = next((other for other in comparisons if other.name == name and name != plan.method), None)
        if other and (saved := saving(plan, other)):
            return f"{abs(saved):.1%} {'less' if saved > 0 else 'more'} than {NAMES[name]}"
    return ""
