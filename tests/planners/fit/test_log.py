"""Fitting the log of a simulation gives back the model that made it."""

import numpy as np
import polars as pl
import pytest

from tests.exports import MONDAY, csv
from tests.support import agrees
from wardplan import Department, against, fit, simulate
from wardplan.model.pathway import walk
from wardplan.planners.workload import task_visits
from wardplan.reports.publish import to_document
from wardplan.reports.task_log import write_log

LAB = [
    {"task": "blood", "by": "nurse", "time": "8 min"},
    {"task": "lab", "time": {"mean": "40 min", "sd": "20 min"}},
]
XRAY = {"task": "X-ray", "by": "radiographer", "time": {"low": "5 min", "mode": "8 min", "high": "20 min"}}
TRUE = Department.from_data(
    {
        "arrivals": {"by_hour": [3] * 8 + [8] * 16},
        "staff": {
            name: {"on_duty": count}
            for name, count in (("nurse", 3), ("doctor", 3), ("junior", 1), ("radiographer", 1))
        },
        "patients": {
            "minor": {
                "share": "60%",
                "pathway": [
                    {"task": "assess", "by": ["junior", "doctor"], "time": "10 min"},
                    XRAY | {"chance": "30%"},
                    {"task": "read", "by": "doctor", "time": {"fixed": "4 min"}, "if_any": "X-ray"},
                    {"task": "dress", "by": "nurse", "time": "9 min", "again": "20%"},
                ],
            },
            "major": {
                "share": "40%",
                "pathway": [
                    {"task": "revive", "by": "doctor", "team": 2, "time": "30 min", "chance": "5%"},
                    {"task": "assess", "by": "doctor", "time": "20 min", "unless": "revive"},
                    {"together": [{"steps": LAB}, XRAY | {"chance": "50%"}]},
                    {
                        "task": "treat",
                        "by": "nurse",
                        "time": {"mean": "15 min", "sd": "10 min", "shape": "gamma"},
                    },
                    {
                        "task": "review",
                        "by": "doctor",
                        "time": "6 min",
                        "again": {"task": "treat", "chance": "15%"},
                    },
                ],
            },
        },
    }
)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("log") / "log.csv"
    write_log(simulate(TRUE, weeks=10, log=True).log, path)
    return path


@pytest.fixture(scope="module")
def result(log):
    return fit(log)


def tasks(pathway):
    return {step.task: step for _, step in walk(pathway) if step.task}


def test_arrivals_and_mix(result):
    arrivals = result.problem.arrivals
    assert arrivals.by_hour == pytest.approx([3] * 8 + [8] * 16, abs=4 * (8 / 70) ** 0.5)
    assert arrivals.daily_variation == 0
    assert result.problem.shares() == pytest.approx({"minor": 0.6, "major": 0.4}, abs=0.02)
    assert (result.unusable, result.warnings) == ((), ())


@pytest.mark.parametrize("kind", TRUE.patients)
def test_every_task(result, kind):
    found, true = (tasks(model.patients[kind].pathway) for model in (result.problem, TRUE))
    assert set(found) == set(true)
    for name, step in true.items():
        same = found[name]
        assert (same.by, same.team, same.if_any, same.unless) == (
            step.by,
            step.team,
            step.if_any,
            step.unless,
        )
        assert same.chance == pytest.approx(step.chance, abs=0.025)
        assert same.time.kind == step.time.kind
        own = next(
            task.fit for task in result.tasks if task.task == name and kind in (task.patients or [kind])
        )
        assert agrees(own.mean, step.time.average) or own.mean.estimate == pytest.approx(step.time.average)
        assert same.time.average == pytest.approx(own.mean.estimate, rel=1e-3)


def test_order_loops_and_steps_side_by_side(result):
    minor, major = (result.problem.patients[kind].pathway for kind in ("minor", "major"))
    assert [step.task for step in minor] == ["assess", "X-ray", "read", "dress"]
    assert minor[-1].again.chance == pytest.approx(0.2, abs=0.02)
    *first, tests, loop = major
    assert [step.task for step in first] == ["revive", "assess"]
    assert sorted(list(tasks([branch])) for branch in tests.together) == [["X-ray"], ["blood", "lab"]]
    assert list(tasks([loop])) == ["treat", "review"]
    assert loop.again.chance == pytest.approx(0.15, abs=0.02)


def test_the_report_shows_each_task_s_conditions(result):
    tables = {block.title: block for block in to_document(result).blocks() if not isinstance(block, str)}
    when = {row[0]: row[3] for row in tables["Pathway: major"].rows}
    assert (when["assess"], when["X-ray"], when["lab"]) == (
        "not after revive",
        "beside blood and lab",
        "beside X-ray",
    )
    assert when["treat"].startswith("repeated by 1")
    assert sum(tables["lab"].series[1].y) == pytest.approx(0.98, abs=0.015)


def test_the_fitted_model_gives_the_same_stays(result, log):
    assert against(result.problem.revised({"staff": TRUE.to_data()["staff"]}), log).verdict == "close"


def test_a_check_that_may_come_at_any_time_leaves_the_rest_in_order(tmp_path):
    row = [{"task": name, "time": "10 min"} for name in "abc"]
    pathway = [{"together": [{"steps": row}, {"task": "check", "time": "30 min", "chance": "50%"}]}]
    model = Department.from_data({"arrivals": {"per_day": 50}, "patients": {"all": {"pathway": pathway}}})
    write_log(simulate(model, weeks=2, log=True).log, tmp_path / "log.csv")
    (step,) = fit(tmp_path / "log.csv").problem.patients["all"].pathway
    assert sorted(list(tasks([branch])) for branch in step.together) == [["a", "b", "c"], ["check"]]


@pytest.mark.parametrize(("names", "most", "length"), [(3, 6, 1), (5, 12, 20), (12, 8, 60), (50, 10, 5)])
def test_a_log_with_no_order_at_all_keeps_the_work(write, names, most, length):
    random = np.random.default_rng(names)
    case = np.repeat(np.arange(300), random.integers(1, most, 300))
    start = np.datetime64(MONDAY, "ms") + 60_000 * (50 * case + random.integers(0, 200, len(case)))
    task = [f"T{number}" for number in random.integers(0, names, len(case))]
    rows = pl.DataFrame({"case": case, "task": task, "start": start, "end": start + 60_000 * length})
    loads = task_visits(fit(write(csv(rows), "log.csv")).problem)
    assert sum(load.visits for load in loads) == pytest.approx(len(case) / 300, rel=0.03)
