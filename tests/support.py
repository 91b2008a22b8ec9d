"""Paths and checks that tests of every layer share."""

import os
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
YAML_EXAMPLES = sorted(EXAMPLES.glob("*.yaml"))


FUZZ = int(os.environ.get("WARDPLAN_FUZZ", "1"))
"""How many times the usual number of cases the fuzzers try."""


def agrees(estimate, expected):
    """Whether a simulated estimate is within twice its 95% half-width (four standard errors) of theory."""
    half = max(estimate.high - estimate.estimate, estimate.estimate - estimate.low)
    return abs(estimate.estimate - expected) <= 2 * half
