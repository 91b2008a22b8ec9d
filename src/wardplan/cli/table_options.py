"""The flags for reading tables and exports, so that each means the same on every command."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wardplan.errors import InputError

if TYPE_CHECKING:
    from wardplan.cli.session import Session
    from wardplan.model.department import Department
    from wardplan.model.reading import Reading

Command = Callable[..., None]

_FILE, _COLUMNS, _ROWS = (
    "Reading the table",
    "Columns (guessed unless given; 'none' for none)",
    "Choosing rows",
)
_FLAGS = {
    "sheet": (_FILE, "NAME", "The sheet of a workbook."),
    "encoding": (_FILE, "NAME", "If the text is not UTF-8, UTF-16 or Windows-1252."),
    "timezone": (_FILE, "ZONE", "The hospital's zone, such as Europe/London; else times are as written."),
    "dates": (_FILE, "ORDER", "How to read 03/04/2024: day-first or month-first."),
    "arrived": (_COLUMNS, "COL", "Arrival times; DATE+TIME for two columns."),
    "left": (_COLUMNS, "COL", "Departure times."),
    "stay": (_COLUMNS, "COL", "Lengths of stay, where there are no departure times."),
    "stay_unit": (_COLUMNS, "UNIT", "The unit of those: s, min, h or d."),
    "count": (_COLUMNS, "COL", "Arrivals in each row, where a row is an hour and not a visit."),
    "type": (_COLUMNS, "COL", "Types of patient."),
    "case": (_COLUMNS, "COL", "In an event log, the visit."),
    "task": (_COLUMNS, "COL", "In an event log, the task."),
    "start": (_COLUMNS, "COL", "In an event log, the start of a task."),
    "end": (_COLUMNS, "COL", "In an event log, the end of a task."),
    "staff": (_COLUMNS, "COL", "In an event log, the staff group."),
    "where": (_ROWS, "COL=VALUE", "Keep only these rows; COL!=VALUE drops them. May be repeated."),
    "from": (_ROWS, "DAY", "The first day: 2024-12-01, or '1 Dec' in every year."),
    "to": (_ROWS, "DAY", "The last day."),
    "growth": (_ROWS, "5%", "Scale the arrivals by this change."),
    "per_year": (_ROWS, "N", "Arrivals a year, where the export gives only the shape."),
}
_RARE = {"stay", "stay_unit", "case", "task", "start", "end", "staff", "encoding", "per_year"}


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _option(key: str, *, hidden: bool = False) -> Any:
    panel, metavar, text = _FLAGS[key]
    return Option(_flag(key), metavar=metavar, help=text, rich_help_panel=panel, hidden=hidden)


Sheet = Annotated[str | None, _option("sheet")]
Encoding = Annotated[str | None, _option("encoding")]
Arrivals = Annotated[
    Path | None,
    Option(
        "--arrivals",
        metavar="EXPORT",
        help="Take the arrivals from an export. Every reading flag of 'wardplan fit' applies.",
        rich_help_panel=_FILE,
    ),
]


def _reading(given: dict[str, Any]) -> Reading | None:
    if not (given := {key: value for key, value in given.items() if value not in (None, [])}):
        return None
    from wardplan.model.reading import Reading

    try:
        return Reading.from_data(given)
    except InputError as error:
        raise InputError(error.cause, error.remedy, place=_flag(str(error.path[0]))) from None


def reading_flags(*, all_shown: bool = False) -> Callable[[Command], Command]:
    """Give a command every reading flag, gathered into its parameter `reading: Any = None`.

    That is then a `Reading`, or `None` if no such flag was given.
    """

    def extend(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            reading = _reading({key: arguments.pop(f"reading_{key}") for key in _FLAGS})
            command(**arguments, reading=reading)

        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [parameter for parameter in own if parameter.name != "reading"]
        for key in _FLAGS:
            kind: Any = (list[str] if key == "where" else str) | None
            typed = Annotated[kind, _option(key, hidden=key in _RARE and not all_shown)]
            parameters.append(
                inspect.Parameter(
                    f"reading_{key}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=typed
                )
            )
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
) -> Department:
    """The department, with the arrivals of `--arrivals` if that was given. See `with_arrivals`."""
    if export is None:
        if reading is None:
            return department
        if set(reading.to_data()) == {"growth"}:
            return department.with_demand(1 + reading.growth)
        flag = _flag(next(key for key in reading.to_data() if key != "growth"))
        raise InputError(f"{flag} is about an export, but none is given", "Add --arrivals EXPORT.")
    from wardplan.files.arrivals import with_arrivals

    session.reads(export)
    return with_arrivals(department, export, reading=reading, every=every)
