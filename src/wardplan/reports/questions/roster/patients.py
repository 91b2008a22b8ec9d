"""What a roster, as it stands, does for the patients."""

from dataclasses import replace
from typing import Any

from wardplan.model.targets import Target
from wardplan.planners.roster.result import Roster
from wardplan.reports import basis, words
from wardplan.reports import department as about
from wardplan.reports.document import Document, Fact
from wardplan.simulation.department.totals import FOUR_HOURS


def _target(roster: Roster) -> Target:
    department = roster.setup.department
    return department.target[0] if department and department.target else FOUR_HOURS


def what_is_counted(roster: Roster) -> str:
    """A target on crowding counts time, not patients."""
    return "Hours" if _target(roster).within is None else "Patients"


def with_patients(roster: Roster, document: Document) -> Document:
    department, found, target = roster.setup.department, roster.patients, _target(roster)
    if department is None or found is None:
        return document
    share, full = found.share, found.share_without_gaps
    answer = f"As it stands, the roster gives {about.target_text(target, share.estimate)}"
    facts = [Fact(about.measure_label(target), words.share(share.estimate), words.interval(share, "share"))]
    if roster.gaps:
        answer += f", against {words.share(full.estimate)} with no gaps"
        misses = found.extra_misses
        label = f"{what_is_counted(roster)} off target because of gaps"
        facts.append(Fact(label, words.number(misses.estimate), words.interval(misses, "number")))
    answer += f"; the target is {words.share(target.share)}." if department.target else "."
    warnings, first, last = about.warnings(department), roster.rostering.first_day, roster.rostering.last_day
    if (forecast := department.forecast) and not forecast.first_day <= first <= last <= forecast.last_day:
        warnings.append(
            f"The department's arrivals are a forecast for {forecast.first_day} to {forecast.last_day}, "
            "which does not cover the roster's dates."
        )
    return replace(
        document,
        headline=f"{document.headline} {basis.headline(answer, found.grounds)}",
        concern=basis.is_doubtful(found.grounds) or bool(department.target and share.estimate < target.share),
        facts=[*facts, *document.facts],
        warnings=[*document.warnings, *basis.advice(found.grounds), *warnings],
        assumptions=[
            *document.assumptions,
            f"The roster's dates were simulated {found.runs} times, with nobody off sick. Before and after "
            "them, and for any group that is not rostered, the rota is worked in full.",
            *about.assumptions(department),
        ],
    )


def data(roster: Roster) -> dict[str, Any]:
    keys = ("share", "share_without_gaps", "extra_misses")
    return {key: getattr(roster.patients, key, None) for key in keys} | {
        "basis": roster.patients and roster.patients.grounds.basis
    }
