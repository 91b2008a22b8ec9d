"""Memory that one block of a run hands on to the next. Fresh pages would cost a fifth of the run's time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_LINE = 64  # bytes that the processor fetches together


class Scratch:
    """An array is good until another of the same name is asked for."""

    def __init__(self) -> None:
        self._held: dict[str, NDArray[np.uint8]] = {}

    def empty(self, name: str, length: int, dtype: DTypeLike) -> NDArray[Any]:
        size = length * np.dtype(dtype).itemsize
        if name not in self._held or len(self._held[name]) < size:
            memory = np.empty(size + size // 8 + _LINE, np.uint8)
            self._held[name] = memory[-memory.ctypes.data % _LINE :]
        return self._held[name][:size].view(dtype)


class Shelf:
    """Scratch memory for threads to take in turn."""

    def __init__(self) -> None:
        self._unused: list[Scratch] = []

    @contextmanager
    def lent(self) -> Iterator[Scratch]:
        try:
            scratch = self._unused.pop()
        except IndexError:
            scratch = Scratch()
        yield scratch
        self._unused.append(scratch)
