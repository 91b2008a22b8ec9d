"""The report on staff for fixed shifts by ranked goals."""

from typing import Any

from wardplan.model.clock import WEEKDAYS
from wardplan.planners.budget import BudgetPlan
from wardplan.reports import department as about
from wardplan.reports import words
from wardplan.reports.document import Document, Fact, Section
from wardplan.reports.questions.budget import caveats, tables, wording


def data(plan: BudgetPlan) -> dict[str, Any]:
    return {
        "met": plan.met,
        "levels": plan.levels,
        "cost": plan.cost,
        "goals": [
            vars(found) | {"goal": found.goal.aim, "target": found.goal.target, "staff": found.goal.staff}
            for found in plan.goals
        ],
        "shifts": [
            vars(slot) | {"shift": str(slot.shift), "days": [WEEKDAYS[day] for day in slot.days]}
            for slot in plan.shifts
        ],
        "efficiency": plan.efficiency,
        "cheapest": plan.cheapest,
        "broken_limits": plan.broken_limits,
        "alternatives": plan.alternatives,
        "top_up": plan.top_up,
        "proven": plan.proven,
    }


def document(plan: BudgetPlan) -> Document:
    return Document(
        title="Staff for ranked goals",
        subject=about.subject(plan.department),
        headline=wording.headline(plan),
        met=plan.met,
        concern=any(found.confirmed is False for found in plan.goals),
        facts=_facts(plan),
        summary=[*wording.broken_limits(plan), tables.staff(plan), tables.goals(plan), *wording.check(plan)],
        sections=[
            Section("The formula beside the simulation", tables.waits(plan)),
            Section("How the answer moves with the budget", tables.alternatives(plan)),
        ],
        warnings=caveats.warnings(plan),
        assumptions=caveats.assumptions(plan),
    )


def _facts(plan: BudgetPlan) -> list[Fact]:
    department, today = plan.department, plan.department.today()
    now = f"today {words.money(department.cost_a_day({**today, **department.rota}))}" if today else ""
    minutes = [slot.count * slot.shift.length * (len(slot.days) or 7) for slot in plan.shifts]
    paid, busy = (
        sum(minutes),
        sum(slot.utilisation * each for slot, each in zip(plan.shifts, minutes, strict=True)),
    )
    slowest = max(plan.shifts, key=lambda slot: slot.simulated_wait.estimate)
    wait = words.minutes(slowest.simulated_wait.estimate)
    return [
        Fact("Wages a day", words.money(plan.cost), now),
        Fact("Cheapest stable staffing", words.money(plan.cheapest), "a day"),
        Fact("Longest mean wait", wait, f"simulated, for {wording.slot_name(slowest)}"),
        Fact("Staff busy", words.share(busy / (paid or 1)), "of their time, overall"),
    ]
