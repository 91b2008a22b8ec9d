"""A year's cost and posts, for a rota or for today's beside a plan."""

from collections.abc import Mapping
from typing import Any

from wardplan.model.department import Department
from wardplan.planners.year import Year
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Fact, Table

_AMOUNTS = {
    "wages": "Wages for the hours on duty",
    "leave_pay": "Pay during leave",
    "overtime": "Overtime",
    "total": "Cost a year",
}


def _against_today(change: float, text: str) -> str:
    return f"{text} {'more' if change > 0 else 'less'} than today" if change else "the same as today"


def facts(year: Year, today: Year | None) -> list[Fact]:
    posts = round(year.posts, 1)
    fewer = round(posts - round(today.posts, 1), 1) if today else 0
    detail = (
        _against_today(fewer, f"{abs(fewer):,.1f}").replace("less", "fewer")
        if today
        else "allowing for leave"
    )
    found = [Fact("Whole-time posts", f"{posts:,.1f}", detail)]
    if year.total is not None:
        detail = "with leave and overtime"
        if today and today.total is not None:
            change = round(year.total) - round(today.total)
            detail = _against_today(change, words.money(abs(change)))
        found.insert(0, Fact("Cost a year", words.money(year.total), detail))
    return found


def post_text(department: Department) -> str:
    leave = words.share(department.leave)
    return f"A post is {department.hours_per_week:g} paid hours a week, of which {leave} is leave."


def table(department: Department, years: Mapping[str, Year]) -> Table:
    """A row for each rota, by name."""
    first = next(iter(years.values()))
    amounts = _AMOUNTS if first.total is not None else {}
    columns = [Column("Rota"), Column("Whole-time posts", "number")]
    columns += [Column(label, "money") for label in amounts.values()]
    rows: list[list[Cell]] = [
        [name, round(year.posts, 1), *(getattr(year, key) for key in amounts)] for name, year in years.items()
    ]
    note = post_text(department)
    if amounts:
        note += " The cost is that of those posts, with overtime at the plain wage."
    if amounts and first.unpriced:
        note += f" It leaves out {words.joined(first.unpriced)}, for whom no wage is given."
    return Table("A year's posts and cost" if amounts else "Posts", columns, rows, note)


def data(year: Year | None) -> dict[str, Any] | None:
    keys = (*_AMOUNTS, "posts", "posts_by_staff")
    return None if year is None else {key: getattr(year, key) for key in keys}
