"""What a roster, as it stands, does for the patients."""

from collections.abc import Iterator
from typing import Any

from wardplan.planners.roster.result import Roster
from wardplan.reports.document import Document, Fact


def facts(roster: Roster) -> Iterator[Fact]:
    yield from ()


def qualified(roster: Roster, document: Document) -> Document:
    return document


def data(roster: Roster) -> dict[str, Any]:
    return {}
