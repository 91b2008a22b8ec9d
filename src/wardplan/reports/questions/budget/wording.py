"""A plan's goals, misses and limits in sentences."""

from collections.abc import Iterable

from wardplan.model.clock import hours_text
from wardplan.model.goals import Goal
from wardplan.planners.budget.result import BrokenLimit, BudgetPlan, GoalResult, ShiftStaff
from wardplan.reports import words

_NAMES = {"budget_per_day": "budget", "mean_wait": "mean wait"}
_MOST_NAMED = 4


def some(items: Iterable[str]) -> str:
    """A list in words, cut short if it is long."""
    listed = list(items)
    return words.joined(words.shortened(listed, _MOST_NAMED) if len(listed) > _MOST_NAMED + 1 else listed)


def slot_name(slot: ShiftStaff) -> str:
    return f"{slot.staff} on {slot.shift}"


def goal_name(goal: Goal) -> str:
    return _NAMES.get(goal.aim, goal.aim) + (f" ({some(goal.staff)})" if goal.staff else "")


def figure(goal: Goal, value: float) -> str:
    if goal.aim == "mean_wait":
        return words.minutes(value)
    if goal.aim == "utilisation":
        return words.share(value)
    return words.cell(value, "money" if goal.aim == "budget_per_day" else "number")


def is_for_each(goal: Goal) -> bool:
    return goal.aim in ("mean_wait", "utilisation") and not goal.overall


def asked(goal: Goal) -> str:
    if goal.target is None:
        return "highest efficiency"
    side = "at most" if goal.aim in ("budget_per_day", "mean_wait") else "at least"
    overall = " overall" if goal.overall and goal.aim in ("mean_wait", "utilisation") else ""
    return f"{goal_name(goal)} {side} {figure(goal, goal.target)}{overall}"


def verdict(found: GoalResult) -> str:
    goal = found.goal
    if found.met:
        return "met by formula only" if found.confirmed is False else "met"
    gap = abs(found.achieved - (goal.target or 0)) if is_for_each(goal) else found.shortfall
    amount = f"{words.number(100 * gap)} points" if goal.aim == "utilisation" else figure(goal, gap)
    if len(found.misses) > 1:
        return f"missed {len(found.misses)} times, by up to {amount}"
    return f"missed by {amount}"


def cause(plan: BudgetPlan, found: GoalResult) -> str:
    others = some(dict.fromkeys(goal_name(plan.goals[at].goal) for at in found.forced_by))
    if not found.reachable:
        return "out of reach" + (f"; made worse by {others}" if others else "")
    if found.met:
        return "as high as the goals above allow" if found.goal.target is None and found.rank > 1 else ""
    return f"forced by {others}" if others else ""


def headline(plan: BudgetPlan) -> str:
    cost = words.money(plan.cost)
    if plan.broken_limits:
        return (
            f"No staffing keeps every queue stable within the limits. The nearest costs {cost} a day. "
            f"{_broken(plan.broken_limits[0])}"
        )
    for found in plan.goals:
        budget = found.goal.budget_per_day
        if budget is not None and not found.goal.staff and plan.cheapest == plan.cost > budget:
            return (
                f"The budget is {words.money(found.shortfall)} a day short: the cheapest staffing that keeps "
                f"every queue stable costs {cost}, and the budget is {words.money(budget)}."
            )
    met, missed = (
        some(dict.fromkeys(goal_name(found.goal) for found in plan.goals if found.met == wanted))
        for wanted in (True, False)
    )
    outcome = (
        "meets every goal"
        if not missed
        else f"meets {met}, and misses {missed}"
        if met
        else f"misses {missed}"
    )
    text = f"The best plan costs {cost} a day. By formula it {outcome}."
    if doubted := [found for found in plan.goals if found.met and found.confirmed is False]:
        simulated = doubted[0].simulated
        assert simulated
        where = (
            ""
            if doubted[0].goal.overall
            else next(f" for {slot_name(slot)}" for slot in plan.shifts if slot.simulated_wait is simulated)
        )
        text += f" But the simulation finds a mean wait of {words.minutes(simulated.estimate)}{where}."
    return text


def broken_limits(plan: BudgetPlan) -> list[str]:
    return [_broken(limit) for limit in plan.broken_limits[1:]]


def _broken(limit: BrokenLimit) -> str:
    who, when = some(limit.staff), hours_text(limit.hours)
    if limit.kind == "maximum":
        return f"In {when}, {who} needs {limit.planned:,} on duty, but its maximum is {limit.limit:,}."
    if limit.kind == "beds":
        return f"In {when}, it has {limit.planned:,} doctors ({who}) for {words.plural(limit.limit, 'bed')}."
    side = limit.kind.replace("_", " ")
    return f"It has {limit.planned:,} people a day of {who}, but the total must be {side} {limit.limit:,}."


def check(plan: BudgetPlan) -> list[str]:
    """What the simulation makes of the waiting goals."""
    waits = [found for found in plan.goals if found.simulated]
    said = []
    if any(found.met and found.confirmed is False for found in waits):
        said.append(
            "The formula takes each shift as steady and on its own. The simulation carries queues over from "
            "one shift to the next and follows the arrivals hour by hour, so trust it where the two differ."
        )
    elif any(found.met and found.confirmed is None for found in waits):
        said.append("In the simulation a wait is too close to its goal to call.")
    elif waits and all(found.confirmed for found in waits):
        met = all(found.met for found in waits)
        said.append(f"The simulation {'confirms the waits' if met else 'finds the waits within their goal'}.")
    if plan.top_up:
        pairs = zip(plan.top_up.extra, plan.shifts, strict=True)
        extra = some(f"{count} for {slot_name(slot)}" for count, slot in pairs if count)
        budgets = [found.goal.budget_per_day for found in plan.goals if not found.goal.staff]
        over = any(budget is not None and budget < plan.top_up.cost for budget in budgets)
        said.append(
            f"Extra people ({extra}) bring the simulated waits within the goal. Wages would be "
            f"{words.money(plan.top_up.cost)} a day{', which is over the budget' if over else ''}."
        )
    return [" ".join(said)] if said else []
