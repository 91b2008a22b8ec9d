"""The one error that users are meant to see, and the words that help them past it."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

KeyPath = tuple[str | int, ...]


class InputError(ValueError):
    """Something that the user gave cannot be used.

    `cause` says what is wrong and `remedy` what to do. `file`, `line` and `path` (the keys that lead to
    the value) say where, as far as that is known. A table's row and column go in `place`.
    """

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str | None = None,
        line: int | None = None,
        path: KeyPath = (),
        place: str = "",
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.line = line
        self.path = path
        self.place = place

    def __str__(self) -> str:
        keys = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in self.path)
        where = [self.file, f"line {self.line}" if self.line else "", self.place, keys.removeprefix(".")]
        prefix = ", ".join(part for part in where if part)
        text = f"{self.cause.rstrip('.')}. {self.remedy}".strip()
        return f"{prefix}: {text}" if prefix else text


def quoted(value: object) -> str:
    """A user's value as it appears in a message, cut short if it is long."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not known: the nearest one, or else the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word[:200].casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean {quoted(by_folded[nearest[0]])}?"
    if not by_folded:
        return "There are none to choose from."
    return f"Use one of: {', '.join(list(by_folded.values())[:30])}."


def check_known(name: object, known: Collection[str], what: str, *path: str | int) -> None:
    """Refuse a name that is not among the `known`. `what` ends the sentence "'x' is not"."""
    if name not in known:
        raise InputError(f"{quoted(name)} is not {what}", suggest(str(name), known), path=path)


def check_kind(value: object, kinds: type | tuple[type, ...], source: str) -> None:
    """Refuse, from Python, a file's name or a result in place of a problem. `source` says how to get one."""
    if not isinstance(value, kinds):
        wanted = (kinds[0] if isinstance(kinds, tuple) else kinds).__name__
        given = quoted(value) if isinstance(value, str) else f"this {type(value).__name__}"
        raise InputError(f"{given} is not of the class {wanted}", f"Give {source}.")


@contextmanager
def under(*keys: str | int) -> Iterator[None]:
    """Put the keys that lead to a value in front of the path of any `InputError` about it."""
    try:
        yield
    except InputError as error:
        error.path = (*keys, *error.path)
        raise


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Lay any `InputError` at a file."""
    try:
        yield
    except InputError as error:
        error.file = name
        raise


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Lay any `InputError` at a place, such as the flag whose value is being read."""
    try:
        yield
    except InputError as error:
        error.place = place
        raise
