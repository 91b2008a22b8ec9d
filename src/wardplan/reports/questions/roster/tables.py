"""The tables of a roster's report."""

from datetime import date

from wardplan.model.clock import Period
from wardplan.planners.roster.result import Gap, Roster
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Table
from wardplan.reports.questions.roster.patients import what_is_counted
from wardplan.reports.questions.roster.rules import cause


def day_text(day: date) -> str:
    return f"{day:%a} {words.day(day)}"


def times(gap: Gap) -> str:
    return str(Period(round(60 * gap.start), round(60 * gap.hours)))


def gaps_table(roster: Roster, most: int | None = None) -> Table:
    """With `most`, only the first few."""
    columns = [
        Column("Date", "number"),  # as figures, these stay on one line
        Column("Staff"),
        Column("Shift", "number"),
        Column("Missing", "count"),
        Column("Of", "count"),
    ]
    gaps = roster.gaps[:most]
    rows: list[list[Cell]] = [
        [day_text(gap.date), gap.staff, times(gap), gap.missing, gap.wanted] for gap in gaps
    ]
    title, note = "Gaps", "Each person of the group is counted once, under the first thing that stops them."
    if ranked := any(gap.harm for gap in gaps):
        columns.append(Column(f"{what_is_counted(roster)} on target, with a locum", "change"))
        columns.append(Column("Patient hours saved", "number"))
        rows = [[*row, gap.harm, gap.patient_hours] for row, gap in zip(rows, gaps, strict=True)]
        note = (
            "Each gap is filled by one locum with the others left open, so the gains do not add up. "
            "Gaps whose ranges overlap may be in either order."
        )
    if len(gaps) < len(roster.gaps):
        which = f"{len(gaps)} most harmful" if ranked else f"first {len(gaps)}"
        title = f"The {which} of {len(roster.gaps):,} gaps"
    rows = [[*row, cause(gap)] for row, gap in zip(rows, gaps, strict=True)]
    return Table(title, [*columns, Column("Why the others cannot")], rows, note)


def broken_table(roster: Roster) -> Table:
    rows = [
        (rule.person, day_text(rule.date) if rule.date else "whole roster", rule.text, rule.rule)
        for rule in roster.broken
    ]
    return Table(
        "Broken rules", [Column("Name"), Column("Date"), Column("What is wrong"), Column("Rule")], rows
    )


def changes_table(roster: Roster) -> Table:
    rows = [(day_text(change.date), change.person, change.was, change.now) for change in roster.changes]
    return Table("Changes", [Column("Date"), Column("Name"), Column("Was"), Column("Now")], rows)


def _range(ends: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(map(words.count, ends)))


def people_table(roster: Roster) -> Table:
    columns = [Column("Name"), Column("Staff"), Column("Hours", "hours"), Column("Fair hours")]
    columns += [Column("Most hours", "hours"), Column("Nights", "count"), Column("Fair nights")]
    columns += [Column("Weekends", "count"), Column("Fair weekends"), Column("Wishes granted")]
    rows = [
        (
            *(
                person.name,
                ", ".join(person.staff),
                person.hours,
                _range(person.fair_hours),
                person.most_hours,
            ),
            *(person.nights, _range(person.fair_nights), person.weekends, _range(person.fair_weekends)),
            f"{person.wishes - len(person.refused)} of {person.wishes}" if person.wishes else "",
        )
        for person in roster.people
    ]
    note = (
        "A fair share is in proportion to contract and days present. "
        "A weekend counts if any work falls on its Saturday or Sunday, so a Friday night does."
    )
    return Table("Totals for each person", columns, rows, note)


def refused_table(roster: Roster) -> Table:
    rows = [
        (person.name, ", ".join(map(day_text, person.refused))) for person in roster.people if person.refused
    ]
    return Table("Wishes not granted", [Column("Name"), Column("Days")], rows)
