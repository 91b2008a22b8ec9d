from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from wardplan.cli import options, rota_options, table_options
from wardplan.cli.outputs import Output
from wardplan.cli.session import Session


@table_options.reading_flags(all_shown=True)
def command(
    export: Annotated[
        Path,
        Argument(metavar="EXPORT", help="Visits, hourly counts or an event log, as CSV, xlsx or Parquet."),
    ],
    rota: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="The rota that was worked. With it, the model is calibrated to the records."
        ),
    ] = None,
    seen_by: Annotated[
        list[str] | None,
        Option(metavar="GROUP", help="Who sees patients, where the rota leaves doubt. May be repeated."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.yaml", help="Write a file for 'wardplan staff' or 'wardplan beds'.")
    ] = None,
    model: Annotated[
        str, Option(metavar="KIND", help="Write a department or a ward; auto is a ward if stays last days.")
    ] = "auto",
    within: Annotated[str, Option(metavar="TIME", help="The target stay.")] = "4 h",
    share: Annotated[
        str | None, Option("--share", metavar="SHARE", help="The target share, such as 82%, for the file.")
    ] = None,
    reading: Any = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What do my records say about arrivals, stays and pathways?

    With --rota, it fits a model that behaves as the records did, and checks it on weeks that it left out.
    """
    from wardplan.files.text import write_whole
    from wardplan.planners.fit import fit

    session = Session(as_json, report, xlsx, writes=[out])
    session.reads(export)
    kind: Any = model  # the planner checks it
    worked = rota_options.read(session, rota, reading)
    with session.working(seed, threads) as settings:
        result = fit(
            export,
            rota=worked,
            seen_by=seen_by,
            reading=reading,
            model=kind,
            within=within,
            share=share,
            settings=settings,
        )
    label = f"{type(result.problem).__name__} file" if out else ""
    session.deliver(result, Output(label, out, lambda path: write_whole(path, result.file_text)))
