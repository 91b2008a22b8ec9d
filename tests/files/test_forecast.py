from datetime import date

import numpy as np
import pytest

from tests.exports import csv
from tests.files.test_arrivals import DATA, VISITS
from tests.histories import SHAPE, counted, hourly_export, true_levels
from wardplan import Department, InputError, Reading, against, fit, load, to_json, with_arrivals, with_period
from wardplan.files.department import save_department
from wardplan.files.yaml_text import inline

DAYS = 2 * 364  # to Sunday 1 January 2023
LEVELS = true_levels(DAYS + 364, season=0.1, growth=0.05)
COUNTS = counted(LEVELS[:DAYS])
MODEL = Department.from_data(DATA)


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    path = tmp_path_factory.mktemp("forecast") / "counts.csv"
    path.write_text(hourly_export(COUNTS), encoding="utf-8")
    return path


def planned(export, **keys):
    return with_arrivals(MODEL, export, reading=Reading.from_data(keys))


def volume(department):
    return sum(department.arrivals_a_day().values())


def test_a_year_of_records_gives_the_next_13_weeks(export):
    found = planned(export)
    assert (found.forecast.first_day, found.forecast.last_day) == (date(2023, 1, 2), date(2023, 4, 2))
    assert volume(found) == pytest.approx(LEVELS[DAYS : DAYS + 91].mean(), rel=0.025)
    assert volume(found) == pytest.approx(found.forecast.per_day)
    assert found.arrivals.daily_variation == pytest.approx(0.05, abs=0.01)
    assert found.arrivals.runs == pytest.approx(0.6, abs=0.2)
    assert Department.from_data(found.to_data()) == found


def test_the_period_follows_the_last_day_chosen(export):
    assert planned(export, to="2022-06-30").forecast.first_day == date(2022, 7, 1)
    assert planned(export, to="2030").forecast.first_day == date(2023, 1, 2)


@pytest.mark.parametrize(
    ("keys", "mean"),
    [
        ({"for": "records"}, COUNTS.mean()),
        ({"growth": "10%"}, 1.1 * COUNTS.mean()),
        ({"to": "2021-06-20"}, COUNTS[:168].mean()),
        ({"from": "4 Jan", "to": "31 Jan"}, (COUNTS[:28].mean() + COUNTS[365:393].mean()) / 2),
        ({"per_year": 36_500}, 100),
    ],
)
def test_when_the_mean_of_the_records_is_planned_for(export, keys, mean):
    found = planned(export, **keys)
    assert found.forecast is None and found.arrivals.daily_variation == 0
    assert volume(found) == pytest.approx(mean)


def test_growth_is_added_to_a_forecast_that_is_asked_for(export):
    grown = planned(export, **{"for": "next", "growth": "10%"})
    assert volume(grown) == pytest.approx(1.1 * volume(planned(export)))


def test_a_stored_file_means_its_records_unless_it_asks(export):
    def stored(**keys):
        path = export.with_name("stored.yaml")
        path.write_text(inline(DATA | {"arrivals": {"file": export.name} | keys}), encoding="utf-8")
        return load(path)

    assert volume(stored()) == pytest.approx(COUNTS.mean())
    assert set(stored().to_data()["arrivals"]["records"]) <= {"source", "daily_variation", "warnings"}
    assert with_period(stored(), "next").forecast == planned(export).forecast
    asking = stored(reading={"for": "next"}, daily_variation="20%")
    assert asking.forecast == planned(export).forecast and asking.arrivals.daily_variation == 0.2
    with pytest.raises(InputError, match="sets the volume itself"):
        stored(reading={"for": "next"}, per_day=100)
    with pytest.raises(InputError, match="more than two years") as refused:
        stored(reading={"for": "2026"})
    assert refused.value.line == 1


def test_another_period_needs_no_export(export):
    stored = Department.from_data(planned(export).to_data())
    summer, direct = with_period(stored, "Jul to Sep"), planned(export, **{"for": "Jul to Sep"})
    assert summer.forecast == direct.forecast and volume(summer) == pytest.approx(volume(direct))
    assert volume(summer) == pytest.approx(LEVELS[DAYS + 180 : DAYS + 272].mean(), rel=0.04)
    assert volume(with_period(stored.with_demand(2), "Jul to Sep")) == pytest.approx(2 * volume(direct))
    past = with_period(summer, "records")
    assert past.forecast is None and volume(past) == pytest.approx(COUNTS.mean(), rel=1e-4)
    assert past.arrivals.daily_variation == pytest.approx(fit(export).daily_variation)
    assert summer.arrivals.records.daily_variation is None  # or a plan would be told to allow for it again


def test_a_period_in_the_records_is_forecast_from_before_it(export):
    found = planned(export, **{"for": "2022-07-01 to 2022-09-29"}).forecast
    assert found.by_week == planned(export, to="2022-06-30").forecast.by_week
    assert "cover this period already" in found.warnings[-1]


def test_after_a_step_the_level_and_shape_are_the_new_ones(write):
    """A unit nearby has taken half of the patients from 08:00 to 16:00, who were half of all."""
    after = SHAPE * np.repeat([1, 0.5, 1], 8)
    levels, shapes = np.repeat([400, 300], [630, 98]), np.repeat([SHAPE, after / 0.75], [630, 98], axis=0)
    found = planned(write(hourly_export(counted(levels), shapes), "step.csv"))
    assert np.reshape(found.arrivals.by_hour, (7, 3, 8)).sum(axis=2).mean(axis=0) == pytest.approx(
        [50, 100, 150], rel=0.1
    )
    assert "lower since the week of 2022-09-26" in found.forecast.warnings[0]


def test_a_few_weeks_are_forecast_only_when_asked_and_with_a_warning(write):
    export = write(csv(VISITS), "visits.csv")
    found = planned(export, **{"for": "next", "type": "kind"})
    assert found.arrivals_a_day() == pytest.approx({"minor": 72, "major": 24}, rel=0.01)
    assert "cannot know the seasons" in found.forecast.warnings[0] and found.forecast.back_test is None
    with pytest.raises(InputError, match="needs 28 whole days"):
        planned(export, **{"for": "next", "to": "2024-01-20"})


def test_real_arrivals_are_not_forecast(export):
    with pytest.raises(InputError, match="not forecast"):
        against(MODEL, export, reading=Reading.from_data({"for": "next"}))


def test_without_dates_there_is_no_forecast(write):
    profile = write("hour,arrivals\n" + "".join(f"{hour}:00,5\n" for hour in range(24)), "day.csv")
    with pytest.raises(InputError, match="real dates"):
        planned(profile, **{"for": "next"})
    with pytest.raises(InputError, match="no dated records"):
        with_period(MODEL, "next")


FORECAST = {"from": "2027-02-01", "to": "2027-02-14", "by_week": [90, 110]}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"runs": 0.5}, "have no runs"),
        ({"forecast": FORECAST | {"to": "2027-03-01"}}, "5 weeks, but there are 2"),
        ({"forecast": FORECAST | {"to": "2027-01-01"}}, "cannot be used"),
        ({"forecast": FORECAST | {"from": "Monday"}}, "not a date"),
        ({"records": {"history": {"from": "2027-02-01", "by_day": "1 x", "per_day": 1}}}, "not counts"),
        ({"records": {"history": {"from": "2027-02-01", "by_day": "1 nan", "per_day": 1}}}, "not counts"),
    ],
)
def test_faulty_keys(keys, cause):
    with pytest.raises(InputError, match=cause):
        Department.from_data(DATA | {"arrivals": {"per_day": 24} | keys})


def test_one_type_has_no_forecast_of_its_own():
    own = {"arrivals": {"per_day": 5, "forecast": FORECAST}, "pathway": [{"task": "rest", "time": "1 h"}]}
    with pytest.raises(InputError, match="whole department"):
        Department.from_data({"patients": {"p": own}})


def test_a_fitted_file_carries_the_forecast_and_the_rest_of_fit_describes_the_records(export, write):
    result = fit(export)
    stored, direct = load(write(result.file_text, "fitted.yaml")), planned(export)
    assert stored.forecast == direct.forecast and volume(stored) == pytest.approx(volume(direct), rel=1e-3)
    for key in ("daily_variation", "runs", "within_day_variation"):
        assert getattr(stored.arrivals, key) == pytest.approx(getattr(direct.arrivals, key))
    assert with_period(stored, "2023").forecast == planned(export, **{"for": "2023"}).forecast
    data = to_json(result)
    assert data["per_day"] == pytest.approx(COUNTS.mean())
    forecast = data["forecast"]
    assert (forecast["from"], forecast["to"]) == ("2023-01-02", "2023-04-02")
    assert forecast["per_day"]["low"] < LEVELS[DAYS : DAYS + 91].mean() < forecast["per_day"]["high"]
    assert forecast["back_test"]["error"] < forecast["back_test"]["all_records"]
    assert not any("whose average" in warning for warning in data["warnings"])


def test_a_saved_department_keeps_its_forecast_and_history(export, tmp_path):
    save_department(planned(export), tmp_path / "saved.yaml")
    stored = load(tmp_path / "saved.yaml")
    assert stored.forecast == planned(export).forecast
    assert stored.dated_records.history.counts == tuple(COUNTS)


def test_a_file_fitted_to_the_records_can_look_ahead_later(export):
    result = fit(export, reading=Reading.from_data({"for": "records"}))
    assert to_json(result)["forecast"] is None
    assert volume(result.problem) == pytest.approx(COUNTS.mean(), rel=1e-3)
    assert volume(with_period(result.problem, "next")) == pytest.approx(volume(planned(export)), rel=1e-3)


@pytest.mark.filterwarnings("error")
def test_any_daily_counts_give_a_forecast_of_their_own_size_or_a_clear_error():
    chance, made = np.random.default_rng(1), 0
    for _ in range(80):
        days = int(chance.choice([20, 29, 60, 200, 400]))
        levels = np.full(days, chance.choice([0.03, 1, 50, 1e5])) * np.resize(chance.random(7) > 0.2, days)
        for _ in range(chance.integers(4)):
            levels[slice(*sorted(chance.integers(days + 20, size=2)))] *= chance.choice([np.nan, 0, 0.1, 8])
        counts = np.where(np.isnan(levels), np.nan, chance.poisson(np.nan_to_num(levels)))
        history = {
            "from": "2021-01-04",
            "by_day": " ".join(map(str, counts)).replace("nan", "-"),
            "per_day": 9,
        }
        period = str(chance.choice(["next", "next day", "next 2 years", "2021", "Feb 2021", "2022-03"]))
        try:
            found = with_period(
                MODEL.revised({"arrivals": {"per_day": 1e-3, "records": {"history": history}}}), period
            )
        except InputError as error:
            assert "needs 28 whole days" in error.cause or "not counts" in error.cause, error
        else:
            assert 0 < found.forecast.per_day < 4 * np.nanmax(counts), (period, counts.tolist())
            made += 1
    assert made > 30
