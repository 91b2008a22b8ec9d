"""Levels, runs of busy days and busy parts of a day, as they are drawn."""

import numpy as np
import pytest

from tests.histories import SHAPE
from tests.simulation.departments import department, task
from wardplan import Settings, simulate
from wardplan.simulation.department import kernel
from wardplan.simulation.department.arrivals import ArrivalStream, Block
from wardplan.theory.variation import within_days

FORECAST = {"from": "2027-02-01", "to": "2027-02-14", "by_week": [90, 110], "error": "10%"}
VARIED = {"per_day": 100, "daily_variation": "15%", "runs": 0.6, "forecast": FORECAST}


def stream_of(arrivals):
    return ArrivalStream(department(arrivals, {}, task("t", None, 1)))


def hourly(arrivals, days):
    stream, patients = stream_of(arrivals), np.zeros(1_000_000, kernel.PATIENT)
    count = stream.fill(patients, stream.days(Block(0, days), 7), 0)
    return np.bincount(patients["arrival"][:count] // kernel.HOUR, minlength=24 * days).reshape(days, 24)


def test_each_week_draws_a_level_from_the_season_and_the_error():
    weeks = hourly({"per_day": 100, "forecast": FORECAST}, 7 * 1200).reshape(-1, 168).sum(axis=1)
    assert weeks.mean() == pytest.approx(700, rel=0.012)
    assert weeks.var() == pytest.approx(700 + 700**2 * (1.01 * 1.01 - 1), rel=0.1)
    assert abs(np.corrcoef(weeks[1:], weeks[:-1])[0, 1]) < 0.09


def test_busy_days_come_in_runs():
    days = hourly({"per_day": 100, "daily_variation": "20%", "runs": 0.6}, 8000).sum(axis=1)
    assert days.mean() == pytest.approx(100, abs=1.5)
    assert days.var() == pytest.approx(100 + 400, rel=0.08)
    assert np.cov(days[1:], days[:-1])[0, 1] == pytest.approx(0.6 * 400, rel=0.12)


def test_busy_parts_of_a_day_keep_its_total_and_shape_and_are_measured_back():
    counts = hourly({"by_hour": list(300 * SHAPE), "within_day_variation": "15%"}, 2800)
    assert counts.sum(axis=1).var() == pytest.approx(300, rel=0.09)
    assert counts.mean(axis=0) == pytest.approx(300 * SHAPE, rel=0.035)
    assert within_days(counts.reshape(-1, 7, 24).astype(float)) == pytest.approx(0.15, abs=0.01)


def test_the_days_that_count_are_the_same_whatever_the_warm_up():
    stream = stream_of(VARIED)
    short, long = (stream.days(Block(14, 10, days, days), 7)[days:-days] for days in (1, 9))
    assert short.tolist() == long.tolist()


def test_blocks_of_one_day_share_no_level_or_run():
    stream = stream_of(VARIED)
    days = np.concatenate([stream.days(Block(day, 1), 7) for day in range(2000)])
    for factor in ("level", "run"):
        assert abs(np.corrcoef(days[factor][1:], days[factor][:-1])[0, 1]) < 0.07


def test_intervals_cover_the_truth():
    """Stays are exponential with no queue, so only the number of patients feels the levels."""
    model = department(VARIED, {"a": 1000}, task("t", "a", "1 h"))
    found = [simulate(model, weeks=4, settings=Settings(seed=seed, threads=1)) for seed in range(40)]
    busy = [result.outcome.staff["a"].utilisation for result in found]
    assert sum(one.low <= 100 / 24 / 1000 <= one.high for one in busy) >= 35


def test_a_log_has_the_patients_that_were_counted():
    result = simulate(department(VARIED, {"a": 100}, task("t", "a", "1 min")), log=True)
    assert len(result.log) == result.patients


def test_a_file_without_these_keys_keeps_its_patients():
    """The counts are those that version 0.1 draws."""
    assert hourly({"per_day": 100, "daily_variation": "20%"}, 6).sum(axis=1).tolist() == [
        78,
        122,
        111,
        110,
        121,
        81,
    ]
