"""The flags that bring a rota in and take one out."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from wardplan.cli.outputs import Output
from wardplan.cli.session import Session
from wardplan.errors import InputError

if TYPE_CHECKING:
    from wardplan.model.department import Department
    from wardplan.model.reading import Reading
    from wardplan.model.rota import Rota


RotaIn = Annotated[
    Path | None,
    Option("--rota", metavar="FILE", help="Today's rota, as a table, for the staff groups that it names."),
]
RotaOut = Annotated[
    Path | None,
    Option("--rota-out", metavar="FILE.csv", help="Write the shifts as a table, .csv or .xlsx, for --rota."),
]
DepartmentOut = Annotated[
    Path | None,
    Option("--out", metavar="FILE.yaml", help="Write the department, with the plan as today's rota."),
]
Summary = Annotated[
    Path | None,
    Option("--summary", metavar="FILE.html", help="Write one page for a board: cost a year, posts and risk."),
]
Wall = Annotated[
    Path | None, Option("--wall", metavar="FILE.html", help="Write the rota on one page, for the wall.")
]


def read(session: Session, path: Path | None, reading: Reading | None = None) -> Rota | None:
    """The rota of `--rota`, if that was given. Its notes join the answer's warnings."""
    if path is None:
        return None
    from wardplan.files.rota import read_rota

    session.reads(path)
    rota = read_rota(path, dates=reading.dates if reading else None)
    session.warnings += [f"{path.name}: {note}" for note in rota.notes]
    return rota


def use_rota(department: Department, rota: Rota | None) -> Department:
    return department if rota is None else department.with_rota(rota)


def check_names(rota_out: Path | None, out: Path | None) -> None:
    """Refuse, before any work is done, a name that does not suit what would be written."""
    if rota_out:
        from wardplan.files.rota.write import check_rota_name

        check_rota_name(rota_out)
    if out and out.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(
            "--out writes a department file",
            "End the name in .yaml. For the shifts as a table, use --rota-out.",
            file=str(out),
        )


def check_pages(*paths: Path | None) -> None:
    for path in filter(None, paths):
        if path.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                "this page is HTML", "End the name in .html. A browser can print it as a PDF.", file=str(path)
            )


def rota_output(path: Path | None, rota: Rota) -> Output:
    from wardplan.files.rota import save_rota

    return Output("Rota", path, lambda target: save_rota(rota, target))


def department_output(
    session: Session, path: Path | None, file: Path, loaded: Department, changed: Department
) -> Output:
    """The user's own `file`, which gave `loaded`, edited to give `changed`."""
    from wardplan.files.department import edited_text, moved_text
    from wardplan.files.text import write_whole

    def write(target: Path) -> None:
        text = edited_text(session.text_of(file), loaded, changed)
        write_whole(target, moved_text(text, file.parent, target.parent))

    return Output("Department file", path, write)
