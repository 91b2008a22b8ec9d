"""The files of a roster that are not reports."""

from os import PathLike
from pathlib import Path

from wardplan.errors import InputError
from wardplan.files.roster.write import roster_text, write_calendars
from wardplan.files.text import write_whole
from wardplan.planners.roster.result import Roster


def check_table_name(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(
            "a roster's list of shifts is a CSV file",
            "End the name in .csv. The workbook is written as a report.",
            file=str(path),
        )


def save_roster(roster: Roster, path: str | PathLike[str]) -> None:
    """Write a `.csv` file with a row for each shift. It serves as `previous`, to be checked, or as a rota."""
    check_table_name(Path(path))
    write_whole(Path(path), roster_text(roster.assignments))


def save_calendars(roster: Roster, path: str | PathLike[str]) -> None:
    """Write an `.ics` calendar for each person, into a folder or a `.zip` file."""
    people = [person.name for person in roster.people]
    write_calendars(roster.rostering.name or "Roster", people, roster.assignments, Path(path))
