"""The commented starter files: `examples` in the repository, which a wheel carries inside the package."""

from pathlib import Path

from wardplan.errors import InputError, quoted, suggest


def _shipped() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[1]
    folder = package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in (".yaml", ".csv")}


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
    return _shipped()[Path(example_file_name(name)).stem].read_text(encoding="utf-8")
