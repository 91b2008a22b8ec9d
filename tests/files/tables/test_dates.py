from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from wardplan import InputError
from wardplan.files.tables import Table
from wardplan.files.tables.clock import durations, minutes_of_day
from wardplan.files.tables.dates import read_stamps


def table(*cells):
    return Table("t.csv", pl.DataFrame({"when": cells}), np.arange(len(cells)) + 2)


def moments(*cells, order=None):
    clock = read_stamps(table(*cells), ["when"], order)["when"].clock
    return [None if np.isnan(ms) else datetime(1900, 1, 1) + timedelta(milliseconds=ms) for ms in clock]


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-17 21:30",
        "2024-03-17T21:30:00.000",
        "2024-03-17T21:30:00+01:00",
        "2024/3/17 21:30:00",
        "17/03/2024 21:30",
        "3/17/24 9:30 PM",
        "17.03.2024 21.30",
        "17-Mar-24 9:30:00 p.m.",
        "Sunday, March 17th, 2024 at 9:30pm",
        "17 März 2024 21:30",
        "17MAR2024:21:30:00",
        "20240317213000",
        "2024-03-17-21.30.00",
        "45368.8958333333",
        "45368,8958333333",
        "1710711000",
    ],
)
def test_ways_to_write_one_moment(cell):
    assert moments(cell) == [datetime(2024, 3, 17, 21, 30)]


def test_any_moment_survives_any_common_format():
    seconds = np.random.default_rng(1).integers(0, 50 * 365 * 1440, 200) * 60
    given = [datetime(1990, 1, 1) + timedelta(seconds=int(second)) for second in seconds]
    for form in ("%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d %b %y %H:%M", "%Y%m%d%H%M"):
        assert moments(*(moment.strftime(form) for moment in given)) == given


def test_midnight_and_noon():
    cells = ("13/01/2024 12:05 AM", "13/01/2024 12:05 PM", "13/01/2024 24:00", "13/01/2024")
    assert [f"{moment:%d %H:%M}" for moment in moments(*cells)] == [
        "13 00:05",
        "13 12:05",
        "14 00:00",
        "13 00:00",
    ]


@pytest.mark.parametrize(
    "cell", ["2023-02-29 10:00", "2024-03-17 25:00", "2024-03-17 10:61", "1900-01-01", "9999-12-31", "soon"]
)
def test_what_is_no_moment_is_never_bent_into_one(cell):
    assert moments("2024-03-17 10:00", cell)[1] is None


def test_day_and_month_mixed_are_refused_naming_both_rows():
    with pytest.raises(InputError, match=r"'13/04/2017' in row 2.*'04/25/2017' in row 3"):
        moments("13/04/2017", "04/25/2017")


def test_one_date_settles_the_order_for_all():
    assert moments("03/04/2024", "13/04/2024")[0] == datetime(2024, 4, 3)
    assert moments("03/04/2024", "03/14/2024")[0] == datetime(2024, 3, 4)


def test_an_order_that_nothing_settles_needs_the_flag():
    with pytest.raises(InputError, match=r"'03/04/2024' in row 2.*--dates"):
        moments("03/04/2024", "04/04/2024")
    assert moments("03/04/2024", order="month-first") == [datetime(2024, 3, 4)]
    with pytest.raises(InputError, match="is not month-first"):
        moments("13/04/2024", order="month-first")


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (["6AM-7AM", "11-12pm", "12AM-1AM", "noon"], [360, 660, 0, 720]),
        (["12 noon", "12 midnight"], [720, 0]),
        (["08:00-08:59", "9:30 pm", "23:59:30"], [480, 1290, 1439.5]),
        (["0", "8", "23"], [0, 480, 1380]),
        (["5", "930", "2359"], [5, 570, 1439]),
        (["0.25", "0.5"], [360, 720]),
    ],
)
def test_times_of_day(cells, minutes):
    assert minutes_of_day(table(*cells), "when").tolist() == minutes


def test_lengths_of_time():
    cells = table("2", "1:30", "0:12:30", "45 min", "1 day, 2:00:00")
    assert durations(cells, "when", 60).tolist() == [120, 90, 12.5, 45, 1560]
