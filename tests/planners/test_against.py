from datetime import datetime, timedelta

import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from wardplan import Department, InputError, Reading, Settings, against, to_json
from wardplan.reports.publish import to_document


def model(time, **more):
    """One nurse and one task."""
    patients = {"all": {"pathway": [{"task": "see", "by": "nurse", "time": time}]}}
    return {"arrivals": {"per_day": 1}, "staff": {"nurse": {"on_duty": 1}}, "patients": patients} | more


def one_at_a_time(visits):
    """Lindley's recursion, with each visit's own stay as its time with the nurse."""
    free, left = datetime.min, []
    for came, went in visits.rows():
        left.append(free := max(free, came) + (went - came))
    return visits.with_columns(departure=pl.Series(left))


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    path = tmp_path_factory.mktemp("against") / "visits.csv"
    path.write_text(csv(one_at_a_time(poisson_visits([2] * 12 + [4] * 12, 112, stay=8))), encoding="utf-8")
    return path


def test_fixed_times_are_replayed_exactly(write):
    visits = poisson_visits([3], 7).with_columns(departure=pl.col("arrival") + timedelta(minutes=12))
    export = write(csv(one_at_a_time(visits).reverse()), "visits.csv")
    result = against(
        Department.from_data(model({"fixed": "12 min"}, target={"within": "20 min", "share": 0.9})), export
    )
    assert result.stay.observed > 15
    for figure in (result.stay, result.share, *result.stay_by_hour):
        assert figure.simulated.estimate == pytest.approx(figure.observed)
    assert (result.verdict, result.within, result.patients) == ("close", 20, len(visits))


@pytest.mark.parametrize(
    ("time", "verdict", "advice"),
    [
        ("8 min", "close", "today's rota"),
        ("6 min", "not close", "too quick"),
        ("10 min", "not close", "too slow"),
        ("40 min", "not close", "too slow"),
    ],
)
def test_verdicts(export, time, verdict, advice):
    result = against(Department.from_data(model(time)), export)
    document = to_document(result)
    assert (result.verdict, document.concern) == (verdict, verdict != "close")
    assert advice in document.summary[-1]


def test_the_right_mean_with_the_wrong_pattern_through_the_day(write):
    stay = pl.when(pl.col("arrival").dt.hour() < 12).then(40).otherwise(80)
    visits = poisson_visits([2], 56).with_columns(departure=pl.col("arrival") + pl.duration(minutes=stay))
    delay = {"all": {"pathway": [{"task": "wait", "time": {"fixed": "60 min"}}]}}
    result = against(Department.from_data(model("1 min", patients=delay)), write(csv(visits), "visits.csv"))
    assert (result.stay.verdict, result.verdict) == ("close", "not close")


def test_two_days_cannot_tell(export):
    result = against(
        Department.from_data(model("8 min")), export, reading=Reading.from_data({"to": "2024-01-02"})
    )
    assert result.verdict == "cannot tell"


def test_threads_do_not_change_the_answer(export):
    department = Department.from_data(model("8 min"))
    one, two = (to_json(against(department, export, settings=Settings(threads=n))) for n in (1, 2))
    assert one == two


def test_refusals(export, write):
    department = Department.from_data(model("8 min"))
    with pytest.raises(InputError, match="arrival and departure"):
        against(department, write("arrival\n2024-01-01 10:07\n", "bare.csv"))
    with pytest.raises(InputError, match="cannot be scaled"):
        against(department, export, reading=Reading(growth="5%"))
    with pytest.raises(InputError, match="no rota"):
        against(Department.from_data(model("8 min", staff={"nurse": {}})), export)


def test_the_command(cli, export, write, tmp_path):
    found = cli("simulate", write(model("8 min")), "--against", export, "--json", "--xlsx", "a.xlsx").json
    assert (found["verdict"], len(found["observed"]["stay_by_hour"])) == ("close", 24)
    assert cli("simulate", write(model("8 min")), "--against", export, "--weeks", 2).status == 2


def test_visits_from_shut_hours_are_left_out_and_counted(write):
    visits = poisson_visits([0] * 9 + [3] * 8 + [0] * 7, 7)
    stray = pl.DataFrame({"arrival": [visits["arrival"][0].replace(hour=4)]})
    everyone = pl.concat([stray, visits.select("arrival")], how="vertical_relaxed")
    everyone = everyone.with_columns(departure=pl.col("arrival") + timedelta(minutes=12))
    department = Department.from_data(model({"fixed": "12 min"}, open="08:00-18:00"))
    result = against(department, write(csv(one_at_a_time(everyone)), "visits.csv"))
    assert result.patients == len(visits)
    assert result.stay.simulated.estimate == pytest.approx(result.stay.observed)
    assert any("shut: 1 of the visits" in warning for warning in result.warnings)


def test_those_who_left_unseen_are_misses_on_both_sides(write):
    # Pairs come each hour. One is seen for 30 min, and the other gives up after 10: half are through.
    came = [datetime(2024, 1, 1) + timedelta(hours=hour) for hour in range(24 * 14)]
    rows = [
        f"{at + timedelta(seconds=second)},{at + timedelta(minutes=stay)},{outcome}"
        for at in came
        for second, stay, outcome in ((1, 30, "Discharged"), (7, 10, "Left without being seen"))
    ]
    keys = model({"fixed": "30 min"})
    keys["patients"]["all"]["leaves_after"] = {"fixed": "10 min"}
    export = write("\n".join(["arrival,departure,outcome", *rows]), "visits.csv")
    share = against(Department.from_data(keys), export).share
    assert (share.observed, share.simulated.estimate) == (0.5, 0.5)
