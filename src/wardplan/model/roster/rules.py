"""Rules of working time, and the presets that they may start from."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, model_validator

from wardplan import limits
from wardplan.errors import InputError, check_known, quoted
from wardplan.model.base import Frozen, OneOrMore, written_as
from wardplan.model.clock import WEEK
from wardplan.model.units import Minutes, parse_hours_long

LONG_SHIFT = 600
"""A shift of more minutes than this is a long one."""

Preset = Literal["UK working time", "England resident doctors", "ACGME emergency medicine"]
PRESETS: tuple[Preset, ...] = get_args(Preset)

_PRESETS: dict[Preset, dict[str, Any]] = {
    "UK working time": {
        "average_hours": 48,
        "rest": "11 h",
        "longest_shift": "13 h",
        "weekly_rest": "24 h",
        "days_in_a_row": 6,
    },
    "England resident doctors": {
        "average_hours": 48,
        "hours_in_7_days": 72,
        "rest": "11 h",
        "longest_shift": "13 h",
        "days_in_a_row": 7,
        "long_shifts_in_a_row": 4,
        "rest_after_longest_run": "48 h",
        "nights_in_a_row": 4,
        "rest_after_nights": "46 h",
        "weekends": "1 in 2",
    },
    "ACGME emergency medicine": {
        "hours_in_7_days": 60,
        "longest_shift": "12 h",
        "rest_as_long_as_shift": True,
        "weekly_rest": "24 h",
        "days_in_a_row": 6,
    },
}


@dataclass(frozen=True)
class Weekends:
    """At most `most` weekends worked in any `among` running, or else in the whole roster."""

    most: int
    among: int | None = None

    def __str__(self) -> str:
        return f"{self.most} in {self.among}" if self.among else str(self.most)


def parse_weekends(value: object) -> Weekends:
    match = re.fullmatch(r"([0-9]{1,3})(?:\s*(?:in|of|/|:)\s*([0-9]{1,3}))?", str(value).strip().casefold())
    if not match:
        raise InputError(
            f"{quoted(value)} is not a limit on weekends",
            "Write '1 in 2', or the most in the whole roster, such as 4.",
        )
    most, among = int(match[1]), int(match[2]) if match[2] else None
    if among is not None and not max(most, 1) <= among <= limits.ROSTER_WEEKENDS_RUNNING:
        raise InputError(
            f"{quoted(value)} is out of range",
            f"Write the smaller number first, and use up to {limits.ROSTER_WEEKENDS_RUNNING} for the second.",
        )
    return Weekends(most, among)


def parse_weekly_hours(value: object) -> float:
    """Hours, from `37.5`, `37:30` or `37 h 30 min`."""
    hours = parse_hours_long(value) / 60
    if hours > WEEK:
        raise InputError(f"a week cannot hold {quoted(value)}", "Give the hours in one week, such as 40.")
    return hours


def _preset(value: object) -> object:
    spelt = {name.casefold(): name for name in PRESETS}.get(" ".join(str(value).casefold().split()), value)
    check_known(spelt, PRESETS, "a preset")
    return spelt


WeeklyHours = Annotated[float, BeforeValidator(parse_weekly_hours), written_as(["number", "string"], "48")]
Run = Annotated[int, Field(ge=1, le=limits.ROSTER_RUN)]
WeekendLimit = Annotated[
    Weekends,
    PlainValidator(parse_weekends),
    PlainSerializer(lambda limit: str(limit)),
    written_as(["string", "number"], "1 in 2"),
]
_LONGEST_RESTS = {"rest": 48, "rest_after_nights": 168, "rest_after_longest_run": 168, "weekly_rest": 96}


class Rules(Frozen):
    """What no roster may break. Each key replaces the preset's."""

    preset: Annotated[Preset, BeforeValidator(_preset)] | None = None
    """A starting point, not legal advice."""
    rest: Minutes | None = None
    """The least time between two shifts."""
    rest_as_long_as_shift: bool | None = None
    """Whether the rest after a shift must also last as long as that shift did."""
    weekly_rest: Minutes | None = None
    """An unbroken rest that any seven dates running must hold."""
    longest_shift: Minutes | None = None
    """Nobody is given a longer shift."""
    average_hours: WeeklyHours | None = None
    """The most hours a week, on average over the roster, whatever a person's contract."""
    hours_in_7_days: WeeklyHours | None = None
    """The most hours in any 168."""
    days_in_a_row: Run | None = None
    """The most days running on which a shift starts."""
    long_shifts_in_a_row: Run | None = None
    """The most shifts running of over 10 hours."""
    rest_after_longest_run: Minutes | None = None
    """The rest after as many days, or long shifts, in a row as are allowed."""
    nights_in_a_row: Run | None = None
    """The most nights running. A night has three hours or more between 23:00 and 06:00."""
    rest_after_nights: Minutes | None = None
    """The rest after the last of any run of nights, even of one."""
    weekends: WeekendLimit | None = None
    """The most weekends with any work: '1 in 2' running, or a number for the whole roster."""
    shortest_run: Run | None = None
    """The fewest days on in a row, except at the roster's two ends."""
    shortest_break: Run | None = None
    """The fewest days off in a row, except at the roster's two ends."""
    without: OneOrMore[str] = ()
    """Rules of the preset to leave out."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        for key, hours in _LONGEST_RESTS.items():
            if (getattr(self, key) or 0) > 60 * hours:
                raise InputError("this rest is too long", f"Use up to {hours} h.", path=(key,))
        for key in ("average_hours", "hours_in_7_days", "longest_shift"):
            if getattr(self, key) == 0:
                raise InputError(
                    "a limit of nothing would let nobody work",
                    f"To drop a preset's rule, write 'without: {key}'.",
                    path=(key,),
                )
        for key in self.without:
            check_known(key, _PRESETS[self.preset] if self.preset else (), "a rule of the preset", "without")
            if getattr(self, key) is not None:
                raise InputError(f"{quoted(key)} is both given and left out", "Keep one.", path=("without",))
        return self

    def applied(self) -> "Rules":
        """The preset's rules with the file's laid over them."""
        if self.preset is None:
            return self
        preset = Rules.from_data(_PRESETS[self.preset])
        kept = [
            key for key in _PRESETS[self.preset] if getattr(self, key) is None and key not in self.without
        ]
        return self.model_copy(update={key: getattr(preset, key) for key in kept} | {"without": ()})
