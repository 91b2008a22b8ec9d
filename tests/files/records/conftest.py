import pytest

from tests.exports import csv
from wardplan import Reading
from wardplan.files.records.read import read_records


@pytest.fixture
def read(write):
    def save_and_read(content, *, milestones=False, **keys):
        text = content if isinstance(content, str) else csv(content)
        return read_records(write(text, "export.csv"), Reading.from_data(keys), milestones=milestones)

    return save_and_read
