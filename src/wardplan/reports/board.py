"""A plan on one page, for a board."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from wardplan.model.department import Department
from wardplan.planners.result import Result
from wardplan.planners.year import Year
from wardplan.reports import words
from wardplan.reports import year as years
from wardplan.reports.basis import RANGE_LABEL
from wardplan.reports.department import hour_word, measure_text
from wardplan.reports.document import Axis, Chart, Document, Fact, Series
from wardplan.reports.outcome import target_line
from wardplan.reports.prospects import MONTH_LABEL
from wardplan.reports.tried import Tried, tried

_RISKS = (RANGE_LABEL, MONTH_LABEL)
_MOST_WARNINGS, _LONGEST_WARNINGS = 3, 600


def _chart(department: Department, rotas: Mapping[str, Tried]) -> Chart:
    series = []
    for name, one in list(rotas.items())[::-1]:
        found = one.outcome.targets[0]
        series.append(
            Series(
                name, range(len(found.by_hour)), [at.estimate if at else None for at in found.by_hour], "step"
            )
        )
    return Chart(
        f"Share of {measure_text(found.target)}",
        Axis(hour_word(found.target).capitalize(), "hour"),
        Axis("Share", "share", zero=False),
        series,
        [target_line(found.target.share)] if department.target else [],
    )


def _decision(today: Year, plan: Year) -> str:
    changes = {
        name: round(posts - today.posts_by_staff[name], 1) for name, posts in plan.posts_by_staff.items()
    }
    if any(changes.values()):  # the largest takes up the rounding, so that they add up to the table's change
        largest = max(changes, key=lambda name: abs(changes[name]))
        rounding = round(plan.posts, 1) - round(today.posts, 1) - sum(changes.values())
        changes[largest] = round(changes[largest] + rounding, 1)
    parts = [
        f"{abs(change):,.1f} {'more' if change > 0 else 'fewer'} {name} posts"
        for name, change in sorted(changes.items(), key=lambda pair: -abs(pair[1]))
        if change
    ]
    needs = words.joined(words.shortened(parts, 6)) or "the same posts as today"
    return f"The decision: whether to move from today's rota to this one, which needs {needs}."


def _first_warnings(warnings: list[str]) -> list[str]:
    shown = warnings[:_MOST_WARNINGS]
    while sum(map(len, shown)) > _LONGEST_WARNINGS:
        shown.pop()
    left = len(warnings) - len(shown)
    return shown + [f"The full report has {words.plural(left, 'further warning')}."] * bool(left)


def board_summary(result: Result, report: Document) -> Document:
    """The headline is the full `report`'s own, so that it carries the same basis and doubts."""
    department, rotas = tried(result)
    *before, own = rotas.values()
    costs = {name: one.year for name, one in rotas.items()}
    *earlier, year = costs.values()
    first = own.outcome.targets[0]
    detail = f"{words.share(before[0].outcome.share.estimate)} on today's rota" if before else ""
    if before and before[0].outcome.endless:
        detail = "today's queue grows without end"
    share = Fact(words.capitalised(measure_text(first.target)), words.share(first.share.estimate), detail)
    risks = [fact for fact in report.facts if fact.label in _RISKS] or [
        Fact(
            "Range by chance alone",
            words.interval(first.share, "share") or "none",
            "errors in the inputs add to it",
        )
    ]
    works = own.outcome.patients and not own.outcome.endless
    return replace(
        report,
        title=f"Summary for the board, {words.day(date.today())}",
        facts=[
            *[share] * bool(works),
            *years.facts(year, earlier[0] if earlier else None),
            *risks * bool(works),
        ],
        summary=[
            *(_decision(today, year) for today in earlier),
            years.table(department, costs),
            *([_chart(department, rotas)] if works else []),
        ],
        check=(),
        sections=(),
        warnings=_first_warnings(list(report.warnings)),
        assumptions=(),
    )
