"""What the reader should know beyond the answer: findings, warnings and assumptions."""

from collections.abc import Iterator
from itertools import pairwise

from wardplan import limits
from wardplan.model.clock import WEEKDAYS
from wardplan.model.ward import Admissions
from wardplan.planners.beds.confirm import FEWEST_REFUSALS, patients_for_one_refusal
from wardplan.planners.beds.result import BedOption, BedPlan
from wardplan.reports import words
from wardplan.reports.questions.beds import tables, wording
from wardplan.simulation.ward.simulator import WardRun

_WIDE_STAYS = 2
_BRIEF = 60  # minutes
_NOTICEABLE = 1.1


def findings(result: BedPlan) -> list[str]:
    return [text for text in (_realism(result), _formula(result)) if text]


def _features(result: BedPlan) -> str:
    """What the file says that the calculation leaves out."""
    ward = result.ward
    kinds = [kind for kind in ward.patients.values() if kind.per_day]
    long_tailed = any(kind.stay.variance > 1.01 * kind.stay.average**2 for kind in kinds)
    found = [] if ward.steady else ["the pattern of admissions"]
    if not ward.exponential:
        found.append("the long tail of the stays" if long_tailed else "the shape of the stays")
    return " together with ".join(found)


def _realism(result: BedPlan) -> str:
    features, calculated = _features(result), result.fewest_by[result.method]
    if result.basis == "simulation":
        reason, chosen = features or "the error of the approximation", result.fewest
        alone = f"The calculation alone would say {wording.plan_text(result, calculated)}"
        if (calculated.beds, calculated.reserves) == (chosen.beds, chosen.reserves):
            return f"The fewest beds are as calculated. The simulation chose the reserves, given {reason}."
        leaner = (chosen.beds, chosen.reserve) < (calculated.beds, calculated.reserve)
        if leaner or "missed" in calculated.verdicts.values():
            return f"The simulation chose this plan, because {reason} changes the answer. {alone}."
        return (
            f"The simulation chose this plan, allowing for {reason}. {alone}, which is too close to a limit "
            "for a run of this length to confirm."
        )
    if features and result.simulated and result.method == "exact":
        return f"In simulation, {features} makes no clear difference to the beds needed."
    return ""


def _formula(result: BedPlan) -> str:
    formula, exact = result.fewest_by["formula"], result.fewest_by["exact"]
    if result.method == "formula" or result.basis == "simulation" or formula.beds == exact.beds:
        return ""
    return (
        f"The published formula would say {words.plural(formula.beds, 'bed')}, not {exact.beds:,}: "
        "it is exact only where every type has the same mean stay."
    )


def warnings(result: BedPlan) -> list[str]:
    found = [
        *words.assumed(result.ward),
        *_no_limits(result),
        *_slips(result),
        *_formula_errors(result),
        *_approximate(result),
        *_unconfirmed(result),
    ]
    if result.wards:
        found += [f"{name}: {text}" for name, each in result.wards.items() for text in warnings(each)]
    return found


def _no_limits(result: BedPlan) -> list[str]:
    return [
        f"The limit for {wording.type_name(name)} patients is 100%, so all of them may be refused. For one "
        "in a hundred, write 1%."
        for name, kind in result.ward.patients.items()
        if kind.per_day and kind.refuse_at_most == 1 and not result.wards
    ]


def _slips(result: BedPlan) -> Iterator[str]:
    """What is allowed, but is seldom meant."""
    if result.wards:
        return
    kinds = result.ward.patients
    limit = {level: kinds[name].refuse_at_most for level, name in wording.strictest(result).items()}
    for first, later in pairwise(limit):
        if limit[later] < limit[first]:
            yield (
                f"The {first} patients count as more urgent than {later}, but have the looser limit, so "
                f"no beds are kept for {later} patients. If those are the more urgent, list them first."
            )
    for name, kind in kinds.items():
        if kind.per_day and kind.stay.average < _BRIEF:
            yield (
                f"The {wording.type_name(name)} patients stay only {words.minutes(kind.stay.average)}. "
                "Check the unit: 'm' is minutes, and months are 'months'."
            )


def _formula_errors(result: BedPlan) -> list[str]:
    exact, formula = result.refused_by["exact"], result.refused_by["formula"]
    return [
        f"The formula understates refusals of {wording.type_name(name)} patients: "
        f"{words.chance(formula[name])} against {words.chance(exact[name])} by the fuller calculation. "
        "Use the exact method."
        for name in result.ward.patients
        if result.method == "formula" and exact[name] > _NOTICEABLE * formula[name]
    ]


def _approximate(result: BedPlan) -> list[str]:
    options = (result.plan, result.fewest, result.safest)
    if result.method == "formula" or all(option.exact for option in options if option):
        return []
    text = "The exact chain is too large or too slow to solve, so the calculated figures are approximate."
    stays = [kind.stay.average for kind in result.ward.patients.values() if kind.per_day]
    confirmed = set(result.fewest.verdicts.values()) - {"no patients"} == {"confirmed"}
    if max(stays) > _WIDE_STAYS * min(stays) and not confirmed:
        text += (
            " With mean stays so far apart they may be well out: rely only on what the simulation confirms."
        )
    return [text + " Simulate the ward to check them." * (result.simulated is None)]


def _unconfirmed(result: BedPlan) -> list[str]:
    features = _features(result)
    if result.simulated is None:
        return [f"Nothing was simulated, so this answer ignores {features}."] if features else []
    promised = [result.fewest, *([result.plan] if result.met else []), result.safest or result.fewest]
    found = list(dict.fromkeys(text for option in promised for text in _contradictions(result, option)))
    if result.met and (features or not result.plan.exact):
        found += _near_misses(result, result.simulated)
    verdicts = result.fewest.verdicts
    for name, needed in patients_for_one_refusal(result.ward).items():
        if verdicts[name] == "too rare to confirm":
            limit, enough = result.ward.patients[name].refuse_at_most, 3 * FEWEST_REFUSALS * needed
            text = (
                f"The limit of {words.chance(limit)} for {wording.type_name(name)} patients is too small for "
                "this run to confirm. It rests on the calculation"
                f"{f', which ignores {features}' if features else ''}."
            )
            within_reach = enough <= limits.WARD_PATIENTS_IN_A_RUN
            found.append(
                text + (f" Simulating {float(f'{enough:.1g}'):,.0f} patients would test it." * within_reach)
            )
    return found


def _near_misses(result: BedPlan, run: WardRun) -> list[str]:
    return [
        f"The simulation refuses {words.cell(run.refused[name], 'chance')} of {wording.type_name(name)} "
        "patients, which is too close to their limit to call. A longer run would narrow it."
        for name, verdict in result.plan.verdicts.items()
        if verdict == "too close to call"
    ]


def _contradictions(result: BedPlan, option: BedOption) -> list[str]:
    run = option.simulated
    if run is None:
        return []
    # An exact figure for a ward that is just what it assumes can be missed only by the luck of the run.
    certain = option.exact and not _features(result)
    return [
        f"On {wording.plan_text(result, option)}, the simulation refuses "
        f"{words.cell(run.refused[name], 'chance')} of {wording.type_name(name)} patients, which is over "
        "their limit."
        for name, verdict in option.verdicts.items()
        if verdict == "missed" and not (certain and tables.agrees(run.refused[name], option.refused[name]))
    ]


def _admissions(name: str, kind: Admissions) -> str:
    pattern = "" if kind.steady else ", varying through the day or week"
    if kind.days and not kind.steady:
        pattern = (
            f" over the whole week, coming on {words.joined(WEEKDAYS[day] for day in sorted(set(kind.days)))}"
        )
    rate = words.number(kind.per_day)
    return f"{wording.type_name(name)}: {rate} a day{pattern}. Stay: {words.time(kind.stay)}."


def assumptions(result: BedPlan) -> list[str]:
    found = [_admissions(name, kind) for name, kind in result.ward.patients.items()]
    found += [
        "Patients come at random and independently, planned ones too. Evenly booked admissions would need "
        "fewer beds; seasons and outbreaks would need more.",
        "A refused patient goes elsewhere and does not come back. Nobody waits, or is sent home early.",
        "A reserve is a count, not particular beds: a type is refused once only that many beds are free.",
        "Every bed is staffed and suits every patient, and is free again as soon as a stay ends.",
        "The calculation takes admissions as steady and stays as exponential; the simulation, as given.",
    ]
    if result.wards:
        found.append("Pooled, any patient can use any bed, and stays no longer for it.")
    if result.simulated:
        patients = words.plural(sum(result.simulated.patients.values()), "patient")
        found.append(f"The check simulated {patients}, after a warm-up, in independent blocks of weeks.")
    return found
