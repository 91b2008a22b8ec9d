from wardplan.cli import options
from wardplan.cli.session import Session


def command(
    file: options.DepartmentFile,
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
    department = session.load(file, Department)
    with session.working(seed, threads) as settings:
        result = budget(department, settings=settings)
    session.deliver(result)
