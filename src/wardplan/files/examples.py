"""The commented starter files that ship inside the package."""

from importlib.resources import files
from importlib.resources.abc import Traversable

from wardplan.errors import InputError, quoted, suggest


def _shipped() -> dict[str, Traversable]:
    found = (entry for entry in (files("wardplan") / "examples").iterdir() if entry.is_file())
    return {entry.name.rpartition(".")[0]: entry for entry in sorted(found, key=lambda entry: entry.name)}


def example_names() -> tuple[str, ...]:
    return tuple(_shipped())


def example_file_name(name: str) -> str:
    shipped = _shipped()
    stem = name.removesuffix(".yaml").removesuffix(".csv")
    if stem not in shipped:
        raise InputError(f"there is no example called {quoted(name)}", suggest(name, shipped))
    return shipped[stem].name


def example(name: str) -> str:
    """The text of a starter file, such as `emergency`."""
    return (files("wardplan") / "examples" / example_file_name(name)).read_text(encoding="utf-8")
