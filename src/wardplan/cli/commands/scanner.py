from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from wardplan.cli import options
from wardplan.cli.session import Session


def command(
    file: Annotated[Path, Argument(metavar="SCANNER", help="A scanner file, in YAML.")],
    largest_group: Annotated[
        int | None, Option("--largest-group", metavar="N", help="Recommend no group larger than this.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """In what group sizes should scans be booked?"""
    from wardplan.model.scanner import Scanner
    from wardplan.planners.scanner import scanner

    session = Session(as_json, report, xlsx)
    problem = session.load(file, Scanner)
    with session.working(seed, threads) as settings:
        result = scanner(problem, largest_group=largest_group, settings=settings)
    session.deliver(result)
