from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wardplan.cli import options, rota_options, table_options
from wardplan.cli.session import Session, tell
from wardplan.errors import InputError
from wardplan.files.text import can_write_in
from wardplan.planners.effort import Effort

if TYPE_CHECKING:
    from wardplan.model.department import Department


@table_options.reading_flags()
def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="DEPARTMENT [MORE DEPARTMENTS] SCENARIOS",
            help="One or more department files, and then a scenarios file.",
        ),
    ],
    weeks: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many weeks to simulate each scenario for; set by --effort otherwise."
        ),
    ] = None,
    effort: Annotated[Effort, typer.Option(help="How hard to plan, and how long to simulate.")] = "normal",
    rota: rota_options.RotaIn = None,
    arrivals: table_options.Arrivals = None,
    reading: Any = None,
    save: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Keep finished scenarios here, for later runs. Without it they are kept until the run ends.",
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://HOST:8786.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What if demand grows, or a task gets faster?"""
    if len(files) < 2:
        raise InputError(
            "this needs a department file and then a scenarios file",
            "For one to start from, run: wardplan example scenarios > what-if.yaml",
        )
    from wardplan.model.scenarios import Scenarios
    from wardplan.planners.compare import compare
    from wardplan.planners.compare.saved import Saved

    session = Session(as_json, report, xlsx)
    departments = _departments(session, files[:-1])
    worked = rota_options.read(session, rota, reading)
    departments = {
        name: table_options.use_arrivals(
            session, rota_options.use_rota(department, worked), arrivals, reading
        )
        for name, department in departments.items()
    }
    scenarios = session.load(files[-1], Scenarios)
    folder = save or (Path(f"{files[-1].stem}-unfinished") if can_write_in(Path()) else None)
    try:
        with session.working(seed, threads) as settings:
            result = compare(
                departments,
                scenarios,
                weeks=weeks,
                effort=effort,
                save=folder,
                scheduler=scheduler,
                settings=settings,
            )
    except (KeyboardInterrupt, InputError):
        if folder and folder.is_dir() and any(folder.glob("*.json")):
            tell(f"What is finished is saved in {folder}. Run the command again to carry on.")
        elif folder and not save:
            Saved(folder).discard()
        raise
    session.deliver(result)
    if folder and not save:
        Saved(folder).discard()


def _departments(session: Session, paths: list[Path]) -> "dict[str, Department]":
    """Each under its own name, or its file's where that would not tell them apart."""
    from wardplan.model.department import Department

    loaded = [session.load(path, Department) for path in paths]
    for names in (
        [department.name or path.stem for department, path in zip(loaded, paths, strict=True)],
        [path.stem for path in paths],
        [str(path) for path in paths],
    ):
        if len(set(names)) == len(names):
            for name, path in zip(names, paths, strict=True):
                session.knows_as(name, path)
            return dict(zip(names, loaded, strict=True))
    raise InputError("a department file is given twice", "Name each once.")
