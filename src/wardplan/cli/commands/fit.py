from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from wardplan.cli import options, table_options
from wardplan.cli.outputs import Output
from wardplan.cli.session import Session
from wardplan.errors import placed


@table_options.reading_flags(all_shown=True)
def command(
    export: Annotated[
        Path,
        Argument(metavar="EXPORT", help="Visits, hourly counts or an event log, as CSV, xlsx or Parquet."),
    ],
    out: Annotated[
        Path | None, Option(metavar="FILE.yaml", help="Write a file for 'wardplan staff' or 'wardplan beds'.")
    ] = None,
    model: Annotated[
        str, Option(metavar="KIND", help="Write a department or a ward; auto is a ward if stays last days.")
    ] = "auto",
    within: Annotated[str, Option(metavar="TIME", help="The target stay.")] = "4 h",
    reading: Any = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What do my records say about arrivals, stays and pathways?"""
    from wardplan.files.text import write_whole
    from wardplan.model.units import parse_duration
    from wardplan.planners.fit import fit

    session = Session(as_json, report, xlsx, writes=[out])
    session.reads(export)
    kind: Any = model  # the planner checks it
    with placed("--within"):
        minutes = parse_duration(within)
    with session.working() as settings:
        result = fit(export, reading=reading, model=kind, within=minutes, settings=settings)
    label = f"{type(result.problem).__name__} file" if out else ""
    session.deliver(result, Output(label, out, lambda path: write_whole(path, result.file_text)))
