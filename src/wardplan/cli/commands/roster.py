from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from wardplan.cli import options
from wardplan.cli.outputs import Output
from wardplan.cli.session import Session
from wardplan.errors import InputError
from wardplan.planners.effort import Effort


def command(
    file: Annotated[
        Path, Argument(metavar="ROSTER", help="A roster file, in YAML, or an instance of the benchmark.")
    ],
    rota: Annotated[
        Path | None, Option(metavar="FILE", help="The shifts to cover, as a table, in place of the file's.")
    ] = None,
    team: Annotated[
        Path | None, Option(metavar="FILE", help="The people, as a table, in place of the file's.")
    ] = None,
    previous: Annotated[
        Path | None, Option(metavar="FILE", help="An earlier roster, to follow on from or to change least.")
    ] = None,
    check: Annotated[
        Path | None, Option(metavar="FILE", help="Judge this roster, made or changed by hand, and make none.")
    ] = None,
    csv: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write a row for each person's shift.")
    ] = None,
    calendars: Annotated[
        Path | None,
        Option(metavar="FILE.zip", help="Write a calendar for each person, in a zip or a folder."),
    ] = None,
    effort: Annotated[Effort, Option(help="How long to search and simulate.")] = "normal",
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Who works which shift, within the rules?

    Unless --json, --check or a file to write is given, the report is written to NAME-roster.html in the
    current folder.
    """
    from wardplan.files.roster.assignments import read_assignments
    from wardplan.files.roster.instance import is_instance, read_instance
    from wardplan.files.roster.team import read_team
    from wardplan.files.roster.write import check_calendars, is_archive
    from wardplan.files.rota import read_rota
    from wardplan.files.text import can_write_in
    from wardplan.model.roster.file import Rostering
    from wardplan.planners.roster import check_roster, roster
    from wardplan.reports.roster import check_table_name, save_calendars, save_roster

    benchmark = is_instance(file)
    if not any((benchmark, as_json, check, csv, calendars, report, xlsx)) and can_write_in(Path()):
        report = Path(f"{file.stem}-roster.html")
    session = Session(
        as_json, report, xlsx, [csv, calendars if calendars and is_archive(calendars) else None]
    )
    session.reads(file, rota, team, previous, check)
    if benchmark:
        flags = {
            "rota": rota,
            "team": team,
            "previous": previous,
            "check": check,
            "csv": csv,
            "calendars": calendars,
        }
        for name in (name for name, given in flags.items() if given):
            raise InputError(
                "a benchmark instance has no dates or tables", "Leave this out.", place=f"--{name}"
            )
        instance = read_instance(file)
        with session.working(seed, threads) as settings:
            answer = roster(instance, effort=effort, settings=settings)
        session.deliver(answer)
        return
    if csv:
        check_table_name(csv)
    if calendars:
        check_calendars(calendars)
    problem = session.load(file, Rostering).using(
        rota=read_rota(rota) if rota else None,
        team=read_team(team) if team else None,
        previous=read_assignments(previous) if previous else None,
    )
    with session.working(seed, threads) as settings:
        if check:
            result = check_roster(problem, check, effort=effort, settings=settings)
        else:
            result = roster(problem, effort=effort, settings=settings)
    session.deliver(
        result,
        Output("Shifts", csv, lambda path: save_roster(result, path)),
        Output("Calendars", calendars, lambda path: save_calendars(result, path)),
    )
