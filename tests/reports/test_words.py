import math

import pytest

from wardplan import Estimate
from wardplan.reports import words


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (0.5, "share", "50%"),
        (0.9812, "share", "98.12%"),
        (0.999999, "share", "over 99.99%"),
        (1.0, "share", "100%"),
        (0.000012, "chance", "0.0012%"),
        (0.5, "minutes", "30 s"),
        (240, "minutes", "4 h"),
        (4320, "minutes", "3 days"),
        (14862.4, "money", "14,862"),
        (-0.0, "number", "0"),
        (1272.4, "change", "+1,272"),
        (-0.004, "change", "-0.004"),
        (1e-12, "change", "0"),
        (math.nan, "share", "-"),
        (Estimate(2, 1, math.inf), "minutes", "2 min (1 min to unlimited)"),
        (Estimate(2, 2, 2), "count", "2"),
    ],
)
def test_cells(value, kind, text):
    assert words.cell(value, kind) == text


def test_an_endless_time_is_not_a_crash():
    assert words.minutes(math.inf) == words.number(math.inf) == "unlimited"
