"""The report on an instance of the rostering benchmark."""

from typing import Any

import numpy as np

from wardplan.model.shifts import as_hours
from wardplan.planners.roster.check import totals
from wardplan.planners.roster.gaps import missing
from wardplan.planners.roster.result import InstanceRoster
from wardplan.reports import words
from wardplan.reports.document import Column, Document, Fact, Section, Table


def _gaps(result: InstanceRoster) -> list[dict[str, Any]]:
    problem = result.instance.problem
    short = missing(problem, result.duties)
    return [
        {"day": day, "shift": problem.shifts[shift].name, "missing": int(short[day, shift])}
        for day, shift in np.argwhere(short).tolist()
    ]


def _lines(result: InstanceRoster) -> Table:
    problem = result.instance.problem
    names = [{day: problem.shifts[shift].name for day, shift in duties} for duties in result.duties]
    rows = [
        [worker.name, *(own.get(day, "") for day in range(problem.days))]
        for worker, own in zip(problem.workers, names, strict=True)
    ]
    return Table("Roster", [Column("Name"), *(Column(str(day)) for day in range(problem.days))], rows)


def document(result: InstanceRoster) -> Document:
    problem, gaps = result.instance.problem, _gaps(result)
    proof = (
        "which is the least possible"
        if result.bound == result.penalty
        else f"and none has less than {result.bound:,}"
    )
    columns = [Column("Day", "count"), Column("Shift"), Column("Missing", "count")]
    return Document(
        "Benchmark roster",
        result.instance.name,
        f"A legal roster with a penalty of {result.penalty:,}, {proof}.",
        facts=[
            Fact("Staff", words.count(len(problem.workers)), f"for {words.plural(problem.days, 'day')}"),
            Fact("Shifts not covered", words.count(sum(gap["missing"] for gap in gaps))),
        ],
        sections=[
            Section(
                "Who works when",
                [_lines(result), Table("Gaps", columns, [list(gap.values()) for gap in gaps])],
            )
        ],
        warnings=["Stopped early: a full run may find a lower penalty."] if result.stopped else [],
    )


def data(result: InstanceRoster) -> dict[str, Any]:
    problem, gaps = result.instance.problem, _gaps(result)
    lines = list(zip(problem.workers, result.duties, strict=True))
    sums = [totals(problem, duties) for duties in result.duties]
    return {
        "met": not gaps,
        "assignments": [
            {"person": worker.name, "day": day, "shift": problem.shifts[shift].name}
            for worker, duties in lines
            for day, shift in duties
        ],
        "gaps": gaps,
        "penalty": result.penalty,
        "bound": result.bound,
        "people": [
            {
                "name": worker.name,
                "hours": as_hours(own.minutes),
                "nights": own.nights,
                "weekends": own.weekends,
            }
            for worker, own in zip(problem.workers, sums, strict=True)
        ],
        "stopped": result.stopped,
    }
