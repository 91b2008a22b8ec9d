"""Writing a command's files once its work is done, when a failure would lose the most."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wardplan.errors import InputError

_NAMES_TO_TRY = 99


class Output(NamedTuple):
    """A file that a flag may ask for. `write` raises `InputError` if it cannot."""

    label: str
    path: Path | None
    write: Callable[[Path], None]


def _other_places(path: Path) -> Iterator[Path]:
    """Beside it, for a file that another program holds; then another disk, perhaps, for one that is full."""
    names = (path.with_name(f"{path.stem}-{copy}{path.suffix}") for copy in range(2, _NAMES_TO_TRY))
    if free := next((name for name in names if not name.exists()), None):
        yield free
    yield Path(tempfile.mkdtemp(prefix="wardplan-")) / path.name


def write_elsewhere(output: Output, path: Path) -> Path | None:
    """Save what could not be written to `path` under another name, and give that name."""
    with suppress(OSError):
        for other in _other_places(path):
            with suppress(InputError):
                output.write(other)
                return other
    return None
