"""Four weeks of made-up visits, to be written out in many ways and read back."""

from datetime import datetime

import numpy as np
import polars as pl

from tests.exports import poisson_visits

CAME, LEFT = pl.col("arrival"), pl.col("departure")
STAY = (LEFT - CAME).dt.total_minutes()
AT = pl.int_range(pl.len())
SHAPE = [0.5] * 7 + [2] * 12 + [1] * 5
VISITS = (
    poisson_visits(SHAPE, 28, stay=150, start=datetime(2024, 4, 8))
    .with_columns(CAME.dt.truncate("1m"), (LEFT + pl.duration(minutes=40)).dt.truncate("1m"))
    .sort("arrival")
)


def after(minutes, moment=CAME):
    return moment + pl.duration(minutes=minutes)


def on_the_clock(moments):
    return [(moment - datetime(1900, 1, 1)).total_seconds() / 60 for moment in moments]


def weekly_rates(visits=VISITS, weeks=4):
    hours = visits.select((CAME.dt.weekday().cast(int) - 1) * 24 + CAME.dt.hour()).to_series()
    return np.bincount(hours, minlength=168) / weeks


def assert_read_back(records, visits=VISITS, *, stays=True):
    """The same arrivals, each with its own stay, in whatever order."""
    true = zip(on_the_clock(visits["arrival"]), visits.select(STAY).to_series(), strict=True)
    if stays:
        assert sorted(zip(records.arrived, records.stays.round(3), strict=True)) == sorted(true)
    else:
        assert sorted(records.arrived) == sorted(came for came, _ in true)
