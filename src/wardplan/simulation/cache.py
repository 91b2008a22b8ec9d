"""Compiled kernels, kept between runs. A fault here costs a compile, and never an answer or a run.

numba's own cache misses edits to a kernel's helpers in other files, trusts a damaged file, and probes its
folder in a way that can hang on Windows. This one stands in for it, by way of three private names:
`Dispatcher._cache`, `CompileResult._reduce` and `CompileResult._rebuild`. So pyproject.toml allows no newer
numba than has been tested.
"""

import hashlib
import logging
import os
import pickle
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
import platformdirs
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from wardplan.simulation.fingerprint import fingerprint

_log = logging.getLogger("wardplan")

_KEPT = 24  # builds of one kernel, for other argument types, installations and machines
_CHECKSUM = hashlib.sha256().digest_size
_NOT_IN_THE_CODE = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
_LONGEST_WAIT = 60  # seconds

_others: list[Callable[[str], bool]] = []


def folder() -> Path:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        if given := os.environ.get(variable):
            return Path(given) / "wardplan"
    return platformdirs.user_cache_path("wardplan", appauthor=False)


@contextmanager
def left_to(is_running: Callable[[], bool], modules: tuple[str, ...]) -> Iterator[None]:
    """While another process compiles the kernels of these modules, wait for each and do not repeat it."""
    deadline = time.monotonic() + _LONGEST_WAIT

    def is_coming(module: str) -> bool:
        return module.startswith(modules) and time.monotonic() < deadline and is_running()

    _others.append(is_coming)
    try:
        yield
    finally:
        _others.remove(is_coming)


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _store(path: Path, content: bytes) -> None:
    """Not through `tempfile`, which on Windows tries names without end in a read-only folder."""
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    scratch = path.with_suffix(f".{secrets.token_hex(4)}.part")
    try:
        scratch.write_bytes(_checksum(path, content) + content)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


class KernelCache:
    """What numba asks of a cache, for one kernel. Each build is one file, which carries its own checksum."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        name = f"{kernel.__module__}.{kernel.__name__}".removeprefix("wardplan.")
        self._name = "".join(letter if letter.isalnum() else "_" for letter in name)[-60:]

    @property
    def cache_path(self) -> str:
        return str(folder())

    def _path(self, argument_types: Any) -> Path:
        settings = sorted(
            item
            for item in os.environ.items()
            if item[0].startswith("NUMBA_") and item[0] not in _NOT_IN_THE_CODE
        )
        versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        processor = self._kernel.targetctx.codegen().magic_tuple()
        key = repr((fingerprint(self._kernel, argument_types), versions, processor, settings))
        return folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.bin"

    def load_overload(self, argument_types: Any, context: Any) -> Any:
        if self._kernel.targetoptions.get("_nrt", True):  # slow, and only numba's allocator needs it
            context.refresh()
        try:
            path = self._path(argument_types)
            while not path.exists() and any(is_coming(self._kernel.__module__) for is_coming in _others[:]):
                time.sleep(0.02)
            stored = path.read_bytes()
            if stored[:_CHECKSUM] != _checksum(path, stored[_CHECKSUM:]):
                return None
            with suppress(OSError):
                path.touch()
            return CompileResult._rebuild(context, *pickle.loads(stored[_CHECKSUM:]))
        except Exception:
            _log.debug("%s was not loaded from the cache", self._name, exc_info=True)
            return None

    def save_overload(self, argument_types: Any, built: Any) -> None:
        if built.library.has_dynamic_globals:  # addresses, which mean nothing to another process
            return
        try:
            path = self._path(argument_types)
            _store(path, dumps(built._reduce()))
            builds = sorted(path.parent.glob(f"{self._name}-*"), key=lambda other: -other.stat().st_mtime)
            for unused in builds[_KEPT:]:
                unused.unlink()
        except Exception:
            _log.debug("%s was not saved to the cache", self._name, exc_info=True)

    def flush(self) -> None:
        """Nothing can be stale, since any change gives another file."""
