"""A hash of everything that goes into a compiled kernel, in whichever file it stands.

numba builds the functions that a kernel calls, and the constants that it reads, into its machine code. So
they are followed here, as they are in memory: an edit to a file since it was imported changes nothing.
"""

import enum
import hashlib
import inspect
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.types import Type

_VERSIONED = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}  # the cache's key has their versions


def fingerprint(kernel: Any, argument_types: Any) -> str:
    parts = _Description().of((kernel, argument_types))
    return hashlib.sha256("\0".join(parts).encode("utf-8", "backslashreplace")).hexdigest()


def _versioned(module: str | None) -> bool:
    return (module or "builtins").partition(".")[0] in _VERSIONED


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


class _Description:
    """Text for any value, which is the same in every process for as long as the value means the same."""

    def __init__(self) -> None:
        self._seen: set[int] = set()

    def _first_time(self, value: object) -> bool:
        known = id(value) in self._seen
        self._seen.add(id(value))
        return not known

    def of(self, value: Any) -> Iterator[str]:
        if isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, enum.Enum):
            yield repr(value)
        elif value is None or isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype):
            yield f"{type(value).__name__} {value!r}"
        elif isinstance(value, tuple | list):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for item in value:
                yield from self.of(item)
        elif isinstance(value, set | frozenset):
            yield repr(sorted(map(repr, value)))
        elif isinstance(value, dict):
            yield from self.of(list(value.items()))
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif callable(value) and hasattr(value, "__qualname__"):
            yield from self._callable(value)
        else:
            yield from self._instance(value)

    def _instance(self, value: Any) -> Iterator[str]:
        yield type(value).__qualname__
        if isinstance(value, Type):
            # A named tuple's name has the types of its fields, but not their names or their order.
            yield str(value)
            yield from self.of([getattr(value, part, None) for part in ("fields", "types")])
            yield from self._maker(value)
        elif not _versioned(type(value).__module__) and self._first_time(value):
            yield from self.of(getattr(value, "__dict__", None))

    def _callable(self, value: Any) -> Iterator[str]:
        yield f"{value.__module__}.{value.__qualname__}"
        if _versioned(value.__module__) or not self._first_time(value):
            return
        if hasattr(value, "py_func"):
            yield from self.of((value.targetoptions, value.locals))
            yield from self._function(value.py_func)
            yield from self._maker(value)
        elif isinstance(value, type) and issubclass(value, enum.Enum):
            yield from self.of(list(value))
        elif isinstance(value, type) and issubclass(value, tuple):
            yield from self.of([getattr(value, part, None) for part in ("_fields", "_field_defaults")])
        else:
            yield from self._extension(inspect.unwrap(value))

    def _maker(self, value: Any) -> Iterator[str]:
        """The module that defines a type or a kind of function of our own says how it is compiled."""
        module = sys.modules[type(value).__module__]
        if not _versioned(module.__name__) and self._first_time(module):
            for owner in (module, *(it for it in vars(module).values() if isinstance(it, type))):
                for part in vars(owner).values():
                    if isinstance(part, FunctionType) and part.__module__ == module.__name__:
                        yield from self._function(part)

    def _extension(self, value: Any) -> Iterator[str]:
        """An intrinsic, or the stub of an overload: any function of its module may be part of it."""
        if isinstance(value, FunctionType):
            yield from self._function(value)
            for other in value.__globals__.values():
                if isinstance(other, FunctionType) and other.__module__ == value.__module__:
                    yield from self.of(other)

    def _function(self, function: FunctionType) -> Iterator[str]:
        codes = list(_codes(function.__code__))
        for code in codes:
            yield f"{code.co_code.hex()} {code.co_names} {code.co_varnames}"
            yield from self.of([item for item in code.co_consts if not isinstance(item, CodeType)])
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        yield from self.of([function.__defaults__, function.__kwdefaults__, enclosed])
        names = sorted({name for code in codes for name in code.co_names})
        holders: list[dict[str, Any]] = [function.__globals__]
        for holder in holders:  # it grows, to follow `module.name`
            for value in (holder[name] for name in names if name in holder):
                own = isinstance(value, ModuleType) and not _versioned(value.__name__)
                if own and all(vars(value) is not other for other in holders):
                    holders.append(vars(value))
                yield from self.of(value)
