"""Most cases are one server with exponential times, where a stay exceeds t with the chance e^-(μ - λ)t."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.histories import counted, hourly_export, true_levels
from wardplan import Department, Rota, Settings, fit, simulate, to_json, with_arrivals
from wardplan.planners import prospects
from wardplan.planners.basis.spread import Range
from wardplan.planners.prospects import on_call, price, risk
from wardplan.planners.prospects.price import Scaling
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.schedule import schedule
from wardplan.simulation.department.simulator import Simulator

SETTINGS = Settings(threads=1)


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr(risk, "_OPS", 4e6)
    monkeypatch.setattr(price, "_OPS", 1e6)
    monkeypatch.setattr(on_call, "_CHOOSING_OPS", 2e5)
    monkeypatch.setattr(on_call, "_CONFIRMING_OPS", 4e5)


def one_queue(arrivals, time="0.6 min", within="3 min", share="86%", nurses=1):
    return Department.from_data(
        {
            "arrivals": arrivals,
            "staff": {
                "nurse": {"cost_per_hour": 10, "shifts": [{"start": "00:00", "hours": 24, "count": nurses}]}
            },
            "patients": {"all": {"pathway": [{"task": "see", "by": "nurse", "time": time}]}},
            "target": {"within": within, "share": share},
        }
    )


def forecast(by_week, error, **keys):
    last = date(2027, 1, 4) + timedelta(7 * len(by_week) - 1)
    return {"from": "2027-01-04", "to": last, "by_week": by_week, "error": error} | keys


def of_the_plan(department):
    outcome = simulate(department, weeks=400, settings=SETTINGS).outcome
    return prospects.of_a_plan(department, department.rota, outcome, SETTINGS)


def missed(level):
    """At 60 arrivals and 100 tasks an hour, within 3 min."""
    return np.exp(-(100 - 60 * level) / 20)


def test_the_risk_holds_one_level_through_the_period():
    department = one_queue({"per_day": 1440, "forecast": forecast([1440] * 4, "6%")})
    found = simulate(department, weeks=300, settings=SETTINGS).prospects.risk
    quiet, busy = np.exp(0.06 * 1.2816 * np.array([-1, 1]))
    assert (found.low, found.high) == pytest.approx((1 - missed(busy), 1 - missed(quiet)), abs=0.008)
    assert found.bad_week == pytest.approx(1 - missed(busy), abs=0.008)
    # 86% is missed above a level of 1.011, which is 0.21 standard deviations over the median.
    assert found.month_misses == found.period_misses == pytest.approx(0.42, abs=0.08)
    assert found.steepness == pytest.approx(3, rel=0.15)


def test_the_risk_takes_in_the_doubt_about_a_calibrated_model():
    """The model's 86.5% varies little from month to month, so the real months have the long run's range."""
    department = one_queue({"per_day": 1440, "forecast": forecast([1440] * 4, "0.1%")}, share="82%")
    outcome = simulate(department, weeks=100, settings=SETTINGS).outcome
    found = risk.assess_risk(Simulator(department, SETTINGS), department.rota, outcome, Range(0.82, 0.9))
    assert (found.low, found.high) == pytest.approx((0.82, 0.9), abs=0.004)
    assert found.month_misses == pytest.approx(0.1, abs=0.02)


def test_the_price_of_growth_season_and_uncertainty():
    history = {"from": "2026-12-01", "by_day": "1200", "per_day": 1200}
    ahead = forecast([1440] * 4, "12%", season="10%")
    found = of_the_plan(
        one_queue({"per_day": 1440, "forecast": ahead, "records": {"history": history}})
    ).price
    normals, weights = np.polynomial.hermite_e.hermegauss(9)
    levels = np.exp(0.1196 * normals - 0.1196**2 / 2)
    mean = np.average(missed(levels).clip(max=1), weights=weights * levels)
    assert found.uncertainty.arrivals == pytest.approx(
        brentq(lambda x: missed(1 + x) - mean, 0, 1), abs=0.015
    )
    assert (found.growth.arrivals, found.season.arrivals) == pytest.approx((1440 / 1200 / 1.1 - 1, 0.1))


def test_arrivals_that_opening_hours_leave_out_are_no_fall():
    history = {"from": "2026-12-01", "by_day": "96", "per_day": 96}
    arrivals = {"by_hour": [4] * 24, "forecast": forecast([96], "1%"), "records": {"history": history}}
    department = one_queue(arrivals, "5 min").revised({"open": "08:00-20:00"})
    assert of_the_plan(department).price.growth.arrivals == pytest.approx(0)


def test_a_plan_scales_by_the_square_root_rule_down_to_its_minimum():
    department = one_queue({"per_day": 1440}, "16 min", nurses=20)
    scaling = Scaling(department, department.rota, simulate(department, weeks=20, settings=SETTINGS).outcome)
    # 16 busy and 4 idle become 4 and 2, at 240 a day each; a post gives 30 hours a week.
    assert scaling.at(0.25).cost == pytest.approx(6 * 240, rel=0.005)
    assert (scaling.at(1).cost, scaling.at(1).posts) == pytest.approx((4800, 112))
    assert scaling.at(0.001).cost == pytest.approx(240)


def test_a_rota_for_each_quarter():
    history = {"from": "2026-12-01", "by_day": "240", "per_day": 240}
    ahead = forecast([264] * 13 + [216] * 13, "1%")
    department = one_queue(
        {"per_day": 240, "forecast": ahead, "records": {"history": history}}, "1 h", "4 h", nurses=12
    )
    found = of_the_plan(department)
    busy, quiet = found.quarters.each
    assert (busy.last_day, quiet.first_day) == (date(2027, 4, 4), date(2027, 4, 5))
    assert (busy.per_day, quiet.per_day) == pytest.approx((264, 216)) and busy.share < quiet.share
    assert quiet.own.cost < found.price.plan.cost < busy.own.cost
    # 10 busy and 2 idle: cost moves by 11/12 of the 20% between quarters, and the mean saves half of it.
    assert found.quarters.saving_on_peak.cost == pytest.approx(2880 * 11 / 12 * 0.1, rel=0.1)
    assert 0 < found.quarters.saving.cost < found.quarters.saving_on_peak.cost
    parts = (
        found.price.records,
        *(part.adds for part in (found.price.growth, found.price.season, found.price.uncertainty)),
    )
    assert sum(part.cost for part in parts) == pytest.approx(2880)


def test_visits_are_replayed_at_their_own_times(write):
    """Alone a patient stays 10 min. In the second four weeks they come in pairs, and the second stays 20."""
    start, minutes = datetime(2024, 1, 3), np.arange(0, 56 * 1440, 30)
    minutes = np.where(minutes < 28 * 1440, minutes, minutes // 60 * 60) + 7 + minutes // 1440 % 5
    rows = [f"{start + timedelta(minutes=int(minute), seconds=30)}" for minute in minutes]
    department = one_queue({"per_day": 1}, {"fixed": "10 min"}, "15 min")
    department = with_arrivals(department, write("\n".join(["arrival", *rows]), "visits.csv"))
    found = to_json(simulate(department.with_demand(0.1), weeks=8, settings=SETTINGS))
    assert [(block["from"], block["share"]["estimate"]) for block in found["replay"]["blocks"]] == [
        ("2024-01-03", 1),
        ("2024-01-31", 0.5),
    ]
    assert (found["replay"]["detail"], found["replay"]["share"]["estimate"]) == ("visits", 0.75)
    assert any("gives 75%, which misses the target" in warning for warning in found["warnings"])


@pytest.mark.parametrize("detail", ["counts", "days"])
def test_counts_are_replayed_around_a_gap(write, detail):
    counts = np.random.default_rng(1).poisson(np.repeat([1200, 0, 1680], 28)).astype(float)
    counts[28:56] = np.nan
    export = write(hourly_export(counts, np.full(24, 1 / 24)), "counts.csv")
    department = with_arrivals(one_queue({"per_day": 1}), export)
    if detail == "days":
        department = department.revised({"arrivals": fit(export).problem.arrivals})
    found = simulate(department, weeks=4, settings=SETTINGS).prospects.replay
    assert found.detail == detail
    shares = [block.share.estimate for block in found.blocks]
    assert shares == pytest.approx([1 - missed(1200 / 1440), 1 - missed(1680 / 1440)], abs=0.015)


def rush(**doctor):
    """Doctors are short from noon to 20:00 on a busy day; the clerk never is."""
    shift = {"start": "00:00", "hours": 24, "count": 2}
    steps = [
        {"task": "book", "by": "clerk", "time": "4 min"},
        {"task": "see", "by": "doctor", "time": "15 min"},
    ]
    return Department.from_data(
        {
            "arrivals": {"by_hour": [4] * 12 + [9] * 8 + [4] * 4, "daily_variation": "20%", "runs": 0.7},
            "staff": {
                "clerk": {"cost_per_hour": 10, "shifts": [shift]},
                "doctor": {"cost_per_hour": 50, "shifts": [shift]} | doctor,
            },
            "patients": {"all": {"pathway": steps}},
            "target": {"within": "3 h", "share": "80%"},
            "shifts": {"hours": [6, 10]},
        }
    )


def test_the_on_call_shift_goes_to_the_group_and_hours_that_are_short():
    found = of_the_plan(rush()).on_call
    assert (found.rule.group, found.rule.shift.hours, found.cost_a_call) == ("doctor", 6, pytest.approx(300))
    assert 14 <= found.rule.shift.start <= 20
    assert 0.05 < found.days_called.estimate < 0.18 and found.gain.low > 0.01
    assert of_the_plan(rush(maximum=2)).on_call.rule.group == "clerk"


@pytest.mark.parametrize("doctor", [{}, {"last_new": "10 min"}])
def test_a_rule_is_followed_as_it_would_be_from_day_to_day(doctor):
    """The queue is counted from the log of tasks, and each call is settled before the next day's."""
    department = rush(**doctor).with_demand(1.3)
    simulator, rota = Simulator(department, SETTINGS), department.rota
    rule = on_call.Rule("doctor", Rota({"doctor": [{"start": "13:00", "hours": 6}]})["doctor"][0], 8)
    block = Block(0, 42)
    run, shifts, calls = (
        simulator.runner(simulator.trace(block, 3)),
        [(1440 * day, 1440) for day in range(44)] * 2,
        0,
    )
    for day in range(43):
        run.run(simulator.schedule(rota, worked={"doctor": np.array(shifts)}))
        jobs, noon = run.done_jobs(), (24 * day + 12) * 3_600_000
        seeing = jobs["step"] == run.network.step_names.index("see")
        if day < 42 and (seeing & (jobs["queued"] <= noon) & (jobs["started"] > noon)).sum() >= 8:
            shifts, calls = [*shifts, (1440 * day + 780, 360)], calls + 1
    late = int((run.left - run.trace.patients["arrival"] > 3 * 3_600_000).sum())
    tried = on_call._Block(simulator, schedule(department, rota, laid_out=44), block, 3, ["doctor"])
    assert 0 < calls < tried.calls(rule).sum()
    found = tried.follow(rule)
    assert (found[0], found[1][1]) == (calls, late)


def test_staff_plans_for_a_period_from_the_command_line(cli, write):
    export = write(hourly_export(counted(true_levels(400, per_day=100, season=0.1))), "counts.csv")
    data = one_queue({"per_day": 1}, "30 min", "2 h", "90%").to_data()
    data["staff"]["nurse"].pop("shifts")
    model = write(str(data), "model.yaml")
    asked = ["staff", model, "--arrivals", export, "--method", "square-root", "--effort", "quick", "--json"]
    found = cli(*asked, "--for", "next 26 weeks", "--report", "plan.html", "--xlsx", "plan.xlsx").json
    assert (found["forecast"]["from"], found["forecast"]["to"]) == ("2022-02-08", "2022-08-08")
    assert len(found["replay"]["blocks"]) == 13 and len(found["quarters"]["each"]) == 2
    assert found["risk"]["bad_week"] < found["share"]["estimate"] and found["on_call"]["staff"] == "nurse"
    assert found["price"]["plan"]["cost"] == found["cost"]
    for period, cause in [
        ("2031", "more than two years"),
        ("Mar 2023 to Jan 2023", "ends before"),
        ("x", "not a"),
    ]:
        ran = cli(*asked, "--for", period)
        assert ran.status == 2 and "--for" in ran.err and cause in ran.err
