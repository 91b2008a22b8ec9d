"""What every part of an input file shares: it is frozen, and it refuses keys that it does not know."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted, suggest
from wardplan.model.money import Currency, one_currency

T = TypeVar("T")


def composed(text: str) -> str:
    """One spelling for names that differ only in how their accents are stored."""
    return unicodedata.normalize("NFC", text)


Name = Annotated[
    str,
    StringConstraints(min_length=1, max_length=limits.NAME_LENGTH, strip_whitespace=True),
    AfterValidator(composed),
]


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


OneOrMore = Annotated[tuple[T, ...], BeforeValidator(listed)]
"""A list that may be written without brackets when it has one item."""


def written_as(types: str | list[str], *examples: str) -> WithJsonSchema:
    """What editors are told of a value that has a parser of its own."""
    return WithJsonSchema({"type": types, "examples": list(examples)})


def _rejoined(value: Any) -> Any:
    """In YAML's braces the comma of `{cost_per_hour: $1,045.50}` ends the value, and makes the rest a key."""
    if not isinstance(value, dict) or None not in value.values():
        return value
    whole: dict[Any, Any] = {}
    for key, item in value.items():
        last = next(reversed(whole), None)
        split = isinstance(whole.get(last), str) and re.search(r"[0-9]$", whole[last])
        if split and item is None and re.match(r"[0-9]", str(key)):
            whole[last] += f",{key}"
        else:
            whole[key] = item
    return whole


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _Explaining(ModelMetaclass):
    """Makes `Department(...)` raise as `from_data` does. An `__init__` would run for nested parts too."""

    def __call__(cls, /, *values: Any, **keys: Any) -> Any:
        try:
            return super().__call__(*values, **keys)
        except ValidationError as error:
            raise _explain(error.errors()[0], keys) from None


class Frozen(BaseModel, metaclass=_Explaining):
    """A validated, unchanging part of a problem.

    A validator raises `InputError` with a `path` relative to its own model; `from_data` completes it.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    @classmethod
    def _expand(cls, value: Any) -> Any:
        """Turn a short form, such as `10 min` for a time, into keys and values."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        value = {} if value is None else cls._expand(_rejoined(value))
        known = [field.alias or name for name, field in cls.model_fields.items()]
        if isinstance(value, BaseModel):
            return value
        if not isinstance(value, Mapping):
            raise InputError(
                f"expected keys with values, not {quoted(value)}",
                f"Write {{key: value}}, with keys from: {', '.join(known)}.",
            )
        for key in value:
            if key not in known:
                run_on = ":" in str(key) and str(key).partition(":")[0] in known
                remedy = "Put a space and a value after the colon." if run_on else suggest(str(key), known)
                raise InputError(f"{quoted(key)} is not a known key", remedy, path=(key,))
        return value

    @classmethod
    def from_data(cls, data: Any) -> Self:
        """Build from the keys and values of a file. Raises `InputError` for the first fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _explain(error.errors()[0], data) from None

    def to_data(self) -> dict[str, Any]:
        """The keys and values of a file that describes this, for `from_data`."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def revised(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with some of its keys replaced. `None` removes a key."""
        data = self.to_data() | dict(changes)
        return self.from_data({key: value for key, value in data.items() if value is not None})

    def given(self, path: KeyPath = ()) -> Iterator[tuple[KeyPath, "Frozen", Any]]:
        """Each key that differs from its default, at any depth: its path, its part and its value."""
        for name, field in type(self).model_fields.items():
            value, keys = getattr(self, name), (*path, field.alias or name)
            if value is None or value == field.get_default(call_default_factory=True):
                continue
            yield keys, self, value
            for below, part in _parts(value, keys):
                yield from part.given(below)


def _parts(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Frozen]]:
    if isinstance(value, Frozen):
        yield path, value
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _parts(item, (*path, key))
    elif isinstance(value, tuple) and value and not isinstance(value[0], int | float):
        for at, item in enumerate(value):
            yield from _parts(item, (*path, at))


class InputFile(Frozen):
    """The keys that any input file may have."""

    format: int = 1
    """The version of the file format."""
    name: Name | None = None
    """The title of reports."""
    assumed: OneOrMore[str] = ()
    """What in this file is a guess, not a measurement. Every report repeats it."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_sections(cls, value: Any) -> Any:
        """A heading is often left behind when everything under it is commented out."""
        if not isinstance(value, Mapping):
            return value
        empty = {name for name, field in cls.model_fields.items() if field.default in ((), {})}
        return {key: item for key, item in value.items() if item is not None or key not in empty}

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version != 1:
            raise InputError(
                f"this wardplan reads format 1, not {version}", "Write 'format: 1', or upgrade wardplan."
            )
        return version

    @model_validator(mode="after")
    def _in_one_currency(self) -> Self:
        one_currency((path, value) for path, _, value in self.given())
        return self

    @property
    def currency(self) -> Currency | None:
        """That of its amounts of money, if any of them names one."""
        return one_currency((path, value) for path, _, value in self.given())

    def named_files(self) -> tuple[str, ...]:
        """The other files that this one takes figures from."""
        return ()


_DIGITS = "with no commas, units or currency signs."
_EXPECTED = {
    "int": ("a whole number", f"Write one such as 3, {_DIGITS}"),
    "float": ("a number", f"Write one such as 2.5, {_DIGITS}"),
    "finite": ("a number", f"Write one such as 2.5, {_DIGITS}"),
    "bool": ("true or false", "Write one of them."),
    "string": ("a name or text", "Put quotes round it if it has brackets or a colon."),
    "tuple": ("a list", "Write [a, b], or put each item on its own line after a dash."),
    "dict": ("names, each with its details", "Put each on its own line, as 'name: details'."),
    "model": ("keys with values", "Write {key: value}."),
}
_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}


def _users_keys(location: KeyPath, data: Any) -> KeyPath:
    """Leave out what is no part of the user's file: `[key]`, and the tags of unions, written <like this>."""
    kept = []
    for key in location:
        if isinstance(data, Mapping) and key in data:
            data = data[key]
        elif isinstance(key, int):
            data = data[key] if isinstance(data, list | tuple) and key < len(data) else data
        elif key.startswith(("<", "[key]")):
            continue
        kept.append(key)
    return tuple(kept)


def _explain(detail: ErrorDetails, data: Any) -> InputError:
    path = _users_keys(detail["loc"], data)
    context, kind, given = detail.get("ctx", {}), detail["type"], detail["input"]
    if isinstance(raised := context.get("error"), InputError):
        return InputError(raised.cause, raised.remedy, path=path + raised.path)
    if kind == "missing":
        return InputError(f"{quoted(path[-1])} is missing", "Add it.", path=path)
    shown = "nothing" if given is None else quoted(given)
    for bound, words in _BOUNDS.items():
        if bound in context:
            return InputError(f"{shown} is out of range", f"Use {words} {context[bound]:,.12g}.", path=path)
    if "min_length" in context:
        return InputError("this is empty or too short", f"Give at least {context['min_length']}.", path=path)
    if "max_length" in context:
        return InputError("this is too long", f"The limit is {context['max_length']:,}.", path=path)
    if kind == "literal_error":
        return InputError(f"{shown} is not a choice here", f"Use {context['expected']}.", path=path)
    if expected := _EXPECTED.get(kind.split("_")[0]):
        return InputError(f"expected {expected[0]}, not {shown}", expected[1], path=path)
    return InputError(detail["msg"].removeprefix("Value error, "), "Correct this value.", path=path)
