"""`reading.type` in a department file, and names that differ only in how their accents are stored."""

import polars as pl
import pytest

from tests.exports import csv
from tests.files.records.truth import CAME, VISITS, weekly_rates
from wardplan import Department, InputError, load

DAYTIME = CAME.dt.hour().is_between(9, 16)
EXPORT = csv(
    VISITS.with_columns(stream=pl.when(DAYTIME).then(pl.lit("Le\u0301ger")).otherwise(pl.lit("Grave")))
)
SOURCE = "arrivals: {file: re\u0301sume\u0301.csv, reading: {type: stream}%s}"
STEP = "pathway: [{task: see, by: me\u0301decin, time: 5 min}]"


@pytest.fixture
def department(write):
    def build(shared="", light="share: 50%", grave="share: 50%", name="grave"):
        write(EXPORT, "re\u0301sume\u0301.csv")
        patients = f"patients:\n  l\u00e9ger: {{{light}, {STEP}}}\n  {name}: {{{grave}, {STEP}}}\n"
        return load(write(f"{shared}\nstaff:\n  m\u00e9decin: {{}}\n{patients}"))

    return build


def test_each_type_takes_its_own_rows(department):
    for found in (department(SOURCE % ""), department("", SOURCE % "", SOURCE % "")):
        rates = found.arrival_rates()
        assert rates["l\u00e9ger"] == pytest.approx(weekly_rates(VISITS.filter(DAYTIME)))
        assert rates["grave"] == pytest.approx(weekly_rates(VISITS.filter(~DAYTIME)))
        assert Department.from_data(found.to_data()).arrival_rates() == rates
        assert found.named_files()


def test_a_volume_is_that_of_all_types(department):
    assert sum(department(SOURCE % ", per_day: 100").arrivals_a_day().values()) == pytest.approx(100)


def test_types_that_do_not_match_are_refused_at_their_key(department):
    for keys in ((SOURCE % "",), ("", SOURCE % "", SOURCE % "")):
        with pytest.raises(InputError, match="no type of patient called") as raised:
            department(*keys, name="major")
        assert raised.value.path[-2:] == ("reading", "type")


def test_a_name_in_two_forms_is_given_twice(write):
    with pytest.raises(InputError, match="already given"):
        load(write("staff:\n  m\u00e9decin: {}\n  me\u0301decin: {}\n"))


def test_either_form_names_a_group_from_python():
    step = {"task": "see", "by": "me\u0301decin", "time": "5 min"}
    keys = {
        "arrivals": {"per_day": 9},
        "staff": {"m\u00e9decin": {}},
        "patients": {"all": {"pathway": [step]}},
    }
    assert "m\u00e9decin" in str(Department.from_data(keys).to_data()["patients"])
