from datetime import datetime

import numpy as np
import polars as pl
import pytest

from tests.exports import poisson_visits
from wardplan import InputError

CAME = pl.col("arrival")


def every(interval, first=datetime(2024, 1, 1, 0, 1), last=datetime(2024, 2, 25, 23, 59)):
    return pl.DataFrame({"arrival": pl.datetime_range(first, last, interval, eager=True)})


TEN_AN_HOUR = every("6m")


def test_a_missing_week_is_not_read_as_quiet(demand):
    found = demand(
        TEN_AN_HOUR.filter(~CAME.is_between(datetime(2024, 1, 10, 14, 30), datetime(2024, 1, 17, 9)))
    )
    assert found.rates() == pytest.approx(np.full((1, 168), 10))
    (gap,) = found.coverage.gaps
    assert (gap.start, gap.end.date()) == (datetime(2024, 1, 10, 14), datetime(2024, 1, 17).date())
    assert "not read as quiet" in found.warnings()[0]


def test_part_days_and_a_day_with_few_records(demand):
    part = TEN_AN_HOUR.filter(CAME.is_between(datetime(2024, 1, 3, 15, 20), datetime(2024, 2, 20, 9, 40)))
    found = demand(part.filter((CAME.dt.ordinal_day() != 20) | (CAME.dt.minute() == 1)))
    assert found.rates() == pytest.approx(np.full((1, 168), 10))
    assert found.daily_variation == 0


def test_nights_and_weekends_when_it_is_shut_are_not_gaps(demand):
    found = demand(TEN_AN_HOUR.filter(CAME.dt.weekday() < 6, CAME.dt.hour().is_between(9, 16)))
    assert found.rates()[0].tolist() == ([0] * 9 + [10] * 8 + [0] * 7) * 5 + [0] * 48
    assert found.warnings() == []


def test_counts_that_list_zeros_or_leave_them_out(demand):
    counts = every("1h", datetime(2024, 1, 1)).with_columns(
        n=((CAME.dt.ordinal_day() + CAME.dt.hour()) % 2).cast(int)
    )
    for rows in (counts, counts.filter(pl.col("n") > 0)):
        assert demand(rows).rates().mean() == pytest.approx(rows["n"].sum() / len(counts))
    assert len(demand(counts.filter(CAME.dt.ordinal_day() != 9)).coverage.gaps) == 1


def test_the_hour_that_the_clocks_skip_is_not_quiet(demand):
    utc = every("6m", datetime(2026, 3, 2, 0, 1), datetime(2026, 4, 26, 22, 59))
    local = utc.select(
        CAME.dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/London").dt.replace_time_zone(None)
    )
    assert demand(local, timezone="Europe/London").rates() == pytest.approx(np.full((1, 168), 10))


def test_past_winters_and_growth(demand):
    counts = every("1h", datetime(2022, 1, 1), datetime(2023, 12, 31, 23))
    counts = counts.with_columns(n=pl.when(CAME.dt.month().is_in([12, 1, 2])).then(20).otherwise(10))
    winter = demand(counts, growth="5%", **{"from": "1 Dec", "to": "Feb"})
    assert winter.rates() == pytest.approx(np.full((1, 168), 21))
    assert (winter.coverage.exposure.sum(), winter.coverage.gaps) == (2 * 90 * 24, ())
    with pytest.raises(InputError, match="from 2022-01-01 to 2023-12-31"):
        demand(counts, **{"from": "2024-01-01"})


def test_daily_variation_is_what_lies_beyond_chance_and_the_weekday(demand):
    week = np.repeat([6, 4, 4, 4, 4, 2, 2], 24)
    plain = demand(poisson_visits(week, 210))
    assert plain.daily_variation < 0.05
    assert not plain.days_vary
    varied = demand(poisson_visits(week, 210, factors=np.tile([0.8, 1.2], 105)))
    assert varied.daily_variation == pytest.approx(0.2, abs=0.03)  # four standard errors
    assert varied.days_vary


def test_dates_shifted_for_privacy_keep_only_the_shape_of_the_day(demand):
    visits = poisson_visits([1] * 12 + [3] * 12, 60, start=datetime(2110, 1, 1))
    shifts = np.random.default_rng(1).integers(0, 36_500, len(visits))
    shifted = visits.select(intime=CAME + pl.duration(days=pl.Series(shifts)))
    found = demand(shifted)
    assert not found.volume_known
    assert "shifted for privacy" in found.warnings()[0] and "--per-year" in found.warnings()[0]
    rates = demand(shifted, per_year=36_500).rates()[0]
    assert rates.sum() == pytest.approx(100)
    assert rates[12:].sum() == pytest.approx(75, abs=3)
