import importlib
import logging
import sys
import tempfile

import numba
import pytest
from numba.core import event

from wardplan.simulation.cache import left_to
from wardplan.simulation.compiled import _Announcer

HELPERS = """from wardplan.simulation.compiled import helper
FACTOR = 2

@helper
def scaled(n):
    return FACTOR * n
"""
KERNEL = """import cached_helpers
from cached_helpers import scaled
from wardplan.simulation.compiled import kernel

@kernel
def answer(n):
    return scaled(n) + cached_helpers.EXTRA
"""


@pytest.fixture
def run(tmp_path, write, monkeypatch):
    """Import the kernel afresh, as a new process would. Gives its answer, and whether the cache had it."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    write(KERNEL, "cached_kernel.py")

    def call(helpers=HELPERS, extra=0):
        write(f"{helpers}EXTRA = {extra}\n", "cached_helpers.py")
        importlib.invalidate_caches()
        try:
            answer = importlib.import_module("cached_kernel").answer
            return answer(21), bool(answer.stats.cache_hits)
        finally:
            del sys.modules["cached_kernel"], sys.modules["cached_helpers"]

    return call


def test_an_edit_in_another_file_is_never_missed(run):
    assert [run(), run()] == [(42, False), (42, True)]
    assert run(HELPERS.replace("FACTOR * n", "FACTOR + n")) == (23, False)
    assert run(HELPERS.replace("FACTOR = 2", "FACTOR = 3")) == (63, False)
    assert run(extra=1) == (43, False)
    assert run(f"# Only a comment\n{HELPERS}") == (42, True)


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: b"", lambda data: data[:-999] + bytes(999)]
)
def test_a_damaged_file_is_rebuilt(run, tmp_path, damage):
    run()
    (stored,) = (tmp_path / "cache" / "wardplan").iterdir()
    stored.write_bytes(damage(stored.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_a_kernel_that_another_process_is_compiling_is_waited_for(run, tmp_path):
    run()
    (stored,) = (tmp_path / "cache" / "wardplan").iterdir()
    aside, asked = stored.rename(tmp_path / "aside"), []

    def is_running():
        asked.append(True)
        return len(asked) < 3 or aside.rename(stored)

    with left_to(is_running, ("cached_kernel",)):
        assert run() == (42, True)
    with left_to(lambda: False, ("cached_kernel",)), left_to(pytest.fail, ("another",)):
        assert run(extra=1) == (43, False)


def test_the_users_cache_folder_is_used(run, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "mine"))
    run()
    assert len(list((tmp_path / "mine" / "wardplan").iterdir())) == 1


def test_a_kernel_compiles_in_memory_where_nothing_can_be_written(run, write, monkeypatch):
    # A file in a folder's place stops even an administrator, whom permissions do not.
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(write("", "blocker") / "cache"))
    monkeypatch.setattr(tempfile, "_mkstemp_inner", pytest.fail)  # which can loop without end on Windows
    assert [run(), run()] == [(42, False), (42, False)]


def test_compiling_is_announced_once_and_only_for_our_own_code(caplog):
    def compile_in(module):
        def nothing():
            return 0

        nothing.__module__ = module
        caplog.clear()
        numba.njit(nothing)()
        return "Compiling." in caplog.text

    with caplog.at_level(logging.INFO, "wardplan"), event.install_listener("numba:compile", _Announcer()):
        said = [compile_in(module) for module in ("elsewhere", "wardplan.one", "wardplan.two")]
    assert said == [False, True, False]
