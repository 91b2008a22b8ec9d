import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from tests.support import ROOT
from wardplan.cli.app import app

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

OUTSIDE_DATA = Path(os.environ.get("WARDPLAN_DATA", ROOT.parent / "shared" / "data"))


def pytest_runtest_setup(item):
    if item.get_closest_marker("outside_data") and not OUTSIDE_DATA.is_dir():
        pytest.skip("needs the public data sets: set WARDPLAN_DATA to their folder")


@pytest.fixture(scope="session")
def outside_data():
    return OUTSIDE_DATA


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = CliRunner().invoke(app, [str(part) for part in arguments], catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture
def write(tmp_path):
    """Save text, or a dictionary as YAML, and give its path."""

    def save(content, name="input.yaml"):
        path = tmp_path / name
        path.write_text(
            content if isinstance(content, str) else json.dumps(content, indent=1), encoding="utf-8"
        )
        return path

    return save
