"""The tables and charts of a plan for ranked goals."""

from wardplan.model.clock import DAY, WEEKDAYS
from wardplan.planners.budget.result import Alternative, BudgetPlan
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Rule, Series, Table
from wardplan.reports.questions.budget import wording

_MOST_CHARTS = 6


def staff(plan: BudgetPlan) -> Table:
    shifts = list(dict.fromkeys(slot.shift for slot in plan.shifts))
    rows: list[list[Cell]] = []
    for group in plan.levels:
        own = {slot.shift: slot for slot in plan.shifts if slot.staff == group}
        counts = [own[shift].count if shift in own else None for shift in shifts]
        rows.append([group, *counts, sum(slot.cost for slot in own.values())])
    columns = [
        Column("Staff"),
        *(Column(str(shift), "count") for shift in shifts),
        Column("Wages a day", "money"),
    ]
    days = {slot.shift: slot.days for slot in plan.shifts if slot.days and slot.count}
    note = " ".join(
        f"{shift} is worked on {words.joined(WEEKDAYS[day][:3] for day in found)}."
        for shift, found in days.items()
    )
    return Table(
        "People on duty", columns, rows, note + " Wages are for the average day of the week." * bool(note)
    )


def goals(plan: BudgetPlan) -> Table:
    rows = [
        [
            str(found.rank),
            wording.asked(found.goal),
            wording.figure(found.goal, found.achieved) + " at worst" * wording.is_for_each(found.goal),
            wording.verdict(found),
            wording.cause(plan, found),
        ]
        for found in sorted(plan.goals, key=lambda found: found.rank)
    ]
    notes = []
    if any(wording.is_for_each(found.goal) for found in plan.goals):
        notes.append("A wait or utilisation is judged for each group on each shift, unless marked overall.")
    if not all(found.reachable for found in plan.goals):
        notes.append("Out of reach: no stable staffing within the limits meets it, even as the only goal.")
    return Table(
        "Goals", [*map(Column, ("Rank", "Goal", "By formula", "Verdict", "Why"))], rows, " ".join(notes)
    )


def waits(plan: BudgetPlan) -> list[Block]:
    def missed(at: int) -> str:
        return ", ".join(
            dict.fromkeys(found.goal.aim.replace("_", " ") for found in plan.goals if at in found.misses)
        )

    columns = [Column("Staff"), Column("Shift"), Column("On duty", "count"), Column("Busy", "share")]
    columns += [
        Column("Wait by formula", "minutes"),
        Column("Wait simulated", "minutes"),
        Column("Formula misses"),
    ]
    rows: list[list[Cell]] = [
        [
            slot.staff,
            str(slot.shift),
            slot.count,
            slot.utilisation,
            slot.wait,
            slot.simulated_wait,
            missed(at),
        ]
        for at, slot in enumerate(plan.shifts)
    ]
    note = (
        f"Simulated on {words.plural(plan.outcome.patients, 'patient')}, with 95% intervals. A wait counts "
        "to the shift in which the patient joined that queue. The formula runs high for a busy shift that "
        "starts with a short queue, and low for a quiet shift that inherits a long one."
    )
    worst = sorted(plan.levels, key=lambda group: -plan.outcome.staff[group].waits.wait.estimate)[
        :_MOST_CHARTS
    ]
    return [
        Table("Mean waits", columns, rows, note),
        *(_by_hour(plan, name) for name in plan.levels if name in worst),
    ]


def _by_hour(plan: BudgetPlan, group: str) -> Chart:
    found = [hour.wait if hour.count else None for hour in plan.outcome.staff[group].waits_by_hour]
    hours = range(len(found))
    formula = {
        (DAY * day + hour) % len(hours): slot.wait
        for slot in plan.shifts
        if slot.staff == group
        for day in slot.days or range(7)
        for hour in slot.shift.hours
    }
    series = [
        Series.of("Simulated", hours, found, "step"),
        Series("Formula", hours, [formula.get(hour) for hour in hours], "step"),
    ]
    aims = [goal for goal in plan.department.goals if not goal.overall and group in (goal.staff or (group,))]
    rules = [Rule("Goal", wait) for wait in sorted(goal.mean_wait for goal in aims if goal.mean_wait)[:1]]
    return Chart(
        f"Mean wait: {group}", Axis("Joined the queue", "hour"), Axis("Minutes"), series, rules, small=True
    )


def alternatives(plan: BudgetPlan) -> list[Block]:
    found = plan.alternatives
    if len({other.counts for other in found}) == 1:
        return [
            f"Any budget of {words.money(found[0].cost)} a day or more gives the same staff: the other "
            "goals, in this order, ask for no more. With less, a queue would be unstable or a limit broken."
        ]
    columns = [Column("Budget", "money"), Column("Spent", "money"), Column("Mean wait", "minutes")]
    columns += [
        Column("Longest", "minutes"),
        Column("Busy", "share"),
        Column("Against this plan"),
        Column("Misses"),
    ]
    rows: list[list[Cell]] = [
        [
            *(other.budget, other.cost, other.mean_wait, other.longest_wait, other.utilisation),
            _changes(plan, other),
            wording.some(dict.fromkeys(wording.goal_name(plan.goals[at].goal) for at in other.missed)),
        ]
        for other in found
    ]
    spent = [other.cost for other in found]
    series = [
        Series("Longest of any group and shift", spent, [other.longest_wait for other in found]),
        Series("Over all visits", spent, [other.mean_wait for other in found]),
        Series("This plan", [plan.cost], [max(slot.wait for slot in plan.shifts)], "points"),
    ]
    steep = found[0].longest_wait > 20 * found[-1].mean_wait > 0
    axes = (
        Axis(words.money_label("Wages a day"), "count", zero=False),
        Axis("Minutes" + " (log scale)" * steep, log=steep),
    )
    note = (
        "Each row is solved afresh with that budget as the first goal. Waits are by formula, not simulated, "
        f"and changes are in people a day. Past {words.money(found[-1].cost)}, more money changes nothing."
    )
    return [
        Chart("Mean wait by formula, against wages", *axes, series),
        Table("Other budgets", columns, rows, note),
    ]


def _changes(plan: BudgetPlan, other: Alternative) -> str:
    by_group = dict.fromkeys(plan.levels, 0)
    for slot, count in zip(plan.shifts, other.counts, strict=True):
        by_group[slot.staff] += count - slot.count
    same = other.counts == tuple(slot.count for slot in plan.shifts)
    changed = wording.some(f"{group} {change:+}" for group, change in by_group.items() if change)
    return changed or ("the same" if same else "moved between shifts")
