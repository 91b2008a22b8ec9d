"""A roster as a grid of people by date."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from wardplan.files.roster.assignments import GAPS_ROW, GRID_SHEET
from wardplan.model.roster.problem import Duty
from wardplan.model.roster.team import Person
from wardplan.planners.roster.gaps import missing
from wardplan.planners.roster.result import Roster
from wardplan.reports.document import Cell, Column, Grid, Shade

_TOTALS = (Column("Hours", "number"), Column("Nights", "count"), Column("Weekends", "count"))


def _key(roster: Roster) -> str:
    setup = roster.setup
    several = len({kind.staff for kind in setup.problem.shifts[1:]}) > 1
    shifts = [
        f"{code}: {kind.staff + ' ' if several else ''}{kind.name}"
        for code, kind in zip(setup.codes[1:], setup.problem.shifts[1:], strict=True)
        if code != kind.name
    ]
    return ". ".join([*shifts, "AL: leave", *["Red: a broken rule"] * bool(roster.broken)]) + "."


def _days(roster: Roster, person: Person, duties: Sequence[Duty]) -> Iterator[tuple[str, Shade | None]]:
    setup, worked = roster.setup, defaultdict(list)
    broken = {rule.date for rule in roster.broken if rule.person == person.name}
    for day, shift in duties:
        worked[day].append(shift)
    for day in range(setup.problem.days):
        if shifts := worked[day]:
            shade = "fault" if setup.date(day) in broken else setup.problem.shifts[shifts[0]].part_of_day
            yield "+".join(setup.codes[shift] for shift in shifts), shade
        else:
            yield ("AL", "away") if setup.date(day) in person.leave else ("", None)


def grid(roster: Roster) -> Grid:
    setup = roster.setup
    rows: list[list[Cell]] = []
    shades: list[Sequence[Shade | None]] = []
    for person, duties, totals in zip(setup.people, roster.duties, roster.people, strict=True):
        cells, own = zip(*_days(roster, person, duties), strict=True)
        rows.append([person.name, *cells, totals.hours, totals.nights, totals.weekends])
        shades.append(own)
    if roster.gaps:
        short = missing(setup.problem, roster.duties).sum(axis=1).tolist()
        rows.append([GAPS_ROW, *(str(count or "") for count in short), *[None] * len(_TOTALS)])
        shades.append(["fault" if count else None for count in short])
    dates = list(map(setup.date, range(setup.problem.days)))
    columns = [Column("Name"), *(Column(str(day)) for day in dates), *_TOTALS]
    return Grid(GRID_SHEET, columns, rows, _key(roster), dates=dates, shades=shades)
