"""When each row of a rota starts and how long it lasts."""

import re
from collections.abc import Iterable

from wardplan.errors import InputError, quoted
from wardplan.model.clock import clock_text
from wardplan.model.shifts import STEP
from wardplan.model.units import parse_hours_long

_CLOCK = r"(?:\d{1,2}(?:[:.h]?\d\d(?::\d\d)?)?(?:\s*(?:[ap]\.?m\.?|[ap]\b|h(?:rs)?\b))?|noon|midday|midnight)"
_SPAN = re.compile(
    rf"(?:\D*[\s(:])?({_CLOCK})\s*(?:[-–—]|to|till?|until)\s*({_CLOCK})(?:\s*\(?\+1\)?|\W\D*)?"
)
_DATE = re.compile(r"^\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}[ t]+")
NOT_WORKED = re.compile(
    r"(day )?off|rest( day)?|(annual|study|sick|parental|maternity|unpaid) leave|leave|a/?l|holiday"
    r"|sick(ness)?|absent|cancell?ed|unfilled|vacant|not worked",
    re.IGNORECASE,
)
"""What stands in place of a shift that nobody worked."""
_LONGEST_CELL = 80
_LONGEST_LIKELY = 16 * 60


def _plain(cell: str) -> str:
    return cell[:_LONGEST_CELL].casefold().removeprefix("'").strip()


def is_span(cell: str) -> bool:
    return _SPAN.fullmatch(_plain(cell)) is not None


def has_date(cell: str) -> bool:
    """Whether a time comes after a real date. A spreadsheet's bare times carry one from 1899 or 1904."""
    return bool(_DATE.match(_plain(cell))) and not _plain(cell).startswith(("1899", "190", "1970-01-01"))


def ends_of(span: str) -> tuple[str, str]:
    """The two times in `08:00-16:00` or `Late (1-9pm)`."""
    match = _SPAN.fullmatch(_plain(span))
    if not match:
        raise InputError(f"{quoted(span)} is not a shift", "Write its start and end, as in 08:00-16:00.")
    start, end = match.groups()
    if (half := re.search(r"[ap]", end)) and re.fullmatch(r"[1-9]\d?(?:[:.]\d\d)?", start):
        hour = int(re.split(r"[:.]", start)[0])
        if hour <= 12:  # in `9-5pm` and `1-9pm`, whichever makes the shorter shift
            halves = [f"{start}{half[0]}m", f"{start}{'p' if half[0] == 'a' else 'a'}m"]
            start = min(halves, key=lambda text: (minute_of_day(end) - minute_of_day(text)) % 1440 or 1440)
    return start, end


def minute_of_day(cell: str) -> float:
    """From `08:00`, `8`, `8am`, `0800`, `8.30`, a date with a time, or a spreadsheet's part of a day."""
    text = _DATE.sub("", _plain(cell))
    text = {"noon": "12pm", "midday": "12pm", "midnight": "0"}.get(
        re.sub(r"^12 ?(?=[nm][oi])", "", text), text
    )
    if re.fullmatch(r"0[.,](5|\d{3,}|75|25)", text):
        return round(float(text.replace(",", ".")) * 1440)
    if re.fullmatch(r"\d\d?[.,](5|75)", text):
        return _checked(float(text.replace(",", ".")) * 60, cell)
    match = re.fullmatch(
        r"(\d{1,2}?)(?:[:.h]?([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?|\.0)?\s*(?:([ap])\.?(?:m\.?)?|h(?:rs)?)?",
        text,
    )
    if not match:
        return _checked(-1, cell)
    hour = int(match[1])
    if match[4] and hour <= 12:
        hour = hour % 12 + 12 * (match[4] == "p")
    elif match[4] == "a":
        return _checked(-1, cell)
    return _checked(hour * 60 + int(match[2] or 0) + int(match[3] or 0) / 60, cell)


def _checked(minute: float, cell: str) -> float:
    if not 0 <= minute <= 1440:
        raise InputError(f"{quoted(cell)} is not a clock time", "Write it as 08:00, 0800 or 8am.")
    return minute


def minutes_long(cell: str) -> float:
    """From `12.5`, `12,5`, `12:30` or `12 h 30 min`."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", _plain(cell))
    minutes = (minute_of_day(text) or 1440) if ":" in text else parse_hours_long(text)
    if not STEP <= minutes <= 1440:
        raise InputError(f"a shift cannot last {quoted(cell)}", "Give its hours, up to 24, such as 12.5.")
    return minutes


def uses_24_hours(cells: Iterable[str]) -> bool:
    """Whether some time shows that the table does not leave out am and pm."""
    return any(
        re.search(r"(?<![\d:.])(0\d|1[3-9]|2[0-4])(\d\d)?(?!\d)", _DATE.sub("", cell)) for cell in cells
    )


def check_not_12_hours(start: str, end: str) -> None:
    """Refuse `9-5`, which on the 24-hour clock would last 20 hours."""
    if re.search("[a-z]", start + end, re.IGNORECASE):
        return
    first, last = minute_of_day(start), minute_of_day(end)
    length = (last - first) % 1440 or 1440
    if length > _LONGEST_LIKELY and 0 < last < 13 * 60:
        raise InputError(
            f"{start} to {end} may end at {clock_text(last + 720)}, or last {length / 60:g} hours",
            "Use the 24-hour clock, as in 09:00-17:00, or add am and pm.",
        )
