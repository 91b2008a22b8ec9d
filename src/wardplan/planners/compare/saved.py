"""Finished jobs, saved one to a JSON file, so that a stopped comparison resumes.

A file is named by the hash of its job and seed, and holds:

    format    1
    key       that hash again
    engine    the release and a hash of the code that gave the result
    result    the result itself
    checksum  the hash of `result`

A result is used only if all of these agree. Any other file, whether cut short, edited or from another
release, is passed over, and its job is done again.
"""

import contextlib
import hashlib
import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from wardplan import __version__, limits
from wardplan.errors import InputError
from wardplan.files.text import read_bytes, write_whole
from wardplan.planners.compare.jobs import Job

R = TypeVar("R")

FORMAT = 1
_NAME = re.compile(r"[0-9a-f]{40}\.json")


def _digest(value: Any) -> str:
    # Keys are not sorted: the order of a department's patients and groups decides who draws which numbers.
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:40]


def key_of(job: Job[Any], seed: int) -> str:
    return _digest([job.describe(), int(seed)])


@cache
def engine() -> str:
    """The code is hashed as well, since an install from git changes without a new release."""
    package, code = Path(__file__).parents[2], hashlib.sha256()
    for layer in ("model", "theory", "simulation", "planners"):
        for path in sorted((package / layer).rglob("*.py"), key=Path.as_posix):
            code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} {code.hexdigest()[:16]}"


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


class Saved:
    """A folder of results. It is made on first use."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _heading(self, key: str, result: Any) -> dict[str, Any]:
        return {"format": FORMAT, "key": key, "engine": engine(), "checksum": _digest(result)}

    def get(self, key: str, kind: type[R]) -> R | None:
        try:
            record = json.loads(read_bytes(self.folder / f"{key}.json", limits.SAVED_RESULT_BYTES))
            if self._heading(key, record["result"]).items() <= record.items():
                return _adapter(kind).validate_python(record["result"])
        except (ValueError, LookupError, TypeError, RecursionError):
            pass
        return None

    def put(self, key: str, result: object) -> None:
        data = _adapter(type(result)).dump_python(result, mode="json")
        self.make()
        write_whole(self.folder / f"{key}.json", json.dumps(self._heading(key, data) | {"result": data}))

    def make(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            raise InputError(
                f"results cannot be saved here ({getattr(error, 'strerror', error)})",
                "Name another folder.",
                file=str(self.folder),
            ) from None

    def discard(self) -> None:
        """Remove the results, and the folder if nothing else is in it."""
        with contextlib.suppress(OSError):
            for path in self.folder.iterdir():
                if _NAME.fullmatch(path.name):
                    path.unlink(missing_ok=True)
            self.folder.rmdir()
