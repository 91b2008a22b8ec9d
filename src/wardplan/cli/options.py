"""The flags that commands share, so that each means the same everywhere."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_OUTPUT, _COMPUTING = "Output", "Computing"

DepartmentFile = Annotated[Path, Argument(metavar="DEPARTMENT", help="A department file, in YAML.")]

Json = Annotated[
    bool, Option("--json", help="Print one JSON object, and nothing else.", rich_help_panel=_OUTPUT)
]
Report = Annotated[
    Path | None,
    Option("--report", metavar="FILE.html", help="Write the full report.", rich_help_panel=_OUTPUT),
]
Xlsx = Annotated[
    Path | None,
    Option("--xlsx", metavar="FILE.xlsx", help="Write the tables as a workbook.", rich_help_panel=_OUTPUT),
]
Seed = Annotated[
    int, Option("--seed", help="The same seed gives the same answer.", rich_help_panel=_COMPUTING)
]
Threads = Annotated[
    int | None,
    Option("--threads", help="How many cores to use; all, unless given.", rich_help_panel=_COMPUTING),
]
