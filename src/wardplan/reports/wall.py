"""A rota on one page, for the wall."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from wardplan.model.clock import DAY, WEEKDAYS, Period
from wardplan.model.rota import Rota, are_shifts, levels_of
from wardplan.model.shifts import stretches
from wardplan.planners.result import Result
from wardplan.reports import words
from wardplan.reports.department import subject
from wardplan.reports.document import Document
from wardplan.reports.rota import patterns
from wardplan.reports.tried import tried


@dataclass(frozen=True)
class Row:
    group: str
    period: Period
    people: Sequence[int]

    @property
    def bars(self) -> list[tuple[float, float]]:
        """The start and length of each piece, as parts of a day. A night has two."""
        start, end = self.period.start / 1440, self.period.end / 1440
        return [(start, min(end, 1) - start), *([(0, end - 1)] if end > 1 else [])]


@dataclass(frozen=True)
class Wall:
    subject: str
    days: Sequence[str]
    rows: Sequence[Row]
    note: str
    made: str
    caution: str


def wall(result: Result, report: Document) -> Wall:
    """Where the rota's `report` is bad news, its headline goes on the page too."""
    department, rotas = tried(result)
    staffing = list(rotas.values())[-1].staffing
    rota = Rota(
        {
            name: given if are_shifts(given) else list(stretches(levels_of({name: given})[name], 1))
            for name, given in staffing.items()
        }
    )
    rows = [
        Row(group, shift.period, people) for group, shift, people in patterns(rota, rota.cycle) if any(people)
    ]
    weekly = rota.cycle > DAY
    note = (
        "People are counted under the day on which their shift starts." if weekly else "Every day is alike."
    )
    if counted := [name for name, given in staffing.items() if not are_shifts(given)]:
        note += f" For {words.joined(counted)}, only the number on duty is known, and not the shifts."
    days = [day[:3] for day in WEEKDAYS] if weekly else ["People"]
    caution = report.headline if report.concern or not report.met else ""
    return Wall(subject(department), days, rows, note, words.day(date.today()), caution)
