from datetime import datetime

import polars as pl
import pytest

from tests.exports import csv
from wardplan import Department, InputError, Reading, load, with_arrivals

STEP = {"pathway": [{"task": "see", "by": "nurse", "time": "5 min"}]}
DATA = {
    "arrivals": {"per_day": 24},
    "staff": {"nurse": {"on_duty": 2}},
    "patients": {"minor": {"share": "50%"} | STEP, "major": {"share": "50%"} | STEP},
}
# Four an hour, of whom one is a major.
VISITS = pl.DataFrame(
    {"arrival": pl.datetime_range(datetime(2024, 1, 1, 0, 1), datetime(2024, 1, 29), "15m", eager=True)}
).with_columns(
    kind=pl.when(pl.col("arrival").dt.minute() == 1).then(pl.lit("Major")).otherwise(pl.lit("minor"))
)


@pytest.fixture
def export(write):
    return write(csv(VISITS), "visits.csv")


def rates(department):
    return {name: {round(rate, 9) for rate in own} for name, own in department.arrival_rates().items()}


def test_the_mix_stays_unless_a_column_of_types_is_named(export):
    department = Department.from_data(DATA)
    assert rates(with_arrivals(department, export)) == {"minor": {2}, "major": {2}}
    typed = with_arrivals(department, export, reading=Reading(type="kind", growth="50%"))
    assert rates(typed) == {"minor": {4.5}, "major": {1.5}}


def test_a_type_that_the_department_lacks(write):
    export = write(csv(VISITS).replace("Major", "majors"), "visits.csv")
    with pytest.raises(InputError, match="Did you mean 'major'"):
        with_arrivals(Department.from_data(DATA), export, reading=Reading(type="kind"))


def test_a_file_named_in_the_department_file(export, write):
    def loaded(**keys):
        return load(write(DATA | {"arrivals": {"file": export.name} | keys}))

    assert rates(loaded())["minor"] == {2}
    assert rates(loaded(per_day=48))["minor"] == {1}
    assert rates(loaded(reading={"where": {"kind": "minor"}}))["minor"] == {1.5}
    with pytest.raises(InputError, match=r"reading\.arrived.*no column called 'came'"):
        loaded(reading={"arrived": "came"})
    with pytest.raises(InputError, match="the rates are given, and a file"):
        loaded(by_hour=[1] * 24)


def test_counts_keep_their_interval(write):
    counts = VISITS.select(time=pl.col("arrival").dt.truncate("15m"), n=1 + 2 * (pl.col("kind") == "Major"))
    export = write(csv(counts), "counts.csv")
    named = load(write(DATA | {"arrivals": {"file": export.name}}))
    for department in (named, with_arrivals(Department.from_data(DATA), export, every=None)):
        assert department.arrivals.rates()[:5] == (12, 4, 4, 4, 12)


def test_dates_with_no_times_are_refused(write):
    export = write(VISITS.select(date=pl.col("arrival").dt.date()).write_csv(), "days.csv")
    with pytest.raises(InputError, match="no times of day"):
        with_arrivals(Department.from_data(DATA), export)


def test_the_flag(cli, export, write):
    file = write(DATA)
    patients = cli("simulate", file, "--arrivals", export, "--weeks", 10, "--json").json["patients"]
    assert patients == pytest.approx(4 * 168 * 10, rel=0.05)
    assert "--where is about an export" in cli("simulate", file, "--where", "a=b").err
