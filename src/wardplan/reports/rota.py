"""Shifts as a table, a timeline and JSON, for every report that has them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wardplan.model.clock import DAY, WEEKDAYS, clock_text, hour_text
from wardplan.model.shifts import Shift, ShiftRules, length_text
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Span, Table, Timeline


def patterns(rota: Mapping[str, Sequence[Shift]], cycle: int) -> Iterator[tuple[str, Shift, list[int]]]:
    """Each group's distinct starts and lengths, with the people on each day."""
    days = range(cycle // DAY)
    for group, shifts in rota.items():
        people: dict[tuple[float, float], Counter[int]] = defaultdict(Counter)
        for shift in shifts:
            for day in days if shift.day is None else (shift.day,):
                people[shift.start, shift.hours][day] += shift.count
        for start, hours in sorted(people):
            yield group, Shift.of(start, hours), [people[start, hours][day] for day in days]


def shift_table(rota: Mapping[str, Sequence[Shift]], cycle: int, title: str = "Shifts") -> Table:
    """A row for each pattern. A weekly rota has a column for each day."""
    days = ["People"] if cycle == DAY else [day[:3] for day in WEEKDAYS]
    return Table(
        title,
        [
            Column("Staff"),
            Column("Shift"),
            Column("Hours", "number"),
            *(Column(day, "count") for day in days),
        ],
        [[group, str(shift.period), shift.hours, *people] for group, shift, people in patterns(rota, cycle)],
        note="" if cycle == DAY else "People are counted under the day on which their shift starts.",
    )


def hourly_table(title: str, levels: Mapping[str, Sequence[int]], cycle: int, note: str = "") -> Table:
    """A row for each hour, and a column for each list of head counts."""
    columns = [Column("Hour"), *(Column(name, "count") for name in levels)]
    rows: list[list[Cell]] = [
        [hour_text(hour, cycle), *(counts[hour] for counts in levels.values())] for hour in range(cycle)
    ]
    return Table(title, columns, rows, note, folded=True)


def shift_timeline(rota: Mapping[str, Sequence[Shift]], cycle: int) -> Timeline:
    """A row for each pattern. A shift that passes the end of the cycle goes on at its start."""
    spans = []
    for group, shift, people in patterns(rota, cycle):
        row = f"{group}, {shift.period}"
        for day, count in enumerate(people):
            first = day * DAY + shift.start
            pieces = [(first, min(first + shift.hours, cycle)), (0, first + shift.hours - cycle)]
            spans += [
                Span(row, begin, end, str(count), group) for begin, end in pieces if count and end > begin
            ]
    return Timeline("Who works when", spans, cycle, "Each bar shows the number of people on that shift.")


def shift_data(rota: Mapping[str, Sequence[Shift]]) -> list[dict[str, Any]]:
    """The `shifts` list of the JSON."""
    return [
        {"staff": group, "start": clock_text(shift.start_minute), "hours": shift.hours, "count": shift.count}
        | ({} if shift.day is None else {"day": WEEKDAYS[shift.day]})
        for group, shifts in rota.items()
        for shift in shifts
    ]


def rules_text(rules: ShiftRules) -> str:
    """Which shifts were allowed, as a sentence."""
    limit = f", with at most {words.plural(rules.patterns, 'pattern')} for a group" if rules.patterns else ""
    if rules.fixed:
        return f"The only shifts allowed are {words.joined(map(str, rules.fixed))}{limit}."
    lengths = words.joined(map(length_text, sorted({length for _, length in rules.allowed()})), "or")
    starts = (
        f"at {words.joined((clock_text(start * 60) for start in sorted(set(rules.starts))), 'or')}"
        if rules.starts
        else "on any hour"
    )
    if (barred := rules.no_starts) and not rules.starts:
        starts += f" except between {clock_text(barred.start)} and {clock_text(barred.end)}"
    return f"Shifts last {lengths} hours and start {starts}{limit}."
