import pytest

from tests.exports import csv
from wardplan import Reading
from wardplan.files.records.demand import measure_demand
from wardplan.files.records.read import read_records


@pytest.fixture
def read(write):
    def save_and_read(content, *, milestones=False, **keys):
        text = content if isinstance(content, str) else csv(content)
        return read_records(write(text, "export.csv"), Reading.from_data(keys), milestones=milestones)

    return save_and_read


@pytest.fixture
def demand(write):
    def measure(content, **keys):
        reading, text = Reading.from_data(keys), content if isinstance(content, str) else csv(content)
        return measure_demand(read_records(write(text, "export.csv"), reading), reading)

    return measure
