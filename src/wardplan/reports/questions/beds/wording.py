"""The answer in sentences."""

from wardplan.planners.beds.result import BedOption, BedPlan
from wardplan.reports import words
from wardplan.reports.document import Fact

HANDFUL = 10


def by_simulation(result: BedPlan) -> bool:
    """Whether the simulated figures, not the calculated ones, are the ones to quote."""
    return result.simulated is not None and (
        result.basis == "simulation" or (result.method == "exact" and not result.ward.steady)
    )


def chance_of(result: BedPlan, option: BedOption, name: str) -> float:
    """The best figure for a type's refusals. A handful of simulated ones says less than the calculation."""
    run = option.simulated
    if run and by_simulation(result) and run.refusals[name] >= HANDFUL:
        return run.refused[name].estimate
    return option.refused[name]


def beds_in_use(result: BedPlan, option: BedOption) -> float:
    run = option.simulated
    return run.beds_in_use.estimate if run and by_simulation(result) else option.beds_in_use


def type_name(name: str) -> str:
    """Exports often code types as numbers, and "3 patients" would read as a count."""
    return f"type {name}" if name.isdecimal() else name


def level_name(result: BedPlan, level: int) -> str:
    """A level of urgency, by the names of its types. A pool's are named without their wards."""
    names = result.ward.levels[level]
    if result.wards:
        own = {f"{ward}: {name}": name for ward, each in result.wards.items() for name in each.ward.patients}
        names = tuple(dict.fromkeys(own[name] for name in names))
    return words.joined(map(type_name, names))


def strictest(result: BedPlan) -> dict[str, str]:
    """For each level that has patients, its name and the type whose limit binds."""
    kinds, found = result.ward.patients, {}
    for at, level in enumerate(result.ward.levels):
        if names := [name for name in level if kinds[name].per_day]:
            found[level_name(result, at)] = min(names, key=lambda name: kinds[name].refuse_at_most)
    return found


def reserve_text(result: BedPlan, option: BedOption) -> str:
    levels = result.ward.levels
    if not option.reserve:
        return "none reserved"
    if len(levels) == 2:
        return f"{option.reserve:,} reserved for {level_name(result, 0)} patients"
    closed = [(option.reserves[names[0]], level_name(result, at)) for at, names in enumerate(levels)]
    return (
        words.joined(f"the last {count:,} closed to {name}" for count, name in closed if count) + " patients"
    )


def plan_text(result: BedPlan, option: BedOption) -> str:
    beds = words.plural(option.beds, "bed")
    return beds if len(result.ward.levels) == 1 else f"{beds}, with {reserve_text(result, option)}"


def headline(result: BedPlan) -> str:
    if unchecked(result):
        return _estimate(result)
    sentence = _answer(result)
    exact = result.fewest_by["exact"]
    if result.method == "formula" and exact.beds != result.fewest.beds:
        needed = words.plural(exact.beds, "bed")
        return f"By the formula, {sentence[0].lower()}{sentence[1:]} The fuller calculation needs {needed}."
    return sentence


def unchecked(result: BedPlan) -> bool:
    """Whether the fewest beds rest on the approximation alone."""
    return result.method == "exact" and not result.fewest.checked


def _estimate(result: BedPlan) -> str:
    fewest = plan_text(result, result.fewest)
    guess = f"An approximation suggests {fewest}, but nothing has checked it, and it may be too few."
    if result.met:
        return f"The ward meets its limits on {plan_text(result, result.plan)}. {guess}"
    sure = f" With no reserve, {result.unreserved:,} beds are sure to do." if result.unreserved else ""
    return f"No plan can be recommended yet. {guess}{sure}"


def _answer(result: BedPlan) -> str:
    plan, fewest, ward = result.plan, result.fewest, result.ward
    need, spare = f"needs {plan_text(result, fewest)}", plan.beds - fewest.beds
    if spare < 0:
        return f"The ward is {words.plural(-spare, 'bed')} short: it has {plan.beds:,} and {need}."
    if not result.met:
        unsure = (result.basis == "simulation" or not plan.checked) and "missed" not in plan.verdicts.values()
        fault = "cannot be shown to meet its limits" if unsure else "refuses too many patients"
        failed = f"On {plan_text(result, plan)}, the ward {fault}."
        if result.smallest and result.smallest.reserves != plan.reserves:
            return f"{failed} It meets the limits with {reserve_text(result, result.smallest)}."
        if not plan.checked:
            return f"{failed} Its figures are approximate, and nothing has checked them."
        return f"{failed} The plan fell just short in the simulated check: allow a bed more."
    if ward.beds is None:
        return f"The ward needs {plan_text(result, plan)}."
    how = "" if len(ward.levels) == 1 else f" with {reserve_text(result, plan)}"
    margin = f"{fewest.beds:,} would do, so it has {spare:,} to spare" if spare else "It has none to spare"
    return f"The ward meets its limits on {words.plural(plan.beds, 'bed')}{how}. {margin}."


def facts(result: BedPlan) -> list[Fact]:
    plan, fewest, several_levels = result.plan, result.fewest, len(result.ward.levels) > 1
    label = "Fewest beds, unchecked" if unchecked(result) else "Fewest beds"
    found = [Fact(label, words.count(fewest.beds), reserve_text(result, fewest) if several_levels else "")]
    if several_levels and result.smallest and result.safest:
        least, most = result.smallest.reserve, result.safest.reserve
        safest = f"{most:,} is the safest for {level_name(result, 0)} patients"
        if len(result.ward.levels) > 2:
            safest = f"safest: {reserve_text(result, result.safest)}"
        span = (f"{least:,} to {most:,}", safest) if least < most else (f"{least:,}", "")
        found.append(Fact(f"Reserves that work on {words.plural(plan.beds, 'bed')}", *span))
    used = beds_in_use(result, plan)
    detail = f"{words.number(used)} of {words.plural(plan.beds, 'bed')} on average"
    return [*found, Fact("Occupancy", words.share(used / plan.beds), detail)]


def beds_apart(result: BedPlan) -> int:
    return sum(each.fewest.beds for each in result.wards.values())


def beds_today(result: BedPlan) -> int | None:
    counts = [each.ward.beds or 0 for each in result.wards.values()]
    return sum(counts) if all(counts) else None


def pooling_headline(result: BedPlan) -> str:
    apart, pooled = beds_apart(result), result.fewest.beds
    change = (
        f"{abs(apart - pooled):,} {'fewer' if pooled < apart else 'more'}" if apart != pooled else "the same"
    )
    sentence = f"Apart, the wards need {words.plural(apart, 'bed')}. Pooled, they need {pooled:,}: {change}."
    if any(map(unchecked, [result, *result.wards.values()])):
        sentence += " This rests on an approximation that nothing has checked, and may be too few."
    if result.ward.beds is not None:
        verdict = "meets" if result.met else "misses" if result.plan.checked else "may miss"
        sentence += f" A pool of {plan_text(result, result.plan)}, {verdict} the limits."
    return sentence


def pooling_facts(result: BedPlan) -> list[Fact]:
    today = beds_today(result)
    return [
        *([Fact("Beds today", words.count(today))] if today else []),
        Fact("Needed apart", words.count(beds_apart(result))),
        Fact("Needed pooled", words.count(result.fewest.beds), reserve_text(result, result.fewest)),
    ]
