"""Ranked goals for a department on fixed shifts, and limits on its total staff."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, PlainValidator, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath, check_known, quoted
from wardplan.model.base import Frozen, Name, OneOrMore, written_as
from wardplan.model.units import Money, PositiveMinutes, Share, as_number, parse_ratio

Aim = Literal["budget_per_day", "mean_wait", "utilisation", "efficiency"]
AIMS: tuple[Aim, ...] = get_args(Aim)
_EXAMPLES = {"budget_per_day": "20000", "mean_wait": "20 min", "utilisation": "75%"}


def _efficiency(value: Any) -> float | str:
    if str(value).strip().lower() in ("highest", "true"):
        return "highest"
    if (number := as_number(value)) is not None and 0 < number <= limits.MONEY:
        return number
    raise InputError(f"{quoted(value)} is not an efficiency", "Write 'highest', or a number above zero.")


Efficiency = Annotated[
    float | str,
    PlainValidator(_efficiency),
    written_as(["string", "number"], "highest"),
]


class Goal(Frozen):
    """One aim. Written `efficiency`, it asks for the highest efficiency that the goals above it allow."""

    budget_per_day: Money | None = None
    """The most to spend on wages in a day."""
    mean_wait: PositiveMinutes | None = None
    """The longest mean wait for each group on each shift."""
    utilisation: Share | None = None
    """The least share of its time that each group is busy on each shift."""
    efficiency: Efficiency | None = None
    """`highest`, or the least output for each 1,000 of wages."""
    staff: OneOrMore[Name] = ()
    """The groups that a budget, wait or utilisation is for. All of them, unless given."""
    overall: bool = False
    """Judge one wait or utilisation for the whole day and all these groups, not each group and shift."""
    rank: int | None = Field(None, ge=1, le=1000)
    """Goals of equal rank are traded by `weight`. Without it, a goal ranks just below the one before."""
    weight: float = Field(1.0, ge=0.001, le=1000)
    """How much this goal counts among those of its rank."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            raise InputError("this is a list, not a goal", "To let goals share a rank, give each 'rank: 2'.")
        if isinstance(value, str):
            check_known(value, AIMS, "a goal")
            value = {value: None}
        if isinstance(value, Mapping):
            for aim, example in _EXAMPLES.items():
                if aim in value and value[aim] is None and not any(map(value.get, AIMS)):
                    raise InputError(f"'{aim}' has no figure", f"Write, for example, '{aim}: {example}'.")
            if value.get("efficiency", 0) is None and all(value.get(aim) is None for aim in AIMS):
                return {**value, "efficiency": "highest"}
        return value

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        given = [aim for aim in AIMS if getattr(self, aim) is not None]
        if not given:
            raise InputError("this goal has no aim", f"Give one of {', '.join(AIMS)}.")
        if len(given) > 1:
            raise InputError(
                f"this goal has both '{given[0]}' and '{given[1]}'",
                "Write each as a goal of its own, with the same 'rank' if they matter equally.",
            )
        if self.utilisation == 0:
            raise InputError("a utilisation of 0% asks for nothing", "Use a share such as 75%.")
        if self.staff and self.aim == "efficiency":
            raise InputError("efficiency is the whole department's", "Remove 'staff'.", path=("staff",))
        return self

    @property
    def aim(self) -> Aim:
        return next(aim for aim in AIMS if getattr(self, aim) is not None)

    @property
    def target(self) -> float | None:
        """The figure asked for, or `None` for the highest efficiency."""
        value = getattr(self, self.aim)
        return None if isinstance(value, str) else value


Goals = Annotated[tuple[Goal, ...], Field(max_length=limits.TARGETS)]


def ranks(goals: Sequence[Goal]) -> tuple[int, ...]:
    """The rank of each goal, renumbered 1, 2, 3 with no gaps."""
    given = [0]
    for goal in goals:
        given.append(goal.rank or given[-1] + 1)
    order = sorted(set(given))
    return tuple(order.index(rank) for rank in given[1:])


def _headcount(value: Any) -> int | str:
    if (number := as_number(value)) is not None and number.is_integer() and 0 <= number <= limits.ON_DUTY:
        return int(number)
    if re.fullmatch(r"today|[0-9.]+ ?% of today", text := str(value).strip().lower()):
        share_of_today(text)
        return text
    raise InputError(
        f"{quoted(value)} is not a total",
        f"Write a whole number up to {limits.ON_DUTY:,}, 'today', or a share such as '110% of today'.",
    )


def share_of_today(bound: str) -> float:
    return 1.0 if bound == "today" else parse_ratio(bound.removesuffix(" of today"))


Headcount = Annotated[
    int | str,
    PlainValidator(_headcount),
    written_as(["string", "integer"], "today"),
]


class Total(Frozen):
    """A limit on the people who work in a day, summed over the shifts of some groups."""

    staff: OneOrMore[Name] = ()
    """The groups to count. All of them, unless given."""
    at_least: Headcount | None = None
    """A number of people, `today`, or a share such as `90% of today`."""
    at_most: Headcount | None = None
    """A number of people, `today`, or a share such as `110% of today`."""

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise InputError("this total has no limit", "Add 'at_least' or 'at_most'.")
        if isinstance(self.at_least, int) and isinstance(self.at_most, int) and self.at_least > self.at_most:
            raise InputError("'at_least' is above 'at_most'", "Change one of them.", path=("at_least",))
        return self


Totals = Annotated[OneOrMore[Total], Field(max_length=limits.STAFF_GROUPS)]


def named_groups(
    goals: Sequence[Goal], totals: Sequence[Total], doctors: Sequence[str] | None
) -> Iterator[tuple[KeyPath, Sequence[str]]]:
    """The staff groups that these settings name, with the keys that lead to them."""
    yield from ((("goals", index, "staff"), goal.staff) for index, goal in enumerate(goals))
    yield from ((("totals", index, "staff"), total.staff) for index, total in enumerate(totals))
    yield ("doctors",), doctors or ()
