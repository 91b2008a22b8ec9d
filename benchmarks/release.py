"""The last release, installed apart, so that a benchmark can run it beside this checkout."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "a4a3ff2"
ROOT = Path(__file__).parent.parent


@cache
def folder() -> Path:
    """Its source, unpacked from this repository's history on first use."""
    target = Path(tempfile.gettempdir()) / f"wardplan-{COMMIT}"
    if not (target / "pyproject.toml").exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(target, filter="data")
    return target


def environment() -> dict[str, str]:
    """For a Python process that imports the release. It has this checkout's libraries, so only we differ."""
    return os.environ | {"PYTHONPATH": str(folder() / "src")}


if __name__ == "__main__":
    sys.exit(subprocess.call([sys.executable, "-m", "wardplan", *sys.argv[1:]], env=environment()))
