"""The tables of the report."""

from wardplan.planners.beds.result import BedOption, BedPlan
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Table
from wardplan.reports.questions.beds import wording
from wardplan.simulation.estimate import Estimate

METHODS = {"exact": "Exact chain", "formula": "Formula"}


def a_year(result: BedPlan, option: BedOption, name: str) -> float:
    return 365 * result.ward.patients[name].per_day * wording.chance_of(result, option, name)


def agrees(simulated: Estimate, calculated: float) -> bool:
    """Within four standard errors, since many such comparisons are made."""
    return abs(simulated.estimate - calculated) <= 2 * (simulated.high - simulated.estimate)


def patients(result: BedPlan) -> Table:
    plan, run = result.plan, result.simulated
    columns = [Column("Patients"), Column("Limit", "chance"), Column("Calculated", "chance")]
    columns += [Column("Simulated (95%)", "chance"), Column("Check")] if run else []
    rows: list[list[Cell]] = [
        [
            wording.type_name(name),
            kind.refuse_at_most,
            plan.refused[name],
            *((run.refused[name], _check(result, name)) if run else ()),
            a_year(result, plan, name),
        ]
        for name, kind in result.ward.patients.items()
    ]
    title = f"Patients refused on {wording.plan_text(result, plan)}"
    rare = words.joined(
        wording.type_name(name)
        for name, chance in plan.refused.items()
        if run and chance and run.refusals[name] < wording.HANDFUL
    )
    note = rare and f"Refusals of {rare} patients were too rare for the simulation to measure."
    return Table(title, [*columns, Column("A year", "number")], rows, note)


def _check(result: BedPlan, name: str) -> str:
    plan, run = result.plan, result.simulated
    verdict = plan.verdicts[name]
    in_line = run and result.basis == "calculation" and agrees(run.refused[name], plan.refused[name])
    if verdict == "too close to call" and in_line:
        return "agrees; near the limit"
    return {"missed": "over the limit", "confirmed": "within the limit"}.get(verdict, verdict)


def choices(result: BedPlan) -> list[Table]:
    named = {
        "Fewest beds": result.fewest,
        "Smallest reserve": result.smallest,
        "Safest reserve": result.safest,
        "As asked" if result.ward.reserve else "Nearest": result.plan,
    }
    distinct: dict[str, BedOption] = {}
    for label, option in named.items():
        if option and option not in distinct.values():
            distinct[label] = option
    levels, names = result.ward.levels, wording.strictest(result)
    columns = [
        Column("Plan"),
        Column("Beds", "count"),
        *(Column(f"Closed to {wording.level_name(result, at)}", "count") for at in range(1, len(levels))),
        *(Column(f"Refused: {label}", "chance") for label in names),
        Column("Occupancy", "share"),
    ]
    rows: list[list[Cell]] = [
        [
            label,
            option.beds,
            *(option.reserves[level[0]] for level in levels[1:]),
            *(_refused(result, option, name) for name in names.values()),
            wording.beds_in_use(result, option) / option.beds,
        ]
        for label, option in distinct.items()
    ]
    note = "Simulated, with 95% intervals." if wording.by_simulation(result) else ""
    return [Table("The plans side by side", columns, rows, note)] if len(rows) > 1 else []


def _refused(result: BedPlan, option: BedOption, name: str) -> Cell:
    run = option.simulated
    return run.refused[name] if run and wording.by_simulation(result) else option.refused[name]


def pooling(result: BedPlan) -> Table:
    def row(name: str, each: BedPlan) -> list[Cell]:
        fewest = each.fewest
        return [
            name,
            each.ward.beds,
            fewest.beds,
            fewest.reserve,
            wording.beds_in_use(each, fewest) / fewest.beds,
        ]

    rows = [row(name, each) for name, each in result.wards.items()]
    apart = wording.beds_apart(result)
    used = sum(wording.beds_in_use(each, each.fewest) for each in result.wards.values())
    reserved = sum(each.fewest.reserve for each in result.wards.values())
    rows += [["All apart", wording.beds_today(result), apart, reserved, used / apart], row("Pooled", result)]
    counts = [Column(label, "count") for label in ("Beds", "Beds needed", "Reserved")]
    return Table("Apart and pooled", [Column("Ward"), *counts, Column("Occupancy then", "share")], rows)


def methods(result: BedPlan) -> list[Table]:
    if result.fewest_by["formula"].exact and result.refused_by["formula"] == result.refused_by["exact"]:
        return []
    differ = result.refused_by["formula"] != result.refused_by["exact"]
    names = wording.strictest(result) if differ else {}
    labels = METHODS | ({} if result.fewest_by["exact"].exact else {"exact": "Approximate chain"})
    columns = [Column("Method"), Column("Fewest beds", "count"), Column("Reserved", "count")]
    columns += [Column(f"Refused: {name}", "chance") for name in names]
    rows: list[list[Cell]] = [
        [
            labels[method],
            fewest.beds,
            fewest.reserve,
            *(result.refused_by[method][name] for name in names.values()),
        ]
        for method, fewest in result.fewest_by.items()
    ]
    note = f"Refusals are for {wording.plan_text(result, result.plan)}. " * differ + (
        "The formula (Abolnikov and Zachariah) follows only the number of beds taken; the chain follows who "
        "is in them."
    )
    return [Table("The two methods", columns, rows, note)]


def every_reserve(result: BedPlan) -> list[Table]:
    if result.survey is None:
        return []
    curves = {"": result.survey.curve} | (
        {", formula": result.survey.formula} if result.survey.formula else {}
    )
    names = wording.strictest(result).items()
    series = [(label + how, curve.refused[name]) for how, curve in curves.items() for label, name in names]
    columns = [Column("Reserve", "count"), *(Column(label, "chance") for label, _ in series)]
    rows = [
        [reserve, *(values[at] for _, values in series)]
        for at, reserve in enumerate(result.survey.curve.reserves)
    ]
    return [Table(f"Refusals by reserve on {words.plural(result.beds, 'bed')}", columns, rows, folded=True)]
