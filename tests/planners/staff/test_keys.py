"""Staffing under real shifts, people and limits."""

import pytest

import wardplan
from wardplan import InputError
from wardplan.model.shifts import on_duty

BUSY_DAY = [3] * 8 + [16] * 10 + [8] * 6
SEE = {"task": "see", "by": "nurse", "time": "15 min"}


def plan_for(department, **options):
    return wardplan.staff(department, evidence=False, **options)


def pathway(*steps):
    return {"all": {"pathway": list(steps)}}


def warnings(plan):
    return " ".join(wardplan.to_json(plan)["warnings"])


def test_shifts_off_the_hour_are_planned_and_paid_to_the_minute(desk):
    nurse = {"nurse": {"cost_per_hour": 30, "breaks": {"time": "30 min", "paid": False}, "minimum": 6}}
    plan = plan_for(desk(staff=nurse, shifts={"fixed": ["07:30-20:00", "19:30-08:00"]}))
    assert [(it.start, it.hours, it.count) for it in plan.rota["nurse"]] == [(7.5, 12.5, 6), (19.5, 12.5, 6)]
    assert plan.met and (plan.hours, plan.cost) == (150, 12 * 12 * 30)


def test_a_maximum_holds_while_shifts_overlap_for_half_an_hour(desk):
    rules = {"fixed": ["07:30-20:00", "19:30-08:00", "07:30-19:30", "19:30-07:30"]}
    plan = plan_for(desk(staff={"nurse": {"cost_per_hour": 30, "maximum": 4}}, shifts=rules))
    assert plan.met and set(on_duty(plan.rota["nurse"], 24)) == {4}


def test_night_starts_are_warned_of_until_no_starts_bars_them(desk):
    arrivals = {"by_hour": [2] * 3 + [30] * 8 + [2] * 13}
    free = plan_for(desk(arrivals=arrivals, shifts={"hours": 8}))
    assert any(0 < it.start < 6 for it in free.rota["nurse"]) and "no_starts" in warnings(free)
    barred = plan_for(desk(arrivals=arrivals, shifts={"hours": 8, "no_starts": "00:00-06:00"}))
    assert barred.met and not any(0 < it.start < 6 for it in barred.rota["nurse"])
    assert "no_starts" not in warnings(barred)


@pytest.mark.parametrize("method", ["search", "pro-rata", "erlang"])
def test_nobody_works_while_it_is_shut(desk, method):
    opening = {"Mon-Fri": "08:00-16:00", "Sat": "08:00-12:00"}
    plan = plan_for(desk(open=opening, shifts={"hours": [4, 8]}), method=method)
    assert plan.met
    assert [count > 0 for count in plan.levels["nurse"]] == list(plan.department.open_hours())


def test_the_search_does_not_live_on_overtime(desk):
    """There are 26.7 hours of work. Sixteen hours of nurses would meet the target, but they would then stay
    over five hours late, and so would five clerks: that costs 1,000 more than it saves in idle time."""
    department = desk(
        arrivals={"per_day": 40},
        open="08:00-16:00",
        staff={"nurse": {"cost_per_hour": 80}, "clerk": {"cost_per_hour": 40, "minimum": 5}},
        patients=pathway(SEE | {"time": {"mean": "40 min", "sd": "15 min"}}),
        target={"within": "9 h", "share": "90%"},
        shifts={"hours": [4, 8]},
    )
    plan = plan_for(department)
    assert plan.met and sum(plan.levels["nurse"]) >= 24
    assert wardplan.to_json(plan)["total_cost"] == pytest.approx(plan.cost + plan.overtime_cost)
    assert plan.least_cost == pytest.approx(40 * 40 / 60 * 80 + 5 * 8 * 40)


def test_the_search_tells_apart_rotas_with_one_head_count(desk):
    """Four on duty will do. But in shifts of four hours, they would take no patient in one hour of four."""
    nurse = {"nurse": {"cost_per_hour": 30, "last_new": "1 h", "maximum": 5}}
    rules = {"hours": [4, 24], "starts": [f"{hour}:00" for hour in range(0, 24, 4)]}
    plan = plan_for(desk(staff=nurse, shifts=rules))
    assert plan.met
    assert sum(it.count * it.hours for it in plan.rota["nurse"] if it.hours == 24) >= 72


def test_slow_staff_are_planned_for_as_long_tasks_are(desk):
    """At a fifth of the speed, a task of 3 minutes is the desk's 15."""
    slow = desk(
        staff={"nurse": {"cost_per_hour": 30, "speed": "20%"}}, patients=pathway(SEE | {"time": "3 min"})
    )
    plan = plan_for(slow, method="square-root")
    assert plan.met and plan.levels == {"nurse": (4,) * 24}
    assert plan.offered_load["nurse"] == pytest.approx([2.5] * 24, rel=1e-3)


def test_a_formula_names_the_keys_that_it_cannot_use(desk):
    review = {"task": "review", "same_as": "see", "time": "2 min"}
    department = desk(staff={"nurse": {"cost_per_hour": 30, "caseload": 9}}, patients=pathway(SEE, review))
    assert "cannot use 'caseload' and 'same_as'" in warnings(plan_for(department, method="erlang"))


def test_every_member_of_a_mixed_team_has_a_workload(desk):
    staff = {"nurse": {"cost_per_hour": 30}, "porter": {"cost_per_hour": 10}}
    plan = plan_for(desk(staff=staff, patients=pathway(SEE | {"by": {"nurse": 1, "porter": 2}})))
    assert plan.offered_load["porter"] == pytest.approx([5] * 24, rel=1e-3)
    assert plan.met and plan.levels == {"nurse": (4,) * 24, "porter": (8,) * 24}


@pytest.mark.parametrize("method", ["search", "square-root"])
def test_nurses_are_planned_for_patients_each_though_they_have_no_task(desk, method):
    """The number present is Poisson with a mean of 20: at most 24 for 84.3% of the time, and 28 for 96.6%."""
    target = {"staff": "nurse", "patients_each": 4, "share": "95%"}
    plan = plan_for(desk(patients=pathway({"task": "wait", "time": "2 h"}), target=target), method=method)
    assert plan.met and plan.levels == {"nurse": (7,) * 24}


def test_a_break_that_fills_an_allowed_shift_is_refused(desk):
    nurse = {"nurse": {"breaks": {"time": "5 h", "after": "1 h"}}}
    with pytest.raises(InputError, match="does not fit"):
        wardplan.staff(desk(staff=nurse, shifts={"hours": [4, 8]}))


@pytest.mark.parametrize("method", ["search", "square-root"])
@pytest.mark.parametrize(("total", "people"), [({"at_most": 8}, range(9)), ({"at_least": 20}, range(20, 99))])
def test_a_total_is_obeyed(desk, method, total, people):
    department = desk(arrivals={"by_hour": BUSY_DAY}, shifts={"hours": [6, 8, 12]}, totals=[total])
    plan = plan_for(department.with_target(within="20 min", share=0.7), method=method)
    assert plan.met and sum(it.count for it in plan.rota["nurse"]) in people


@pytest.mark.parametrize("most", [2, 3])
def test_a_total_that_blocks_the_target_is_obeyed_and_named(desk, most):
    plan = plan_for(desk(totals=[{"staff": "nurse", "at_most": most}]))
    assert not plan.met and plan.levels == {"nurse": (most,) * 24}
    assert f"the total of at most {most} a day for nurse" in wardplan.to_json(plan)["blocked_by"]


def test_a_total_that_the_maximum_rules_out_is_named(desk):
    plan = plan_for(desk(staff={"nurse": {"maximum": 5}}, totals=[{"at_least": 6}]))
    assert not plan.met and "at least 6" in wardplan.to_json(plan)["blocked_by"]


def test_a_kept_rota_that_blocks_the_target_is_named(desk):
    plan = plan_for(desk(staff={"nurse": {"on_duty": 3, "keep_rota": True}}))
    assert not plan.met and "'keep_rota'" in wardplan.to_json(plan)["blocked_by"]


def test_a_rota_for_only_some_groups_is_not_passed_over_in_silence(desk):
    plan = plan_for(desk(staff={"nurse": {"on_duty": 4}, "porter": {}}), method="erlang")
    assert "none is given for porter" in warnings(plan)
