import polars as pl
import pytest

import wardplan
from tests.support import EXAMPLES
from wardplan.planners.calibrate import search

TODAY = "doctor,08:00,16:00,2\ndoctor,12:00,22:00,1\ndoctor,16:00,00:00,2\ndoctor,22:00,08:00,2\n"


@pytest.fixture(scope="session")
def example():
    return wardplan.fit(EXAMPLES / "attendances.csv", rota=EXAMPLES / "rota.csv")


@pytest.fixture
def quickly(monkeypatch, write):
    """A rough calibration of the example's first weeks, or of some of their columns, on any rota."""
    monkeypatch.setattr(search, "WORK", search.Work(1, 1, 2, 1, 30))

    def run(rota=TODAY, *, columns=None, rows=2000, header="staff,start,end,count", **keys):
        visits = pl.read_csv(EXAMPLES / "attendances.csv", n_rows=rows, columns=columns)
        export = write(visits.write_csv(), "visits.csv")
        return wardplan.fit(export, rota=write(f"{header}\n{rota}", "rota.csv"), **keys)

    return run
