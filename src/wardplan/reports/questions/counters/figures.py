"""The tables and charts of the `counters` report."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wardplan.model.clock import DAY, WEEKDAYS, Period
from wardplan.planners.counters import CounterPlan, PricedRota
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Series, Table

_MOST_CHARTS = 12
_HOUR = Axis("Hour", "hour")


def _worked_hours(plan: CounterPlan) -> list[int]:
    """The hours of the day in which it is open or anyone is on duty, from the first."""
    overnight = [
        day.hours.start % DAY for day in plan.department.openings() if day.start % 1440 + day.length > 1440
    ]
    is_open = {hour % DAY for hour, found in enumerate(plan.department.open_hours()) if found}
    rotas = [*plan.levels.values(), *(plan.today.staffing.levels.values() if plan.today else ())]
    used = {hour % DAY for levels in rotas for hour, count in enumerate(levels) if count}
    first = min(overnight, default=0)
    hours = [hour % DAY for hour in range(first, first + DAY)]
    return [hour for hour in hours if hour in used | is_open]


def levels_tables(plan: CounterPlan, *, folded: bool) -> list[Block]:
    """One table for a day, or one for each group in a week."""
    hours = _worked_hours(plan)

    def table(title: str, columns: Sequence[tuple[str, Sequence[int]]]) -> Table:
        return Table(
            title,
            [Column("Hour"), *(Column(label, "count") for label, _ in columns)],
            [[str(Period(hour * 60, 60)), *(levels[hour] for _, levels in columns)] for hour in hours],
            folded=folded,
        )

    if plan.department.cycle == DAY:
        return [table("People on duty", list(plan.levels.items()))]
    return [
        table(f"On duty: {group}", [(day[:3], levels[at * DAY :]) for at, day in enumerate(WEEKDAYS)])
        for group, levels in plan.levels.items()
    ]


def costs_table(plan: CounterPlan) -> Table:
    columns = [Column("A day"), Column("This plan", "money")]
    rows: list[list[Cell]] = [
        ["Staff cost", plan.staff_cost],
        ["Waiting cost", plan.waiting_cost],
        ["Both", plan.staffing.total_cost],
        ["Overtime, on top", plan.staffing.overtime_cost],
    ]
    if today := plan.today:
        extra, waiting = plan.staff_cost - today.staffing.staff_cost, today.waiting_change
        columns += [Column("Today", "money"), Column("Change", "change")]
        rows[0] += [today.staffing.staff_cost, extra]
        rows[1] += [today.staffing.waiting_cost, waiting]
        rows[2] += [today.staffing.total_cost, waiting + extra]
        rows[3] += [today.staffing.overtime_cost, plan.staffing.overtime_cost - today.staffing.overtime_cost]
    return Table(
        "Costs", columns, rows, "Waiting cost puts a price on patients' time; it is not money spent."
    )


def _span(plan: CounterPlan, cycle: int) -> range:
    """The hours that a chart shows: the working day with a margin, and any time past closing."""
    hours = _worked_hours(plan)
    if cycle > DAY or not plan.past_closing:
        return range(cycle)
    length = (hours[-1] - hours[0]) % DAY + 1 + math.ceil(plan.past_closing.high / 60)
    first = max(hours[0] - 1, 0)
    return range(first, min(hours[0] + length, first + DAY))


def _chart(title: str, y: Axis, series: Sequence[Series], plan: CounterPlan) -> Chart:
    """Each series repeats over the hours shown."""
    cycle = max(round(len(each.x) * each.x[1]) for each in series)
    hours, shown = _span(plan, cycle), []
    for each in series:
        places = range(round(hours.start / each.x[1]), round(hours.stop / each.x[1]))
        shown.append(
            replace(each, x=[at * each.x[1] for at in places], y=[each.y[at % len(each.y)] for at in places])
        )
    return Chart(title, _HOUR, y, shown, small=cycle == DAY and len(plan.levels) > 1)


def staff_charts(plan: CounterPlan) -> list[Block]:
    charts: list[Block] = []
    for group, levels in list(plan.levels.items())[:_MOST_CHARTS]:
        hours = range(len(levels))
        series = [
            Series("Busy", hours, plan.outcome.staff[group].busy_by_hour, "area"),
            Series("This plan", hours, levels, "step"),
        ]
        if plan.today:
            today = plan.today.staffing.levels[group]
            series.append(Series("Today", range(len(today)), today, "step"))
        charts.append(_chart(f"On duty: {group}", Axis("People", "count"), series, plan))
    return charts


def queue_charts(plan: CounterPlan) -> list[Block]:
    fluid, simulated = plan.fluid_queues, plan.simulated_queues
    hours = [place * fluid.interval / 60 for place in range(len(fluid.inside))]

    def chart(title: str, found: Sequence[float], expected: Sequence[float]) -> Chart:
        series = [Series("Simulated", hours, found, "area"), Series("Fluid model", hours, expected, "step")]
        return _chart(title, Axis("Mean number"), series, plan)

    return [
        chart("Patients inside", simulated.inside, fluid.inside),
        *(
            chart(f"Queue for {group}", simulated.waiting[group], fluid.waiting[group])
            for group in list(plan.levels)[:_MOST_CHARTS]
        ),
    ]


def frontier(plan: CounterPlan) -> list[Block]:
    def series(name: str, points: Sequence[PricedRota]) -> Series:
        wages, waiting = zip(*((each.staff_cost, each.waiting_cost.estimate) for each in points), strict=True)
        return Series(name, wages, waiting, "line" if len(points) > 1 else "points")

    # Waiting soars at the lowest weights, and would flatten the part of the line that people choose from.
    highest = 4 * plan.waiting_cost.estimate
    near = [each for each in plan.frontier if each.waiting_cost.estimate <= highest]
    drawn = [
        series("Best found for each weight", near if len(near) > 3 else plan.frontier),
        series("This plan", [plan.staffing]),
    ]
    if plan.today and plan.today.copes:
        drawn.append(series("Today", [plan.today.staffing]))
    a_day = plan.outcome.patients / plan.outcome.days * (plan.department.waiting_cost_per_hour or 0) / 60
    costs = [Column(label, "money") for label in ("Staff cost", "Overtime, on top", "Waiting cost")]
    rows: list[list[Cell]] = [
        [
            f"{each.weight:g}" + " (this plan)" * (each is plan.staffing),
            *(each.hours, each.staff_cost, each.overtime_cost, each.waiting_cost),
            each.waiting_cost.estimate / a_day if a_day else None,
        ]
        for each in plan.frontier
    ]
    return [
        Chart(
            "What more staff would buy",
            Axis(words.money_label("Staff cost a day"), zero=False),
            Axis(words.money_label("Waiting cost a day")),
            drawn,
            note="A rota above the line pays more than it need for its waiting. Tasks take time however many "
            "staff there are, so the line never reaches zero.",
        ),
        Table(
            "The trade-off, for a day",
            [Column("Weight"), Column("Staff hours", "count"), *costs, Column("Mean stay", "minutes")],
            rows,
            "The other rows are the fluid model's best proposals, simulated. Ask for a weight to refine it.",
        ),
    ]


def overtime(plan: CounterPlan) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            group,
            use.utilisation,
            use.overtime,
            use.overtime.estimate / 60 * (plan.department.staff[group].cost_per_hour or 0),
        ]
        for group, use in plan.outcome.staff.items()
    ]
    columns = [Column("Staff"), Column("Time busy", "share"), Column("Overtime a day", "minutes")]
    note = "Overtime is work done after closing, or finished after the number on duty has fallen."
    table = Table("Utilisation and overtime", [*columns, Column("At the plain wage", "money")], rows, note)
    if not plan.past_closing or plan.outcome.unfinished:
        return [table]
    late = words.minutes(plan.past_closing.estimate)
    return [
        f"The last hour's staff stay until the last patient has left: {late} past closing on average.",
        table,
    ]
