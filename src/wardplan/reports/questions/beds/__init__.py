"""The report and the JSON of `beds`."""

from typing import Any

from wardplan.planners.beds.result import BedOption, BedPlan
from wardplan.reports.document import Document, Section
from wardplan.reports.questions.beds import figures, notes, tables, wording


def document(result: BedPlan) -> Document:
    several = bool(result.wards)
    sections = [
        Section("The wards as one pool", [tables.patients(result)] if several else []),
        Section("Choosing the reserve", [*figures.reserve_charts(result), *tables.choices(result)]),
        Section("Which beds and reserves work", figures.working_map(result)),
        Section("How full the ward is", figures.occupancy(result)),
        Section("Patients refused", [figures.refused_a_year(result)]),
        Section("The calculation", [*tables.methods(result), *tables.every_reserve(result)]),
    ]
    return Document(
        title="Beds, apart and pooled" if several else "Beds",
        subject=result.ward.name or ("Wards" if several else "Ward"),
        headline=wording.pooling_headline(result) if several else wording.headline(result),
        met=_met(result),
        facts=wording.pooling_facts(result) if several else wording.facts(result),
        summary=[tables.pooling(result) if several else tables.patients(result), *notes.findings(result)],
        sections=sections,
        warnings=notes.warnings(result),
        assumptions=notes.assumptions(result),
    )


def data(result: BedPlan) -> dict[str, Any]:
    survey = result.survey
    found = {
        "met": _met(result),
        "method": result.method,
        "basis": result.basis,
        **_option(result.plan),
        "distribution": result.plan.distribution,
        "refused_a_year": {name: tables.a_year(result, result.plan, name) for name in result.refused},
        "fewest": _option(result.fewest),
        "smallest": result.smallest and _option(result.smallest),
        "safest": result.safest and _option(result.safest),
        "methods": {
            method: {
                "refused": result.refused_by[method],
                "fewest": {"beds": fewest.beds, "reserve": fewest.reserve},
            }
            for method, fewest in result.fewest_by.items()
        },
        "unreserved": result.unreserved,
        "by_reserve": survey and survey.curve,
        "by_beds": survey and survey.ranges,
    }
    if result.wards:
        apart = wording.beds_apart(result)
        wards = {name: data(each) for name, each in result.wards.items()}
        found |= {
            "wards": wards,
            "apart": apart,
            "pooled": result.fewest.beds,
            "saved": apart - result.fewest.beds,
        }
    return found


def _met(result: BedPlan) -> bool:
    """Several wards are all right if their beds do, either pooled or as they stand."""
    as_they_stand = (
        bool(result.wards) and not result.ward.reserve and wording.beds_today(result) == result.beds
    )
    return result.met or (as_they_stand and all(each.met for each in result.wards.values()))


def _option(option: BedOption) -> dict[str, Any]:
    run = option.simulated
    return {
        "beds": option.beds,
        "reserve": option.reserve,
        "reserves": option.reserves,
        "refused": option.refused,
        "occupancy": option.occupancy,
        "beds_in_use": option.beds_in_use,
        "exact": option.exact,
        "checked": option.checked,
        "simulated": run
        and {
            "refused": run.refused,
            "occupancy": run.beds_in_use * (1 / option.beds),
            "beds_in_use": run.beds_in_use,
            "by_weekday": run.by_weekday,
            "patients": run.patients,
            "refusals": run.refusals,
            "verdicts": option.verdicts,
        },
    }
