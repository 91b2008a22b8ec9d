"""Who works which shift on which date: an answer's rows, and what is pinned, previous or to be checked."""

import re
from dataclasses import dataclass
from typing import Any

from wardplan.model.base import Frozen, Name
from wardplan.model.periods import Date
from wardplan.model.roster.team import Origin
from wardplan.model.shifts import Length, Shift, Start


class Assignment(Frozen):
    """One person's shift. What the rota leaves no doubt of may be left out."""

    person: Name
    date: Date
    staff: Name | None = None
    start: Start | None = None
    hours: Length | None = None
    """Its length. Or give `end`, a clock time."""
    shift: Name | None = None
    """In place of those: its code in the roster's grid, or its times as 08:00-16:00."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, dict) and "name" in value and "person" not in value:
            value = {"person" if key == "name" else key: item for key, item in value.items()}
        if isinstance(value, dict) and re.fullmatch(r"[\d:]+-[\d:]+", str(value.get("shift"))):
            value = dict(zip(("start", "end"), value["shift"].split("-"), strict=True)) | value
        return Shift._expand(value)


@dataclass(frozen=True)
class Assignments:
    """A list of them, with where it came from."""

    items: tuple[Assignment, ...]
    origin: Origin
    notes: tuple[str, ...] = ()
