"""A ward, or several: who is admitted, how long they stay, and how often they may be refused."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, InputFile, Name, OneOrMore
from wardplan.model.clock import DAY, WEEK, Weekday, day_names, repeated
from wardplan.model.times import Time
from wardplan.model.units import LongMinutes, Share, parse_duration


def _spelt_out(value: Any) -> Any:
    return None if value is None else day_names(value)


Weight = Annotated[float, Field(ge=0, le=1e12)]
BedCount = Annotated[int, Field(ge=1, le=limits.BEDS)]
Reserve = Annotated[int, Field(ge=0, le=limits.BEDS)]


class Stay(Time):
    """A time in a bed, which in long-term care may be years. Written `3 d`, it is exponential."""

    mean: LongMinutes | None = None
    sd: LongMinutes | None = None
    """The standard deviation of the stay itself, not of its logarithm."""
    fixed: LongMinutes | None = None
    low: LongMinutes | None = None
    mode: LongMinutes | None = None
    high: LongMinutes | None = None
    sample: tuple[LongMinutes, ...] | None = Field(None, min_length=1, max_length=limits.SAMPLE_VALUES)
    """Observed stays, each as likely as any other."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, Mapping | Time):
            return value.to_data() if isinstance(value, Time) else value
        parse_duration(value, limits.LONGEST_STAY)
        return {"mean": value}


class Admissions(Frozen):
    """One type of patient."""

    per_day: float = Field(ge=0, le=limits.ADMISSIONS_A_DAY)
    """Patients who ask for a bed, averaged over all seven days, counting those who are refused."""
    stay: Stay
    refuse_at_most: Share
    """The largest share of these patients who may be refused a bed."""
    priority: int | None = Field(None, ge=1)
    """1 is the most urgent, and equals share a reserve. Without it, the most urgent come first."""
    days: Annotated[OneOrMore[Weekday] | None, BeforeValidator(_spelt_out)] = Field(None, min_length=1)
    """The only days on which they come, such as `Mon-Fri`. The week's patients are spread over these."""
    by_weekday: tuple[Weight, ...] | None = None
    """The shape of the week: 7 values from Monday. The volume is still `per_day`."""
    by_hour: tuple[Weight, ...] | None = None
    """The shape of the day: 24 values from midnight. The volume is still `per_day`."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.refuse_at_most < limits.SMALLEST_CHANCE:
            raise InputError(
                "no number of beds can promise that nobody is ever refused",
                f"Use a limit above zero, such as 0.001%; the smallest is {limits.SMALLEST_CHANCE:g}.",
                path=("refuse_at_most",),
            )
        if self.stay.average < 1:
            raise InputError("the mean stay is under a minute", "Check its unit: '3 d'.", path=("stay",))
        if 0 < self.per_day < 1e-6:
            raise InputError("this rate is nearly zero", "Use 0, or at least 0.000001.", path=("per_day",))
        if self.days and self.by_weekday is not None:
            raise InputError("'days' and 'by_weekday' clash", "Keep one of them.", path=("by_weekday",))
        for key, length, start in (("by_weekday", 7, "Monday"), ("by_hour", DAY, "midnight")):
            shape = getattr(self, key)
            if shape is not None and len(shape) != length:
                raise InputError(
                    f"there are {len(shape)} values", f"Give {length} from {start}.", path=(key,)
                )
            if shape is not None and not any(shape):
                raise InputError("every value is zero", "Make at least one above zero.", path=(key,))
        return self

    @property
    def load(self) -> float:
        """The mean number of beds that they would take if none were refused."""
        return self.per_day * self.stay.average / 1440

    @property
    def steady(self) -> bool:
        """Whether they come at one rate all week."""
        return len(set(self.hourly())) == 1

    def hourly(self) -> tuple[float, ...]:
        """Arrivals in each hour of the week, from Monday 00:00."""
        days = self.by_weekday or [float(day in (self.days or range(7))) for day in range(7)]
        hours = repeated(self.by_hour or (1.0,), DAY)
        return tuple(
            7 * self.per_day * (days[hour // DAY] / sum(days)) * (hours[hour % DAY] / sum(hours))
            for hour in range(WEEK)
        )


Patients = Annotated[dict[Name, Admissions], Field(max_length=limits.WARD_PATIENT_TYPES)]
Urgencies = tuple[tuple[str, ...], ...]


def _levels(patients: Mapping[str, Admissions]) -> Urgencies:
    ranks = {name: kind.priority or place for place, (name, kind) in enumerate(patients.items(), 1)}
    return tuple(tuple(name for name in ranks if ranks[name] == rank) for rank in sorted(set(ranks.values())))


def _check_patients(patients: Mapping[str, Admissions]) -> None:
    if not any(kind.per_day for kind in patients.values()):
        raise InputError(
            "this ward has no patients",
            "Under 'patients', add a type such as urgent: {per_day: 12, stay: 2 d, refuse_at_most: 1%}.",
            path=("patients",),
        )
    unranked = [name for name, kind in patients.items() if kind.priority is None]
    if 0 < len(unranked) < len(patients):
        raise InputError(
            f"{quoted(unranked[0])} has no priority, but another type has",
            "Give every type a priority, or none.",
            path=("patients", unranked[0]),
        )
    if len(_levels(patients)) > limits.URGENCY_LEVELS:
        raise InputError(
            f"there are over {limits.URGENCY_LEVELS} levels of urgency",
            "Give similar types the same 'priority'.",
            path=("patients",),
        )


class Member(Frozen):
    """One of several wards."""

    beds: BedCount | None = None
    """The beds that it has today."""
    patients: Patients

    @model_validator(mode="after")
    def _usable(self) -> Self:
        _check_patients(self.patients)
        return self


class Ward(InputFile):
    """A ward that keeps its last beds for its more urgent patients, or several that could share beds."""

    beds: BedCount | None = None
    """The beds that it has today. Without it, the answer is the fewest that meet the limits."""
    reserve: OneOrMore[Reserve] | None = None
    """A reserve to judge: the beds closed to each level of urgency after the first."""
    patients: Patients = Field(default_factory=dict)
    """The types of patient, the most urgent first."""
    wards: dict[Name, Member] = Field(default_factory=dict, max_length=limits.WARDS)
    """In place of `patients`: several wards, to compare apart and pooled."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not self.wards:
            _check_patients(self.patients)
        elif self.patients:
            raise InputError(
                "'patients' and 'wards' clash", "Put each ward's patients under its name.", path=("patients",)
            )
        elif max(self._pooled_ranks().values()) > limits.URGENCY_LEVELS:
            raise InputError(
                f"pooled, there are over {limits.URGENCY_LEVELS} levels of urgency",
                "Use the same names for the same levels in every ward.",
                path=("wards",),
            )
        self._check_size()
        return self

    def _check_size(self) -> None:
        whole, key = self.pooled(), "wards" if self.wards else "patients"
        kinds = whole.patients.values()
        for amount, most, what in (
            (sum(kind.per_day for kind in kinds), limits.ADMISSIONS_A_DAY, "patients a day"),
            (max(sum(kind.load for kind in kinds), whole.beds or 0), limits.BEDS, "beds"),
        ):
            if amount > most:
                raise InputError(
                    f"this comes to {amount:,.0f} {what}",
                    f"The limit is {most:,}; check the units.",
                    path=(key,),
                )

    @property
    def levels(self) -> Urgencies:
        """The types of patient at each level of urgency, the most urgent first."""
        return _levels(self.patients)

    @property
    def steady(self) -> bool:
        """Whether every type comes at one rate all week."""
        return all(kind.steady for kind in self.patients.values())

    @property
    def exponential(self) -> bool:
        """Whether all who come have exponential stays."""
        return all(kind.stay.kind == "exponential" for kind in self.patients.values() if kind.per_day)

    def apart(self) -> dict[str, "Ward"]:
        """Each of several wards on its own."""
        return {
            name: Ward(name=name, beds=ward.beds, patients=ward.patients) for name, ward in self.wards.items()
        }

    def pooled(self) -> "Ward":
        """Several wards as one, with all their beds. Its types are called `ward: type`."""
        if not self.wards:
            return self
        ranks = self._pooled_ranks()
        patients = {
            f"{ward}: {name}": kind.model_copy(update={"priority": ranks[name]})
            for ward, member in self.wards.items()
            for name, kind in member.patients.items()
        }
        counts = [member.beds or 0 for member in self.wards.values()]
        beds = self.beds or (sum(counts) if all(counts) else None)
        return self.model_copy(update={"beds": beds, "patients": patients, "wards": {}})

    def _pooled_ranks(self) -> dict[str, int]:
        """One order of urgency for the names of types, which keeps the order within every ward."""
        order: TopologicalSorter[str] = TopologicalSorter()
        for member in self.wards.values():
            for name in member.patients:
                order.add(name)
            for higher, lower in pairwise(_levels(member.patients)):
                for name, before in product(lower, higher):
                    order.add(name, before)
        try:
            order.prepare()
        except CycleError as error:
            raise InputError(
                f"the wards disagree on whether {quoted(error.args[1][0])} is more urgent than "
                f"{quoted(error.args[1][1])}",
                "List the types in the same order in every ward.",
                path=("wards",),
            ) from None
        ranks: dict[str, int] = {}
        while ready := order.get_ready():
            ranks |= dict.fromkeys(ready, max(ranks.values(), default=0) + 1)
            order.done(*ready)
        return ranks
