from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from wardplan.cli import options, table_options
from wardplan.cli.session import Session
from wardplan.files.text import can_write_in
from wardplan.planners.effort import Effort


@table_options.reading_flags()
def command(
    file: options.DepartmentFile,
    method: Annotated[
        Literal["search", "square-root", "pro-rata", "erlang"],
        Option(help="The search finds the cheapest rota; the others are formulas, raised to the target."),
    ] = "search",
    effort: Annotated[Effort, Option(help="How long to search and simulate.")] = "normal",
    budget: Annotated[
        float | None,
        Option(metavar="COST", help="Find the best share for these wages: a day's, or a weekly rota's."),
    ] = None,
    arrivals: table_options.Arrivals = None,
    reading: Any = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Who must work when, to meet the target at the least cost?

    Unless --json or --report is given, the report is written to NAME-staff.html in the current folder.
    """
    from wardplan.model.department import Department

    if report is None and not as_json and can_write_in(Path()):
        report = Path(f"{file.stem}-staff.html")
    session = Session(as_json, report, xlsx)
    department = table_options.use_arrivals(session, session.load(file, Department), arrivals, reading)

    from wardplan.planners.staff import staff

    with session.working(seed, threads) as settings:
        plan = staff(department, method=method, effort=effort, budget=budget, settings=settings)
    session.deliver(plan)
