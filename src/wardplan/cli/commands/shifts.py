from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from wardplan.cli import options, table_options
from wardplan.cli.session import Session
from wardplan.errors import InputError, placed, quoted

_LIMIT = "[GROUP=]N"


def command(
    file: Annotated[Path, Argument(metavar="NEEDS", help="A table of the people needed in each hour.")],
    hours: Annotated[
        str | None, Option(metavar="7,8,9,10", help="The allowed lengths of shift; 7 to 10 unless given.")
    ] = None,
    starts: Annotated[
        str | None, Option(metavar="07:00,15:00", help="The allowed start times; any hour unless given.")
    ] = None,
    fixed: Annotated[
        str | None, Option(metavar="08:00-20:00,...", help="The only shifts allowed, in place of those two.")
    ] = None,
    no_starts: Annotated[
        str | None, Option(metavar="00:00-06:00", help="No shift starts strictly between these times.")
    ] = None,
    patterns: Annotated[
        int | None,
        Option(metavar="N", help="The most distinct shifts for a group; 4 unless given, or all of --fixed."),
    ] = None,
    over: Annotated[float, Option(metavar="N", help="The penalty for each staff hour above the need.")] = 1,
    under: Annotated[float, Option(metavar="N", help="The penalty for each staff hour below the need.")] = 2,
    cover: Annotated[bool, Option("--cover", help="Never go below the need.")] = False,
    minimum: Annotated[
        list[str] | None, Option(metavar=_LIMIT, help="The fewest on duty in any hour. May be repeated.")
    ] = None,
    maximum: Annotated[
        list[str] | None, Option(metavar=_LIMIT, help="The most on duty in any hour. May be repeated.")
    ] = None,
    leave: Annotated[str, Option(metavar="SHARE", help="The share of paid time spent away.")] = "20%",
    hours_per_week: Annotated[
        float, Option(metavar="N", help="The paid hours of one whole-time post.")
    ] = 37.5,
    staff: Annotated[
        str | None, Option(metavar="A,B", help="The table's staff groups; found by itself unless given.")
    ] = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Which few shifts follow these hourly needs best?"""
    from wardplan.files.needs import read_needs
    from wardplan.model.units import parse_share

    session = Session(as_json, report, xlsx)
    session.reads(file)
    with placed("--leave"):
        away = parse_share(leave)
    needs = read_needs(file, staff=staff, sheet=sheet, encoding=encoding)

    from wardplan.planners.shifts import shifts

    with session.working(threads=threads) as settings:
        result = shifts(
            needs,
            hours=None if hours is None else _listed(hours),
            starts=None if starts is None else [_clock(text) for text in _listed(starts)],
            fixed=None if fixed is None else [_period(text, "--fixed") for text in _listed(fixed)],
            no_starts=None if no_starts is None else _period(no_starts, "--no-starts"),
            patterns=patterns,
            over=over,
            under=under,
            cover=cover,
            minimum=_limits(minimum, needs.staff, "minimum"),
            maximum=_limits(maximum, needs.staff, "maximum"),
            leave=away,
            hours_per_week=hours_per_week,
            settings=settings,
        )
    session.deliver(result)


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _clock(text: str) -> str:
    return f"{text.strip()}:00" if text.strip().isdecimal() else text


def _period(text: str, flag: str) -> str:
    from wardplan.model.clock import check_not_on_twelve_hours, parse_period

    with placed(flag):
        period = parse_period("-".join(map(_clock, text.split("-"))))
        check_not_on_twelve_hours(text, period)
    return str(period)


def _whole(text: str, option: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a whole number", "For example: 8", path=(option,)) from None


def _limits(given: list[str] | None, groups: Iterable[str], option: str) -> dict[str, int]:
    """A limit for one group wins over a limit for all."""
    found: dict[str, int] = {}
    for name, _, count in sorted((text.rpartition("=") for text in given or ()), key=lambda parts: parts[1]):
        found |= dict.fromkeys([name.strip()] if name else groups, _whole(count, option))
    return found
