import runpy

import numba
import pytest

from wardplan.simulation.compiled import compiled


def test_a_kernel_compiles_where_no_cache_folder_can_be_made(write, monkeypatch):
    # A file in a folder's place stops even an administrator, whom permissions do not.
    blocker = write("", "__pycache__")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr("numba.misc.appdirs.AppDirs.user_cache_dir", str(blocker / "numba"))
    double = runpy.run_path(str(write("def double(n):\n    return 2 * n\n", "plain.py")))["double"]
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(double)
    assert compiled(double)(21) == 42
