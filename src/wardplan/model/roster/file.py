"""A roster file: a period, a rota, a team and its rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, PrivateAttr, Tag, model_validator

from wardplan import limits
from wardplan.errors import InputError, check_kind
from wardplan.model.base import InputFile, Name, OneOrMore
from wardplan.model.department import Department
from wardplan.model.periods import Date
from wardplan.model.roster.assignments import Assignment, Assignments
from wardplan.model.roster.rules import Rules
from wardplan.model.roster.team import Origin, Person, Team
from wardplan.model.rota import Rota
from wardplan.model.shifts import ShiftList

_FileName = Annotated[str, Field(min_length=1), Tag("<file>")]
_FILE_OR_LIST = Discriminator(
    lambda value: "<list>" if isinstance(value, Mapping | list | tuple) else "<file>"
)


@dataclass(frozen=True)
class Parts:
    """What a roster file lists or names, once it has been read."""

    rota: Rota | None = None
    team: Team | None = None
    department: Department | None = None
    pinned: Assignments | None = None
    previous: Assignments | None = None


class Rostering(InputFile):
    """Who is to work a rota, over which weeks, and within what rules."""

    first_day: Date = Field(alias="from")
    """The roster's first date."""
    weeks: int = Field(ge=1, le=limits.ROSTER_WEEKS)
    rota: Annotated[_FileName | Annotated[dict[Name, ShiftList], Tag("<list>")], _FILE_OR_LIST] | None = None
    """A rota table, or each group's shifts."""
    department: str | None = Field(None, min_length=1)
    """A department file, in which the roster is simulated. Its rota is used unless `rota` is given."""
    groups: OneOrMore[Name] = ()
    """The rota's groups to roster, if not all."""
    team: Annotated[_FileName | Annotated[tuple[Person, ...], Tag("<list>")], _FILE_OR_LIST] | None = None
    """A table of people, or a list of them."""
    rules: Rules = Rules()
    pinned: Annotated[_FileName | Annotated[OneOrMore[Assignment], Tag("<list>")], _FILE_OR_LIST] | None = (
        None
    )
    """Shifts that must be worked: a table, or a list."""
    previous: str | None = Field(None, min_length=1)
    """An earlier roster's table. Rules carry over from its days before `from`; later ones change least."""
    keep_until: Date | None = None
    """The last date on which `previous` must stay as it is, such as yesterday."""

    _given: Parts = PrivateAttr(Parts())

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if isinstance(self.team, tuple):
            Team(self.team)
        if self.keep_until and not self.first_day <= self.keep_until <= self.last_day:
            raise InputError(
                f"{self.keep_until} is outside the roster",
                f"Use a date from {self.first_day} to {self.last_day}.",
                path=("keep_until",),
            )
        return self

    @property
    def days(self) -> int:
        return 7 * self.weeks

    @property
    def last_day(self) -> date:
        return self.first_day + timedelta(self.days - 1)

    @property
    def parts(self) -> Parts:
        given = self._given
        listed: dict[str, Any] = {}
        if given.rota is None and isinstance(self.rota, dict):
            listed["rota"] = Rota(self.rota)
        if given.team is None and isinstance(self.team, tuple):
            listed["team"] = Team(self.team)
        if given.pinned is None and isinstance(self.pinned, tuple):
            listed["pinned"] = Assignments(self.pinned, Origin("pinned"))
        return replace(given, **listed)

    def using(
        self,
        *,
        rota: Rota | None = None,
        team: Team | None = None,
        department: Department | None = None,
        pinned: Assignments | None = None,
        previous: Assignments | None = None,
    ) -> Self:
        """A copy with these in place of what the file lists or names."""
        parts: dict[str, Any] = {
            "rota": rota,
            "team": team,
            "department": department,
            "pinned": pinned,
            "previous": previous,
        }
        for part, kind, source in (
            (rota, Rota, "read_rota(path), or a plan's rota"),
            (team, Team, "read_team(path)"),
            (department, Department, "wardplan.load(path), or a fit's problem"),
            (pinned, Assignments, "read_assignments(path)"),
            (previous, Assignments, "read_assignments(path)"),
        ):
            if part is not None:
                check_kind(part, kind, source)
        copy = self.model_copy()
        copy._given = replace(self._given, **{key: part for key, part in parts.items() if part is not None})
        return copy

    def revised(self, changes: Mapping[str, Any]) -> Self:
        copy = super().revised(changes)
        copy._given = replace(self._given, **dict.fromkeys(changes.keys() & vars(self._given)))
        return copy

    def files(self) -> dict[str, str]:
        """The files that it names, by key."""
        return {key: name for key in vars(self._given) if isinstance(name := getattr(self, key), str)}

    def named_files(self) -> tuple[str, ...]:
        return tuple(self.files().values())
