"""A department: its arrivals, patients, staff, rooms and targets."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, cast

from pydantic import BeforeValidator, Field, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath, check_kind, quoted
from wardplan.model.arrivals import Arrivals, Records
from wardplan.model.base import InputFile, Name, OneOrMore
from wardplan.model.calibration import Calibration, Observed
from wardplan.model.clock import DAY, WEEK, Period, repeated
from wardplan.model.consistency import check_consistent
from wardplan.model.forecast import Forecast, History
from wardplan.model.goals import Goals, Totals
from wardplan.model.money import one_currency
from wardplan.model.opening import OpenDays, Opening
from wardplan.model.pathway import PatientType, Step, WaitingCheck, walk
from wardplan.model.rooms import Places, Room, RoomOrCount
from wardplan.model.rota import Rota, Staffing, are_shifts, cycle_of
from wardplan.model.rush import Rush
from wardplan.model.shifts import ShiftRules
from wardplan.model.staff import Premium, StaffGroup, listed_premiums
from wardplan.model.targets import Target
from wardplan.model.units import Money, Share

Levels = Mapping[str, Sequence[int]]
"""People on duty: for each staff group, 24 or 168 counts."""

QueueOrder = Literal["first come", "longest stay", "weighted wait"]


class Department(InputFile):
    """A department file. Load one with `wardplan.load`, or build one with `Department.from_data`."""

    arrivals: Arrivals | None = None
    open: Opening | None = None
    """Opening hours, for every day or by weekday. Each day starts empty, and those on duty at closing stay
    until all have left."""
    staff: dict[Name, StaffGroup] = Field(default={}, max_length=limits.STAFF_GROUPS)
    rooms: dict[Name, RoomOrCount] = Field(default={}, max_length=limits.ROOM_KINDS)
    """How many cubicles or bays there are of each kind."""
    patients: dict[Name, PatientType] = Field(min_length=1, max_length=limits.PATIENT_TYPES)
    queue: QueueOrder = "first come"
    """The order among equal priorities: by joining the queue, by arrival at the department, or by each
    type's `weight` times the wait so far."""
    seen: Name | None = None
    """The task that counts as being seen. The first staffed one, unless given."""
    waiting_room: int | None = Field(None, ge=0, le=1_000_000)
    """The most who can wait to be first seen or given a room. Others are turned away."""
    while_waiting: WaitingCheck | None = None
    rush: Rush | None = None
    """Patients hurried out just before a target."""
    target: OneOrMore[Target] = Field((), max_length=limits.TARGETS)
    shifts: ShiftRules | None = None
    premium: Annotated[tuple[Premium, ...], BeforeValidator(listed_premiums)] = ()
    leave: Annotated[Share, Field(le=0.9)] = 0.2
    """The share of paid time away: holiday, study and sickness."""
    hours_per_week: float = Field(37.5, ge=1, le=WEEK)
    """The paid hours of one whole-time post."""
    waiting_cost_per_hour: Money | None = None
    """The cost of an hour of a patient's time, for `counters`."""
    beds: Places | None = None
    """The department's beds, for `budget`."""
    goals: Goals = ()
    """Ranked goals for `budget`, the most important first."""
    totals: Totals = ()
    """Limits on the people who work in a day, for `staff` and `budget`."""
    doctors: OneOrMore[Name] | None = None
    """The groups that `budget` limits to one person for each bed. By default, judged by their names."""
    measured_from: Name | None = None
    """The event log that `fit` measured the task times from."""
    observed: Observed | None = None
    """How patients fared in the records, for the check before every answer. `fit` writes it."""
    calibration: Calibration | None = None
    """How `fit --rota` made this model agree with the records."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistent(self)
        return self

    def needs_shifts(self, group: str, *path: str) -> InputError:
        """The error for a group that is simulated person by person, but is given only head counts."""
        key = (*self.staff[group].personal_keys, "same_as")[0]
        return InputError(
            f"{quoted(group)} is simulated person by person, for '{key}', so a count on duty is not enough",
            """Give its shifts in place of that, as in 'shifts: [{start: "08:00", hours: 8, count: 2}]'.""",
            path=path,
        )

    @property
    def following_up(self) -> set[str]:
        """The groups that come back to their own patients, for a `same_as` task."""
        return {group for _, step in self.steps() if step.same_as for group in step.by}

    @property
    def per_person(self) -> tuple[str, ...]:
        """The groups that are simulated person by person, and so need shifts."""
        followed = self.following_up
        return tuple(name for name, group in self.staff.items() if group.personal_keys or name in followed)

    def room(self, name: str) -> Room:
        room = self.rooms[name]
        return room if isinstance(room, Room) else Room.model_construct(count=room)

    def steps(self) -> Iterator[tuple[KeyPath, Step]]:
        """Every step of every pathway, with the keys that lead to it."""
        for name, kind in self.patients.items():
            yield from walk(kind.pathway, ("patients", name, "pathway"))

    @property
    def without_tasks(self) -> tuple[str, ...]:
        """Groups whose work the model leaves out, as a calibrated one does the nurses'. They are not idle."""
        checks = [self.while_waiting, *(kind.while_waiting for kind in self.patients.values())]
        working = {group for _, step in self.steps() for group in step.groups}
        working |= {group for check in checks if check for group in check.by}
        return tuple(name for name in self.staff if name not in working)

    @property
    def unjudged(self) -> tuple[str, ...]:
        """Groups with no task and no target, whose worth to patients the model cannot tell."""
        return tuple(name for name in self.without_tasks if all(it.staff != name for it in self.target))

    def task_names(self, patients: Sequence[str] = ()) -> tuple[str, ...]:
        """The tasks of some types of patient, or of all, in order of first mention."""
        chosen = (step.task for path, step in self.steps() if not patients or path[1] in patients)
        return tuple(dict.fromkeys(task for task in chosen if task))

    def sources(self) -> Iterator[tuple[KeyPath, Arrivals]]:
        """The department's arrivals and those of single types, with the keys that lead to them."""
        if self.arrivals:
            yield ("arrivals",), self.arrivals
        for name, kind in self.patients.items():
            if kind.arrivals:
                yield ("patients", name, "arrivals"), kind.arrivals

    @property
    def forecast(self) -> Forecast | None:
        return self.arrivals.forecast if self.arrivals else None

    @property
    def dated_records(self) -> Records | None:
        """The records behind the arrivals, if their daily counts are at hand."""
        return next(
            (it.records for _, it in self.sources() if it.records and it.records.latest.history), None
        )

    @property
    def history(self) -> History | None:
        """The daily counts of `dated_records`."""
        return self.dated_records.latest.history if self.dated_records else None

    def named_files(self) -> tuple[str, ...]:
        return tuple(source.file for _, source in self.sources() if source.file)

    @property
    def exact_arrivals(self) -> bool:
        return any(source.at is not None for _, source in self.sources())

    def check_has_rates(self) -> None:
        for path, source in self.sources():
            if source.at is not None:
                cause = "a plan needs arrival rates, not exact arrival times"
                raise InputError(cause, "Give 'by_hour', or use 'wardplan simulate'.", path=(*path, "at"))

    @property
    def cycle(self) -> int:
        """The hours in a plan: 24, or 168 where arrivals, opening, times or limits differ by weekday."""
        bounds = [
            len(bound or ()) for group in self.staff.values() for bound in (group.minimum, group.maximum)
        ]
        bounds += [len(step.by_hour) for _, step in self.steps() if step.by_hour]
        bounds += [len(group.today or ()) for group in self.staff.values() if group.keep_rota]
        bounds += [WEEK] if isinstance(self.open, OpenDays) else []
        return max(DAY, *bounds, *(source.cycle for _, source in self.sources()))

    @property
    def interval(self) -> int:
        """The minutes for which each of `arrival_rates` holds."""
        edges = [edge for period in self.openings() for edge in (period.start, period.length)]
        return math.gcd(60, *edges, *(source.interval for _, source in self.sources()))

    def shares(self) -> dict[str, float]:
        """Each type's part of the department's arrivals, leaving out types that have their own."""
        given = {
            name: 1.0 if kind.share is None else kind.share
            for name, kind in self.patients.items()
            if kind.arrivals is None
        }
        return {name: share / sum(given.values()) for name, share in given.items()}

    def arrival_rates(self) -> dict[str, tuple[float, ...]]:
        """Arrivals an hour of each type, for each `interval` of the `cycle`."""
        shares, grid, rates = self.shares(), (self.interval, self.cycle, self.open), {}
        for name, kind in self.patients.items():
            source = kind.arrivals or self.arrivals
            assert source is not None
            if source.file and source.by_hour is None and source.counts is None:
                raise InputError(
                    f"{quoted(source.file)} has not been read", "Open the file with wardplan.load."
                )
            rates[name] = tuple(rate * shares.get(name, 1.0) for rate in source.rates(*grid))
        return rates

    def arrivals_a_day(self) -> dict[str, float]:
        """Of each type, on the average day."""
        return {name: DAY * sum(rates) / len(rates) for name, rates in self.arrival_rates().items()}

    def with_types(self, changes: Mapping[str, Mapping[str, Any]]) -> Self:
        """A copy with some fields of some types of patient replaced. Unlike `revised`, it checks nothing."""
        patients = {name: kind.model_copy(update=changes.get(name)) for name, kind in self.patients.items()}
        return self.model_copy(update={"patients": patients})

    def with_tasks(self, change: Callable[[Step], Step]) -> Self:
        """A copy with each task of every pathway replaced by `change(task)`. It checks nothing either."""
        return self.with_types(
            {
                name: {"pathway": tuple(step.with_tasks(change) for step in kind.pathway)}
                for name, kind in self.patients.items()
            }
        )

    def with_demand(self, factor: float) -> Self:
        """The same department with `factor` times the patients."""
        own = {
            name: {"arrivals": kind.arrivals.scaled(factor)}
            for name, kind in self.patients.items()
            if kind.arrivals
        }
        shared = self.arrivals.scaled(factor) if self.arrivals and self.shares() else self.arrivals
        return self.with_types(own).model_copy(update={"arrivals": shared})

    def openings(self, cycle: int | None = None) -> tuple[Period, ...]:
        """Each stretch from opening to closing, in minutes from the cycle's start. None if it never shuts."""
        if not isinstance(self.open, Period):
            return self.open.periods if self.open else ()
        days = range((cycle or self.cycle) // DAY)
        return tuple(Period(1440 * day + self.open.start, self.open.length) for day in days)

    def open_hours(self) -> tuple[bool, ...]:
        """Whether it is open at all in each hour of the cycle."""
        cycle = self.cycle
        hours = {hour % cycle for period in self.openings(cycle) for hour in period.hours}
        return tuple(hour in hours or not self.open for hour in range(cycle))

    def minimum(self, group: str) -> tuple[int, ...]:
        """The fewest of a group that a plan may have on duty, in each hour of the cycle."""
        fewest = self.staff[group].minimum
        if fewest is None:
            # The last group in `by` has no stand-in for that task; a group's own maximum comes first.
            needed = max(
                (n for _, step in self.steps() for by, n in step.needs if by[-1] == group), default=0
            )
            fewest = tuple(min(needed, most) for most in self.maximum(group))
        return tuple(
            n * is_open for n, is_open in zip(repeated(fewest, self.cycle), self.open_hours(), strict=True)
        )

    def maximum(self, group: str) -> tuple[int, ...]:
        """The most of a group that a plan may have on duty, in each hour of the cycle."""
        return repeated(self.staff[group].maximum or (limits.ON_DUTY,), self.cycle)

    def shift_rules(self, group: str) -> ShiftRules:
        rules, own = self.shifts or ShiftRules(), self.staff[group].own_rules
        return rules.overridden(own) if own else rules

    def wages(self, group: str, cycle: int | None = None) -> tuple[float, ...]:
        """The cost of one person in each hour, with premiums. A daily cycle takes the week's average.

        A group with no `cost_per_hour` costs 1, so that cost counts hours.
        """
        rate, cycle = self.staff[group].cost_per_hour, cycle or self.cycle
        extras = ([it.extra * it.applies(group, hour) for hour in range(WEEK)] for it in self.premium)
        week = [
            (1.0 if rate is None else rate) * (1 + max(own)) for own in zip([0] * WEEK, *extras, strict=True)
        ]
        return tuple(math.fsum(week[hour::cycle]) / (WEEK // cycle) for hour in range(cycle))

    @property
    def priced(self) -> bool:
        """Whether every group has a wage, so that `cost` is money and not hours."""
        return all(group.cost_per_hour is not None for group in self.staff.values())

    def cost(self, levels: Staffing) -> float:
        """The wages for one cycle of a rota, or of head counts."""
        cycle = self._cycle_paid(levels)
        paid: dict[str, Sequence[float]] = {
            group: self.staff[group].paid_hours(given, cycle)
            if are_shifts(given)
            else repeated(cast(Sequence[int], given), cycle)
            for group, given in levels.items()
        }
        return math.fsum(
            count * wage
            for group, counts in paid.items()
            for count, wage in zip(counts, self.wages(group, len(counts)), strict=True)
        )

    def cost_a_day(self, levels: Staffing) -> float:
        """As `cost`, for the average day of the cycle."""
        return self.cost(levels) * DAY / self._cycle_paid(levels)

    def _cycle_paid(self, staffing: Staffing) -> int:
        return max(cycle_of(staffing), self.cycle if any(map(are_shifts, staffing.values())) else DAY)

    @property
    def rota(self) -> Rota:
        """Today's shifts, of the groups that list them."""
        return Rota({name: it.shifts for name, it in self.staff.items() if isinstance(it.shifts, tuple)})

    def with_rota(self, rota: Rota) -> Self:
        """With this as today's rota, and any wages that it gives, for the groups that it names."""
        check_kind(rota, Rota, "read_rota(path), or a plan's rota")
        rota, staff = rota.for_groups(self.staff), dict(self.staff)
        for name, shifts in rota.items():
            changes: dict[str, Any] = {
                "on_duty": None,
                "shifts": [shift.to_data() for shift in shifts],
                "shift_rules": staff[name].own_rules,
            }
            if name in rota.wages:
                changes["cost_per_hour"] = rota.wages[name]
            try:
                staff[name] = staff[name].revised(changes)
            except InputError as error:
                raise InputError(f"for {quoted(name)}, {error.cause}", error.remedy, file=rota.file) from None
        one_currency([((), self.currency), *((("staff", name), wage) for name, wage in rota.wages.items())])
        return self.with_worked_rota().model_copy(update={"staff": staff}).with_worked_rota()

    def with_worked_rota(self) -> Self:
        """With today's rota noted as the one behind `observed`, so that a plan cannot be mistaken for it."""
        found = self.observed
        if found is None or found.rota or found.on_duty or self.today() is None:
            return self
        counts = {name: group.on_duty for name, group in self.staff.items() if group.on_duty}
        noted = found.model_copy(update={"rota": dict(self.rota), "on_duty": counts})
        return self.model_copy(update={"observed": noted})

    @property
    def checked_within(self) -> float:
        """The minutes by which stays are compared with records: a target's for everybody, or four hours."""
        return next(filter(None, (target.stay_limit for target in self.target if not target.patients)), 240.0)

    def with_target(self, *, share: float | str | None = None, within: float | str | None = None) -> Self:
        """With the first target's `share`, or its time in minutes or as `4 h`, replaced."""
        time = f"{within} min" if isinstance(within, int | float) else within
        changes = {key: value for key, value in (("share", share), ("within", time)) if value is not None}
        if not changes:
            return self
        first = self.target[0].revised(changes) if self.target else Target.from_data(changes)
        return self.model_copy(update={"target": (first, *self.target[1:])})

    def today(self) -> dict[str, tuple[int, ...]] | None:
        """Today's rota on one cycle for all groups, or `None` if any group lacks one.

        One number for `on_duty` holds whenever the department is open.
        """
        given = {name: group.today for name, group in self.staff.items() if group.today}
        if len(given) < len(self.staff):
            return None
        for name, group in self.staff.items():
            if group.on_duty and len(group.on_duty) == 1:
                given[name] = tuple(group.on_duty[0] * is_open for is_open in self.open_hours())
        cycle = max([self.cycle, *map(len, given.values())])
        return {name: repeated(levels, cycle) for name, levels in given.items()}
