import pytest

from wardplan import Department, Scenarios


@pytest.fixture(scope="session")
def desk():
    """The data of an M/M/1 queue: 3 patients an hour, and one doctor who can see 6."""
    return {
        "name": "Desk",
        "arrivals": {"per_day": 72},
        "staff": {"doctor": {"on_duty": 1, "cost_per_hour": 50}},
        "patients": {"all": {"pathway": [{"task": "visit", "by": "doctor", "time": "10 min"}]}},
        "target": {"within": "40 min", "share": "85%"},
    }


@pytest.fixture(scope="session")
def department(desk):
    return Department.from_data(desk)


@pytest.fixture(scope="session")
def what_if():
    return lambda **scenarios: Scenarios.from_data({"scenarios": scenarios})
