"""Uploads on disk, for the table reader, for no longer than they are needed."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from wardplan.errors import InputError
from wardplan.files.text import DEVICES


def _safe_name(name: str) -> str:
    """The sender's own name for a file, as reports quote it, with nothing that could leave a folder."""
    name = re.sub(r"[^\w .()+-]", "_", re.split(r"[/\\]", name)[-1])[-60:].strip(" .")
    return f"export {name}".strip() if not name or DEVICES.match(name) else name


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that only this user can read, deleted when the block ends."""
    with tempfile.TemporaryDirectory(prefix="wardplan-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def on_disk(content: BinaryIO, name: str, blame: str) -> Iterator[Path]:
    """A copy that is deleted when the block ends. Faults in it are put down to the input `blame`."""
    with scratch_folder() as folder:
        path = folder / _safe_name(name)
        try:
            with path.open("wb") as stream:
                shutil.copyfileobj(content, stream)
        except OSError as error:
            raise InputError(
                f"the upload cannot be stored ({error.strerror})", "Free some disk space.", file=blame
            ) from None
        try:
            yield path
        except InputError as error:
            if error.file in (str(path), path.name):
                error.file = blame
            raise
