"""What the reports of a plan and of a simulation share: a year's cost, the pathways, and a day's replay."""

from dataclasses import replace
from typing import Any

from wardplan.model.clock import DAY
from wardplan.planners.day import TODAY, Day
from wardplan.planners.result import Result
from wardplan.reports import year
from wardplan.reports.day import film
from wardplan.reports.document import Block, Document, Section
from wardplan.reports.pathway import pathways
from wardplan.reports.tried import tried


def added(document: Document, result: Result, day: Day | None = None) -> Document:
    department, rotas = tried(result)
    outcome = list(rotas.values())[-1].outcome
    pictures: list[Block] = [pathways(department, None if outcome.endless else outcome)]
    pictures += [film(day, weekly=len(outcome.stays_by_hour) > DAY)] if day else []
    costs = [year.table(department, {name: one.year for name, one in rotas.items()})]
    sections = [
        Section("Where patients wait", pictures),
        Section("Over a year", costs if department.staff else []),
    ]
    return replace(document, sections=[*sections * bool(outcome.patients), *document.sections])


def data(result: Result) -> dict[str, Any]:
    rotas = tried(result)[1]
    return {
        "year": year.data(list(rotas.values())[-1].year),
        "year_today": year.data(rotas[TODAY].year if TODAY in rotas else None),
    }
