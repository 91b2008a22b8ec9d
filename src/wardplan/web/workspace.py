"""Kept work: a folder of ordinary files for each piece, and nothing outside it.

Only files with the names in `FILES` are read or written, and no link is ever followed.
"""

import hashlib
import itertools
import re
import secrets
import shutil
import threading
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from platformdirs import user_data_path
from starlette.exceptions import HTTPException

from wardplan import limits
from wardplan.errors import InputError, check_known, quoted
from wardplan.files.text import DEVICES, can_write_in, read_bytes, whole_file
from wardplan.web.messages import WorkInfo

FILES = (
    *("journey.json", "department.yaml", "today.csv", "fit.json", "fit.html"),
    *("plan.csv", "plan.json", "plan.html", "plan.xlsx", "summary.html", "wall.html"),
    *("roster.yaml", "roster.csv", "roster.json", "roster.html", "roster.xlsx", "calendars.zip"),
    *("ward.yaml", "clinic.yaml", "scanner.yaml", "scenarios.yaml"),
)
_BIN = ".deleted"
_DAYS_IN_THE_BIN = 30
_LONGEST_NAME = 60  # at four bytes a letter, with a number after it, within the 255 of any file system


def usual_folder() -> Path:
    return user_data_path("wardplan", appauthor=False) / "workspace"


def prepared(folder: Path | None) -> Path:
    """The workspace, made if need be. One that cannot hold work is refused before any is done."""
    folder = folder or usual_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if can_write_in(folder):
            return folder.resolve()
        reason = "it is read-only"
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
    raise InputError(
        f"work cannot be kept here ({reason})", "Name another folder with --workspace.", file=str(folder)
    )


def _fault_in(name: str) -> str | None:
    """Why a name will not do for a folder on every system, if it will not."""
    if not 0 < len(name) <= _LONGEST_NAME:
        return f"Use 1 to {_LONGEST_NAME} letters."
    if re.search(r'[/\\:*?"<>|]', name) or not name.isprintable():
        return 'Leave out / \\ : * ? " < > and |.'
    if name != name.strip(" ."):
        return "Start and end it with a letter or a figure."
    return (
        "Windows keeps this word: start with another."
        if DEVICES.fullmatch(name.split(".")[0].strip())
        else None
    )


def _checked(name: str) -> str:
    if remedy := _fault_in(name := unicodedata.normalize("NFC", name)):
        raise InputError(f"{quoted(name)} cannot be the name of a folder", remedy, path=("name",))
    return name


def _same_name(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _is_own(path: Path) -> bool:
    """Whether it is really in its folder: neither a link nor, on Windows, a junction."""
    return not path.is_symlink() and path.resolve().parent == path.parent.resolve()


def _files_in(folder: Path) -> list[Path]:
    return [path for name in FILES if (path := folder / name).is_file() and not path.is_symlink()]


def _contents(folder: Path) -> dict[str, bytes]:
    return {path.name: read_bytes(path, limits.SAVED_RESULT_BYTES) for path in _files_in(folder)}


def _info(folder: Path) -> WorkInfo:
    """The revision follows the files themselves, so a change by any other program is noticed too."""
    found = {path.name: path.stat() for path in _files_in(folder)}
    marks = [(name, stat.st_ino, stat.st_size, stat.st_mtime_ns) for name, stat in found.items()]
    changed = max((stat.st_mtime for stat in found.values()), default=folder.stat().st_mtime)
    return WorkInfo(
        name=folder.name,
        revision=hashlib.sha256(repr(marks).encode()).hexdigest()[:20],
        changed=datetime.fromtimestamp(changed, UTC),
        files=list(found),
    )


def _write(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Every file is written in full before any replaces its old self. `None` removes one."""
    with ExitStack() as written:
        for name, content in files.items():
            if content is not None:
                written.enter_context(whole_file(folder / name)).write_bytes(content)
    for name, content in files.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = threading.Lock()

    def listed(self) -> list[WorkInfo]:
        with self._alone():
            found = [_info(path) for path in self._entries() if self._is_work(path)]
        return sorted(found, key=lambda info: info.changed, reverse=True)

    def read(self, name: str) -> tuple[WorkInfo, dict[str, bytes]]:
        with self._alone():
            folder = self._existing(name)
            return _info(folder), _contents(folder)

    def save(self, name: str, revision: str | None, files: Mapping[str, bytes | None]) -> WorkInfo:
        """Without a `revision` the work is new, and its name gets a number if it is taken."""
        for file, content in files.items():
            check_known(file, FILES, "a file that is kept")
            if len(content or b"") > limits.SAVED_RESULT_BYTES:
                raise InputError(f"{file} is too big to keep", "Download it.")
        with self._alone():
            if revision is None:
                return self._new(name, files)
            folder = self._current(name, revision)
            _write(folder, files)
            return _info(folder)

    def copy(self, name: str, revision: str, new_name: str) -> WorkInfo:
        with self._alone():
            return self._new(new_name, _contents(self._current(name, revision)))

    def rename(self, name: str, revision: str, new_name: str) -> WorkInfo:
        with self._alone():
            folder, new_name = self._current(name, revision), _checked(new_name)
            if _same_name(new_name) in self._taken() - {_same_name(folder.name)}:
                raise InputError(f"{quoted(new_name)} is taken", "Choose another name.", path=("name",))
            return _info(folder.rename(self.folder / new_name))

    def delete(self, name: str, revision: str) -> str:
        """Move it aside, whole. Gives the id with which to `restore` it."""
        with self._alone():
            folder, key = self._current(name, revision), secrets.token_hex(8)
            self._empty_bin()
            (holder := self._bin() / key).mkdir()
            folder.rename(holder / folder.name)
            return key

    def restore(self, key: str) -> WorkInfo:
        with self._alone():
            holder = next((path for path in self._deleted() if path.name == key), None)
            found = holder and next(filter(self._is_work, holder.iterdir()), None)
            if not (holder and found):
                raise HTTPException(404, "This is no longer among the deleted work.")
            restored = found.rename(self._free(found.name))
            shutil.rmtree(holder, ignore_errors=True)
            return _info(restored)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except OSError as error:
                raise InputError(
                    f"the workspace cannot be used ({error.strerror})",
                    "Close its files in other programs, and check that the disk has room.",
                ) from None
            except InputError as error:
                error.place, error.file = Path(error.file).name if error.file else error.place, None
                raise

    def _entries(self) -> list[Path]:
        return list(self.folder.iterdir()) if self.folder.is_dir() else []

    def _taken(self) -> set[str]:
        return {_same_name(path.name) for path in self._entries()}

    @staticmethod
    def _is_work(path: Path) -> bool:
        return not _fault_in(path.name) and _is_own(path) and path.is_dir() and bool(_files_in(path))

    def _existing(self, name: str) -> Path:
        """Found among the folders that are there, so that a name is never used as a path."""
        for path in self._entries():
            if path.name == name and self._is_work(path):
                return path
        raise HTTPException(404, "There is no work of this name. It may have been renamed or deleted.")

    def _current(self, name: str, revision: str) -> Path:
        folder = self._existing(name)
        if _info(folder).revision != revision:
            raise HTTPException(409, "This has been changed elsewhere, perhaps in another tab.")
        return folder

    def _free(self, name: str) -> Path:
        name, taken = _checked(name), self._taken()
        stem = name[: _LONGEST_NAME - 5].rstrip(" .")
        names = itertools.chain([name], (f"{stem} {number}" for number in itertools.count(2)))
        return self.folder / next(free for free in names if _same_name(free) not in taken)

    def _new(self, name: str, files: Mapping[str, bytes | None]) -> WorkInfo:
        if all(content is None for content in files.values()):
            raise InputError("there is nothing to keep", "Give a file.")
        folder, scratch = self._free(name), self.folder / f".{secrets.token_hex(8)}.part"
        scratch.mkdir(parents=True)
        try:
            _write(scratch, files)
            return _info(scratch.rename(folder))
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def _bin(self) -> Path:
        folder = self.folder / _BIN
        if not _is_own(folder):
            raise InputError(f"{_BIN} in the workspace leads outside it", "Remove that link.")
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _deleted(self) -> list[Path]:
        return [path for path in self._bin().iterdir() if _is_own(path) and path.is_dir()]

    def _empty_bin(self) -> None:
        """Of old work, only our own files go: a user may have put others beside them."""
        oldest = (datetime.now(UTC) - timedelta(_DAYS_IN_THE_BIN)).timestamp()
        for holder in self._deleted():
            if holder.stat().st_mtime < oldest:
                for folder in filter(self._is_work, holder.iterdir()):
                    _write(folder, dict.fromkeys(FILES))
                    if not any(folder.iterdir()):
                        shutil.rmtree(holder)
