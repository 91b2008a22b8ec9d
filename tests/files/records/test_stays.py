"""Stays as extracts distort them. The truth is the whole history from which each extract is cut."""

from datetime import datetime

import numpy as np
import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from tests.files.records.truth import AT, CAME, LEFT, STAY, VISITS, after, assert_read_back
from wardplan import Ward, fit
from wardplan.theory.open_stays import completed

FIRST, LAST = datetime(2024, 4, 3), datetime(2024, 7, 1)
DAYS = (LAST - FIRST).days


def history(mean_days, spread=0.9, seed=1):
    visits = poisson_visits([0.4], 400, start=datetime(2023, 9, 4), seed=seed).select(CAME.dt.truncate("1m"))
    stays = np.random.default_rng(seed).lognormal(
        np.log(mean_days * 1440) - spread**2 / 2, spread, len(visits)
    )
    return visits.with_columns(departure=after(pl.Series(stays.astype(int) + 1)))


def mean_stay(visits):
    return visits.select(STAY.mean()).item()


def test_open_stays_by_hand():
    # Ended after 1, 3 and 5; open after 2. Kaplan and Meier give those 1/4, 3/8 and 3/8, so a mean of 3.25.
    assert completed(np.array([1.0, 3, 5]), np.array([2.0])) == pytest.approx([4])


@pytest.mark.parametrize("blank", [None, "Still in", "9999-12-31 00:00:00", "2024-07-01 00:00:00"])
@pytest.mark.parametrize("days", [5, 14])
def test_an_open_stay_lasted_at_least_that_long(read, blank, days):
    admitted = history(days).filter(CAME.is_between(FIRST, LAST))
    cut = admitted.with_columns(
        departure=pl.when(LEFT < LAST).then(LEFT.dt.strftime("%F %T")).otherwise(pl.lit(blank))
    )
    records = read(cut)
    assert records.stays.mean() == pytest.approx(mean_stay(admitted), rel=0.05)
    assert mean_stay(admitted.filter(LEFT < LAST)) < 0.97 * mean_stay(admitted)
    assert records.account.unusable == []


def test_a_discharge_that_was_never_entered_is_no_open_stay(read):
    admitted = history(3).filter(CAME < LAST)
    records = read(admitted.with_columns(departure=pl.when(LEFT < LAST, AT % 20 > 0).then(LEFT)))
    assert np.nanmean(records.stays) == pytest.approx(mean_stay(admitted), rel=0.03)
    assert records.account.unusable[0].count == pytest.approx(len(admitted) / 20, rel=0.1)


@pytest.mark.parametrize("form", ["%F %R", "%F"])
@pytest.mark.parametrize("days", [2, 6, 20])
def test_an_extract_of_discharges_covers_their_period(demand, days, form):
    discharged = history(days).filter(LEFT.is_between(FIRST, LAST))
    found = demand(discharged.select(pl.all().dt.strftime(form)))
    assert found.rates().mean() * 24 == pytest.approx(len(discharged) / DAYS, rel=0.02)
    assert np.nanmean(found.records.stays) == pytest.approx(mean_stay(discharged), rel=0.04)


def test_those_already_in_at_the_start_are_not_admissions(demand):
    everyone = history(8).filter(CAME < LAST, LEFT >= FIRST)
    admitted, found = everyone.filter(CAME >= FIRST), demand(everyone)
    assert_read_back(found.records, admitted)
    assert found.rates().mean() * 24 == pytest.approx(len(admitted) / DAYS, rel=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_an_extract_of_admissions_is_read_as_it_is(read, seed):
    admitted = history(4 + 8 * seed, 0.3 + seed / 5, seed).filter(CAME.is_between(FIRST, LAST))
    records = read(admitted)
    assert_read_back(records, admitted)
    assert records.account.notes == records.account.warnings == []


def test_an_extract_of_finished_stays_is_pointed_out(read):
    assert "only finished stays" in read(history(10).filter(CAME >= FIRST, LEFT < LAST)).account.warnings[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"Admitted": CAME.dt.date(), "Discharged": LEFT.dt.date()},
        {"Admitted": CAME.dt.date(), "Discharged": LEFT},
        {"Admitted": CAME, "LOS (days)": (LEFT.dt.date() - CAME.dt.date()).dt.total_days()},
    ],
)
def test_a_stay_within_one_date_takes_a_third_of_a_day(read, columns):
    nights = VISITS.select((LEFT.dt.date() - CAME.dt.date()).dt.total_days()).to_series().to_numpy()
    records = read(VISITS.select(**columns))
    assert records.whole_days
    assert records.stays.tolist() == np.where(nights, 1440 * nights, 480).tolist()


def test_stays_of_years_are_slips_only_where_most_are_short(read):
    care = history(500).filter(CAME.is_between(FIRST, LAST))
    assert_read_back(read(care), care)
    slip = VISITS.with_columns(departure=pl.when(AT == 3).then(LEFT.dt.offset_by("2y")).otherwise(LEFT))
    assert [one.reason for one in read(slip).account.unusable] == ["the stay is over a year"]


def test_whole_days_make_a_ward_and_never_a_share_within_four_hours(write):
    def fitted(came, went):
        return fit(write(csv(VISITS.select(CAME.dt.date().alias(came), LEFT.dt.date().alias(went))), "e.csv"))

    assert isinstance(fitted("Admitted", "Discharged").problem, Ward)
    assert fitted("Arrival date", "Departure date").stay is None
