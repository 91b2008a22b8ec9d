from typing import Any

from wardplan.cli import options, table_options
from wardplan.cli.session import Session


@table_options.reading_flags()
def command(
    file: options.DepartmentFile,
    arrivals: table_options.Arrivals = None,
    reading: Any = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Which doctors and nurses on each fixed shift, given ranked goals?"""
    from wardplan.model.department import Department
    from wardplan.planners.budget import budget

    session = Session(as_json, report, xlsx)
    department = table_options.use_arrivals(session, session.load(file, Department), arrivals, reading)
    with session.working(seed, threads) as settings:
        result = budget(department, settings=settings)
    session.deliver(result)
