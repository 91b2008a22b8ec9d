import pytest

from tests.simulation.departments import an_hour, at, department, levels, task
from wardplan import simulate
from wardplan.model.targets import Target
from wardplan.reports import department as about
from wardplan.reports import outcome as parts
from wardplan.reports.publish import to_document

TEN = task("t", "a", "10 min")


def report(*arguments, **keys):
    return to_document(simulate(department(*arguments, **keys), weeks=2))


def room(name, *steps):
    return {"in": name, "steps": steps}


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"within": "4 h"}, "98% of patients through in 4 h"),
        (
            {"within": "15 min", "task": "triage", "patients": "major"},
            "98% of major patients starting triage within 15 min",
        ),
        ({"within": "4 h", "every_hour": True}, "98% of patients through in 4 h, in every hour of arrival"),
    ],
)
def test_targets_in_words(keys, text):
    assert about.target_text(Target.from_data({"share": "98%", **keys})) == text


def test_exponential_times_are_listed_as_an_assumption():
    assumed = " ".join(about.assumptions(department(an_hour(1), {"a": 1}, TEN, task("u", "a", 5))))
    assert "exponential, so vary as much as their mean: t 10 min." in assumed
    assert "u, exactly 5 min" in assumed
    assert "24 a day" in assumed


def test_doubts_about_the_file():
    arrivals = an_hour(1) | {"records": {"warnings": ["Only a week of records."]}}
    found = about.warnings(department(arrivals, {"a": 1}, TEN, open="06:00-24:00", assumed=["wages"]))
    assert found[:2] == ["Assumed, not measured: wages.", "Only a week of records."]
    assert found[2].startswith("25% of the arrivals fall outside the opening hours")
    assert not about.warnings(department({"per_day": 9}, {"a": 1}, TEN, open="06:00-24:00"))


@pytest.mark.parametrize(
    ("staff", "step", "keys", "warning"),
    [
        (1, task("t", "a", "15 min"), {}, "grows without end: the work for a is 150% of their hours"),
        (0, TEN, {}, "No a is ever on duty, so t is never done."),
        (1, task("t", "a", 1, team=2), {}, "t needs a team of 2, but the most on duty (a) is 1."),
        (levels(3, 0), TEN, {"open": "00:00-02:00"}, "The last open hour has too few staff"),
        (1, task("t", "a", 60), {"open": "08:00-20:00"}, "runs into the next day"),
        (9, room("x", TEN, room("y", task("u", "a", 5, again=0.1), room("x", TEN))), {}, "Rooms deadlock"),
    ],
)
def test_what_cannot_work_is_said_plainly(staff, step, keys, warning):
    found = report(an_hour(6), {"a": staff}, step, rooms={"x": 2, "y": 1}, **keys)
    assert warning in " ".join(found.warnings)
    assert found.met


def test_a_sound_department_gets_no_warning():
    assert not report(an_hour(6), {"a": 2}, TEN).warnings


def test_one_run_of_random_times_is_said_to_have_no_intervals():
    assert "no intervals" in report(at(0, 5), {"a": 1}, TEN).warnings[0]
    assert not report(at(0, 5), {"a": 1}, task("t", "a", 10)).warnings


def test_the_bottleneck_sums_a_groups_tasks():
    pathway = task("t", "a", 70), task("u", "b", 1), task("v", "a", 70)
    outcome = simulate(department(at(0, 0), {"a": 1, "b": 1}, *pathway)).outcome
    assert parts.bottleneck(outcome) == (("a",), 139)
    assert "The bottleneck is the wait for a" in parts.bottleneck_text(outcome)


def test_slow_tasks_are_not_blamed_on_staff():
    outcome = simulate(department(at(0), {"a": 1}, task("scan", "a", 300))).outcome
    assert "never waited" in parts.bottleneck_text(outcome)


@pytest.mark.parametrize(("share", "words"), [("50%", "meets"), ("99%", "misses")])
def test_the_headline_judges_the_target(share, words):
    found = report(an_hour(6), {"a": 2}, TEN, target={"within": "30 min", "share": share})
    assert f"which {words} the target of {share}" in found.headline
    assert found.concern == (words == "misses")


def test_a_long_delay_is_named_before_a_shorter_queue():
    outcome = simulate(department(at(0, 0), {"a": 1}, task("t", "a", 20), task("bed", None, 300))).outcome
    text = parts.bottleneck_text(outcome)
    assert "spent longest in 'bed': 5 h" in text
    assert "bottleneck is the wait for a, at 10 min" in text


def test_an_endless_queue_is_given_no_mean_stay():
    found = report(an_hour(9), {"a": 1}, TEN)
    facts, titles = found.facts, {getattr(block, "title", "") for s in found.sections for block in s.blocks}
    assert "Stays by type of patient" in titles
    assert not titles & {"Patients present", "Mean stay", "How long patients stay"}
    assert [fact.value for fact in facts if "stay" in fact.label or "leave" in fact.label] == ["no limit"]


@pytest.mark.parametrize(("staff", "ending"), [(1, "50% leave unseen."), (0, "every patient leaves unseen.")])
def test_the_headline_counts_those_who_leave_unseen(staff, ending):
    patient = {"leaves_after": {"fixed": "5 min"}}
    headline = report(at(0, 0), {"a": staff}, task("t", "a", 10), patient=patient).headline
    assert headline.partition(" This rests on")[0].endswith(ending)


def test_a_target_that_nobody_comes_under_is_not_called_met():
    patients = {"all": {"share": 1, "pathway": [TEN]}, "none": {"share": 0, "pathway": [TEN]}}
    target = {"patients": "none", "within": "1 h", "share": "90%"}
    found = report(an_hour(6), {"a": 2}, patients=patients, target=target)
    assert found.headline.startswith("No patient came under the target")
    assert "untested" in found.warnings[0]
