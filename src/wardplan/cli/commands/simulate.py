from pathlib import Path
from typing import Annotated, Any

from typer import Option

from wardplan.cli import options, rota_options, table_options
from wardplan.cli.outputs import Output
from wardplan.cli.session import Session
from wardplan.errors import InputError, placed


@table_options.reading_flags()
def command(
    file: options.DepartmentFile,
    weeks: Annotated[
        int | None, Option(metavar="N", help="How many weeks to simulate. Without it, the precision decides.")
    ] = None,
    precision: Annotated[
        str | None,
        Option(metavar="SHARE", help="Run until the share is known to within this; 0.1% unless given."),
    ] = None,
    log: Annotated[
        Path | None,
        Option(metavar="FILE.csv", help="Write a row for each task done; 8 weeks unless given."),
    ] = None,
    rota: rota_options.RotaIn = None,
    summary: rota_options.Summary = None,
    wall: rota_options.Wall = None,
    arrivals: table_options.Arrivals = None,
    against: Annotated[
        Path | None,
        Option(metavar="EXPORT", help="Replay an export's arrivals on today's rota, and compare the stays."),
    ] = None,
    reading: Any = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What happens with the rota that I have?"""
    from wardplan.model.department import Department
    from wardplan.model.units import parse_share

    rota_options.check_pages(summary, wall)
    session = Session(as_json, report, xlsx, writes=[log, summary, wall])
    department = session.load(file, Department)
    worked = rota_options.read(session, rota, reading)
    # With an export, the rota is the one behind it. Without, it is one to try beside the file's own.
    to_try = None if arrivals or against else worked
    department = rota_options.use_rota(department, worked if to_try is None else None)
    if against:
        given = {"--arrivals": arrivals, "--weeks": weeks, "--precision": precision, "--log": log}
        given |= {"--summary": summary, "--wall": wall}
        if clash := next((flag for flag, value in given.items() if value is not None), None):
            raise InputError(f"{clash} cannot go with --against", "The export sets the patients: remove it.")
        session.reads(against)

        from wardplan.planners.against import against as replay

        with session.working(seed, threads) as settings:
            comparison = replay(department, against, rota=worked, reading=reading, settings=settings)
        session.deliver(comparison)
        return
    department = table_options.use_arrivals(session, department, arrivals, reading)
    if log and log.suffix.lower() in (".xlsx", ".xls", ".parquet", ".gz", ".html", ".yaml", ".yml"):
        raise InputError("the log is a CSV file", "End its name in .csv.", place="--log")
    with placed("--precision"):
        wanted = None if precision is None else parse_share(precision)

    from wardplan.planners.simulate import simulate

    with session.working(seed, threads) as settings:
        result = simulate(
            department, rota=to_try, weeks=weeks, precision=wanted, log=bool(log), settings=settings
        )

    def write(path: Path) -> None:
        from wardplan.reports.task_log import write_log  # polars is slow to import

        assert result.log is not None
        write_log(result.log, path)

    session.deliver(result, Output("Log", log, write), summary=summary, wall=wall)
