import logging
import runpy

import numba
import pytest
from numba.core import event

from wardplan.simulation.compiled import _Announcer, compiled


def test_a_kernel_compiles_where_no_cache_folder_can_be_made(write, monkeypatch):
    # A file in a folder's place stops even an administrator, whom permissions do not.
    blocker = write("", "__pycache__")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr("numba.misc.appdirs.AppDirs.user_cache_dir", str(blocker / "numba"))
    double = runpy.run_path(str(write("def double(n):\n    return 2 * n\n", "plain.py")))["double"]
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(double)
    assert compiled(double)(21) == 42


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
