from pathlib import Path
from typing import Annotated

from typer import Option

from wardplan.cli import options
from wardplan.cli.session import Session


def command(
    file: options.DepartmentFile,
    weeks: Annotated[
        int | None, Option(help="How many weeks to simulate. Without it, the precision decides.")
    ] = None,
    precision: Annotated[
        str | None,
        Option(metavar="SHARE", help="Run until the share is known to within this; 0.1% unless given."),
    ] = None,
    log: Annotated[
        Path | None,
        Option(metavar="FILE.csv", help="Write a row for each task done; 8 weeks unless given."),
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What happens with the rota that I have?"""
    from wardplan.model.department import Department
    from wardplan.model.units import parse_share

    session = Session(as_json, report, xlsx, writes=[log])
    department = session.load(file, Department)
    wanted = None if precision is None else parse_share(precision)

    from wardplan.planners.simulate import simulate

    with session.working(seed, threads) as settings:
        result = simulate(department, weeks=weeks, precision=wanted, log=bool(log), settings=settings)
    if log and result.log is not None:
        from wardplan.reports.task_log import write_log

        write_log(result.log, log)
    session.deliver(result)
    if log:
        session.wrote("Log", log)
