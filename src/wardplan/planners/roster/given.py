"""Assignments that the user gives, as duties: pins, an earlier roster, and one to be checked."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.model.clock import clock_text
from wardplan.model.roster.assignments import Assignment, Assignments
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.problem import DAY_OFF, HISTORY, OFF, Duty, ShiftType
from wardplan.model.roster.team import Origin, Person, name_key
from wardplan.planners.roster.demand import Demand, shift_type


class Given:
    """By person: what is `pinned`, worked `before`, and on the `previous` roster's days within this one.

    `shifts` are the rota's, and then any others that the assignments have.
    """

    def __init__(self, rostering: Rostering, demand: Demand) -> None:
        self._rostering, self._demand = rostering, demand
        self.people = [person for person in demand.team if person.staff]
        self._places = {name_key(person.name): at for at, person in enumerate(self.people)}
        self._team = {name_key(person.name) for person in demand.team}
        self.shifts = [DAY_OFF, *demand.codes]
        self.notes: list[str] = []
        self.pinned: list[dict[int, int]] = [{} for _ in self.people]
        self.previous: list[dict[int, int]] = [{} for _ in self.people]
        self.before: list[list[Duty]] = [[] for _ in self.people]
        self.pins: dict[tuple[int, int], tuple[Origin, int]] = {}
        """Where the pin of a person and a day was given."""
        parts = rostering.parts
        if parts.pinned:
            self._pin(parts.pinned)
        if parts.previous:
            self._follow(parts.previous)
        if rostering.keep_until and not self.previous[0]:
            raise InputError(
                "there is nothing to keep", "Give a 'previous' of these dates.", path=("keep_until",)
            )

    def _day(self, item: Assignment) -> int:
        return (item.date - self._rostering.first_day).days

    def _outside(self, given: Assignments) -> list[int]:
        return [at for at, item in enumerate(given.items) if not 0 <= self._day(item) < self._rostering.days]

    @property
    def _period(self) -> str:
        return f"{self._rostering.first_day} to {self._rostering.last_day}"

    def _meant(self, item: Assignment, person: Person) -> ShiftType:
        """With its start and length given, the shift need not be in the rota."""
        codes = self._demand.codes
        if item.start is None:
            for kind in (kind for kind in codes if codes[kind] == (item.shift or "").upper()):
                return kind
            cause = f"{quoted(item.shift)} is not a shift's code" if item.shift else "this has no 'start'"
            raise InputError(cause, f"Give the shift's times, or one of: {', '.join(codes.values())}.")
        groups = [self._demand.group(item.staff, "staff")] if item.staff else person.staff
        start, minutes = round(60 * item.start), round(60 * (item.hours or 0))
        fits = [
            kind
            for kind in codes
            if kind.staff in groups and kind.start == start and minutes in (0, kind.minutes)
        ]
        fits = [kind for kind in fits if (self._day(item), kind) in self._demand.wanted] or fits
        if len(fits) == 1 or (minutes and not fits):
            return fits[0] if fits else shift_type(groups[0], start, minutes)
        raise InputError(
            f"{len(fits) or 'no'} shifts of the rota start at {clock_text(start)} for {quoted(person.name)}",
            "Give this one's 'hours' and 'staff'.",
        )

    def _number(self, kind: ShiftType) -> int:
        if kind not in self.shifts:
            if len(self.shifts) > limits.ROSTER_SHIFTS:
                remedy = f"The limit is {limits.ROSTER_SHIFTS}, with the rota's."
                raise InputError("there are too many kinds of shift", remedy)
            self.shifts.append(kind)
        return self.shifts.index(kind)

    def _duties(self, given: Assignments, first_day: int = 0) -> Iterator[tuple[int, int, Duty]]:
        """For each assignment of somebody rostered, up to the roster's end: its place, person and duty."""
        self.notes += [f"{given.origin.file}: {note}" for note in given.notes]
        for at, item in enumerate(given.items):
            person = self._places.get(name_key(item.person))
            if person is not None and first_day <= self._day(item) < self._rostering.days:
                with given.origin.locating(at):
                    shift = self._number(self._meant(item, self.people[person]))
                yield at, person, Duty(self._day(item), shift)

    def _strangers(self, given: Assignments) -> list[int]:
        return [at for at, item in enumerate(given.items) if name_key(item.person) not in self._team]

    def _refuse_strangers(self, given: Assignments) -> None:
        for at in self._strangers(given):
            name = given.items[at].person
            remedy = suggest(name, (person.name for person in self.people))
            raise given.origin.error(at, f"{quoted(name)} is not in the team", remedy, "person")

    def _pin(self, given: Assignments) -> None:
        self._refuse_strangers(given)
        for at in self._outside(given):
            cause = f"{given.items[at].date} is outside the roster"
            raise given.origin.error(at, cause, f"It runs from {self._period}.", "date")
        for at, person, (day, shift) in self._duties(given):
            kind = self.shifts[shift]
            if (day, kind) not in self._demand.wanted:
                cause = f"the rota has no {kind.staff} shift of {kind.name} on {given.items[at].date}"
                raise given.origin.error(at, cause, "Correct the pin, or add the shift to the rota.")
            if self.pinned[person].setdefault(day, shift) != shift:
                other = given.origin.place(self.pins[person, day][1])
                raise given.origin.error(at, f"{other} pins them to another shift that day", "Keep one.")
            self.pins[person, day] = given.origin, at

    def _follow(self, given: Assignments) -> None:
        rostering, days = self._rostering, set(map(self._day, given.items))
        shared = range(max(min(days), 0), min(max(days) + 1, rostering.days)) if days else range(0)
        kept = (rostering.keep_until - rostering.first_day).days if rostering.keep_until else -1
        if not shared and -1 not in days:
            self.notes.append(
                f"The previous roster has no shift on {rostering.first_day - timedelta(1)}, "
                "so everybody is taken to be off on the days that it leaves out."
            )
        if gone := list(dict.fromkeys(quoted(given.items[at].person) for at in self._strangers(given))):
            self.notes.append(f"In the previous roster but not in the team: {', '.join(gone[:10])}.")
        lines: list[dict[int, int]] = [{} for _ in self.people]
        for at, person, (day, shift) in self._duties(given, -HISTORY):
            if day in lines[person]:
                raise given.origin.error(at, "this is their second shift of the day", "Keep one.")
            lines[person][day] = shift
            self.pins.setdefault((person, day), (given.origin, at))
        for person, line in enumerate(lines):
            self.before[person] = sorted(Duty(day, shift) for day, shift in line.items() if day < 0)
            self.previous[person] = {day: line.get(day, OFF) for day in shared}
            self.pinned[person] = {day: line.get(day, OFF) for day in shared if day <= kept} | self.pinned[
                person
            ]

    def to_check(self, given: Assignments) -> tuple[tuple[Duty, ...], ...]:
        self._refuse_strangers(given)
        if outside := self._outside(given):
            if len(outside) == len(given.items):
                raise given.origin.error(0, f"no shift lies from {self._period}", "Check 'from' and 'weeks'.")
            self.notes.append(
                f"Not checked, as outside {self._period}: {len(outside):,} of the shifts, "
                f"from {given.origin.place(outside[0])}."
            )
        roster: list[list[Duty]] = [[] for _ in self.people]
        daily = Counter[tuple[int, int]]()
        for at, person, duty in self._duties(given):
            roster[person].append(duty)
            daily[person, duty.day] += 1
            if daily[person, duty.day] > limits.ROSTER_SHIFTS_A_DAY:
                cause = f"this person has more than {limits.ROSTER_SHIFTS_A_DAY} shifts on this day"
                raise given.origin.error(at, cause, "Remove repeated rows, and tell namesakes apart.")
        return tuple(tuple(sorted(duties)) for duties in roster)
