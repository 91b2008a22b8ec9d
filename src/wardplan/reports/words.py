"""Numbers as words, the same in every report."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

from wardplan.model.base import InputFile
from wardplan.model.clock import DAY
from wardplan.model.money import Currency
from wardplan.model.shifts import Shift
from wardplan.model.times import Time
from wardplan.reports.document import Cell, Format
from wardplan.simulation.estimate import Estimate

_LONG_SHIFT = 14 * 60
_CURRENCY: ContextVar[Currency | None] = ContextVar("currency", default=None)


def count(value: float) -> str:
    return f"{round(value):,}" if math.isfinite(value) else cell(value)


def number(value: float) -> str:
    """Three significant figures, or the nearest whole number if that says more."""
    return count(value) if abs(value) >= 99.95 else f"{value + 0.0:.3g}"


def hours(value: float, noun: str = "") -> str:
    """Hours of work, with the halves and quarters that shifts have: `437.5 staff hours`."""
    return f"{round(value, 2):,.10g} {noun}{'s' * bool(noun and value != 1)}".strip()


def change(value: float) -> str:
    """A difference with its sign, and few decimal places."""
    size = abs(value)
    text = count(size) if size >= 99.95 else f"{round(size, 1 if size >= 1 else 2) or float(f'{size:.1g}'):g}"
    return "0" if size < 1e-9 else f"{'+' if value > 0 else '-'}{text}"


@contextmanager
def amounts_in(currency: Currency | None) -> Iterator[None]:
    """Within this, `money` writes the currency beside each amount. Every document is made within it."""
    token = _CURRENCY.set(currency)
    try:
        yield
    finally:
        _CURRENCY.reset(token)


def money(value: float, *, exact: bool = False) -> str:
    """An amount, to the nearest whole from 100 up unless it is to be `exact`, as a wage is."""
    whole = value == round(value) or (abs(value) >= 100 and not exact)
    text, currency = count(value) if whole else f"{value:,.2f}", _CURRENCY.get()
    return currency.beside(text) if currency else text


def money_label(label: str) -> str:
    """The heading of a column or axis of amounts, whose cells stay bare numbers."""
    currency = _CURRENCY.get()
    return f"{label} ({currency.sign})" if currency else label


def share(value: float) -> str:
    """A percentage, finer near the ends, which never rounds to 0% or 100% unless it is so."""
    edge = min(abs(value), abs(1 - value))
    if 0 < edge < 0.00005:
        return "over 99.99%" if 0.5 < value < 1 else "under 0.01%" if 0 < value < 1 else f"{value:.0%}"
    return f"{value * 100:.{2 if edge < 0.1 else 1}f}".rstrip("0").rstrip(".") + "%"


def chance(value: float) -> str:
    """A chance, however small."""
    if value >= 0.001 or value == 0:
        return share(value)
    if value >= 1e-8:
        return f"{value * 100:.{2 - math.floor(math.log10(value * 100))}f}".rstrip("0") + "%"
    return f"{value:.2g}"


def minutes(value: float) -> str:
    """A duration in the unit that suits it."""
    if 0 < abs(value) < 1:
        return f"{round(value * 60, 1) + 0.0:g} s"
    if not math.isfinite(value):
        return cell(value)
    if abs(value) >= 2880:
        return f"{number(value / 1440)} days"
    if abs(value) >= 600 or (value and value % 60 == 0):
        return f"{number(value / 60)} h"
    return f"{number(value)} min"


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def period(first: date, last: date) -> str:
    """`1 Mar to 30 May 2019`."""
    start = day(first) if first.year != last.year else f"{first.day} {first:%b}"
    return f"{start} to " * (first != last) + day(last)


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves a name such as ECG as it is."""
    return text[:1].upper() + text[1:]


def patient_type(name: str) -> str:
    """A bare number, as an acuity is, would run into the figures beside it."""
    return f"type {name}" if name.isdigit() else name


def plural(amount: float, noun: str, many: str = "") -> str:
    """`1 bed`, `1,200 beds`."""
    return f"{count(amount)} {noun if round(amount) == 1 else many or noun + 's'}"


def joined(items: Iterable[str], word: str = "and") -> str:
    """`a, b and c`."""
    *rest, last = list(items) or [""]
    return f"{', '.join(rest)} {word} {last}" if rest else last


def shortened(items: Sequence[str], most: int) -> list[str]:
    """The first `most` items, and then how many more there are."""
    return [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)


def cycle(hours: int) -> str:
    """What a plan that repeats after so many hours is for."""
    return "day" if hours == DAY else "week"


_WORDS: dict[Format, Callable[[float], str]] = {
    "text": number,
    "count": count,
    "number": number,
    "hours": hours,
    "share": share,
    "chance": chance,
    "minutes": minutes,
    "money": money,
    "change": change,
}


def interval(value: Estimate, kind: Format) -> str:
    """The ends of an estimate's interval, or nothing if it has no width."""
    return "" if value.low == value.high else f"{cell(value.low, kind)} to {cell(value.high, kind)}"


def cell(value: Cell, kind: Format = "text") -> str:
    """Any cell as text. An estimate is followed by its interval in brackets."""
    if isinstance(value, Estimate):
        ends = interval(value, kind)
        return cell(value.estimate, kind) + (f" ({ends})" if ends else "")
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or math.isnan(value):
        return "-"
    return "unlimited" if math.isinf(value) else _WORDS[kind](value)


def time(value: Time) -> str:
    """A time with its shape, for a list of assumptions."""
    given = [minutes(parameter) for parameter in value.parameters[:3]]
    match value.kind:
        case "fixed":
            return f"exactly {given[0]}"
        case "exponential":
            return f"exponential, mean {given[0]}"
        case "triangular":
            return f"{given[0]} to {given[2]}, most often {given[1]}"
        case "sample":
            return (
                f"drawn from {plural(len(value.parameters), 'observed time')}, mean {minutes(value.average)}"
            )
        case "normal":
            return (
                f"normal and never negative, mean {minutes(value.average)}, sd {minutes(value.variance**0.5)}"
            )
        case shape:
            return f"{shape}, mean {given[0]}, sd {given[1]}"


def assumed(problem: InputFile) -> list[str]:
    """Warnings for whatever the file marks as a guess, and for values that are not quite as they look."""
    guesses = [f"Assumed, not measured: {item.rstrip('.')}." for item in problem.assumed]
    return [*guesses, *dict.fromkeys(_surprises(problem))]


def _surprises(problem: InputFile) -> Iterator[str]:
    for path, _, value in problem.given():
        if isinstance(value, Time) and value.kind == "normal" and value.average > 1.02 * (value.mean or 0):
            yield (
                f"A normal time cannot go below zero, so a mean of {minutes(value.mean or 0)} with an sd of "
                f"{minutes(value.sd or 0)} comes out at {minutes(value.average)}. To keep the mean, remove "
                "'shape: normal'."
            )
        for item in value if path[-1] in ("fixed", "shifts") and isinstance(value, tuple) else ():
            shift = item.period if isinstance(item, Shift) else item
            if _LONG_SHIFT < shift.length < 1440 and (shorter := shift.on_twelve_hours()):
                yield (
                    f"The shift {shift} lasts {minutes(shift.length)}. If it ends in the afternoon or "
                    f'evening, write "{shorter}".'
                )
