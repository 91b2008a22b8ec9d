"""Runs a parser on spoilt input, each case under a cap on processor time and memory."""

import faulthandler
import random
import signal
import sys
import time
import traceback
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from tests.support import FUZZ
from wardplan import InputError

COMPILING = 180
"""Seconds for a case that may be the first to need a kernel."""

_TICK = 0.02
_LONGEST_MESSAGE = 1500


class RunawayError(BaseException):
    """Not an `Exception`, so that the code under test cannot take it for bad input."""


def _last_resort(undo, seconds, size):
    """Compiled code never hears a timer, so well past the caps the system refuses it memory, or ends it."""
    import resource

    most = {
        resource.RLIMIT_CPU: time.process_time() + seconds + 60,
        resource.RLIMIT_DATA: psutil.Process().memory_info().data + size + 4e9,
    }
    for kind, value in most.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY:
            resource.setrlimit(kind, (int(value), hard))
            undo.callback(resource.setrlimit, kind, (soft, hard))
    faulthandler.register(signal.SIGXCPU, sys.__stderr__, chain=True)
    undo.callback(faulthandler.unregister, signal.SIGXCPU)


@contextmanager
def capped(seconds, megabytes):
    """By a signal, as a watching thread would get no turn during a slow regular expression. Linux only."""
    if sys.platform != "linux":
        yield
        return
    process = psutil.Process()
    end, most = time.process_time() + seconds, process.memory_info().rss + 1e6 * megabytes

    def check(*_):
        if time.process_time() > end:
            raise RunawayError(f"over {seconds} s")
        if process.memory_info().rss > most:
            raise RunawayError(f"over {megabytes} MB")
        signal.setitimer(signal.ITIMER_PROF, _TICK)

    with ExitStack() as undo:
        _last_resort(undo, seconds, 1e6 * megabytes)
        undo.callback(signal.signal, signal.SIGPROF, signal.signal(signal.SIGPROF, check))
        undo.callback(signal.setitimer, signal.ITIMER_PROF, 0)
        signal.setitimer(signal.ITIMER_PROF, _TICK)
        yield


def _answers(read, case, placed):
    try:
        read(case)
    except InputError as error:
        assert error.cause and error.remedy and placed(error), f"no cause, remedy or place in: {error}"
        assert len(str(error)) < _LONGEST_MESSAGE, f"too long a message: {error}"
        return False
    return True


def _where(error):
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if "/src/wardplan/" in frame.filename] or frames
    return f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}"


def fuzz(read, clean, spoil, cases, *, placed=lambda error: error.file, seconds=5, megabytes=500):
    """Each `spoil(clean, chance)` must be read, or be refused with a cause, a remedy and a place.

    `clean` goes first, which pays for imports. A failure lists every distinct fault with one case of it.
    """
    with capped(COMPILING, 2000):
        read(clean)
    faults, answered = {}, 0
    for seed in range(cases * FUZZ):
        case = spoil(clean, random.Random(seed))
        try:
            with capped(seconds, megabytes):
                answered += _answers(read, case, placed)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in polars is no `Exception` either
            faults.setdefault(_where(error), f"{str(error)[:300]}\n  seed {seed}: {repr(case)[:600]}")
    if faults:
        pytest.fail("\n".join(f"{where}: {what}" for where, what in faults.items()), pytrace=False)
    assert answered, "every case was refused, so none went far"
