"""The example's hospital is simulated by `benchmarks/hidden_hospitals.py`, which gives the true values."""

import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

import wardplan
from benchmarks import hidden_hospitals as hidden
from examples.make.attendances import DOCTORS, HOSPITAL
from tests.planners.calibrate.conftest import TODAY
from tests.support import EXAMPLES
from wardplan import InputError, Rota, Settings
from wardplan.planners.calibrate.department import next_target
from wardplan.planners.calibrate.team import Team
from wardplan.reports.publish import to_document


def doctors(shifts):
    return Rota({"doctor": [{"start": f"{at}:00", "hours": hours, "count": n} for at, hours, n in shifts]})


def width(found):
    return found.high - found.low


def test_it_predicts_rotas_that_were_never_worked(example):
    others, widths = hidden.other_rotas(DOCTORS), {}
    for name in ("more in the evening", "fewer by day"):
        truth = hidden.true_share(HOSPITAL, others[name])
        result = wardplan.simulate(example.problem, rota=doctors(others[name]), weeks=200)
        found = result.grounds.share_range
        assert result.share.estimate == pytest.approx(truth, abs=0.04)
        assert found.low - 0.01 < truth < found.high + 0.01
        widths[name] = width(found)
    assert widths["fewer by day"] > 1.5 * width(example.calibration.share_range)


def test_a_rota_that_is_tried_is_set_beside_todays(example, cli, write):
    """One more doctor for 7.5 hours a day is 52.5 hours a week, and a post gives 30."""
    write(example.file_text, "mine.yaml")
    write(f"staff,start,end,count\n{TODAY}doctor,17:00,00:30,1", "more.csv")
    found = cli(
        "simulate", "mine.yaml", "--rota", "more.csv", "--weeks", 50, "--summary", "b.html", "--json"
    ).json
    assert (found["today"]["hours"], found["hours"]) == (146, 153.5)
    assert found["today"]["share"]["estimate"] == pytest.approx(
        hidden.true_share(HOSPITAL, DOCTORS), abs=0.03
    )
    assert found["year"]["posts"] - found["year_today"]["posts"] == pytest.approx(1.75)
    board = Path("b.html").read_text(encoding="utf-8")
    assert "<h1>attendances</h1>" in board
    assert "1.7 more than today" in board and "1.7 more doctor posts" in board  # 35.8 against 34.1
    weekly = Rota(
        {"doctor": [*example.problem.rota["doctor"], {"start": "09:00", "hours": 8, "day": "Monday"}]}
    )
    found = wardplan.to_json(wardplan.simulate(example.problem, rota=weekly, weeks=8))
    assert (found["today"]["hours"], found["today"]["cost"]) == (7 * 146, 7 * (62 * 80 + 84 * 32))
    same = Rota({"doctor": example.problem.rota["doctor"][::-1]})
    assert wardplan.simulate(example.problem, rota=same, weeks=8).today is None


def test_the_report_says_when_its_share_is_for_a_forecast_or_its_miss_is_wide(example):
    ahead = replace(example, problem=wardplan.with_period(example.problem, "next"))
    facts = to_document(ahead).facts
    assert facts[0].detail.startswith("at the forecast") and facts[-1].label == "Forecast"
    judgement = example.calibration.judgement
    strict = {name: replace(one, tolerance=0) for name, one in judgement.comparisons.items()}
    lucky = replace(example.calibration, judgement=replace(judgement, comparisons=strict))
    assert "chance" in to_document(replace(example, calibration=lucky)).headline
    assert "chance" not in to_document(example).headline


def test_it_finds_the_hospitals_habits(example):
    found = {(one.name, one.patients): one for one in example.calibration.parameters}
    assert example.calibration.verdict == "close" and example.calibration.per_person
    assert found["last_new", None].value == pytest.approx(HOSPITAL.habits.last_new, abs=15)
    assert found["weight", "3"].value == pytest.approx(2.2, rel=0.25)
    assert found["tested", "4"].value == pytest.approx(HOSPITAL.tested[2], abs=0.1)
    assert found["wait for a bed", None].source == "measured"
    assert all(one.low <= one.value <= one.high for one in found.values())


def test_the_file_keeps_to_what_was_worked_and_marks_its_numbers(example, write):
    department = wardplan.load(write(example.file_text), wardplan.Department)
    rules = department.shift_rules("doctor")
    assert department == example.problem
    assert {hours for _, hours in rules.allowed()} == {8, 10} and not any(
        0 < at < 6 for at, _ in rules.allowed()
    )
    assert set(department.minimum("doctor")) == {2}
    assert department.staff["nurse"].keep_rota and not department.staff["doctor"].keep_rota
    steps = [line for line in example.file_text.splitlines() if "{task:" in line]
    assert steps and all(re.search("# (MEASURED|CALIBRATED|ASSUMED)", line) for line in steps)


def test_the_json_has_both_sides_of_the_weeks_left_out(example):
    found = wardplan.to_json(example)["calibration"]
    assert (found["weeks"], found["weeks_left_out"]) == (12, 3)
    for key, near in (("share", 0.03), ("wait_to_be_seen", 8), ("left_unseen", 0.015)):
        assert found["predicted"][key] == pytest.approx(found["observed"][key], abs=near)
    assert found["observed"]["share"] != found["predicted"]["share"]


def test_new_targets_and_demand_keep_the_basis_but_new_task_times_do_not(example, write):
    def basis(department):
        return wardplan.simulate(department, weeks=4).grounds

    assert basis(example.problem.with_target(share=0.8).with_demand(1.05)).basis == "calibrated"
    quicker = re.sub(r"(task: assessment, by: doctor, time:) \{.*?\}", r"\1 5 min", example.file_text)
    found = basis(wardplan.load(write(quicker), wardplan.Department))
    assert (found.basis, found.edited, found.share_range) == ("contradicted", True, None)


@pytest.mark.parametrize(
    ("rota", "reason"),
    [("doctor,08:00,20:00,5\n", "nobody on duty"), ("doctor,08:00,20:00,1\n", "only 7.")],
)
def test_a_rota_that_cannot_have_done_the_work_is_not_close(quickly, rota, reason):
    result = quickly(rota)
    assert result.calibration.verdict == "not close"
    assert any(reason in one for one in result.calibration.reasons)
    report = to_document(wardplan.simulate(result.problem, weeks=4))
    assert report.headline.startswith("Do not plan on this") and report.concern


def test_three_weeks_cannot_tell_and_never_look_like_good_news(quickly):
    result = quickly(share=0.5)
    assert result.calibration.verdict == "cannot tell" and "too few" in result.calibration.reasons[0]
    simulation = wardplan.simulate(result.problem, weeks=20)
    assert simulation.outcome.met and to_document(simulation).concern


def test_stays_alone_give_a_wider_range(quickly):
    both = quickly(), quickly(columns=["arrival", "departure"])
    full, bare = (result.calibration for result in both)
    assert width(bare.share_range) > width(full.share_range)
    assert bare.observed.wait_to_be_seen is None and "no times of being seen" in both[1].problem.assumed[0]


def test_a_dated_rota_is_replayed_as_it_was_worked(quickly):
    """Nobody works on four nights of the twenty, which the typical week does not show."""
    days = [date(2025, 1, 5) + timedelta(days) for days in range(23)]
    rows = [
        f"{day},{row}"
        for day in days
        for row in TODAY.split()
        if day.day not in (8, 10, 16, 21) or "08:00,2" not in row
    ]
    result = quickly("\n".join(rows), header="date,staff,start,end,count")
    assert "replayed as worked" in result.calibration.notes[0]
    assert "nobody on duty" in result.calibration.reasons[0]
    assert result.problem.rota.levels()["doctor"][3::24] == (2,) * 7


def test_a_rota_with_several_grades_weekdays_and_some_wages_can_be_planned_from(quickly):
    rows = [f"{row},,125.75" for row in TODAY.split()] + [
        "Consultant,09:00,17:00,1,Mon-Fri,",
        "HCA,07:30,20:00,2,,",
    ]
    department = quickly("\n".join(rows), header="staff,start,end,count,day,cost_per_hour").problem
    plan = wardplan.staff(department, method="square-root", effort="quick", evidence=False)
    assert plan.met and plan.rota.levels()["Consultant"] == department.rota.levels()["Consultant"]
    assert any("cost nothing" in item for item in department.assumed)
    assert department.staff["doctor"].cost_per_hour == 125.75


def test_threads_do_not_change_the_file_and_progress_only_rises(quickly):
    done = []
    settings = Settings(threads=1, progress=lambda stage, part: stage == "Calibrating" and done.append(part))
    assert quickly(settings=settings).file_text == quickly(settings=Settings(threads=3)).file_text
    assert done == sorted(done) and done[-1] == 1


@pytest.mark.parametrize(
    ("groups", "named", "expected"),
    [
        (["Staff nurse", "SHO", "Consultant", "HCA"], None, ("Consultant", "SHO")),
        (["nurse", "nurse practitioner"], None, ("nurse practitioner",)),
        (["blue team", "porters"], None, ("blue team",)),
        (["blue", "red", "green"], "Reds, blue", ("red", "blue")),
    ],
)
def test_who_sees_patients_with_the_most_hours_first(groups, named, expected):
    rota = Rota({name: [{"start": "08:00", "hours": 8 + at}] for at, name in enumerate(groups)})
    assert Team.of(rota, named).seen_by == expected


def test_doubt_about_who_sees_patients_names_the_flag(cli, write):
    rota = write("staff,start,end\ndoctor,08:00,20:00\nblue,20:00,08:00\n", "rota.csv")
    ran = cli("fit", EXAMPLES / "attendances.csv", "--rota", rota)
    assert ran.status == 2 and "--seen-by" in ran.err and "'blue'" in ran.err
    assert "Add --rota" in cli("fit", EXAMPLES / "attendances.csv", "--seen-by", "doctor").err


@pytest.mark.parametrize(
    ("keys", "cause"), [({"columns": ["arrival"]}, "arrival and departure"), ({"rows": 60}, "too few")]
)
def test_records_that_cannot_be_calibrated_on_are_refused(quickly, keys, cause):
    with pytest.raises(InputError, match=cause):
        quickly(**keys)


@pytest.mark.parametrize(
    ("today", "most", "target"), [(0.7, 0.96, 0.82), (0.91, 0.99, 0.95), (0.654, 0.8, 0.65)]
)
def test_the_default_target_is_the_next_standard_within_reach(today, most, target):
    assert next_target(today, most) == target


@pytest.mark.outside_data
def test_the_practice_hospital(outside_data):
    folder = outside_data / "practice"
    result = wardplan.fit(folder / "visits.csv", rota=folder / "today.csv")
    assert result.calibration.verdict == "close" and result.rush
    more = wardplan.simulate(
        result.problem, rota=wardplan.read_rota(folder / "three-more-shifts.csv"), weeks=100
    )
    assert more.share.estimate == pytest.approx(0.913, abs=0.025)  # its outcomes.csv
