import subprocess
from pathlib import Path
from unittest.mock import Mock

import pytest

from wardplan.cli.compile_ahead import compiling_ahead


@pytest.mark.parametrize("writable", [True, False])
def test_a_second_core_compiles_only_if_it_can_hand_its_kernels_over(writable, tmp_path, monkeypatch):
    """Otherwise every run would wait for that core, and then compile them itself."""
    started = []

    def start(command, **_):
        started.append(command)
        raise OSError

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    if not writable:  # permissions do not stop an administrator
        monkeypatch.setattr(Path, "touch", Mock(side_effect=PermissionError))
    monkeypatch.setattr(subprocess, "Popen", start)
    with compiling_ahead(2):
        assert len(started) == writable
