"""The warnings of a staffing report."""

from wardplan.model.clock import Period, clock_text, hours_text
from wardplan.model.department import Department
from wardplan.planners.staff import StaffPlan
from wardplan.planners.staff.today import todays_rota
from wardplan.reports import words
from wardplan.reports.questions.staff.answer import per_cycle
from wardplan.reports.rota import rules_text
from wardplan.reports.troubles import troubles

_MUCH_OVERTIME = 0.025  # of the wages
_NIGHT = Period(0, 360)


def _night_starts(plan: StaffPlan) -> list[str]:
    """Starts that the file names, or leaves open under a `no_starts` of its own, were asked for."""
    department, starts = plan.department, set()
    for name, shifts in plan.rota.items():
        rules = department.shift_rules(name)
        if not (rules.no_starts or rules.starts or rules.fixed or department.staff[name].keep_rota):
            starts |= {it.start_minute for it in shifts if _NIGHT.start < it.start_minute < _NIGHT.end}
    if not starts:
        return []
    return [
        f"Some shifts start at {words.joined(map(clock_text, sorted(starts)))}, which few people would work. "
        f"To rule that out, add 'no_starts: \"{_NIGHT}\"' under 'shifts'."
    ]


def _unused_by_formulas(department: Department) -> list[str]:
    steps = [step for _, step in department.steps()]
    keys = [key for group in department.staff.values() for key in group.personal_keys if key != "speed"]
    keys += [key for key in ("same_as", "by_hour") if any(getattr(step, key) for step in steps)]
    keys += ["weight"] * (department.queue == "weighted wait")
    keys += ["turnover"] * any(department.room(name).turnover for name in department.rooms)
    return list(dict.fromkeys(keys))


def _formula_is_blind(plan: StaffPlan) -> list[str]:
    if plan.method == "search" or not (keys := _unused_by_formulas(plan.department)):
        return []
    return [
        f"This formula cannot use {words.joined(f'{key!r}' for key in keys)} to shape the rota. "
        "The simulation that raises it to the target does, and so does the search."
    ]


def _today_is_partial(department: Department) -> list[str]:
    today = todays_rota(department)
    lacking = [name for name in department.staff if name not in today]
    if not lacking or all(department.staff[name].keep_rota for name in today):
        return []
    return [
        f"The plan is not compared with today's rota, as none is given for {words.joined(lacking)}. "
        "Add their 'shifts' or 'on_duty'."
    ]


def _today_is_cheaper(plan: StaffPlan) -> list[str]:
    comparisons = plan.evidence.comparisons if plan.evidence and plan.budget is None else ()
    today = next((other for other in comparisons if other.name == "today"), None)
    if not (today and today.outcome.met and today.cost < plan.cost):
        return []
    department = plan.department
    rules = dict.fromkeys(rules_text(department.shift_rules(name)) for name in department.staff)
    remedy = (
        f"A minimum, a maximum or the rules for shifts may rule it out: widen them. {' '.join(rules)}"
        if plan.method == "search"
        else "The search may do better than this formula."
    )
    return [
        f"Today's rota already meets the target, for {words.money(plan.cost - today.cost)} less. {remedy}"
    ]


def warnings(plan: StaffPlan) -> list[str]:
    department = plan.department
    found = [
        f"The allowed shifts cannot keep {name} at the minimum in these hours: "
        f"{hours_text(hours, department.cycle)}. {rules_text(department.shift_rules(name))}"
        for name, hours in plan.below_minimum.items()
    ]
    if plan.obstacle and plan.obstacle.kind == "limits" and not plan.obstacle.best.growing:
        found.append(
            f"The fullest rota within the limits reaches {words.cell(plan.obstacle.best.share, 'share')}."
        )
        found += [
            f"Lifting the limits on {group} alone would reach {words.cell(share, 'share')}."
            for group, share in {limit.group: limit.share_without for limit in plan.obstacle.limits}.items()
        ]
    found += [
        *_today_is_cheaper(plan),
        *_today_is_partial(department),
        *_night_starts(plan),
        *_formula_is_blind(plan),
    ]
    if plan.overtime_cost > _MUCH_OVERTIME * plan.cost and not plan.outcome.endless:
        after = "their shift or after closing" if department.open else "their shift"
        found.append(
            f"This plan leans on staff staying after {after} to finish their work. At plain rates that comes "
            f"to {words.money(plan.overtime_cost)} {per_cycle(plan)}, which is not in the wages "
            "but is in the total cost."
        )
    if not plan.department.priced:
        found.append(
            "No group has a 'cost_per_hour', so every hour costs 1 and the plan has the fewest hours."
        )
    for stress in plan.evidence.stresses if plan.evidence and plan.met else ():
        if stress.measured and not stress.outcome.met:
            found.append(
                f"Your records vary from day to day by {stress.daily_variation:.0%} beyond chance. "
                f"With that, this rota reaches {words.cell(stress.outcome.share, 'share')}. To plan for it, "
                f"add 'daily_variation: {stress.daily_variation:.0%}' under 'arrivals'."
            )
    return found + troubles(plan.outcome, department, plan.levels)
