"""On the first run, the search's kernels are compiled on a second core while this one compiles the simulator.

numba compiles one function at a time in a process, so it takes another process, which fills the cache.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import wardplan
from wardplan.files.text import can_write_in

_MODULES = ("wardplan.planners.shifts.search", "wardplan.planners.staff.search.")


def _marker() -> Path:
    from wardplan.simulation.cache import folder

    return folder() / f"staff-{wardplan.__version__}-{sys.implementation.cache_tag}.compiled"


def _can_keep() -> bool:
    folder = _marker().parent
    folder.mkdir(0o700, parents=True, exist_ok=True)
    return can_write_in(folder)


@contextmanager
def compiling_ahead(threads: int | None) -> Iterator[None]:
    """A failure costs only time: whatever is not in the cache when it is wanted is compiled as usual."""
    from wardplan.simulation.cache import left_to

    with ExitStack() as stack:
        with suppress(OSError):
            if (threads or os.cpu_count() or 1) > 1 and not _marker().exists() and _can_keep():
                quiet = subprocess.DEVNULL
                command = [sys.executable, "-P", "-m", __name__]
                helper = stack.enter_context(
                    subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                )
                stack.callback(helper.kill)
                stack.enter_context(left_to(lambda: helper.poll() is None, _MODULES))
        yield


if __name__ == "__main__":
    from wardplan.planners.staff.kernels import compile_kernels

    compile_kernels()
    _marker().touch()
