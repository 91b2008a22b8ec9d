"""Durations, shares and amounts as people write them. Inside, times are minutes and shares are fractions."""

import math
import re
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.model.base import written_as
from wardplan.model.money import money_data, parse_money

_SPELLINGS = {
    1: "s sec secs second seconds",
    60: "min mins minute minutes m",
    3600: "h hr hrs hour hours",
    86400: "d day days",
    604800: "w wk wks week weeks",
    2629800: "month months",
    31557600: "y yr yrs year years",
}
_SECONDS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}
_NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_PART = re.compile(rf"({_NUMBER})\s*([a-z]+)\s*")
_LONGEST = 80


def _plain(value: object) -> str:
    text = str(value).strip().lower()
    if len(text) > _LONGEST:
        raise InputError(f"{quoted(value)} is too long to be a quantity", "Write one number with its unit.")
    if re.search(r"[0-9],[0-9]", text):
        raise InputError(f"{quoted(value)} has a comma in its number", "Use a point for decimals, as in 1.5.")
    return text


def as_number(value: object) -> float | None:
    """For a key that takes a number or words. A file gives every value as text, so `"8"` is a number too."""
    text = str(value).strip().lower()
    return float(text) if re.fullmatch(_NUMBER, text) else None


def parse_duration(value: object, longest: float = limits.MINUTES) -> float:
    """Minutes, from `90 s`, `1.5 h`, `1 h 30 min` or a `timedelta`."""
    text = _plain(f"{value.total_seconds()} s" if isinstance(value, timedelta) else value)
    if re.fullmatch(_NUMBER, text):
        raise InputError(f"{quoted(value)} has no unit", f"Write '{text} min', or use s, h or d.")
    parts = list(_PART.finditer(text))
    if not parts or "".join(part[0] for part in parts) != text:
        raise InputError(f"{quoted(value)} is not a duration", "Write a number and a unit, such as '10 min'.")
    seconds, previous = Decimal(0), math.inf
    for number, unit in (part.groups() for part in parts):
        if unit not in _SECONDS:
            raise InputError(f"{quoted(unit)} is not a unit of time", suggest(unit, ["s", "min", "h", "d"]))
        if Decimal(number) < 0:
            raise InputError(f"{quoted(value)} is negative", "A duration is zero or more.")
        if _SECONDS[unit] >= previous:  # such as a range, `10 min 20 min`
            raise InputError(f"{quoted(value)} is not one duration", "Write '10 min' or '1 h 30 min'.")
        seconds, previous = seconds + Decimal(number) * _SECONDS[unit], _SECONDS[unit]
    if seconds > longest * 60:
        raise InputError(f"{quoted(value)} is too long", f"The limit is {longest // 1440:,} days.")
    return float(seconds / 60)


def parse_hours_long(value: object) -> float:
    """Minutes, from hours as a rota or a contract gives them: `12.5`, `12:30` or `12 h 30 min`."""
    text = re.sub(r"^([0-9]{1,3}):([0-5][0-9])(:00)?$", r"\1 h \2 min", str(value).strip())
    if (bare := as_number(text) is not None) or _PART.match(_plain(text)):
        return parse_duration(f"{text} h" if bare else text)
    raise InputError(f"{quoted(value)} is not a number of hours", "Write it as 8, 12.5 or 12:30.")


def duration_text(minutes: float) -> str:
    """The shortest of a few forms that reads back as exactly these minutes."""
    if float(text := f"{minutes:.15g}") == minutes:
        return f"{text} min"
    seconds = f"{minutes * 60:.15g}"
    return f"{seconds} s" if float(Decimal(seconds) / 60) == minutes else f"{float(minutes)!r} min"


def parse_ratio(value: object) -> float:
    """A fraction of zero or more, from `150%` or `1.5`."""
    match = re.fullmatch(rf"({_NUMBER})\s*(%?)", _plain(value))
    if not match:
        raise InputError(f"{quoted(value)} is not a share", "Write it as 57% or as 0.57.")
    ratio = Decimal(match[1]) / (100 if match[2] else 1)
    if not 0 <= ratio <= 1_000_000:
        raise InputError(f"{quoted(value)} is out of range", "Write it as 57% or as 0.57.")
    return abs(float(ratio))


def parse_share(value: object) -> float:
    """A fraction from 0 to 1, from `57%` or `0.57`."""
    share = parse_ratio(value)
    if share > 1:
        hint = "Use 0% to 100%." if "%" in str(value) or share > 100 else f"Did you mean {share:g}%?"
        raise InputError(f"{quoted(value)} is more than 100%", hint)
    return share


def _lasts(minutes: float) -> float:
    if minutes < 1 / 6000:
        raise InputError("this duration is zero, or nearly so", "Use at least 0.01 s.")
    return minutes


Minutes = Annotated[
    float,
    BeforeValidator(lambda value: parse_duration(value)),
    PlainSerializer(lambda minutes: duration_text(minutes)),
    written_as("string", "10 min"),
]
LongMinutes = Annotated[
    float,
    BeforeValidator(lambda value: parse_duration(value, limits.LONGEST_STAY)),
    PlainSerializer(lambda minutes: duration_text(minutes)),
    written_as("string", "3 d"),
]
PositiveMinutes = Annotated[Minutes, AfterValidator(_lasts)]
Share = Annotated[float, BeforeValidator(parse_share), written_as(["string", "number"], "57%")]
Ratio = Annotated[float, BeforeValidator(parse_ratio), written_as(["string", "number"], "30%")]
Money = Annotated[
    float,
    PlainValidator(parse_money),
    PlainSerializer(lambda amount: money_data(amount)),
    written_as(["number", "string"], "£45.50"),
]
