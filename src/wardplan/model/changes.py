"""Changes as people write them: `+10%`, `x2`, `12 min`, `+2`, `+1 16:00-24:00 weekends`.

A change is kept as its text, which is also its label in a report. Each must carry its sign, since a bare
`10%` could mean a tenth more or a tenth as many.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainValidator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import written_as
from wardplan.model.clock import DAY, WEEK, Period, parse_days, parse_period
from wardplan.model.shifts import in_steps
from wardplan.model.units import parse_duration

_NUMBER = r"([0-9]{1,6}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})"
_STAFF = re.compile(r"([-+] ?[0-9]+|0)(?: (?:from |at )?([0-9].*?[0-9]))?(?: (?:on )?([a-z]+))?", re.I)


def parse_factor(text: str) -> float:
    """How many times as much, from `+10%`, `-20%`, `0%` or `x1.5`."""
    if times := re.fullmatch(rf"[x×] ?{_NUMBER}|{_NUMBER} ?[x×]", text):
        return float(times[1] or times[2])
    match = re.fullmatch(rf"([-+]?) ?{_NUMBER} ?%", text)
    if not match:
        raise InputError(f"{quoted(text)} is not a change", "Write +10%, -10% or x1.1.")
    sign, percent = match[1], float(match[2])
    if percent and not sign:
        raise InputError(f"{quoted(text)} does not say up or down", f"Write +{text} or -{text}.")
    if sign == "-" and percent > 100:
        raise InputError(f"{quoted(text)} would leave less than nothing", "Use -100% at most.")
    return (100 - percent if sign == "-" else 100 + percent) / 100


def changed_minutes(text: str, minutes: float) -> float:
    """A mean time after a change: a factor, a new mean (`12 min`), or a difference (`-5 min`)."""
    if re.search(r"%|^[x×]|[x×]$", text):
        return minutes * parse_factor(text)
    amount = parse_duration(text.lstrip("+- "))
    return {"+": minutes + amount, "-": minutes - amount}.get(text[0], amount)


def parse_step(text: str) -> int:
    """How many more, from `+2`, `-1` or `0`."""
    if not re.fullmatch(r"[-+] ?[0-9]{1,6}|0", text):
        raise InputError(f"{quoted(text)} is not a change in number", "Write +2 or -1, with its sign.")
    return int(text.replace(" ", ""))


@dataclass(frozen=True)
class RotaChange:
    """More or fewer people, for a period or else all day, on some days or else on every day."""

    people: int
    period: Period | None
    days: tuple[int, ...]

    @property
    def cycle(self) -> int:
        return WEEK if self.days else DAY


def parse_rota_changes(text: str) -> tuple[RotaChange, ...]:
    """From `+1`, `+1 16:00-24:00`, `-1 08:00-16:00 Sunday`, or several of these joined by `and`."""
    changes = []
    for part in re.split(r",? and |[,;] ?", text):
        if not (match := _STAFF.fullmatch(part)):
            raise InputError(
                f"{quoted(part)} is not a change of staff",
                "Write +1, or '+1 16:00-24:00', or '-1 08:00-16:00 weekends', with the sign.",
            )
        period = in_steps(parse_period(match[2])) if match[2] else None
        changes.append(RotaChange(parse_step(match[1]), period, parse_days(match[3]) if match[3] else ()))
    return tuple(changes)


def _text_for(parse: Callable[[str], object]) -> PlainValidator:
    def checked(value: Any) -> str:
        if isinstance(value, int) and not isinstance(value, bool):
            value = f"{value:+d}"  # Python and JSON drop the sign of +2
        text = " ".join(str(value).replace("−", "-").replace("–", "-").split())
        if len(text) > limits.NAME_LENGTH:
            raise InputError("this change is too long", f"The limit is {limits.NAME_LENGTH} characters.")
        parse(text)
        return text

    return PlainValidator(checked)


Factor = Annotated[str, _text_for(parse_factor), written_as("string", "+10%", "x1.5")]
TimeChange = Annotated[
    str, _text_for(lambda text: changed_minutes(text, 1.0)), written_as("string", "-20%", "12 min", "-5 min")
]
CountChange = Annotated[str, _text_for(parse_step), written_as(["string", "integer"], "+2")]
StaffChange = Annotated[
    str, _text_for(parse_rota_changes), written_as(["string", "integer"], "+1 16:00-24:00", "-1")
]
