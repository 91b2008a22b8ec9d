import numpy as np
import pytest

import wardplan
from tests.support import EXAMPLES
from wardplan import Department
from wardplan.planners.workload import task_visits, workload
from wardplan.simulation.department.simulator import Simulator, unlimited
from wardplan.theory import offered_load, routes
from wardplan.theory.delays import Grid, points

ONE_AT_EIGHT = {"by_hour": [0] * 8 + [60] + [0] * 15}


def department(*pathway, arrivals=None, staff=None, **keys):
    return Department.from_data(
        {
            "arrivals": arrivals or {"by_hour": [60] * 24},
            "staff": {"a": {}, "b": {}, "c": {}} | (staff or {}),
            "patients": {"all": {"pathway": pathway}},
            **keys,
        }
    )


def task(name, time="10 min", by="a", **keys):
    return {"task": name, "time": time, "by": by, **keys}


def visits(*pathway):
    return {found.step.task: found.visits for found in task_visits(department(*pathway))}


def test_sinusoidal_arrivals_follow_the_closed_form():
    """Arrivals of 100 + 20 sin t and service at rate 1, from empty, with t in hours."""
    grid = Grid(0.5, 5760, cyclic=False)
    held = grid.at_once - grid.spectrum(points("exponential", (60.0,), 60.0))
    t = np.arange(1, 2881) / 120
    load = offered_load.day_by_day((100 + 20 * np.sin(t - 1 / 240)) / 60, held, grid, [(0, 1440)])
    assert load.ends.ravel() == pytest.approx(100 + 10 * (np.sin(t) - np.cos(t)) - 90 * np.exp(-t), abs=2e-3)


@pytest.mark.parametrize(
    ("time", "minutes"),
    [
        ("3 s", 0.05),
        ("5 d", 7200),
        ({"fixed": "30 h"}, 1800),
        ({"mean": "10 min", "sd": "3 h"}, 10),
        ({"mean": "10 min", "sd": "3 h", "shape": "gamma"}, 10),
        ({"mean": "10 min", "sd": "1 min", "shape": "normal"}, 10),
        ({"low": "1 min", "mode": "1 min", "high": "7 min"}, 3),
        ({"sample": ["0 min", "9 min"]}, 4.5),
        ("0 min", 0),
    ],
)
def test_steady_load_is_rate_times_time_whatever_the_shape(time, minutes):
    load = workload(department(task("x", time, team=2)))
    assert load.peak["a"] == pytest.approx(np.full(24, 2 * minutes))
    assert not load.peak["b"].any()


def test_a_delay_moves_the_work_and_quiet_hours_stay_exactly_empty():
    steps = task("wait", {"fixed": "17 h"}, []), task("x", {"fixed": "30 min"})
    load = workload(department(*steps, arrivals=ONE_AT_EIGHT))
    assert load.mean["a"].tolist() == pytest.approx([0, 22.5, 7.5] + [0] * 21, rel=1e-9, abs=0)
    assert load.peak["a"][1] == pytest.approx(30)


def test_conditions_keep_their_dependence():
    found = visits(
        task("x", chance=0.3),
        task("y", chance=0.5, unless="x"),
        task("either", if_any=["x", "y"]),
        task("only y", if_any="either", unless="x"),
    )
    assert found == pytest.approx({"x": 0.3, "y": 0.35, "either": 0.65, "only y": 0.35})


def test_those_who_had_a_test_come_later():
    last = task_visits(department(task("test", "1 h", chance=0.1), task("review", if_any="test")))[-1]
    assert (last.visits, last.lag, last.work) == pytest.approx((0.1, 60, 1))


def test_a_loop_remembers_earlier_rounds():
    """Round n is reached with chance 2^-(n-1), and finds no test so far with chance 2^-n."""
    found = visits(
        task("test", chance=0.5), task("untested", unless="test"), task("end", again={"test": 0.5})
    )
    assert found == pytest.approx({"test": 1, "untested": 2 / 3, "end": 2})


def test_only_those_who_take_a_step_go_back():
    assert visits(task("x"), task("y", chance=0.5, again={"x": 0.4})) == pytest.approx(
        {"x": 1.25, "y": 0.625}
    )


def test_side_by_side_takes_the_longer():
    both = {"together": [task("x", "10 min"), task("y", "30 min", "b")], "in": "bay"}
    load = workload(department(both, task("z", by="c"), rooms={"bay": 1}))
    longer = 10 + 30 - 1 / (1 / 10 + 1 / 30)
    assert load.tasks[-1].lag == pytest.approx(longer, rel=1e-4)


def test_work_after_closing_belongs_to_the_last_open_hour():
    load = workload(department(task("x", {"fixed": "30 min"}), open="08:00-10:00"))
    assert load.mean["a"].tolist() == pytest.approx([0] * 8 + [22.5, 37.5] + [0] * 14, abs=1e-4)


def test_interruptions_stretch_the_work():
    staff = {"a": {"interruptions": {"every": "30 min", "time": "9 min"}}}
    assert workload(department(task("x", "20 min"), staff=staff)).mean["a"][0] == pytest.approx(26)


def test_a_rush_of_a_quarter_hour_is_seen_at_its_own_height():
    arrivals = {"every": "15 min", "counts": [0] * 33 + [30] + [0] * 62}
    load = workload(department(task("x", {"fixed": "5 min"}), arrivals=arrivals))
    assert (load.peak["a"][8], load.mean["a"][8]) == pytest.approx((10, 2.5))


def test_many_conditions_in_turn_stay_exact():
    steps = [step for n in range(60) for step in (task(f"t{n}", chance=0.5), task(f"r{n}", if_any=f"t{n}"))]
    load = workload(department(*steps))
    assert load.exact
    assert load.mean["a"][0] == pytest.approx(600)


def test_many_conditions_at_once_fall_back_on_a_sample():
    tests = [task(f"t{n}", chance=0.5) for n in range(20)]
    load = workload(department(*tests, *(task(f"r{n}", by="b", if_any=f"t{n}") for n in range(20))))
    assert not load.exact
    assert load.mean["b"][0] == pytest.approx(100, rel=0.005)


TANGLED = (
    task("triage", {"mean": "5 min", "sd": "3 min"}),
    {
        "in": "bay",
        "steps": [
            task("see", "20 min", ["b", "a"], chance=0.8),
            {
                "together": [
                    task(
                        "scan", {"low": "20 min", "mode": "30 min", "high": "2 h"}, "c", chance=0.4, again=0.2
                    ),
                    {"steps": [task("blood", chance=0.5), task("lab", "90 min", [], if_any="blood")]},
                ]
            },
            task("review", "15 min", "b", if_any=["scan", "blood"], again={"see": 0.3}, team=2),
            task("advice", "1 h", "c", unless="scan", again={"review": 0.25}),
        ],
    },
)


@pytest.mark.parametrize("keys", [{}, {"open": "20:30-10:00"}])
def test_agrees_with_the_simulator_at_unlimited_staff(keys):
    shape = wardplan.load(EXAMPLES / "emergency.yaml").arrivals.by_hour
    unit = department(*TANGLED, arrivals={"by_hour": shape}, rooms={"bay": 20_000}, **keys)
    simulator, load = Simulator(unit), workload(unit)
    outcome = simulator.run(unlimited(unit), simulator.sample("check", 2800, 0 if keys else 2))
    hours = [hour for hour in range(24) if not keys or hour < 9 or hour > 19]
    for group, use in outcome.staff.items():
        assert load.mean[group].sum() == pytest.approx(sum(use.busy_by_hour), rel=0.01)
        assert load.mean[group][hours] == pytest.approx(np.array(use.busy_by_hour)[hours], rel=0.03, abs=0.02)


def test_the_sample_agrees_with_the_exact_method(monkeypatch):
    unit = department(*TANGLED, arrivals=ONE_AT_EIGHT, rooms={"bay": 1})
    exact = workload(unit)
    monkeypatch.setattr(routes, "_MOST_WORK", 0)
    sampled = workload(unit)
    assert (exact.exact, sampled.exact) == (True, False)
    for group in unit.staff:
        assert sampled.peak[group] == pytest.approx(exact.peak[group], abs=0.01 * exact.peak[group].max())
