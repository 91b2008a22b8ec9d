"""How every kernel is compiled: cached where that is possible, free of the GIL, and announced."""

import gc
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from wardplan.simulation.cache import KernelCache
from wardplan.simulation.helpers import Helper

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger("wardplan")


def _jit(function: F, **options: bool) -> F:
    jitted = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    jitted._cache = KernelCache(jitted)
    return cast(F, jitted)


def compiled(function: F) -> F:
    """Compile a function that Python calls."""
    return _jit(function)


def kernel(function: F) -> F:
    """Compile a function that Python calls and that allocates nothing, without reference counting."""
    return _jit(function, _nrt=False)


def helper(function: F) -> F:
    """Compile a function that only kernels call, into each place that calls it. It must allocate nothing."""
    return cast(F, Helper(function, "alwaysinline"))


def outlined(function: F) -> F:
    """As `helper`, for one that is seldom called or long: it need not be copied into its callers."""
    return cast(F, Helper(function))


def branchy(function: F) -> F:
    """As `outlined`, for one whose loops are short: unrolling them would slow both it and its compile."""
    return cast(F, Helper(function, "noinline", "optsize"))


class _Announcer(event.Listener):  # type: ignore[misc]
    """It also holds off the garbage collector, which would take a tenth of the time and find little."""

    said, depth, collecting = False, 0, False

    def on_start(self, started: Any) -> None:
        if self.depth == 0:
            self.collecting = gc.isenabled()
            gc.disable()
        self.depth += 1
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("wardplan"):
            self.said = True
            _log.info("Compiling. This happens on first use, and takes some seconds.")

    def on_end(self, ended: Any) -> None:
        self.depth -= 1
        if self.depth == 0 and self.collecting:
            gc.enable()


event.register("numba:compile", _Announcer())
