import json
from pathlib import Path
from typing import Annotated

import typer

from wardplan.cli import options
from wardplan.cli.session import tell


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any wardplan file in YAML.")],
    as_json: options.Json = False,
) -> None:
    """Is my file valid?"""
    from wardplan.files.load import kind_of, load

    kind = kind_of(type(load(file))).name
    if as_json:
        print(json.dumps({"valid": True, "kind": kind}))
    else:
        tell(f"{file} is a valid {kind} file.", stderr=False)
