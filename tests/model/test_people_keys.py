"""Bad values for people, teams, rooms, opening hours and targets are refused at their place."""

import pytest

from tests.simulation.departments import an_hour, department, shift, task
from wardplan import Department, InputError

SEE, REVIEW = task("see", "a", 10), task("review", None, 5, same_as="see")
STEP = ("patients", "all", "pathway")


def unit(*pathway, group=None, **keys):
    staff = {"a": {"shifts": [shift("08:00", 8)], **(group or {})}, "b": 1}
    return department(an_hour(1), staff, *pathway or (SEE, REVIEW), **keys)


@pytest.mark.parametrize(
    ("group", "words", "path"),
    [
        ({"breaks": {"time": "9 h"}}, "does not fit in a shift of 8 h", ("breaks", "time")),
        ({"last_new": "8 h"}, "nobody would ever take a new patient", ("last_new",)),
        ({"caseload": 0}, "at least 1", ("caseload",)),
        ({"speed": 80}, "Did you mean 80%", ("speed",)),
        ({"pace": [1, 0]}, "out of range", ("pace", 1)),
    ],
)
def test_a_group_s_bad_values(group, words, path):
    with pytest.raises(InputError, match=words) as raised:
        unit(group=group)
    assert raised.value.path == ("staff", "a", *path)


@pytest.mark.parametrize(
    ("pathway", "words", "path"),
    [
        ((REVIEW, SEE), "not an earlier task", (0, "same_as")),
        (({"together": [SEE, REVIEW]},), "not an earlier task", (0, "together", 1, "same_as")),
        ((task("see", None, 5), REVIEW), "plain delay", (1, "same_as")),
        ((SEE, REVIEW | {"by": "b"}), "is led by a, but this task by b", (1, "same_as")),
        ((SEE, REVIEW | {"interrupts": True}), "Keep 'same_as' or 'interrupts'", (1, "same_as")),
        ((task("t", {"a": 1, "b": 0}, 5),), "not a number of people", (0, "by", "b")),
        ((task("t", {"a": 1, "c": 1}, 5),), "not a group", (0, "by")),
        ((task("t", {"a": 1}, 5, team=2),), "already counts the team", (0, "team")),
        ((task("t", None, 5, by_hour=[1] * 23),), "there are 23 factors", (0, "by_hour")),
        ((task("t", None, "9 d", by_hour=[100] * 24),), "run to years", (0, "time")),
        ((task("t", None, {"mean": "30 d", "sd": "60 d"}),), "cuts times off at 790 days", (0, "time")),
    ],
)
def test_a_step_s_bad_values(pathway, words, path):
    with pytest.raises(InputError, match=words) as raised:
        unit(*pathway)
    assert raised.value.path == (*STEP, *path)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"patient": {"weight": 2}}, "Add 'queue: weighted wait'"),
        ({"seen": "tests"}, "not a task that staff do"),
        ({"open": {"Mon-Fri": "08:00-18:00", "Fri": "08:00-12:00"}}, "Friday is given twice"),
        ({"open": {"Sun": "20:00-09:00", "Mon": "08:00-12:00"}}, "Sunday's hours run into the next day's"),
        ({"open": {"Mon": "shut"}}, "never open"),
        ({"rooms": {"bay": {"turnover": "5 min"}}}, "'count' is missing"),
        ({"target": {"patients_each": 4, "share": "95%"}}, "'staff' is missing"),
        ({"target": {"staff": "a", "within": "4 h", "share": "95%"}}, "goes with 'patients_each'"),
        ({"target": {"staff": "a", "patients_each": 4, "within": "4 h", "share": "95%"}}, "clash"),
        ({"target": {"staff": "a", "patients_each": 4, "in": "bay", "share": "95%"}}, "not a room"),
    ],
)
def test_other_bad_values(keys, words):
    with pytest.raises(InputError, match=words):
        unit(**keys)


@pytest.mark.parametrize("key", [{"caseload": 3}, {"handover": "5 min"}])
def test_keys_that_would_do_nothing_without_same_as(key):
    with pytest.raises(InputError, match="no task of 'a' has 'same_as'"):
        unit(SEE, group=key)


def test_a_long_tail_that_is_hardly_cut_is_accepted():
    assert unit(task("t", None, {"mean": "10 d", "sd": "15 d"})).task_names() == ("t",)


def test_every_key_is_written_back_as_it_was_read():
    given = unit(
        task("see", {"a": 1, "b": 2}, 10, **{"in": "bay"}),
        REVIEW | {"by_hour": [1.5] * 168},
        group={"speed": "100%", "pace": 1, "breaks": {"time": "20 min", "paid": False}, "last_new": "0 min"},
        rooms={"bay": {"count": 2, "turnover": "5 min"}},
        open={"Mon-Wed": "08:00-18:00", "weekend": "09:30-12:00"},
        target={"task": "see", "from": "arrival", "within": "0 min", "share": "50%"},
    )
    assert Department.from_data(given.to_data()) == given
    assert (given.per_person, str(given.open)) == (("a",), "Mon-Wed 08:00-18:00, Sat-Sun 09:30-12:00")
