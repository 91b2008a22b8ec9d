"""One doctor's session of booked appointments, and the waiting list for such sessions."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, InputFile, Name, OneOrMore, written_as
from wardplan.model.clock import ClockPeriod, Weekday, clock_text, parse_clock
from wardplan.model.times import Interruptions, Time
from wardplan.model.units import Minutes, Money, PositiveMinutes, Share, as_number

TimeUnit = Literal["s", "min", "h"]
ClockTime = Annotated[
    int,
    BeforeValidator(parse_clock),
    PlainSerializer(lambda minutes: clock_text(minutes)),
    written_as("string", "08:30"),
]


class Consultation(Time):
    """The time with one patient, without interruptions: any time, or a column of an export."""

    file: str | None = None
    """An export with a row for each consultation, relative to this file."""
    column: Name | None = None
    """The export's column of consultation times."""
    unit: TimeUnit | None = None
    """The unit of that column, where it holds bare numbers."""
    sheet: Name | None = None
    """The sheet of a workbook."""
    where: dict[Name, Name] = Field(default_factory=dict)
    """Use only the rows with these values in these columns."""
    warnings: tuple[str, ...] = ()
    """What was left out of the export. It is filled in when the export is read."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        return value.to_data() if isinstance(value, Time) else super()._expand(value)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [key for key in Time.model_fields if getattr(self, key) is not None]
        if self.file is None:
            if not given and self.column:
                raise InputError("'file' is missing", "Name the export that has this column.")
            return super()._one_form()  # type: ignore[operator]
        if clash := [key for key in given if key != "sample"]:
            raise InputError(f"'file' and '{clash[0]}' clash", "Keep one of them.", path=(clash[0],))
        if self.column is None:
            raise InputError("'column' is missing", "Name the export's column of consultation times.")
        return self


class Punctuality(Frozen):
    """When patients come, against their appointment. The difference is normal."""

    early: Minutes = 0.0
    """How early they are on average."""
    late: Minutes = 0.0
    """How late they are on average."""
    sd: Minutes = 0.0

    @property
    def on_time(self) -> bool:
        return not (self.early or self.late or self.sd)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.early and self.late:
            raise InputError(
                "'early' and 'late' clash",
                "Give the average as one of them, and the spread as 'sd'.",
                path=("late",),
            )
        return self


class Costs(Frozen):
    """What an hour costs. Only the ratios affect the appointment times."""

    waiting: Money
    """An hour of one patient's waiting."""
    idle: Money
    """An hour in which the doctor waits for a patient."""
    overtime: Money
    """An hour past the end of the session."""

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not (self.waiting or self.idle or self.overtime):
            raise InputError("every cost is zero, so no list is better than another", "Give one a value.")
        return self


class ListTarget(Frozen):
    """A share of patients whose appointment is within a time of their referral."""

    within: Minutes
    share: Share

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.within < 1440:
            raise InputError("nobody is seen on the day of referral", "Use at least '1 d'.", path=("within",))
        if not 0 < self.share <= 0.999:
            raise InputError(
                "this share cannot be planned for", "Use more than 0% and at most 99.9%.", path=("share",)
            )
        return self


class WaitingList(Frozen):
    """Referrals, and the sessions that see them. Every session is like the one in this file."""

    referrals_per_week: float = Field(ge=0.1, le=limits.REFERRALS_A_WEEK)
    sessions: OneOrMore[Weekday] = Field((), max_length=limits.SESSIONS_A_WEEK)
    """The day of each of today's sessions. Name a day twice for two sessions."""
    sessions_per_week: int | None = Field(None, ge=1, le=limits.SESSIONS_A_WEEK)
    """In place of `sessions`: so many, spread over Monday to Friday."""
    rebooked: Share = 0.0
    """The share of no-shows who are given another appointment."""
    target: ListTarget | None = None

    @classmethod
    def _expand(cls, value: Any) -> Any:
        count = as_number(value.get("sessions")) if isinstance(value, Mapping) else None
        if count is None or "sessions_per_week" in value:
            return value
        if count not in range(limits.SESSIONS_A_WEEK + 1):
            raise InputError(
                f"a week cannot have {count:,g} sessions",
                f"Use a whole number up to {limits.SESSIONS_A_WEEK:,}, or list their days.",
                path=("sessions",),
            )
        return {**value, "sessions": (), "sessions_per_week": int(count) or None}

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.sessions and self.sessions_per_week:
            raise InputError(
                "'sessions' and 'sessions_per_week' clash", "Keep one of them.", path=("sessions_per_week",)
            )
        if not (self.sessions or self.sessions_per_week or self.target):
            raise InputError(
                "there are no sessions and no target",
                "Add 'sessions: [Monday, Thursday]', or 'target: {within: 14 d, share: 90%}'.",
            )
        return self


class Clinic(InputFile):
    """One doctor's session of booked appointments."""

    session: ClockPeriod
    """Its start and end. Work past the end is overtime."""
    patients: int = Field(ge=1, le=limits.APPOINTMENTS)
    """The appointments in a session."""
    consultation: Consultation
    no_show: Share = 0.0
    """The chance that a patient does not come."""
    punctuality: Punctuality = Punctuality()
    late_start: Time | None = None
    """How late the doctor begins."""
    interruptions: Interruptions | None = None
    cost_per_hour: Costs | None = None
    appointments: tuple[ClockTime, ...] = ()
    """Today's appointment times, to compare with."""
    grid: PositiveMinutes = 5.0
    """Appointments are recommended at multiples of this from the start."""
    overtime_chance: Share = 0.2
    """The accepted chance of running over, which sets the most patients that a session can take."""
    waiting_list: WaitingList | None = None

    def named_files(self) -> tuple[str, ...]:
        return () if self.consultation.file is None else (self.consultation.file,)

    @property
    def rates(self) -> Costs:
        return self.cost_per_hour or Costs(waiting=20, idle=120, overtime=200)

    @property
    def interruptions_each(self) -> float:
        """How many interruptions a consultation meets, on average."""
        calls = self.interruptions
        return (
            self.consultation.average * (calls.stretch if calls.nested else 1) / calls.every if calls else 0.0
        )

    @property
    def booked(self) -> tuple[int, ...]:
        """Today's appointments, in order, as minutes from the start."""
        return tuple(sorted((time - self.session.start) % 1440 for time in self.appointments))

    @model_validator(mode="after")
    def _makes_a_session(self) -> Self:
        if (shorter := self.session.on_twelve_hours()) is not None:
            raise InputError(
                f"this session runs past midnight, for {self.session.length / 60:.3g} hours",
                f'Use the 24-hour clock: if it ends in the afternoon or evening, write "{shorter}".',
                path=("session",),
            )
        if self.session.length > 16 * 60:
            raise InputError(
                f"this session lasts {self.session.length / 60:.3g} hours",
                'The limit is 16. Use the 24-hour clock, as in "09:00-13:00".',
                path=("session",),
            )
        if self.no_show > 0.95:
            raise InputError("hardly anyone would come", "Use at most 95%.", path=("no_show",))
        if not 0.01 <= self.overtime_chance <= 0.75:
            raise InputError("this chance cannot be planned for", "Use 1% to 75%.", path=("overtime_chance",))
        if self.grid not in range(1, 61):
            raise InputError("this grid cannot be used", "Use whole minutes, from 1 to 60.", path=("grid",))
        for key, minutes in self.punctuality:
            if minutes >= self.session.length:
                raise InputError(
                    "this is as long as the whole session", "Check the unit.", path=("punctuality", key)
                )
        self._check_appointments()
        if self.consultation.parameters:  # there are none until an export has been read
            self._check_lengths()
        return self

    def _check_appointments(self) -> None:
        if self.appointments and len(self.appointments) != self.patients:
            raise InputError(
                f"there are {len(self.appointments)} times for {self.patients} patients",
                "Give one for each patient, and repeat a time that is booked twice.",
                path=("appointments",),
            )
        for place, time in enumerate(self.appointments):
            if (time - self.session.start) % 1440 > self.session.length:
                raise InputError(
                    f"{quoted(clock_text(time))} is outside the session",
                    f"Use a time in {self.session}.",
                    path=("appointments", place),
                )

    def _check_lengths(self) -> None:
        mean = self.consultation.average
        if not 0.1 <= mean <= self.session.length:
            raise InputError(
                f"a consultation takes {mean:,.4g} min on average, in a session of {self.session.length} min",
                "Check its unit: it must take at least 6 s, and no longer than the session.",
                path=("consultation",),
            )
        if self.late_start and self.late_start.average >= self.session.length:
            raise InputError(
                "the doctor would start after the session ends", "Check the unit.", path=("late_start",)
            )
        if calls := self.interruptions:
            count = self.patients * self.interruptions_each
            if count > limits.INTERRUPTIONS_IN_A_SESSION:
                raise InputError(
                    f"this makes {count:,.0f} interruptions in a session, at a load of {calls.load:.1%}",
                    f"The limit is {limits.INTERRUPTIONS_IN_A_SESSION:,}; check 'every' and 'time'.",
                    path=("interruptions",),
                )
