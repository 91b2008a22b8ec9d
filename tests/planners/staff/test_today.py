from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wardplan
from wardplan import InputError, Rota, Settings
from wardplan.model.shifts import Shift, cover
from wardplan.planners.staff.evaluate import Evaluator
from wardplan.planners.staff.feasibility import Feasibility
from wardplan.planners.staff.parameters import Parameters
from wardplan.planners.staff.plan import _best_start
from wardplan.planners.staff.today import as_shifts

TWO_DESKS = {
    "all": {
        "pathway": [
            {"task": "book in", "by": "clerk", "time": "2 min"},
            {"task": "see", "by": "nurse", "time": "15 min"},
        ]
    }
}


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sampled_from([24, 168]).flatmap(lambda n: st.lists(st.integers(0, 4), min_size=n, max_size=n)))
def test_counts_by_hour_become_shifts_with_the_same_counts(levels):
    assert list(cover(as_shifts(levels), len(levels))) == levels


@pytest.mark.parametrize("method", ["search", "erlang"])
def test_a_kept_group_keeps_shifts_that_the_rules_and_the_cost_would_rule_out(desk, method):
    shifts = [{"start": start, "hours": 12.5, "count": 3} for start in ("07:30", "19:30")]
    staff = {
        "clerk": {"cost_per_hour": 20, "shifts": shifts, "keep_rota": True},
        "nurse": {"cost_per_hour": 30},
    }
    department = desk(staff=staff, patients=TWO_DESKS)
    plan = wardplan.staff(department, method=method, evidence=False)
    assert plan.met and plan.rota["clerk"] == department.rota["clerk"]
    assert plan.levels["nurse"] == (4,) * 24
    assert plan.cost == 2 * 12.5 * 3 * 20 + 96 * 30


def test_a_rota_to_keep_must_be_given(desk):
    with pytest.raises(InputError, match="no rota to keep"):
        wardplan.staff(desk(staff={"nurse": {"keep_rota": True}}))


@pytest.mark.parametrize(("overtime", "people"), [(0, 4), (1000, 5)])
def test_the_search_starts_from_today_if_overtime_makes_the_formula_dearer(desk, overtime, people):
    """Four all day meet the target, and a fifth costs 720."""
    today = {"cost_per_hour": 30, "shifts": [{"start": "00:00", "hours": 24, "count": 5}]}
    evaluator = Evaluator.of(desk(staff={"nurse": today}), Parameters(confirming=4e5), Settings())
    formula = evaluator.confirm(Rota({"nurse": [Shift.of(0, 24, 4)]}), "test")
    formula = replace(formula, evaluation=replace(formula.evaluation, overtime=overtime))
    start = _best_start(Feasibility(evaluator, formula.sample, formula.rota), formula, None)
    assert start.rota["nurse"][0].count == people
