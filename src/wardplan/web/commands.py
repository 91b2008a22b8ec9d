"""The command line's commands, as the page sees them: what each takes, and a way to call it."""

import importlib
import inspect
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

import typer

from wardplan.cli.app import app
from wardplan.cli.session import FLAGS, HOST, Host

Role = Literal["option", "reading", "export", "upload", "download", "withheld"]

# The page delivers the answer itself, opens no address or folder, and has read its tables already.
_WITHHELD = {"json", "report", "xlsx", "scheduler", "save", "sheet", "encoding"}


@dataclass(frozen=True)
class Flag:
    key: str
    """`per_year`, for `--per-year`."""
    parameter: str
    role: Role
    type: Any
    default: Any
    help: str
    metavar: str

    @property
    def suffix(self) -> str:
        """Of the file that it writes: the first that its help shows."""
        found = re.search(r"\.\w+", self.metavar)
        return found[0] if found else ""


@dataclass(frozen=True)
class Command:
    function: Callable[..., None]
    argument: str | None
    """The parameter for its file, or its files."""
    flags: Mapping[str, Flag]

    def with_role(self, *roles: Role) -> list[Flag]:
        return [flag for flag in self.flags.values() if flag.role in roles]

    def call(self, host: Host, argument: Path | list[Path], given: Mapping[str, Any]) -> None:
        """Run it as the terminal would. `given` has the value of each flag that is set, by its key."""
        values = {flag.parameter: given.get(key, flag.default) for key, flag in self.flags.items()}
        FLAGS.set({key: (f"--{key.replace('_', '-')}", key in given) for key in self.flags})
        token = HOST.set(host)
        try:
            with suppress(typer.Exit):  # which only says that the target is missed
                self.function(**{str(self.argument): argument}, **values)
        finally:
            HOST.reset(token)


def _role(key: str, parameter: str, kind: Any, text: str, metavar: str) -> Role:
    if parameter.startswith("reading_"):
        return "reading"
    if key in _WITHHELD:
        return "withheld"
    if Path not in (kind, *get_args(kind)):
        return "option"
    return "download" if text.startswith("Write") else "export" if metavar == "EXPORT" else "upload"


@cache
def _described() -> Mapping[str, Any]:
    return vars(typer.main.get_command(app))["commands"]


@cache
def command(name: str) -> Command:
    function = importlib.import_module(f"wardplan.cli.commands.{name}").command
    parameters = inspect.signature(function, eval_str=True).parameters
    argument, flags = None, {}
    for found in _described()[name].params:
        if not found.opts[0].startswith("--"):
            argument = found.name
            continue
        key, declared = found.opts[0][2:].replace("-", "_"), parameters[found.name]
        kind, text, metavar = get_args(declared.annotation)[0], found.help or "", found.metavar or ""
        default = [] if declared.default is declared.empty else declared.default
        role = _role(key, found.name, kind, text, metavar)
        flags[key] = Flag(key, found.name, role, kind, default, text, metavar)
    return Command(function, argument, flags)
