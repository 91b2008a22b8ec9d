from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from wardplan.cli import options, table_options
from wardplan.cli.session import Session


def command(
    table: Annotated[
        Path, Argument(metavar="TABLE", help="A CSV file or workbook, with a row for each unit.")
    ],
    inputs: Annotated[list[str], Option(metavar="A,B", help="The columns of what the units use.")],
    outputs: Annotated[list[str], Option(metavar="C,D", help="The columns of what they deliver.")],
    returns: Annotated[
        Literal["constant", "variable"],
        Option(metavar="KIND", help="constant, or variable to compare a unit only with others of its size."),
    ] = "constant",
    orientation: Annotated[
        Literal["input", "output"],
        Option(metavar="KIND", help="input: how much less would do? output: how much more could be done?"),
    ] = "input",
    names: Annotated[
        str | None, Option(metavar="COL", help="The column that names the units; the first, unless given.")
    ] = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
    report: options.Report = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Which units get the most from their resources?"""
    from wardplan.files.peers import read_units
    from wardplan.planners.efficiency import efficiency

    session = Session(as_json, report, xlsx)
    session.reads(table)
    units = read_units(table, inputs=inputs, outputs=outputs, names=names, sheet=sheet, encoding=encoding)
    with session.working(threads=threads) as settings:
        result = efficiency(units, returns=returns, orientation=orientation, settings=settings)
    session.deliver(result)
