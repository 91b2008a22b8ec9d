from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from wardplan.cli import options, rota_options, table_options
from wardplan.cli.compile_ahead import compiling_ahead
from wardplan.cli.session import Session, flag_for
from wardplan.errors import InputError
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
    share: Annotated[
        str | None, Option("--share", metavar="SHARE", help="The first target's share, such as 82%.")
    ] = None,
    within: Annotated[
        str | None, Option(metavar="TIME", help="The first target's time, such as '4 h'.")
    ] = None,
    rota: rota_options.RotaIn = None,
    rota_out: rota_options.RotaOut = None,
    out: rota_options.DepartmentOut = None,
    summary: rota_options.Summary = None,
    wall: rota_options.Wall = None,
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
    rota_options.check_names(rota_out, out)
    rota_options.check_pages(summary, wall)
    session = Session(as_json, report, xlsx, writes=[rota_out, out, summary, wall])
    with compiling_ahead(threads):
        loaded = session.load(file, Department)
        try:
            department = loaded.with_target(share=share, within=within)
        except InputError as error:
            raise InputError(
                error.cause, error.remedy, place=flag_for(str((*error.path, "within")[0]))
            ) from None
        department = rota_options.use_rota(department, rota_options.read(session, rota, reading))
        department = table_options.use_arrivals(session, department, arrivals, reading)

        from wardplan.planners.staff import staff

        with session.working(seed, threads) as settings:
            plan = staff(department, method=method, effort=effort, budget=budget, settings=settings)
    session.deliver(
        plan,
        rota_options.rota_output(rota_out, plan.rota),
        rota_options.department_output(session, out, file, loaded, department.with_rota(plan.rota)),
        summary=summary,
        wall=wall,
    )
