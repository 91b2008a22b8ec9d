import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from wardplan.cli import options
from wardplan.cli.session import tell
from wardplan.errors import InputError


def command(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="Any wardplan file in YAML.")] = None,
    schema: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="Print a JSON Schema, for editors: department, ward, clinic, scanner, scenarios or roster.",
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Is my file valid?"""
    if schema is not None and file is None:
        from wardplan.files.schema import schema_text

        sys.stdout.write(schema_text(schema))
        return
    if schema is not None or file is None:
        raise InputError(
            "give either a file to check or --schema KIND", "For example: wardplan check mine.yaml"
        )
    from wardplan.files.load import kind_of, load

    kind = kind_of(type(load(file))).name
    if as_json:
        print(json.dumps({"valid": True, "kind": kind}))
    else:
        tell(f"{file} is a valid {kind} file.", stderr=False)
