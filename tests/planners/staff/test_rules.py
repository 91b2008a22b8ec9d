import numpy as np
import pytest

import wardplan
from tests.support import EXAMPLES
from wardplan import Department
from wardplan.planners.staff import rules
from wardplan.planners.workload import workload


def steady(loads, staff=None, **keys):
    """A department whose tasks, named by their `by` lists, have these loads all day."""
    pathway = [{"task": by, "by": list(by), "time": {"fixed": f"{load} min"}} for by, load in loads.items()]
    groups = {name: {} for by in loads for name in by} | (staff or {})
    data = {"arrivals": {"by_hour": [60] * 24}, "staff": groups, "patients": {"all": {"pathway": pathway}}}
    department = Department.from_data(data | keys)
    return department, workload(department)


def at_noon(needs):
    return {group: counts[12] for group, counts in needs.items()}


def test_the_chance_of_delay_is_the_papers():
    assert rules.delay_chance(0.221) == pytest.approx(0.7499, abs=5e-5)
    assert rules.delay_chance(-1) == 1


@pytest.mark.parametrize(("beta", "people"), [(1, 12), (0.1, 10), (0, 9), (-1, 6), (-5, 1)])
def test_square_root_of_nine(beta, people):
    assert at_noon(rules.square_root_needs(*steady({"a": 9}), beta)) == {"a": people}


@pytest.mark.parametrize(
    ("loads", "staff", "expected"),
    [
        ({"d": 9, "nd": 16}, {}, {"d": 12, "n": 18}),
        ({"d": 9, "nd": 16}, {"d": {"beta": 2}}, {"d": 15, "n": 15}),
        ({"d": 9, "nd": 16}, {"n": {"maximum": 10}}, {"d": 20, "n": 10}),
        ({"d": 9, "nd": 16}, {"d": {"minimum": 20}}, {"d": 20, "n": 10}),
        ({"d": 9, "nd": 7, "n": 9}, {"d": {"minimum": 25}}, {"d": 25, "n": 12}),
        ({"d": 9, "nd": 7, "pd": 9}, {"d": {"minimum": 20}}, {"d": 20, "n": 0, "p": 10}),
        ({"c": 4, "bc": 5, "ab": 7}, {}, {"c": 6, "b": 6, "a": 8}),
        ({"ab": 9, "ba": 16}, {}, {"a": 12, "b": 18}),
    ],
)
def test_stand_ins_share_one_margin(loads, staff, expected):
    assert at_noon(rules.square_root_needs(*steady(loads, staff), 1)) == expected


def test_no_arrivals_need_only_the_minimum_and_nobody_when_shut():
    department, load = steady({"a": 9, "ba": 1}, arrivals={"by_hour": [0] * 24}, open="08:00-16:00")
    for rule in (rules.square_root_needs, rules.pro_rata_needs, rules.erlang_needs):
        needs = rule(department, load, 0.5)
        assert needs["a"].tolist() == [0] * 8 + [1] * 8 + [0] * 8
        assert not needs["b"].any()


def test_pro_rata_is_level_through_each_block():
    arrivals = {"by_hour": [6] * 8 + [12, 36] * 4 + [12] * 8}
    needs = rules.pro_rata_needs(*steady({"a": 10}, arrivals=arrivals), 0.5)
    assert needs["a"].tolist() == [2] * 8 + [8] * 8 + [4] * 8
    fixed = {"fixed": ["08:00-20:00", "20:00-08:00"]}
    needs = rules.pro_rata_needs(*steady({"a": 10}, arrivals=arrivals, shifts=fixed), 0.5)
    assert needs["a"].tolist() == [3] * 8 + [7] * 12 + [3] * 4


def test_erlang_lags_the_arrivals():
    """At a load of 2, the chance of delay is 4/9 with three people and 4/23 with four."""
    department, load = steady({"a": 120, "b": 2}, arrivals={"by_hour": [0] * 8 + [60] + [0] * 15})
    assert rules.erlang_needs(department, load, 0.45)["b"].tolist() == [1] * 10 + [3] + [1] * 13
    assert rules.erlang_needs(department, load, 0.44)["b"][10] == 4


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        (rules.square_root_needs, np.linspace(-2, 3, 30)),
        (rules.pro_rata_needs, np.linspace(1, 0.2, 10)),
        (rules.erlang_needs, np.linspace(1, 0.01, 10)),
    ],
)
def test_a_more_generous_rule_never_needs_fewer_people(rule, values):
    department = wardplan.load(EXAMPLES / "emergency.yaml")
    load = workload(department)
    totals = np.array([sum(rule(department, load, value).values()) for value in values])
    assert (np.diff(totals, axis=0) >= 0).all()
    assert (totals[-1] > totals[0]).all()
