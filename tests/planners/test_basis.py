"""Every answer says what it rests on. With ample staff, a model's stays are just its task times."""

import math

import pytest

import wardplan
from tests.exports import csv, poisson_visits
from wardplan import Department, Rota, simulate, with_arrivals
from wardplan.reports.publish import to_document

TARGET = {"within": "4 h", "share": "80%"}


def unit(minutes, **keys):
    staff = {"doctor": {"shifts": [{"start": "00:00", "hours": 24, "count": 30}]}}
    patients = {"all": {"pathway": [{"task": "care", "by": "doctor", "time": f"{minutes} min"}]}}
    return Department.from_data(
        {"arrivals": {"per_day": 50}, "staff": staff, "patients": patients, "target": TARGET} | keys
    )


@pytest.fixture
def export(write):
    """Stays are exponential, with a mean of two hours."""
    return write(csv(poisson_visits([4], 56)), "visits.csv")


def answer(department, **keys):
    result = simulate(department, weeks=20, **keys)
    return wardplan.to_json(result), to_document(result)


def test_a_typed_file_is_as_given_and_says_that_it_is_unchecked():
    data, report = answer(unit(120))
    assert (data["basis"], data["share_range"], data["check"]) == ("as given", None, None)
    assert "not checked" in report.headline and not report.concern


def test_assumed_task_times_are_never_good_news():
    data, report = answer(unit(120, assumed="the task times are an example's"))
    assert data["met"] and data["basis"] == "assumed"
    assert report.concern and report.headline.index("assumed") < report.headline.index("meets")


@pytest.mark.parametrize(
    ("minutes", "basis", "verdict"), [(120, "as given", "close"), (40, "contradicted", "not close")]
)
def test_the_check_runs_by_itself_and_its_chart_comes_first(export, minutes, basis, verdict):
    data, report = answer(with_arrivals(unit(minutes), export))
    assert (data["basis"], data["check"]["verdict"], report.concern) == (basis, verdict, minutes != 120)
    assert data["check"]["observed"]["share"] == pytest.approx(1 - math.exp(-2), abs=0.015)
    assert data["check"]["predicted"]["share"] == pytest.approx(1 - math.exp(-240 / minutes), abs=0.01)
    assert [line.name for line in report.check[0].series] == ["Observed", "Simulated"]


def test_growth_or_another_rota_is_not_mistaken_for_what_was_worked(export):
    department, thin = with_arrivals(unit(120), export), Rota({"doctor": [{"start": "00:00", "hours": 24}]})
    assert answer(department.with_demand(4))[0]["check"]["verdict"] == "close"
    assert answer(department, rota=thin)[0]["check"]["verdict"] == "close"


def test_a_fitted_file_is_assumed_and_then_contradicted_by_a_rota(cli, export, write):
    cli("fit", export, "--out", "fitted.yaml")
    groups = wardplan.load("fitted.yaml", Department).staff
    rota = write("staff,start,end\n" + "".join(f"{group},08:00,20:00\n" for group in groups), "rota.csv")
    assert wardplan.planners.basis.grounds(wardplan.load("fitted.yaml", Department)).basis == "assumed"
    assert (
        cli("simulate", "fitted.yaml", "--rota", rota, "--weeks", 4, "--json").json["basis"] == "contradicted"
    )


def test_task_times_from_a_log_are_measured(cli, write):
    cli("simulate", write(unit(120).to_data()), "--weeks", 4, "--log", "tasks.csv")
    fitted = wardplan.fit("tasks.csv").problem
    assert answer(fitted, levels={"doctor": [30]})[0]["basis"] == "measured"
    rota = Rota({"Doctors": [{"start": "00:00", "hours": 24, "count": 30}]})
    result = wardplan.fit("tasks.csv", rota=rota)
    assert (result.calibration, result.grounds.basis, result.grounds.check.verdict) == (
        None,
        "measured",
        "close",
    )
    assert wardplan.load(write(result.file_text), Department).today() == {"doctor": (30,) * 24}


def test_a_plan_and_a_comparison_carry_the_check(export):
    department = with_arrivals(unit(40), export)
    scenarios = wardplan.Scenarios.from_data({"scenarios": {"busier": {"arrivals": "+5%"}}})
    plan = wardplan.staff(department, method="square-root", effort="quick", evidence=False)
    for result in (plan, wardplan.compare(department, scenarios, weeks=8)):
        assert wardplan.to_json(result)["basis"] == "contradicted"
        assert to_document(result).headline.startswith("Do not plan on this") and to_document(result).concern


def test_a_target_that_ward_beds_put_out_of_reach_is_said_first():
    """After an hour's care, three hours are left for an exponential wait of mean three hours."""
    steps = [
        {"task": "care", "by": "doctor", "time": {"fixed": "1 h"}},
        {"task": "wait for a bed", "time": "3 h"},
    ]
    data, report = answer(unit(1, patients={"all": {"pathway": steps}}))
    expected = {"share": 1 - math.exp(-1), "half_bed_wait": 1 - math.exp(-2), "no_bed_wait": 1}
    assert data["ceiling"] == pytest.approx(expected, abs=0.01)
    assert report.headline.startswith("No number of staff can meet the target")
