"""The flags for reading tables and exports, so that each means the same on every command."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wardplan.cli.session import Session, flag_for
from wardplan.errors import InputError

if TYPE_CHECKING:
    from wardplan.model.department import Department
    from wardplan.model.reading import Reading

Command = Callable[..., None]

_FLAGS = {
    "sheet": ("NAME", "The sheet of a workbook."),
    "encoding": ("NAME", "If the text is not UTF-8, UTF-16 or Windows-1252."),
    "timezone": ("ZONE", "The hospital's zone, such as Europe/London; else times are as written."),
    "dates": ("ORDER", "How to read 03/04/2024: day-first or month-first."),
    "clock": ("24", "The times are on a 24-hour clock, though none is in the afternoon."),
    "arrived": ("COL", "Arrival times; DATE+TIME for two columns. Any column is guessed unless given."),
    "left": ("COL", "Departure times."),
    "stay": ("COL", "Lengths of stay, where there are no departure times."),
    "stay_unit": ("UNIT", "The unit of those: s, min, h or d."),
    "count": ("COL", "Arrivals in each row, where a row is an hour and not a visit."),
    "over_days": ("N", "The days that the figures add up over, in a table of hours with no dates."),
    "type": ("COL", "Types of patient; 'none' treats all alike."),
    "triaged": ("COL", "When triage began: a time, or minutes since arrival."),
    "seen": ("COL", "When a clinician first saw the patient."),
    "decided": ("COL", "When it was decided to admit, or treatment ended."),
    "outcome": ("COL", "Who was admitted, and who left before being seen."),
    "admitted": ("CODES", "The outcomes that mean admitted, such as 2,3."),
    "unseen": ("CODES", "The outcomes that mean left before being seen."),
    "case": ("COL", "The visit, where each has several rows."),
    "task": ("COL", "In an event log, the task."),
    "start": ("COL", "In an event log, the start of a task."),
    "end": ("COL", "In an event log, the end of a task."),
    "staff": ("COL", "In an event log, the staff group."),
    "where": ("COL=VALUE", "Keep only these rows; COL!=VALUE drops them. May be repeated."),
    "from": ("DAY", "The first day: 2024-12-01, or '1 Dec' in every year."),
    "to": ("DAY", "The last day."),
    "for": ("PERIOD", "Plan for next (13 weeks), '2027-02-01 to 2027-04-25', or records (their mean)."),
    "growth": ("SHARE", "Scale the arrivals by this change, such as 5%."),
    "per_year": ("N", "Arrivals a year, where the export gives only the shape."),
}
_RARE = {"stay", "stay_unit", "case", "task", "start", "end", "staff", "encoding", "per_year"}
_RARE |= {"triaged", "seen", "decided", "outcome", "admitted", "unseen", "clock", "over_days"}


def _option(key: str, *, hidden: bool = False) -> Any:
    metavar, text = _FLAGS[key]
    return Option(flag_for(key), metavar=metavar, help=text, hidden=hidden)


Sheet = Annotated[str | None, _option("sheet")]
Encoding = Annotated[str | None, _option("encoding")]
Arrivals = Annotated[
    Path | None,
    Option(
        "--arrivals",
        metavar="EXPORT",
        help="Take the arrivals from an export. Every reading flag of 'wardplan fit' applies.",
    ),
]


def _reading(given: dict[str, Any]) -> Reading | None:
    if not (given := {key: value for key, value in given.items() if value not in (None, [])}):
        return None
    from wardplan.model.reading import Reading

    try:
        return Reading.from_data(given)
    except InputError as error:
        raise InputError(error.cause, error.remedy, place=flag_for(str(error.path[0]))) from None


def reading_flags(*, all_shown: bool = False) -> Callable[[Command], Command]:
    """Give a command every reading flag, gathered into its parameter `reading: Any = None`.

    That is then a `Reading`, or `None` if no such flag was given.
    """

    def extend(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            reading = _reading({key: arguments.pop(f"reading_{key}") for key in _FLAGS})
            try:
                command(**arguments, reading=reading)
            except InputError as error:
                if error.path == ("for",):  # only the records tell whether a period is within reach
                    raise InputError(error.cause, error.remedy, place="--for") from None
                raise

        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own]
        at, flags = [parameter.name for parameter in own].index("reading"), []
        for key in _FLAGS:
            kind: Any = (list[str] if key == "where" else str) | None
            typed = Annotated[kind, _option(key, hidden=key in _RARE and not all_shown)]
            flags.append(
                inspect.Parameter(
                    f"reading_{key}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=typed
                )
            )
        parameters[at : at + 1] = flags
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return extend


def use_arrivals(
    session: Session,
    department: Department,
    export: Path | None,
    reading: Reading | None,
    every: int | None = 60,
    *,
    ahead: bool = True,
) -> Department:
    """The department, with the arrivals of `--arrivals` and `--for`. See `with_arrivals`.

    Without `ahead`, nothing is forecast unless `--for` asks.
    """
    if export is None:
        if reading is None:
            return department
        if other := next((key for key in reading.to_data() if key not in ("for", "growth")), None):
            flag = flag_for(other)
            raise InputError(f"{flag} is about an export, but none is given", "Add --arrivals EXPORT.")
        if reading.period:
            from wardplan.files.periods import with_period

            department = with_period(department, reading.period)
        return department.with_demand(1 + reading.growth) if reading.growth else department
    from wardplan.files.arrivals import with_arrivals
    from wardplan.model.reading import Reading

    if not (ahead or (reading and reading.period)):
        reading = (reading or Reading()).revised({"for": "records"})
    session.reads(export)
    return with_arrivals(department, export, reading=reading, every=every)
