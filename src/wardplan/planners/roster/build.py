"""From a roster file, with its rota and team, to a `Problem`."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.model.clock import Period, clock_text
from wardplan.model.department import Department
from wardplan.model.roster.assignments import Assignments
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.problem import (
    DAY_OFF,
    OFF,
    Cover,
    Duty,
    Problem,
    Request,
    ShiftType,
    Weights,
    Worker,
    is_night,
)
from wardplan.model.roster.team import Origin, Person, Team, name_key
from wardplan.model.rota import UNNAMED, Rota, group_key
from wardplan.planners.roster.shares import fair_shares

# Each aim outweighs what one shift can gain for those below it.
GAP_HOUR = 12_000
WEIGHTS = Weights(change=3_000, unfair=40, lone_day=4, unlike=2, bunched=120)
WISH = 24
_THINNING = 0.25
"""The last person missing from a shift costs up to this much more than the first."""
_USUAL_WEEK = 40
_MATTERS = 7 * (limits.ROSTER_WEEKENDS_RUNNING + 1)  # days before the roster that a rule can reach back

Kind = tuple[str, int, int]
"""A group, a start and a length."""


@dataclass(frozen=True)
class Setup:
    """A problem, and what is needed to speak of it in the user's terms."""

    rostering: Rostering
    problem: Problem
    people: tuple[Person, ...]
    """In the order of the problem's workers, with their groups spelt as in the rota."""
    codes: tuple[str, ...]
    """For each shift, a short name for the grid."""
    department: Department | None
    notes: tuple[str, ...]
    pins: dict[tuple[int, int], tuple[Origin, int]]
    """Where the pin of a person and a day was given."""
    given: tuple[tuple[Duty, ...], ...]
    """Each person's duties in a roster that is to be checked."""

    def date(self, day: int) -> date:
        return self.rostering.first_day + timedelta(day)


def _missing(key: str, remedy: str) -> InputError:
    return InputError(f"{quoted(key)} is missing", remedy, path=(key,))


def _shift_type(kind: Kind) -> ShiftType:
    group, start, minutes = kind
    return ShiftType(str(Period(start, minutes)), start, minutes, group, is_night(start, minutes))


def _codes(kinds: list[Kind]) -> list[str]:
    """E, D, L and N for early, day, late and night, numbered where several are alike."""
    letters = [_shift_type(kind).part_of_day[0].upper() for kind in kinds]
    return [
        f"{letter}{letters[: at + 1].count(letter)}" if letters.count(letter) > 1 else letter
        for at, letter in enumerate(letters)
    ]


class _Builder:
    def __init__(self, rostering: Rostering) -> None:
        self._rostering, self._parts, self._rules = rostering, rostering.parts, rostering.rules.applied()
        for key in rostering.files():
            if getattr(self._parts, key) is None:
                raise InputError(
                    "this file has not been read", "Use load(), or give it to using().", path=(key,)
                )
        if self._parts.team is None:
            raise _missing("team", "Name a table with a row for each person.")
        self._team: Team = self._parts.team
        self._notes = [f"{self._team.origin.file}: {note}" for note in self._team.notes]
        self._rota, self._department = self._rota_and_department()
        self._groups = [self._group(name, ("groups",)) for name in rostering.groups] or list(self._rota)
        everybody = [self._in_groups(at, person) for at, person in enumerate(self._team.people)]
        self._people = [person for person in everybody if person.staff]
        self._elsewhere = {name_key(person.name) for person in everybody if not person.staff}
        self._places = {name_key(person.name): at for at, person in enumerate(self._people)}
        self._wanted = self._demand()
        self._kinds = sorted(
            {kind for _, kind in self._wanted}, key=lambda kind: (self._groups.index(kind[0]), kind)
        )
        self._codes = dict(zip(self._kinds, _codes(self._kinds), strict=True))
        self._pins: dict[tuple[int, int], tuple[Origin, int]] = {}
        if not self._people:
            raise InputError("nobody in the team is of these groups", "Name others.", path=("groups",))

    def _rota_and_department(self) -> tuple[Rota, Department | None]:
        rota, department = self._parts.rota, self._parts.department
        if rota is not None:
            self._notes += [f"{rota.file}: {note}" for note in rota.notes if not self._all_dated(rota)]
            if department:
                return rota.for_groups(department.staff), department.with_rota(rota)
            named = {group_key(group): group for person in self._team.people for group in person.staff}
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

    def _all_dated(self, rota: Rota) -> bool:
        return set(self._dates()) <= set(rota.dates)

    def _dates(self) -> list[date]:
        return [self._rostering.first_day + timedelta(day) for day in range(self._rostering.days)]

    def _known(self, name: str) -> str | None:
        alike = [group for group in self._rota if group_key(group) == group_key(name)]
        return name if name in self._rota else alike[0] if len(alike) == 1 else None

    def _group(self, name: str, path: tuple[str, ...] = ()) -> str:
        if (group := self._known(name)) is None:
            raise InputError(
                f"{quoted(name)} is not a group in the rota", suggest(name, self._rota), path=path
            )
        return group

    def _in_groups(self, at: int, person: Person) -> Person:
        """With only the groups that are rostered, spelt as in the rota."""
        if not person.staff and len(self._rota) > 1:
            remedy = f"Give their 'staff': one or more of {', '.join(self._rota)}."
            raise self._team.origin.error(at, f"{quoted(person.name)} has no group", remedy)
        names = [
            part.strip()
            for text in person.staff or self._rota
            for part in ([text] if self._known(text) else re.split(r"[;,/|+&]| and | or ", text))
        ]
        try:
            groups = dict.fromkeys(self._group(name) for name in filter(None, names))
        except InputError as error:
            raise self._team.origin.error(at, error.cause, error.remedy, "staff") from None
        return person.model_copy(update={"staff": tuple(group for group in groups if group in self._groups)})

    def _demand(self) -> Counter[tuple[int, Kind]]:
        """A dated rota's own shifts on its dates, and the typical day or week on others."""
        wanted: Counter[tuple[int, Kind]] = Counter()
        spoken_for = set(self._rota.dates)
        for group in dict.fromkeys(self._groups):
            dated = defaultdict(list)
            for one in self._rota.dated.get(group, ()):
                dated[one.date].append(one.shift)
            for day, on in enumerate(self._dates()):
                usual = (shift for shift in self._rota[group] if shift.day in (None, on.weekday()))
                for shift in dated[on] if on in spoken_for else usual:
                    wanted[day, (group, shift.start_minute, shift.minutes)] += shift.count
        wanted = +wanted
        if not wanted:
            raise InputError("the rota has no shifts in these weeks", "Give it some.", path=("rota",))
        if (kinds := len({kind for _, kind in wanted})) > limits.ROSTER_SHIFTS:
            remedy = f"The limit is {limits.ROSTER_SHIFTS}; roster fewer 'groups' at a time."
            raise InputError(f"the rota has {kinds:,} kinds of shift", remedy, path=("rota",))
        return wanted

    def _kind(self, given: Assignments, at: int, person: Person, day: int) -> Kind:
        """The shift that an assignment means. With its start and length given, it need not be in the rota."""
        item = given.items[at]
        try:
            groups = [self._group(item.staff)] if item.staff else list(person.staff)
        except InputError as error:
            raise given.origin.error(at, error.cause, error.remedy, "staff") from None
        if item.start is None:
            by_code = {code.casefold(): kind for kind, code in self._codes.items()}
            if (item.shift or "").casefold() not in by_code:
                cause = f"{quoted(item.shift)} is not a shift's code" if item.shift else "this has no 'start'"
                remedy = f"Give the shift's times, or one of: {', '.join(self._codes.values())}."
                raise given.origin.error(at, cause, remedy)
            return by_code[(item.shift or "").casefold()]
        start, minutes = round(60 * item.start), round(60 * (item.hours or 0))
        fits = [
            kind for kind in self._codes if kind[0] in groups and kind[1] == start and minutes in (0, kind[2])
        ]
        fits = [kind for kind in fits if (day, kind) in self._wanted] or fits
        if len(fits) == 1 or (minutes and not fits):
            return fits[0] if fits else (groups[0], start, minutes)
        cause = (
            f"{len(fits) or 'no'} shifts of the rota start at {clock_text(start)} for {quoted(person.name)}"
        )
        raise given.origin.error(at, cause, "Give this one's 'hours' and 'staff'.")

    def _duties(
        self, given: Assignments, days: range, *, strangers: bool = False
    ) -> Iterator[tuple[int, int, Duty]]:
        """For each assignment on one of some days: its place, its person and its duty."""
        self._notes += [f"{given.origin.file}: {note}" for note in given.notes]
        unknown: dict[str, None] = {}
        for at, item in enumerate(given.items):
            day, key = (item.date - self._rostering.first_day).days, name_key(item.person)
            if day not in days or key in self._elsewhere:
                continue
            if key not in self._places:
                if not strangers:
                    remedy = suggest(item.person, (person.name for person in self._people))
                    raise given.origin.error(
                        at, f"{quoted(item.person)} is not in the team", remedy, "person"
                    )
                unknown[quoted(item.person)] = None
                continue
            kind = self._kind(given, at, self._people[self._places[key]], day)
            if kind not in self._kinds:
                self._kinds.append(kind)
                if len(self._kinds) > limits.ROSTER_SHIFTS:
                    remedy = f"The limit is {limits.ROSTER_SHIFTS}, with the rota's."
                    raise given.origin.error(at, "there are too many kinds of shift", remedy)
            yield at, self._places[key], Duty(day, 1 + self._kinds.index(kind))
        if unknown:
            self._notes.append(
                f"In the previous roster but not in the team: {', '.join(list(unknown)[:10])}."
            )

    def _pinned(self) -> list[dict[int, int]]:
        pinned: list[dict[int, int]] = [{} for _ in self._people]
        if not (given := self._parts.pinned):
            return pinned
        first, last = self._rostering.first_day, self._rostering.last_day
        for at, item in enumerate(given.items):
            if not first <= item.date <= last:
                cause, remedy = f"{item.date} is outside the roster", f"It runs from {first} to {last}."
                raise given.origin.error(at, cause, remedy, "date")
        for at, person, (day, shift) in self._duties(given, range(self._rostering.days)):
            group, start, minutes = kind = self._kinds[shift - 1]
            if (day, kind) not in self._wanted:
                cause = f"the rota has no {group} shift of {Period(start, minutes)} on {given.items[at].date}"
                raise given.origin.error(at, cause, "Correct the pin, or add the shift to the rota.")
            if pinned[person].setdefault(day, shift) != shift:
                other = given.origin.place(self._pins[person, day][1])
                raise given.origin.error(at, f"{other} pins them to another shift that day", "Keep one.")
            self._pins[person, day] = given.origin, at
        return pinned

    def _previous(self, pinned: list[dict[int, int]]) -> tuple[list[list[Duty]], list[dict[int, int]]]:
        """Each person's duties before the roster, and their line in it. What must stay joins `pinned`."""
        rostering, given = self._rostering, self._parts.previous
        days = [(item.date - rostering.first_day).days for item in given.items] if given else []
        shared = range(max(min(days), 0), min(max(days) + 1, rostering.days)) if days else range(0)
        before: list[list[Duty]] = [[] for _ in self._people]
        lines = [dict.fromkeys(shared, OFF) for _ in self._people]
        kept = (rostering.keep_until - rostering.first_day).days if rostering.keep_until else -1
        if kept >= 0 and not shared:
            raise InputError(
                "there is nothing to keep", "Give a 'previous' of these dates.", path=("keep_until",)
            )
        if given is None:
            return before, lines
        if not shared and -1 not in days:
            self._notes.append(
                f"The previous roster has no shift on {rostering.first_day - timedelta(1)}, "
                "so everybody is taken to be off on the days that it leaves out."
            )
        for at, person, duty in self._duties(given, range(-_MATTERS, rostering.days), strangers=True):
            if duty.day < 0 and all(duty.day != other.day for other in before[person]):
                before[person].append(duty)
            elif duty.day >= 0 and lines[person][duty.day] == OFF:
                lines[person][duty.day] = duty.shift
            else:
                raise given.origin.error(at, "this is their second shift of the day", "Keep one.")
            if 0 <= duty.day <= kept:
                self._pins.setdefault((person, duty.day), (given.origin, at))
        for own, line in zip(pinned, lines, strict=True):
            own |= {day: shift for day, shift in line.items() if day <= kept and day not in own}
        return before, lines

    def _given(self, given: Assignments) -> tuple[tuple[Duty, ...], ...]:
        roster: list[list[Duty]] = [[] for _ in self._people]
        for _, person, duty in self._duties(given, range(self._rostering.days)):
            roster[person].append(duty)
        first, last = self._rostering.first_day, self._rostering.last_day
        outside = [at for at, item in enumerate(given.items) if not first <= item.date <= last]
        if outside and len(outside) == len(given.items):
            raise given.origin.error(0, f"no shift lies from {first} to {last}", "Check 'from' and 'weeks'.")
        if outside:
            self._notes.append(
                f"Not checked, as outside {first} to {last}: {len(outside):,} of the shifts, "
                f"from {given.origin.place(outside[0])}."
            )
        return tuple(tuple(sorted(duties)) for duties in roster)

    def _cover(self) -> Cover:
        wanted = np.zeros((self._rostering.days, len(self._kinds) + 1), np.int64)
        for (day, kind), people in self._wanted.items():
            wanted[day, 1 + self._kinds.index(kind)] = people
        gap = np.array([0, *(GAP_HOUR * max(minutes, 60) // 60 for _, _, minutes in self._kinds)])
        under = np.broadcast_to(gap, wanted.shape)
        steeper = (_THINNING * under // wanted.clip(1)).astype(np.int64)
        return Cover(wanted, under, (under > 0) * 2 * int(gap.max()), steeper, only_wanted=True)

    def _weekly_hours(self, person: Person) -> float:
        given = [hours for hours in (person.hours_per_week, self._rules.average_hours) if hours is not None]
        return min(given, default=math.inf)

    def _present(self, person: Person) -> int:
        return self._rostering.days - len(person.leave.among(self._rostering.first_day, self._rostering.days))

    def _worker(self, person: Person, shifts: tuple[ShiftType, ...]) -> Worker:
        first, days = self._rostering.first_day, self._rostering.days
        own = frozenset(at for at, kind in enumerate(shifts) if kind.staff in person.staff)
        wished = person.prefers_off.among(first, days)
        return Worker(
            person.name,
            self._rules,
            own,
            most_minutes=math.floor(
                60 * min(self._weekly_hours(person), 168) * self._present(person) / 7 + 1e-6
            ),
            no_nights=person.no_nights,
            leave=person.leave.among(first, days + 1) | person.unavailable.among(first, days + 1),
            requests=tuple(
                Request(day, shift, False, WISH)
                for day in range(days)
                for shift in sorted(own)
                if day in wished or (day + 1 in wished and shifts[shift].overnight)
            ),
        )

    def setup(self, given: Assignments | None) -> Setup:
        pinned = self._pinned()
        before, previous = self._previous(pinned)
        checked = self._given(given) if given else ()
        shifts = (DAY_OFF, *map(_shift_type, self._kinds))
        workers = [
            replace(
                self._worker(person, shifts),
                pinned=pinned[at],
                before=tuple(before[at]),
                previous=previous[at],
            )
            for at, person in enumerate(self._people)
        ]
        problem = Problem(shifts, tuple(workers), self._cover(), self._rostering.first_day.weekday(), WEIGHTS)
        contracts = [self._weekly_hours(person) for person in self._people]
        weights = [
            (hours if math.isfinite(hours) else _USUAL_WEEK) * self._present(person)
            for hours, person in zip(contracts, self._people, strict=True)
        ]
        shares = zip(workers, fair_shares(problem, weights), strict=True)
        return Setup(
            self._rostering,
            replace(problem, workers=tuple(replace(worker, shares=own) for worker, own in shares)),
            tuple(self._people),
            ("", *(self._codes.get(kind, str(Period(*kind[1:]))) for kind in self._kinds)),
            self._department,
            tuple(self._notes),
            self._pins,
            checked,
        )


def set_up(rostering: Rostering, given: Assignments | None = None) -> Setup:
    """`given` is a roster to be checked."""
    return _Builder(rostering).setup(given)
