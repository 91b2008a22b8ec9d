"""The `wardplan` command: gathers the commands, and turns bad input into a message and exit status 2."""

import functools
import importlib
import inspect
import io
import os
import pkgutil
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from wardplan import __version__
from wardplan.cli import commands
from wardplan.cli.session import FLAGS, flag_for, tell
from wardplan.errors import InputError

_ORDER = (
    "fit staff roster simulate compare shifts beds counters budget efficiency clinic scanner queue "
    "example check serve"
)
_FIRST_STEPS = """\b
From an export to a roster, or in a browser with 'wardplan serve --open':
  wardplan fit attendances.csv --rota rota.csv --out mine.yaml
  wardplan staff mine.yaml --share 90% --rota-out plan.csv
  wardplan roster roster.yaml --rota plan.csv --team team.csv

\b
With no export, start from an example:
  wardplan example emergency > mine.yaml
  wardplan staff mine.yaml"""

app = typer.Typer(
    help="How many staff and beds a hospital needs, and when. A formula proposes, a simulation confirms.",
    epilog=_FIRST_STEPS,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # plain help starts in half the time, and shows no value after a switch
    pretty_exceptions_enable=False,  # its tracebacks can print variables that hold patients' rows
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wardplan {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Holds the flags that come before a command."""


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        defaults = {name: found.default for name, found in inspect.signature(command).parameters.items()}
        FLAGS.set(
            {
                name: (flag_for(name), value != defaults[name])
                for name, value in arguments.items()
                if defaults[name] is not inspect.Parameter.empty
            }
        )
        try:
            command(**arguments)
        except InputError as error:
            tell(f"Error: {error}", "red")
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            tell("Stopped.")
            raise typer.Exit(130) from None

    return run


def _register() -> None:
    known = _ORDER.split()
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in sorted(names, key=lambda name: known.index(name) if name in known else len(known)):
        command = importlib.import_module(f"{commands.__name__}.{name}").command
        app.command(name, short_help=(command.__doc__ or "").partition("\n")[0])(_guarded(command))


_register()


def _keep_every_letter(stream: io.TextIOWrapper) -> None:
    """A Windows code page lacks most of the world's letters. So files get UTF-8, and consoles escapes."""
    chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
    stream.reconfigure(encoding=stream.encoding if chosen else "utf-8", errors="backslashreplace")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            _keep_every_letter(stream)
    app(prog_name="wardplan")
