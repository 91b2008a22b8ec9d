"""Reading bytes and text as people save them, and writing files whole or not at all."""

import codecs
import os
import re
import secrets
import stat
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wardplan.errors import InputError, quoted

DEVICES = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])\b", re.IGNORECASE)
"""The names that Windows keeps from files and folders."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has no long runs of accented letters, and no pairs that UTF-8 would make into one.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xe2\x80[\x80-\xbf]")


def _read_past(stream: BinaryIO, limit: int) -> bytes:
    """In pieces, since a pipe has no size and one read of `limit` bytes would reserve them all."""
    pieces = [stream.read(os.fstat(stream.fileno()).st_size)]
    size = len(pieces[0])
    while size <= limit and (piece := stream.read(1 << 16)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)


def _as_stored(path: Path) -> Path:
    """A name from a file is composed, but a Mac may have stored its accents as characters of their own."""
    stored = Path()
    for part in path.parts:
        other = stored / unicodedata.normalize("NFD", part)
        stored = (
            other if other.name != part and not (stored / part).exists() and other.exists() else stored / part
        )
    return stored


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        path = _as_stored(path)
        with path.open("rb") as stream:
            too_big = path.stat().st_size > limit
            data = b"" if too_big else _read_past(stream, limit)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(
            f"cannot be read ({reason})", "Check the name, and close it in other programs.", file=str(path)
        ) from None
    if too_big or len(data) > limit:
        raise InputError("the file is too big", f"The limit is {limit:,} bytes.", file=str(path))
    return data


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a file's first bytes give away: a byte-order mark, or the zeros of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[:4].count(0) == 2:
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def decode(data: bytes, file: str, encoding: str | None = None) -> str:
    """Text by the given encoding, else the byte-order mark, else UTF-8, else Windows-1252."""
    chosen = encoding or marked_encoding(data)
    try:
        return data.decode(chosen or "utf-8").removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"{quoted(chosen)} is not an encoding", "Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if not chosen and not _NOT_WESTERN.search(data):
        with suppress(UnicodeError):
            return data.decode("cp1252")
    raise InputError(
        f"this is not {chosen or 'UTF-8 or Windows-1252'} text",
        "Save the file as UTF-8. For a table, you can instead name its encoding, as in --encoding cp1251.",
        file=file,
        line=line,
    )


def _scratch_in(folder: Path) -> Path:
    return folder / f".wardplan-{secrets.token_hex(6)}.part"


def can_write_in(folder: Path) -> bool:
    """Found by trying, since on Windows `os.access` calls every folder writable."""
    scratch = _scratch_in(folder)
    try:
        scratch.touch()
    except OSError:
        return False
    with suppress(OSError):  # a virus scanner may be holding it
        scratch.unlink()
    return True


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | str | None]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would replace an input."""
    taken = [(Path(path), "is an input") for path in inputs if path]
    for path in filter(None, outputs):
        try:
            _check_output(path, taken)
        except InputError:
            raise
        except (OSError, RuntimeError, ValueError) as error:  # too long a name, a loop of links, a null
            raise _unwritable(path, error) from None
        taken.append((path, "is named for two outputs"))


def _check_output(path: Path, taken: Iterable[tuple[Path, str]]) -> None:
    for other, role in taken:
        if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
            raise InputError(f"this file {role}, and would be lost", "Choose another name.", file=str(path))
    if path.exists() and not path.is_file():
        raise InputError("this is a folder or a device", "Name a file to write.", file=str(path))
    if not can_write_in(path.parent):
        raise InputError("its folder is missing or read-only", "Choose another folder.", file=str(path))


def _unwritable(path: Path, error: Exception) -> InputError:
    return InputError(
        f"cannot be written ({getattr(error, 'strerror', None) or error})",
        "Close it in other programs, or choose another name.",
        file=str(path),
    )


def _create_like(scratch: Path, path: Path) -> None:
    """With the permissions of the file that it will replace, from before it holds anything."""
    try:
        old = path.stat()
    except FileNotFoundError:
        return
    scratch.touch(0o600)
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(scratch, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
    mode = stat.S_IMODE(old.st_mode) | stat.S_IWUSR
    with suppress(OSError):  # some network drives have no permissions
        scratch.chmod(mode if scratch.stat().st_gid == old.st_gid else mode & ~stat.S_IRWXG)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, which replaces it only if the block ends well."""
    scratch = _scratch_in(path.parent)
    try:
        _create_like(scratch, path)
        yield scratch
        if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
            scratch.chmod(stat.S_IMODE(scratch.stat().st_mode) & ~stat.S_IWUSR)
        scratch.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_whole(path: Path, content: str | bytes) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)
