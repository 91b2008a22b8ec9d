"""Each stage of the method does its part: these fail if one is skipped, or if it marks its own work."""

import pytest

import wardplan
from wardplan import Settings
from wardplan.planners.staff.kernels import compile_kernels
from wardplan.planners.staff.search import record, requeue
from wardplan.planners.staff.search.anneal import anneal
from wardplan.simulation.department.simulator import Simulator


@pytest.fixture
def uneven_wages(desk):
    """Two desks share one target. The formula gives both one margin, though one's costs ten times more."""
    patients = {
        name: {"share": 0.5, "pathway": [{"task": "see", "by": name, "time": "15 min"}]}
        for name in ("clerk", "doctor")
    }
    return desk(
        arrivals={"by_hour": [12] * 6 + [20, 28] + [40] * 8 + [32, 28] + [20] * 6},
        staff={"clerk": {"cost_per_hour": 10}, "doctor": {"cost_per_hour": 100}},
        patients=patients,
        shifts={"hours": [6, 8, 10], "patterns": 4},
    )


def test_the_search_saves_on_the_formula_that_it_starts_from(uneven_wages):
    start, plan = (
        wardplan.staff(uneven_wages, method=method, evidence=False) for method in ("square-root", "search")
    )
    assert start.met and plan.met
    assert plan.cost < 0.95 * start.cost
    assert sum(plan.levels["clerk"]) > sum(start.levels["clerk"])


def test_the_stages_run_in_order_and_each_leaves_its_mark(desk):
    stages = []
    plan = wardplan.staff(desk(), settings=Settings(progress=lambda name, _: stages.append(name.split()[0])))
    assert list(dict.fromkeys(stages)) == ["Checking", "Fitting", "Searching", "Confirming", "Gathering"]
    assert plan.beta is not None and plan.evidence is not None


@pytest.mark.parametrize("method", ["search", "square-root"])
def test_the_plan_is_confirmed_on_patients_drawn_for_nothing_else(uneven_wages, monkeypatch, method):
    drawn, sample = [], Simulator.sample

    def noted(*arguments, **options):
        drawn.append(sample(*arguments, **options))
        return drawn[-1]

    monkeypatch.setattr(Simulator, "sample", noted)
    plan = wardplan.staff(uneven_wages, method=method, evidence=False)
    last = [sample for sample in drawn if sample.stream == drawn[-1].stream]
    assert sum(Simulator(uneven_wages).run(plan.rota, it).patients for it in last) == plan.outcome.patients
    assert drawn[-len(last) :] == last


def test_the_kernels_that_are_compiled_ahead_are_those_that_a_plan_runs(uneven_wages):
    compile_kernels()
    wardplan.staff(uneven_wages, evidence=False)
    assert [len(it.signatures) for it in (anneal, requeue._requeue, record.pack, record.fill)] == [1] * 4
