"""How many beds, and how many kept for urgent patients?"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from wardplan import limits
from wardplan.errors import InputError, check_kind, check_known
from wardplan.errors import quoted as quoted
from wardplan.errors import suggest as suggest
from wardplan.model.ward import Ward
from wardplan.planners.beds import survey
from wardplan.planners.beds.chain import Chain
from wardplan.planners.beds.choose import Choice, choose
from wardplan.planners.beds.confirm import SampleJudge, check, usual_patients
from wardplan.planners.beds.result import BedOption, BedPlan, Judge, Method, ReserveCurve, Survey
from wardplan.simulation.settings import DEFAULT, Settings
from wardplan.theory.reserves.formula import Thresholds
from wardplan.theory.reserves.search import first_true

_FEWEST_PATIENTS = 10_000


def beds(
    ward: Ward,
    *,
    beds: int | None = None,
    reserve: int | Sequence[int] | None = None,
    method: Method = "exact",
    simulated: int | None = None,
    settings: Settings = DEFAULT,
) -> BedPlan:
    """The reserve for a ward's beds, and the fewest beds that keep refusals within their limits.

    `beds` and `reserve` replace the file's; with several wards they apply to the pool. With three or more
    levels of urgency, `reserve` has a number for each level after the first. `method` is the `exact` chain
    or the `formula` of Abolnikov and Zachariah. `simulated` is the number of patients in the simulated check:
    0 skips it, and by default it suits the limits. Where the pattern of admissions or the shape of the
    stays changes the exact answer, the simulation's answer is given.
    """
    check_kind(ward, Ward, "wardplan.load(path), or a fit's problem")
    check_known(method, get_args(Method), "a method", "method")
    if simulated and not _FEWEST_PATIENTS <= simulated <= limits.WARD_PATIENTS_IN_A_RUN:
        raise InputError(
            f"a check on {simulated:,} patients cannot be run",
            f"Use {_FEWEST_PATIENTS:,} to {limits.WARD_PATIENTS_IN_A_RUN:,}, or 0 for no check.",
        )
    whole = _as_asked(ward, beds, reserve)
    apart = {name: _answer(one, method, simulated, settings) for name, one in ward.apart().items()}
    return replace(_answer(whole, method, simulated, settings, surveyed=True), wards=apart)


def _as_asked(ward: Ward, beds: int | None, reserve: int | Sequence[int] | None) -> Ward:
    """One ward, with the beds and reserves that the question is about."""
    whole = ward.pooled()
    if beds is not None and not (1 <= beds <= limits.BEDS and beds == int(beds)):
        raise InputError(
            f"a ward cannot have {beds:,} beds", f"Use a whole number from 1 to {limits.BEDS:,}."
        )
    beds = whole.beds if beds is None else int(beds)
    reserves = whole.reserve or ()
    if reserve is not None:
        reserves = tuple(reserve) if isinstance(reserve, Sequence) else (reserve,)
    if len(whole.levels) > 1 and reserves == (0,):
        reserves *= len(whole.levels) - 1
    elif reserves == (0,):
        reserves = ()
    if fault := _reserve_fault(reserves, len(whole.levels), beds or limits.BEDS):
        raise InputError(*fault, path=("reserve",) if reserve is None else ())
    return whole.model_copy(update={"beds": beds, "reserve": tuple(map(int, reserves)) or None})


def _reserve_fault(reserves: tuple[int, ...], levels: int, beds: int) -> tuple[str, str] | None:
    if reserves and levels == 1:
        return "there is only one level of urgency, so nobody to reserve beds for", "Leave the reserve out."
    if reserves and len(reserves) != levels - 1:
        remedy = f"Give {levels - 1}: the beds closed to each level after the most urgent."
        return f"there are {levels} levels of urgency, and {len(reserves)} given as reserves", remedy
    for reserve in reserves:
        if reserve > beds:
            return f"a reserve of {reserve:,} is more than the {beds:,} beds", f"Use 0 to {beds:,}."
        if not reserve >= 0 or reserve != int(reserve):
            return f"{reserve} beds cannot be reserved", f"Use a whole number from 0 to {beds:,}."
    if sorted(reserves) != list(reserves):
        return "a more urgent level has more beds closed to it", "List the reserves from smallest to largest."
    return None


def _answer(
    ward: Ward, method: Method, patients: int | None, settings: Settings, *, surveyed: bool = False
) -> BedPlan:
    patients = usual_patients(ward) if patients is None else patients
    chains: dict[Method, Chain] = {name: Chain(ward, name, settings) for name in get_args(Method)}
    choices: dict[Method, Choice] = {"formula": choose(ward, chains["formula"].misses)}
    guess = choose(ward, Chain(ward, "approximate", settings).misses, choices["formula"])
    choices["exact"] = choose(ward, chains["exact"].misses, guess)
    chain, calculated = chains[method], choices[method]

    # The shape of the stays matters little, so it alone does not cost an exact calculation its trust.
    trusted = ward.steady and chain.is_exact(calculated.plan) and chain.is_exact(calculated.fewest)
    doubted = patients and method == "exact" and not (trusted and ward.exponential)
    sampled = SampleJudge(chain, patients, settings, trusted=trusted) if doubted else None
    choice = choose(ward, sampled.misses, calculated) if sampled else calculated
    overruled = choice != calculated

    surveyed = surveyed and len(ward.levels) > 1
    near = survey.nearby(choice) if surveyed and sampled and (overruled or not ward.steady) else []
    wanted = [choice.plan, choice.fewest, choice.smallest, choice.safest, calculated.fewest, *near]
    options = {plan: chain.option(plan) for plan in dict.fromkeys(wanted) if plan}
    if patients:
        options = dict(zip(options, check(ward, list(options.values()), patients, settings), strict=True))
    plan, checked = options[choice.plan], [options[each] for each in near]
    fewest_by = {name: each.option(choices[name].fewest) for name, each in chains.items()}
    return BedPlan(
        ward=ward,
        method=method,
        basis="simulation" if overruled else "calculation",
        met=choice.works
        and not (sampled and "missed" in plan.verdicts.values())
        and (method == "formula" or plan.checked),
        plan=plan,
        fewest=options[choice.fewest],
        smallest=options[choice.smallest] if choice.smallest else None,
        safest=options[choice.safest] if choice.safest else None,
        refused_by={name: each.refused(choice.plan) for name, each in chains.items()},
        fewest_by=fewest_by | {method: options[calculated.fewest]},
        unreserved=_unreserved(ward, chains["formula"], choice.fewest[0]),
        survey=_survey(chains, method, choice, sampled, checked) if surveyed else None,
    )


def _unreserved(ward: Ward, formula: Chain, guess: int) -> int | None:
    if not ward.steady:
        return None
    found = first_true(
        lambda beds: not any(formula.misses((beds,) * len(ward.levels))), guess, 1, limits.BEDS
    )
    return found if found <= limits.BEDS else None


def _survey(
    chains: dict[Method, Chain],
    method: Method,
    choice: Choice,
    sampled: SampleJudge | None,
    near: list[BedOption],
) -> Survey:
    chain = chains[method]

    def curves(plan: Thresholds) -> tuple[ReserveCurve, ReserveCurve | None]:
        formula = survey.curve(chains["formula"], plan, choice)
        if method == "formula":
            return formula, None
        return survey.curve(chain, plan, choice), None if formula.exact else formula

    curve, formula = curves(choice.plan)
    short = choice.plan[0] < choice.fewest[0] and not near
    at_fewest, formula_at_fewest = curves(choice.fewest) if short else (None, None)
    quick = chain.is_quick(choice.fewest[0])
    calculate = chain.misses if quick else chain.misses_roughly
    misses = partial(sampled.misses, roughly=not quick) if sampled else calculate
    ranges = survey.ranges(misses, choice.fewest, choice.plan[0])
    rough = method == "exact" and not (quick and chain.is_exact(choice.fewest))
    judge: Judge = "simulation" if sampled else "approximation" if rough else method
    return Survey(curve, formula, at_fewest, formula_at_fewest, tuple(near), ranges, judge)
