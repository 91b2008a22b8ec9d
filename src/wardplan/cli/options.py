"""The flags that commands share, so that each means the same everywhere."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

DepartmentFile = Annotated[Path, Argument(metavar="DEPARTMENT", help="A department file, in YAML.")]

Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Report = Annotated[
    Path | None,
    Option("--report", metavar="FILE.html", help="Write the full report."),
]
Xlsx = Annotated[
    Path | None,
    Option("--xlsx", metavar="FILE.xlsx", help="Write the tables as a workbook."),
]
Seed = Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same answer.")]
Threads = Annotated[
    int | None,
    Option("--threads", metavar="N", help="How many cores to use; all, unless given."),
]
