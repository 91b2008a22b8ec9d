"""The parts of a staffing report that set the plan beside other rotas and other futures."""

from collections.abc import Sequence

from wardplan.planners.staff import StaffPlan
from wardplan.planners.staff.evidence import Evidence, Point, Stress
from wardplan.planners.staff.rules import delay_chance
from wardplan.reports import outcome as outcomes
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Series, Table
from wardplan.reports.questions.staff.answer import NAMES, per_cycle, saving, without_twin_cost
from wardplan.simulation.department.outcome import Outcome


def _verdict(outcome: Outcome) -> str:
    return "queue grows" if outcome.endless else outcomes.overall_verdict(outcome)


def comparison_table(plan: StaffPlan, evidence: Evidence) -> Table:
    rows: list[list[Cell]] = [
        ["This plan", plan.hours, plan.cost, plan.share, _verdict(plan.outcome), None, None]
    ]
    rows += [
        [
            words.capitalised(NAMES[other.name]),
            other.hours,
            other.cost,
            other.outcome.share,
            _verdict(other.outcome),
            other.cost - plan.cost,
            saving(plan, other),
        ]
        for other in evidence.comparisons
        if other.name != plan.method
    ]
    columns = [
        Column("Rota"),
        Column(f"Hours {per_cycle(plan)}", "hours"),
        Column(f"Cost {per_cycle(plan)}", "money"),
        Column("Within target", "share"),
        Column("Target"),
        Column("This plan saves", "money"),
        Column("As a share", "share"),
    ]
    note = "Each formula is raised to meet the same target if it can, under the same rules for shifts."
    return without_twin_cost(plan, Table("Beside other rotas", columns, rows, note))


def _curve(name: str, points: Sequence[Point]) -> Series:
    return Series.of(name, [point.at for point in points], [point.share for point in points], "line")


def _share_chart(plan: StaffPlan, title: str, x: Axis, series: Sequence[Series], note: str) -> Chart:
    rule = outcomes.target_line(plan.outcome.targets[0].target.share)
    return Chart(title, x, Axis("Within target", "share", zero=False), series, [rule], note)


def cost_chart(plan: StaffPlan, evidence: Evidence) -> Chart:
    series = [
        _curve("Best rotas found", evidence.by_cost),
        Series("This plan", [plan.cost], [plan.share.estimate], "points"),
    ]
    series += [
        Series(NAMES[other.name], [other.cost], [other.outcome.share.estimate], "points")
        for other in evidence.comparisons
        if other.name != plan.method and not other.outcome.growing
    ]
    note = "Rotas away from this plan were searched for less thoroughly; --budget finds the best at any cost."
    return _share_chart(
        plan, "What more or less money buys", Axis(f"Cost {per_cycle(plan)}", zero=False), series, note
    )


def beta_blocks(plan: StaffPlan, evidence: Evidence) -> list[Block]:
    rule = next(other for other in evidence.comparisons if other.name == "square-root")
    beta = rule.setting or 0.0
    series = [
        _curve("Rotas tried", evidence.by_beta),
        Series("The one confirmed", [beta], [rule.outcome.share.estimate], "points"),
    ]
    text = (
        "The square-root rule puts m + β√m people on duty for a workload of m, and then fits shifts to that. "
        f"Its rota has β = {beta:g}, for which the formula expects {words.share(delay_chance(beta))} of "
        "patients to wait at each task; the simulated chances are under Waits."
    )
    return [text, _share_chart(plan, "Share within target against β", Axis("β", zero=False), series, "")]


def extra_shift_table(plan: StaffPlan, evidence: Evidence) -> Table:
    patients = plan.outcome.patients / plan.outcome.days * 365
    target = plan.outcome.targets[0].target
    whole_stays = target.stay_limit is not None and not target.patients
    rows: list[list[Cell]] = [
        [
            extra.group,
            str(extra.shift.period),
            extra.cost,
            extra.gain * 100,
            *([extra.gain.estimate * patients] if whole_stays else []),
        ]
        for extra in sorted(
            evidence.extra_shifts, key=lambda extra: -extra.gain.estimate / (extra.cost or 1e-9)
        )
        if extra.group not in plan.department.unjudged
    ]
    columns = [
        Column("Staff"),
        Column("Shift"),
        Column(f"Cost {per_cycle(plan)}", "money"),
        Column("Points of share gained", "number"),
        *([Column("Fewer breaches a year", "count")] if whole_stays else []),
    ]
    note = "One more person on that shift every day, where the maximum allows it. The best value is first."
    return Table("What one more shift would buy", columns, rows, note)


def _stress_text(stress: Stress) -> str:
    if stress.growth:
        return f"{stress.growth:.0%} more arrivals"
    source = "as in your records" if stress.measured else "as at one large UK department"
    return f"Days that vary by {stress.daily_variation:.0%} beyond chance, {source}"


def stress_table(plan: StaffPlan, evidence: Evidence) -> Table:
    cases = [
        ("As planned", plan.outcome),
        *((_stress_text(stress), stress.outcome) for stress in evidence.stresses),
    ]
    return Table(
        "If demand differs",
        [
            Column("Demand"),
            Column("Within target", "share"),
            Column("Mean stay", "minutes"),
            Column("Target"),
        ],
        [[name, outcome.share, outcome.stays.stay, _verdict(outcome)] for name, outcome in cases],
        "A rota that only just meets its target has no room for growth; --growth plans for more arrivals.",
    )
