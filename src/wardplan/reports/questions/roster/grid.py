"""A roster as a grid of people by date."""

from collections import defaultdict

from wardplan.files.roster.assignments import GAPS_ROW, GRID_SHEET
from wardplan.planners.roster.gaps import missing
from wardplan.planners.roster.result import Roster
from wardplan.reports.document import Cell, Column, Table

Shade = str

_SHADES: dict[str, Shade] = {"E": "early", "D": "day", "L": "late", "N": "night"}
_TOTALS = (Column("Hours", "number"), Column("Nights", "count"), Column("Weekends", "count"))


def _key(roster: Roster) -> str:
    setup = roster.setup
    several = len({kind.staff for kind in setup.problem.shifts[1:]}) > 1
    shifts = [
        f"{code}: {kind.staff + ' ' if several else ''}{kind.name}"
        for code, kind in zip(setup.codes[1:], setup.problem.shifts[1:], strict=True)
        if code != kind.name
    ]
    return ". ".join([*shifts, "AL: leave."])


def grid(roster: Roster) -> Table:
    setup, days = roster.setup, range(roster.setup.problem.days)
    dates = [setup.date(day) for day in days]
    broken = {(rule.person, rule.date) for rule in roster.broken}
    rows: list[list[Cell]] = []
    shades: list[list[Shade | None]] = []
    for person, duties, totals in zip(setup.people, roster.duties, roster.people, strict=True):
        codes = defaultdict(list)
        for day, shift in duties:
            codes[day].append(setup.codes[shift])
        cells = ["+".join(codes[day]) or ("AL" if dates[day] in person.leave else "") for day in days]
        rows.append([person.name, *cells, totals.hours, totals.nights, totals.weekends])
        shades.append(
            [
                "fault"
                if (person.name, on) in broken
                else _SHADES.get(cell[0], "away" if cell == "AL" else "day")
                if cell
                else None
                for cell, on in zip(cells, dates, strict=True)
            ]
        )
    if roster.gaps:
        short = missing(setup.problem, roster.duties).sum(axis=1).tolist()
        rows.append([GAPS_ROW, *(count or "" for count in short), *[""] * len(_TOTALS)])
        shades.append(["fault" if count else None for count in short])
    columns = [Column("Name"), *(Column(str(on)) for on in dates), *_TOTALS]
    return Table(GRID_SHEET, columns, rows, _key(roster))
