"""The patients that are drawn: when they come, which steps they take and how long those last."""

import numpy as np
import pytest
from scipy import stats

from tests.simulation.departments import an_hour, department, task
from wardplan.simulation.department import kernel
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.trace import Drawer


def drawn(days, *arguments, **keys):
    return Drawer(Network(department(*arguments, **keys))).block(Block(0, days), stream=7)


def minutes(trace, step=0):
    return trace.ops["work"][trace.patients["first_op"] + step] / kernel.MINUTE


def arrivals_by_day(trace, days, kind=None):
    times = (
        trace.patients["arrival"]
        if kind is None
        else trace.patients["arrival"][trace.patients["kind"] == kind]
    )
    return np.bincount(times // kernel.HOUR, minlength=24 * days).reshape(days, 24)


SHAPES = [
    ("10 min", stats.expon(scale=10)),
    ({"mean": "100 min", "sd": "10 min"}, stats.lognorm(np.log(1.01) ** 0.5, scale=99.504)),
    ({"mean": "10 min", "sd": "5 min", "shape": "gamma"}, stats.gamma(4, scale=2.5)),
    ({"mean": "10 min", "sd": "14.1421 min", "shape": "gamma"}, stats.gamma(0.5, scale=20)),
    ({"mean": "10 min", "sd": "10 min", "shape": "normal"}, stats.truncnorm(-1, np.inf, 10, 10)),
    ({"low": "2 min", "mode": "4 min", "high": "12 min"}, stats.triang(0.2, 2, 10)),
    ({"low": "2 min", "mode": "2 min", "high": "12 min"}, stats.triang(0, 2, 10)),
]


@pytest.mark.parametrize(("time", "expected"), SHAPES)
def test_every_shape_of_time(time, expected):
    assert (
        stats.kstest(minutes(drawn(40, an_hour(100), {}, task("t", None, time))), expected.cdf).pvalue > 0.001
    )


def test_observed_times_are_equally_likely():
    times = minutes(
        drawn(20, an_hour(100), {}, task("t", None, {"sample": ["1 min", "2 min", "2 min", "7 min"]}))
    )
    assert [np.mean(times == value) for value in (1, 2, 7)] == pytest.approx([0.25, 0.5, 0.25], abs=0.01)


def test_times_are_independent_of_each_other_and_of_the_type_even_in_rooms():
    pathway = [task(name, None, "10 min", **{"in": "bay"}) for name in "tu"]
    patients = {name: {"share": 0.5, "pathway": pathway} for name in "pq"}
    trace = drawn(20, an_hour(100), {}, patients=patients, rooms={"bay": 1})
    gaps = np.diff(trace.patients["arrival"], prepend=0)
    links = np.corrcoef([minutes(trace, 1), minutes(trace, 4), trace.patients["kind"], gaps])
    assert np.abs(links - np.eye(4)).max() < 0.02


def test_a_quiet_spell_does_not_skip_the_rush():
    counts = arrivals_by_day(
        drawn(1000, {"by_hour": [0.1] * 8 + [20] * 8 + [0] * 8}, {}, task("t", None, 1)), 1000
    )
    quiet, rush, shut = counts.reshape(1000, 3, 8).sum(axis=2).T
    assert quiet.mean() == pytest.approx(0.8, abs=4 * (0.8 / 1000) ** 0.5)
    assert rush.mean() == pytest.approx(160, abs=4 * (160 / 1000) ** 0.5)
    assert rush.var() == pytest.approx(160, rel=0.18)
    assert not shut.any()


def test_weekly_rates_keep_their_days_whatever_the_warm_up():
    wednesdays = department({"by_hour": [0] * 48 + [5] * 24 + [0] * 96}, {}, task("t", None, 1))
    trace = Drawer(Network(wednesdays)).block(Block(first_day=9, days=1, warm_up=10, cool_down=10), stream=7)
    assert set(trace.patients["arrival"] // (24 * kernel.HOUR) % 7) == {2}
    assert 80 < trace.counted.stop - trace.counted.start < 160


def test_rates_within_the_hour():
    trace = drawn(200, {"every": "15 min", "counts": [0, 3, 0, 1] * 24}, {}, task("t", None, 1))
    quarters = np.bincount(trace.patients["arrival"] // (15 * kernel.MINUTE) % 4) / (200 * 24)
    assert quarters == pytest.approx([0, 3, 0, 1], rel=0.06)


def test_daily_variation_adds_to_poisson_chance_and_is_shared_by_types():
    patients = {name: {"share": 0.5, "pathway": [task("t", None, 1)]} for name in "pq"}
    trace = drawn(3000, {"per_day": 100, "daily_variation": "20%"}, {}, patients=patients)
    first, second = (arrivals_by_day(trace, 3000, kind).sum(axis=1) for kind in (0, 1))
    assert (first + second).mean() == pytest.approx(100, abs=1.7)
    assert (first + second).var() == pytest.approx(100 + 20**2, rel=0.11)
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(100 / 150, abs=0.04)


def test_chances_conditions_and_repeats():
    pathway = [
        task("a", None, 1, chance=0.3),
        task("b", None, 2, chance=0.5),
        task("c", None, 3, if_any=["a", "b"]),
        task("d", None, 4, unless="a", again=0.2),
    ]
    trace = drawn(40, an_hour(100), {}, *pathway)
    visits = np.bincount(trace.ops["work"] // kernel.MINUTE)[1:] / len(trace.patients)
    assert visits == pytest.approx([0.3, 0.5, 1 - 0.7 * 0.5, 0.7 / 0.8], abs=0.01)


@pytest.mark.parametrize(("nested", "mean", "variance"), [(False, 26, 247), (True, 20 / 0.7, 431.49)])
def test_interruptions_stretch_a_task_as_the_outage_formulas_say(nested, mean, variance):
    outage = {"every": "30 min", "time": {"mean": "9 min", "sd": "6 min"}, "nested": nested}
    staff = {"a": {"on_duty": 1, "interruptions": outage}, "b": 1}
    trace = drawn(100, an_hour(100), staff, task("t", ["a", "b"], {"mean": "20 min", "sd": "10 min"}))
    interrupted, spared = (trace.stretched[trace.patients["first_op"]] / kernel.MINUTE).T
    assert interrupted.mean() == pytest.approx(mean, rel=0.006)
    assert interrupted.var() == pytest.approx(variance, rel=0.03)
    assert spared.tolist() == minutes(trace).tolist()


def test_a_new_task_leaves_the_other_times_as_they_were():
    before = drawn(2, an_hour(10), {}, task("t", None, "10 min"))
    after = drawn(2, an_hour(10), {}, task("new", None, "5 min"), task("t", None, "10 min"))
    assert minutes(before).tolist() == minutes(after, 1).tolist()
