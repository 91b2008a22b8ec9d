"""A roster file's rota and team, matched by their groups: the shifts wanted on each day, and who may work."""

import re
from collections import Counter, defaultdict
from datetime import timedelta

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.model.clock import Period
from wardplan.model.department import Department
from wardplan.model.roster.file import Parts, Rostering
from wardplan.model.roster.problem import ShiftType, is_night
from wardplan.model.roster.team import Origin, Person, Team
from wardplan.model.rota import UNNAMED, Rota, group_key, group_named


def shift_type(staff: str, start: int, minutes: int) -> ShiftType:
    return ShiftType(str(Period(start, minutes)), start, minutes, staff, is_night(start, minutes))


def _codes(shifts: list[ShiftType]) -> list[str]:
    """E, D, L and N for early, day, late and night, numbered where several are alike."""
    letters = [kind.part_of_day[0].upper() for kind in shifts]
    return [
        f"{letter}{letters[: at + 1].count(letter)}" if letters.count(letter) > 1 else letter
        for at, letter in enumerate(letters)
    ]


def _missing(key: str, remedy: str) -> InputError:
    return InputError(f"{quoted(key)} is missing", remedy, path=(key,))


def _check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        remedy = f"The limit is {limit}; roster fewer 'groups' at a time."
        raise InputError(f"the rota has {size:,} {what}", remedy, path=("rota",))


def _rota_and_department(parts: Parts, team: Team) -> tuple[Rota, Department | None]:
    rota, department = parts.rota, parts.department
    if rota is not None and department:
        return rota.for_groups(department.staff), department.with_rota(rota)
    if rota is not None:
        named = {group_key(group): group for person in team.people for group in person.staff}
        return rota.for_groups(named.values()) if list(rota) == [UNNAMED] and named else rota, None
    if department is None:
        raise _missing("rota", "Name a table of shifts, or under 'department' a file that has them.")
    if not department.rota:
        raise InputError(
            "this department lists no shifts",
            "Give its groups 'shifts', or plan some with 'wardplan staff --out FILE.yaml'.",
            path=("department",),
        )
    return department.rota, department


class Demand:
    """`wanted` counts people by day and shift, and `codes` has each of those shifts, in order.

    `team` is everybody, with only the groups that are rostered, spelt as in the rota.
    """

    def __init__(self, rostering: Rostering) -> None:
        parts = rostering.parts
        for key in rostering.files():
            if getattr(parts, key) is None:
                raise InputError(
                    "this file has not been read", "Use load(), or give it to using().", path=(key,)
                )
        if parts.team is None:
            raise _missing("team", "Name a table with a row for each person.")
        self._dates = [rostering.first_day + timedelta(day) for day in range(rostering.days)]
        self._rota, self.department = _rota_and_department(parts, parts.team)
        self._groups = list(
            dict.fromkeys(self.group(name, "groups") for name in rostering.groups or self._rota)
        )
        self.team = [
            self._in_groups(person, parts.team.origin, at) for at, person in enumerate(parts.team.people)
        ]
        if not any(person.staff for person in self.team):
            raise InputError("nobody in the team is of these groups", "Name others.", path=("groups",))
        self.wanted = self._wanted()
        shifts = sorted(
            {kind for _, kind in self.wanted},
            key=lambda kind: (self._groups.index(kind.staff), kind.start, kind.minutes),
        )
        if not shifts:
            raise InputError("the rota has no shifts in these weeks", "Give it some.", path=("rota",))
        _check_size(len(shifts), limits.ROSTER_SHIFTS, "kinds of shift")
        self.codes = dict(zip(shifts, _codes(shifts), strict=True))
        self.notes = [f"{parts.team.origin.file}: {note}" for note in parts.team.notes]
        typical = not set(self._dates) <= set(self._rota.dates)
        self.notes += [
            f"{self._rota.file}: {note}" for note in self._rota.notes if typical or "typical" not in note
        ]

    def group(self, name: str, *path: str) -> str:
        """As the rota spells it."""
        if (group := group_named(name, self._rota)) is None:
            raise InputError(
                f"{quoted(name)} is not a group in the rota", suggest(name, self._rota), path=path
            )
        return group

    def _in_groups(self, person: Person, origin: Origin, at: int) -> Person:
        names = [
            part.strip()
            for text in person.staff
            for part in ([text] if group_named(text, self._rota) else re.split(r"[;,/|+&]| and | or ", text))
            if part.strip()
        ]
        if not names and len(self._rota) > 1:
            remedy = f"Give their 'staff': one or more of {', '.join(self._rota)}."
            raise origin.error(at, f"{quoted(person.name)} has no group", remedy)
        with origin.locating(at):
            groups = dict.fromkeys(self.group(name, "staff") for name in names or self._rota)
        return person.model_copy(update={"staff": tuple(group for group in groups if group in self._groups)})

    def _wanted(self) -> Counter[tuple[int, ShiftType]]:
        """A dated rota's own shifts on its dates, and the typical day or week on others."""
        wanted: Counter[tuple[int, ShiftType]] = Counter()
        spoken_for, daily = set(self._rota.dates), Counter[int]()
        for group in self._groups:
            dated = defaultdict(list)
            for one in self._rota.dated.get(group, ()):
                dated[one.date].append(one.shift)
            for day, on in enumerate(self._dates):
                usual = (shift for shift in self._rota[group] if shift.day in (None, on.weekday()))
                for shift in dated[on] if on in spoken_for else usual:
                    wanted[day, shift_type(group, shift.start_minute, shift.minutes)] += shift.count
                    daily[day] += shift.count
                _check_size(daily[day], limits.ROSTER_PEOPLE, "people on one day")
        return +wanted
