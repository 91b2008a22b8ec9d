from typing import Annotated, Any, Literal

from typer import Option

from wardplan.cli import options, table_options
from wardplan.cli.session import Session
from wardplan.errors import InputError
from wardplan.planners.effort import Effort


@table_options.reading_flags()
def command(
    file: options.DepartmentFile,
    weight: Annotated[
        float,
        Option(metavar="N", help="How much waiting counts: 0 is staff cost alone, and 1 is waiting alone."),
    ] = 0.5,
    fluid: Annotated[
        Literal["multi-server", "one-server"],
        Option(help="The form of the model that proposes the staffing."),
    ] = "multi-server",
    effort: Annotated[Effort, Option(help="How much to simulate.")] = "normal",
    arrivals: table_options.Arrivals = None,
    every: Annotated[
        int | None,
        Option(metavar="MINUTES", help="Count the export's arrivals every 5, 10, 15, 20, 30 or 60 minutes."),
    ] = None,
    reading: Any = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """How many cashiers and pharmacists in each hour, weighing waits against wages?"""
    from wardplan.model.department import Department

    if every is not None and arrivals is None:
        raise InputError("--every is about an export, but none is given", "Add --arrivals EXPORT.")
    session = Session(as_json, report, xlsx)
    department = session.load(file, Department)
    with session.working():  # which names the flag in an error
        department = table_options.use_arrivals(session, department, arrivals, reading, every, ahead=False)

    from wardplan.planners.counters import counters

    with session.working(seed, threads) as settings:
        result = counters(department, weight=weight, fluid=fluid, effort=effort, settings=settings)
    session.deliver(result)
