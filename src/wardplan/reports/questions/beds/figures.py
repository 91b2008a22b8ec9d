"""The charts of the report."""

from wardplan.model.clock import WEEKDAYS
from wardplan.planners.beds.result import BedOption, BedPlan, ReserveCurve, ReserveRange, Survey
from wardplan.reports import words
from wardplan.reports.document import Axis, Bar, Bars, Block, Chart, Map, Rule, Series, Tile
from wardplan.reports.questions.beds import tables, wording

_MAP_COLUMNS = 30
_VISIBLE = 1e-4
_JUDGES = {
    "exact": "By the exact chain.",
    "approximation": "Approximate.",
    "formula": "By the formula.",
    "simulation": "By simulation.",
}


def reserve_charts(result: BedPlan) -> list[Block]:
    """The curves for the ward's beds and, if those are too few, for the fewest that will do."""
    if (survey := result.survey) is None:
        return []
    points = [_simulated(survey, *level) for level in wording.strictest(result).items() if survey.simulated]
    charts: list[Block] = [
        _curves(result, result.plan, survey.curve, None if points else survey.formula, points)
    ]
    if survey.at_fewest:
        charts.append(_curves(result, result.fewest, survey.at_fewest, survey.formula_at_fewest, []))
    return charts


def _curves(
    result: BedPlan,
    option: BedOption,
    curve: ReserveCurve,
    formula: ReserveCurve | None,
    points: list[Series],
) -> Chart:
    levels = wording.strictest(result)
    limits = {label: result.ward.patients[name].refuse_at_most for label, name in levels.items()}
    marked = max(each.reserve for each in (option, result.fewest, result.safest or option))
    shown = [reserve for reserve in curve.reserves if reserve <= max(1.25 * marked + 4, 15)]
    floor = min(limits.values()) * _VISIBLE

    def line(label: str, values: tuple[float, ...]) -> Series:
        return Series(label, shown, [value if value > floor else None for value in values[: len(shown)]])

    series = [line(label, curve.refused[name]) for label, name in levels.items()]
    if formula:
        label, name = next(iter(levels.items()))
        series.append(line(f"{label}, by the formula", formula.refused[name]))
    chosen = [option.refused[name] for name in levels.values() if option.refused[name] > floor]
    series += points or [
        Series(f"reserve of {option.reserve:,}", [option.reserve] * len(chosen), chosen, "points")
    ]
    note = "Lines are for steady admissions and exponential stays"
    note += (
        "."
        if curve.exact
        else ", by the formula."
        if result.method == "formula"
        else ", and are approximate."
    )
    return Chart(
        f"Refusals against the reserve, on {words.plural(option.beds, 'bed')}",
        Axis(_reserve_label(result), "count"),
        Axis("Chance of being refused", "chance", log=True),
        series,
        [Rule(f"limit for {label}", limit) for label, limit in limits.items()],
        note + _held(result),
    )


def _simulated(survey: Survey, label: str, name: str) -> Series:
    found = {
        option.reserve: option.simulated.refused[name] for option in survey.simulated if option.simulated
    }
    return Series.of(f"{label}, simulated", list(found), list(found.values()), "points")


def _reserve_label(result: BedPlan) -> str:
    return f"Beds closed to {wording.level_name(result, -1)} patients"


def _held(result: BedPlan) -> str:
    return " The reserves of the levels between are held." if len(result.ward.levels) > 2 else ""


def working_map(result: BedPlan) -> list[Block]:
    if (survey := result.survey) is None:
        return []
    held, centre = result.fewest.reserves[result.ward.levels[-2][0]], result.fewest.reserve
    reach = max(max(row.most for row in survey.ranges) + 3, centre + 6)
    first = max(held, min(min(row.least for row in survey.ranges) - 4, centre - 6))
    stride = 1 + (reach - first) // _MAP_COLUMNS
    reserves = range(centre - (centre - first) // stride * stride, reach + 1, stride)
    urgent = words.joined((wording.level_name(result, at) for at in range(len(result.ward.levels) - 1)), "or")
    classes = [
        "Meets the limits",
        f"Too many {urgent} refused",
        f"Too many {wording.level_name(result, -1)} refused",
        "Too many of both",
    ]
    tiles = [
        Tile(reserve, row.beds, classes[_fault(row, reserve)])
        for row in reversed(survey.ranges)
        for reserve in reserves
        if reserve <= row.beds
    ]
    note = f"{_JUDGES[survey.ranges_by]}{_held(result)}".strip()
    title = "Beds and reserves round the fewest"
    return [Map(title, _reserve_label(result), "Beds", tiles, classes, note)]


def _fault(row: ReserveRange, reserve: int) -> int:
    return (reserve < row.least) + 2 * (reserve > row.most)


def occupancy(result: BedPlan) -> list[Block]:
    plan, run = result.plan, result.simulated
    shapes = {"Calculated": plan.distribution} | ({"Simulated": run.distribution} if run else {})
    seen = [n for shape in shapes.values() for n, chance in enumerate(shape) if chance > 1e-3 * max(shape)]
    taken = range(min(seen), max(seen) + 1)
    series = [
        Series(name, taken, shape[taken.start : taken.stop], "line" if at else "bars")
        for at, (name, shape) in enumerate(shapes.items())
    ]
    rules = [Rule("all beds", plan.beds, "x")] if plan.beds <= taken.stop + len(taken) else []
    if plan.reserve and plan.beds - plan.reserve in taken:
        crowded = plan.reserve < len(taken) / 5
        rules = [Rule("reserve starts", plan.beds - plan.reserve, "x"), *([] if crowded else rules)]
    axes = Axis("Beds taken", "count", zero=False), Axis("Share of the time", "share")
    blocks: list[Block] = [Chart(f"Beds taken, out of {plan.beds:,}", *axes, series, rules)]
    if run and not result.ward.steady:
        days = [Bar(day, used) for day, used in zip(WEEKDAYS, run.by_weekday, strict=True)]
        blocks.append(Bars("Beds taken through the week", Axis("Mean beds taken"), days, note="Simulated."))
    return blocks


def refused_a_year(result: BedPlan) -> Bars:
    options = {option.beds: option for option in (result.fewest, result.plan)}
    bars = [
        Bar(f"{wording.type_name(name)}, on {words.plural(beds, 'bed')}: {words.number(count)}", count)
        for name in result.ward.patients
        for beds, option in sorted(options.items())
        for count in [tables.a_year(result, option, name)]
    ]
    return Bars("Patients refused a year", Axis("Patients a year"), bars)
