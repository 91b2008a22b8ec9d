from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from wardplan.cli import options
from wardplan.cli.session import Session


def command(
    file: Annotated[Path, Argument(metavar="CLINIC", help="A clinic file, in YAML.")],
    patients: Annotated[
        int | None, Option("--patients", metavar="N", help="Book this many, in place of the file's number.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """How many appointments, how far apart, given lateness and interruptions?"""
    from wardplan.model.clinic import Clinic
    from wardplan.planners.clinic import clinic

    session = Session(as_json, report, xlsx)
    problem = session.load(file, Clinic)
    with session.working(seed, threads) as settings:
        result = clinic(problem, patients=patients, settings=settings)
    session.deliver(result)
