from dataclasses import replace

import pytest

from wardplan import Department
from wardplan.planners.staff import parameters


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    """These departments are small, so a third of the quickest effort settles them."""
    work = replace(parameters.EFFORTS["quick"], screening=1.5e5, confirming=1.5e6, searching=6e6)
    monkeypatch.setitem(parameters.EFFORTS, "normal", work)


@pytest.fixture
def desk():
    """One group, 10 patients an hour, 15 minutes each: an M/M/c queue with a load of 2.5."""

    def build(**changes):
        data = {
            "arrivals": {"by_hour": [10] * 24},
            "staff": {"nurse": {"cost_per_hour": 30}},
            "patients": {"all": {"pathway": [{"task": "see", "by": "nurse", "time": "15 min"}]}},
            "target": {"task": "see", "within": "10 min", "share": "80%"},
            "shifts": {"fixed": ["00:00-24:00"]},
        }
        return Department.from_data(data | changes)

    return build
