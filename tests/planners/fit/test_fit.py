from datetime import datetime

import numpy as np
import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from wardplan import Department, InputError, Reading, Ward, beds, example, fit, load, to_json

CAME = pl.col("arrival")


@pytest.fixture
def fitted(write):
    def save_and_fit(content, **options):
        return fit(write(content if isinstance(content, str) else csv(content), "export.csv"), **options)

    return save_and_fit


def test_impossible_stays(fitted):
    ends = ["2024-01-01 12:00", "2024-01-01 15:00", "2024-01-01 09:00", ""]
    found = to_json(fitted("arrival,departure\n" + "".join(f"2024-01-01 10:00,{end}\n" for end in ends)))
    assert (found["arrivals"], found["stay"]["within_4h"], found["stay"]["mean"]) == (4, 0.5, 210)
    assert (found["unusable_rows"], sorted(one["rows"] for one in found["unusable"])) == (2, [[4], [5]])


def test_a_stay_of_exactly_the_limit_is_within_it(fitted):
    stay = fitted("arrival,departure\n2024-01-01 10:00:01,2024-01-01 14:00:01\n", within=239).stay
    assert (stay.within_4h, stay.within_target) == (1, 0)


def test_intervals_hold_the_true_rates_and_the_file_has_the_week(fitted):
    week = np.outer([3, 2, 2, 2, 2, 1, 1], [2] * 8 + [5] * 16).ravel()
    result = fitted(poisson_visits(week, 70))
    held = np.mean(
        [rate.low <= true <= rate.high for rate, true in zip(result.everyone.rates, week, strict=True)]
    )
    assert 0.92 <= held < 1
    assert result.problem.arrivals.by_hour == pytest.approx(result.by_hour, rel=1e-3)
    assert (result.problem.open, result.problem.arrivals.daily_variation) == (None, 0)


def test_trend_and_season(fitted):
    days = pl.date_range(datetime(2021, 1, 1), datetime(2023, 12, 31), eager=True)
    level = 1000 * 1.05 ** (np.arange(len(days)) / 365.25) * np.where(days.dt.month() == 12, 1.2, 1)
    table = pl.DataFrame({"date": days, "attendances": level.round()})
    result = fitted(table, reading=Reading.from_data({"for": "records"}))
    assert result.calendar.trend.estimate == pytest.approx(0.05, abs=0.001)
    assert result.calendar.season[12] / result.calendar.season[6] == pytest.approx(1.2, abs=0.005)
    assert any("last twelve months" in warning for warning in result.warnings)
    assert "the shape of the day is the example's" in result.problem.assumed[0]
    assert sum(result.problem.arrivals.rates()) / result.problem.cycle * 24 == pytest.approx(
        level.mean(), rel=0.002
    )


def test_stays_never_become_task_times(fitted):
    short, long = (poisson_visits([2], 14, stay=stay) for stay in (30, 300))
    assert fitted(short).problem.patients == fitted(long).problem.patients
    for task in ("ED stay", "care"):
        log = fitted(
            long.select(case=pl.int_range(pl.len()), task=pl.lit(task), start="arrival", end="departure")
        )
        assert log.tasks == ()
        assert any("looks like the whole stay" in warning for warning in log.warnings)


def test_types_that_come_at_different_times_get_their_own_rates(fitted):
    by_day = poisson_visits([0] * 8 + [4] * 16, 28).with_columns(type=pl.lit("walk-in: 'a' #1"))
    always = poisson_visits([2], 28, seed=2).with_columns(type=pl.lit("null"))
    rates = fitted(pl.concat([by_day, always])).problem.arrival_rates()
    assert sum(rates["walk-in: 'a' #1"][:8]) == 0
    assert sum(rates["null"]) == pytest.approx(len(always) / 28, rel=1e-3)


def test_triage_levels_give_priorities_and_an_empty_night_gives_opening_hours(fitted):
    visits = poisson_visits([4] * 2 + [0] * 6 + [4] * 16, 28).with_columns(
        acuity=pl.int_range(pl.len()) % 3 + 1
    )
    department = fitted(visits).problem
    assert [kind.priority for kind in department.patients.values()] == [1, 2, 3]
    assert department.to_data()["open"] == "08:00-02:00"
    assert {
        kind.priority for kind in fitted(visits.rename({"acuity": "type"})).problem.patients.values()
    } == {None}


def test_shifted_dates_borrow_the_volume_and_say_so(fitted):
    text = "intime\n" + "".join(f"{year}-03-04 {year % 24:02}:17\n" for year in range(2110, 2210))
    assert "87,000 arrivals a year" in fitted(text).problem.assumed[0]
    assert sum(fitted(text, reading=Reading(per_year=3650)).problem.arrivals.rates()) == pytest.approx(
        10, rel=1e-3
    )


def test_a_ward_from_admissions(fitted):
    urgent = poisson_visits([6 / 24], 728, stay=2880).with_columns(admission_type=pl.lit("B"))
    planned = poisson_visits([0.2] * 120 + [0] * 48, 728, stay=4320, seed=2).with_columns(
        admission_type=pl.lit("A")
    )
    result = fitted(pl.concat([urgent, planned]))
    ward, load_by_little = result.problem, 6 * 2 + 4.8 * 5 / 7 * 3
    assert isinstance(ward, Ward)
    assert [(name, kind.priority, kind.stay.kind) for name, kind in ward.patients.items()] == [
        ("B", 1, "exponential"),
        ("A", 2, "exponential"),
    ]
    for side in to_json(result)["occupancy"].values():
        assert side["mean"] == pytest.approx(load_by_little, rel=0.05)
    assert to_json(result)["warnings"] == []
    assert beds(ward, simulated=0).fewest.beds > load_by_little


def test_a_ward_needs_stays(fitted):
    with pytest.raises(InputError, match=r"export\.csv: a ward needs lengths of stay"):
        fitted(poisson_visits([1], 7).select(CAME), model="ward")


def test_from_the_starter_export_to_a_plan(cli, write, tmp_path):
    export = write(example("visits"), "visits.csv")
    ran = cli("fit", export, "--out", "unit.yaml", "--report", "fit.html", "--xlsx", "fit.xlsx")
    assert ran.status == 0
    assert "'arrival' as the time of arrival" in ran.out
    assert load(tmp_path / "unit.yaml", Department) == fit(export).problem
    plan = cli("staff", "unit.yaml", "--method", "pro-rata", "--effort", "quick", "--json")
    assert plan.json["levels"]
    assert "Assumed, not measured: pathways, task times" in plan.err


def test_no_patient_s_row_and_no_folder_reaches_an_output(cli, write, tmp_path):
    visits = poisson_visits([1], 14).with_columns(name=pl.lit("Ada Quill"), type=pl.lit("<script>x</script>"))
    ran = cli("fit", write(csv(visits), "visits.csv"), "--json", "--out", "u.yaml", "--report", "r.html")
    page, file = ((tmp_path / name).read_text(encoding="utf-8") for name in ("r.html", "u.yaml"))
    assert "<script>x" not in page
    for secret in ("Ada Quill", f"{visits['arrival'][0]:%H:%M:%S}", tmp_path.name):
        assert secret not in page + file + ran.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "visits.csv"], "is an input"),
        (["--model", "clinic"], "--model"),
        (["--within", "4"], "--within"),
        (["--timezone", "Mars"], "--timezone"),
        (["--sheet", "1"], "not a workbook"),
    ],
)
def test_bad_flags(cli, write, flags, cause):
    ran = cli("fit", write("arrival\n2024-01-01 10:07\n", "visits.csv"), *flags)
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err
