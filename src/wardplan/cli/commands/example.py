import sys
from typing import Annotated

import typer

from wardplan.files.examples import example, example_names


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Without it, the examples are listed.")
    ] = None,
) -> None:
    """Give me a file to start from."""
    if name is not None:
        sys.stdout.write(example(name))
        return
    for known in example_names():
        first = example(known).partition("\n")[0]
        print(f"{known:<18}{first.lstrip('# ') if first.startswith('#') else 'A table: ' + first}")
    print("\nSave one with: wardplan example emergency > mine.yaml")
