"""The report of `staff`."""

from typing import Any

from wardplan.model.rota import Rota
from wardplan.planners.staff import StaffPlan
from wardplan.planners.staff.totals import daily_totals
from wardplan.planners.year import posts_of
from wardplan.reports import department as departments
from wardplan.reports import outcome as outcomes
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Document, Section, Series, Table
from wardplan.reports.questions.staff import answer, cautions, outlook
from wardplan.reports.questions.staff import evidence as side
from wardplan.reports.rota import hourly_table, rules_text, shift_data, shift_table, shift_timeline
from wardplan.reports.year import post_text
from wardplan.theory.posts import people_to_employ

_MOST_CHARTS = 12
_METHODS = {
    "search": "The rota has the least wages and overtime that a search found; a better one may exist.",
    "square-root": "The rota follows the square-root rule, which takes no account of wages.",
    "pro-rata": "The rota shares staff out in proportion to the work in each eight hours.",
    "erlang": "The rota treats each hour as a steady queue of its own.",
}


def document(plan: StaffPlan) -> Document:
    department, outcome, evidence = plan.department, plan.outcome, plan.evidence
    summary: list[Block] = [shift_table(plan.shifts, department.cycle)]
    summary += [shift_timeline(plan.shifts, department.cycle)] if plan.hours else []
    summary += [outcomes.targets_table(outcome)] if len(outcome.targets) > 1 else []
    summary += [side.comparison_table(plan, evidence)] if evidence else []
    sections = [Section("People on duty", _on_duty(plan))]
    if outcome.patients:
        waits = [outcomes.waits_table(outcome, department), *outcomes.breaches(outcome)]
        sections += [
            Section("Through the day", [outcomes.share_by_hour(found) for found in outcome.targets]),
            Section("Waits", waits),
            Section(
                "How busy staff are",
                [
                    outcomes.utilisation_table(outcome, department),
                    *outcomes.utilisation_by_hour(outcome, department),
                ],
            ),
        ]
    if evidence:
        margins: list[Block] = [side.cost_chart(plan, evidence), side.extra_shift_table(plan, evidence)]
        sections.insert(0, Section("Spending more, or less", [*margins, side.stress_table(plan, evidence)]))
        sections.append(Section("The formula behind it", side.beta_blocks(plan, evidence)))
    affordable = plan.budget is not None and plan.cost <= plan.budget and not outcome.endless
    report = Document(
        title="Staffing plan",
        subject=departments.subject(department),
        headline=answer.headline(plan),
        met=plan.met or affordable,
        concern=plan.stopped or not plan.met,
        facts=answer.facts(plan),
        summary=summary,
        sections=sections,
        warnings=[*departments.warnings(department), *cautions.warnings(plan)],
        assumptions=[*departments.assumptions(department), *_assumptions(plan)],
    )
    return outlook.amended(report, plan)


def _on_duty(plan: StaffPlan) -> list[Block]:
    department = plan.department
    hours, today = range(department.cycle), department.today() or {}
    charts = [
        Chart(
            f"On duty against workload: {name}",
            Axis("Hour", "hour"),
            Axis("People", "count"),
            [
                Series("Workload", hours, plan.offered_load[name], "area"),
                Series("This plan", hours, levels, "step"),
                *(
                    [Series("Today", hours, today[name], "step")]
                    if len(today.get(name, ())) == len(hours)
                    else []
                ),
            ],
            small=True,
        )
        for name, levels in list(plan.levels.items())[:_MOST_CHARTS]
        if name not in department.unjudged
    ]
    by_hour = hourly_table("People on duty, hour by hour", plan.levels, department.cycle)
    note = (
        "Workload is how many would be busy at the peak of each hour if no patient had to wait. "
        "A task counts to its first choice of staff, though a stand-in may do it."
    )
    return [_posts_table(plan), note, *charts, by_hour]


def _hours(plan: StaffPlan) -> dict[str, float]:
    return {name: Rota({name: shifts}).hours(plan.department.cycle) for name, shifts in plan.rota.items()}


def _posts_table(plan: StaffPlan) -> Table:
    department = plan.department
    hours = _hours(plan)
    posts = posts_of(department, plan.rota)
    rows: list[list[Cell]] = [
        [
            name,
            hours[name],
            department.cost({name: shifts}),
            round(posts[name], 1),
            people_to_employ(posts[name]),
        ]
        for name, shifts in plan.rota.items()
    ]
    rows.append(
        [
            "All",
            plan.hours,
            plan.cost,
            round(sum(posts.values()), 1),
            sum(map(people_to_employ, posts.values())),
        ]
    )
    cycle = answer.per_cycle(plan)
    columns = [
        Column("Staff"),
        Column(f"Hours {cycle}", "hours"),
        Column(f"Cost {cycle}", "money"),
        Column("Whole-time posts", "number"),
        Column("People to employ", "count"),
    ]
    return answer.without_twin_cost(
        plan, Table("Hours, wages and posts", columns, rows, post_text(department))
    )


def _floor(plan: StaffPlan) -> str:
    if not (plan.met and plan.least_cost):
        return ""
    return (
        f" No rota that meets the target can cost less than {words.money(plan.least_cost)} with overtime, "
        "which would pay for the work and the minimum staff with nobody ever idle."
    )


def _assumptions(plan: StaffPlan) -> list[str]:
    department, outcome = plan.department, plan.outcome
    by_rules: dict[str, list[str]] = {}
    for name, group in department.staff.items():
        rules = "Today's rota is kept." if group.keep_rota else rules_text(department.shift_rules(name))
        by_rules.setdefault(rules, []).append(name)
    premiums = ", with premiums" if department.premium else ""
    return [
        *(
            rules if len(by_rules) == 1 else f"For {words.joined(names)}: {rules}"
            for rules, names in by_rules.items()
        ),
        *(
            f"The rota keeps to {answer.total_text(it)}."
            for it in daily_totals(department)
            if it.is_kept(plan.rota)
        ),
        f"Cost is wages for the hours on duty{premiums}, with no cover for leave. Overtime at plain "
        f"rates adds {words.money(plan.overtime_cost)} {answer.per_cycle(plan)}.",
        "Rest between shifts and who works which are left to the roster.",
        _METHODS[plan.method] + _floor(plan),
        f"The figures come from {words.plural(outcome.patients, 'simulated patient')} over "
        f"{words.plural(outcome.days / 7, 'week')}, who played no part in choosing the rota "
        f"({plan.effort} effort, seed {plan.seed}).",
    ]


def data(plan: StaffPlan) -> dict[str, Any]:
    evidence, obstacle = plan.evidence, plan.obstacle
    baselines = {
        other.name: {
            "hours": other.hours,
            "cost": other.cost,
            "share": other.outcome.share,
            "met": other.outcome.met,
        }
        for other in (evidence.comparisons if evidence else ())
    }
    return {
        "met": plan.met,
        "share": plan.share,
        "levels": plan.levels,
        "shifts": shift_data(plan.shifts),
        "hours": plan.hours,
        "cost": plan.cost,
        "overtime_cost": plan.overtime_cost,
        "total_cost": plan.total_cost,
        "least_cost": plan.least_cost,
        "offered_load": plan.offered_load,
        "beta": plan.beta,
        "method": plan.method,
        "budget": plan.budget,
        "stopped": plan.stopped,
        "patients": plan.outcome.patients,
        "growing": plan.outcome.growing,
        "targets": [
            {
                "target": departments.target_text(found.target),
                "met": found.met,
                "share": found.share,
                "worst_hour": found.worst_hour,
                "by_hour": found.by_hour,
            }
            for found in plan.outcome.targets
        ],
        "whole_time_equivalents": posts_of(plan.department, plan.rota),
        "blocked_by": None if plan.met or plan.budget is not None else answer.blocked_by(plan),
        "attainable": obstacle and obstacle.best.share,
        "baselines": baselines,
        "today": baselines.get("today"),
        "frontier": [
            {"cost": point.at, "share": point.share} for point in (evidence.by_cost if evidence else ())
        ],
        "extra_shifts": [
            shift_data({extra.group: [extra.shift]})[0] | {"cost": extra.cost, "gain": extra.gain}
            for extra in (evidence.extra_shifts if evidence else ())
        ],
        "stresses": [
            {
                "growth": stress.growth,
                "daily_variation": stress.daily_variation,
                "share": stress.outcome.share,
            }
            for stress in (evidence.stresses if evidence else ())
        ],
    } | outlook.data(plan)
