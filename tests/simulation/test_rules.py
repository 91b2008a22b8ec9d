"""Cases small enough to work by hand, one for each rule."""

import pytest

from tests.simulation.departments import an_hour, at, department, kind, levels, shift, task
from wardplan import simulate
from wardplan.reports.troubles import troubles


def departures(*arguments, **keys):
    return simulate(department(*arguments, **keys)).departures


def test_no_work_goes_on_with_nobody_there():
    assert departures(at(0, 0, 0), {"a": levels(0, 1, 0, 1)}, task("t", "a", 60)) == (120, 240, 300)


@pytest.mark.parametrize(("rule", "leaves", "overtime"), [("finish", 80, 20), ("hand over", 140, 0)])
def test_a_shift_ends_during_a_task(rule, leaves, overtime):
    group = {"on_duty": levels(1, 0, 1), "at_shift_end": rule}
    result = simulate(department(at(50), {"a": group}, task("t", "a", 30)))
    assert result.departures == (leaves,)
    assert result.outcome.staff["a"].overtime.estimate == overtime


def test_nobody_is_gained_on_the_hour():
    assert departures(at(50, 55), {"a": 1}, task("t", "a", 30)) == (80, 110)


def test_a_task_that_ends_with_the_shift_is_not_handed_over():
    group = {"on_duty": levels(1, 0, 1), "at_shift_end": "hand over"}
    assert departures(at(30, 30), {"a": group}, task("t", "a", 30)) == (60, 150)


def test_interrupting_a_pool_takes_the_latest_queued():
    patients = {
        "usual": kind(at(0, 0), task("t", "a", 10)),
        "urgent": kind(at(1), task("u", "a", 10, interrupts=True)),
    }
    assert departures(None, {"a": 2}, patients=patients) == (10, 19, 11)


def test_an_interruption_waits_for_work_that_ends_that_instant_and_spares_the_stand_in():
    patients = {
        "urgent": kind(at(0), task("walk", None, 10), task("u", ["a", "b"], 5, interrupts=True)),
        "with a": kind(at(1), task("t", "a", 9)),
        "with b": kind(at(2), task("v", "b", 30)),
    }
    assert departures(None, {"a": 1, "b": 1}, patients=patients) == (15, 10, 32)


def test_a_team_holds_the_line():
    patients = {"one": kind(at(0, 2), task("t", "a", 10)), "two": kind(at(1), task("u", "a", 10, team=2))}
    assert departures(None, {"a": 2}, patients=patients) == (10, 20, 30)


def test_a_stand_in_is_used_only_when_the_first_choice_is_busy():
    result = simulate(department(at(0, 20, 21, 22), {"a": 1, "b": 1}, task("t", ["a", "b"], 10)), log=True)
    assert result.log["staff"].to_list() == ["a", "a", "b", "a"]
    assert result.departures == (10, 30, 31, 40)


def test_priority_goes_first_and_types_without_one_go_last():
    patients = {
        "none": kind(at(0, 1), task("t", "a", 10)),
        "second": kind(at(2), task("t", "a", 10), priority=2),
        "first": kind(at(3), task("t", "a", 10), priority=1),
    }
    assert departures(None, {"a": 1}, patients=patients) == (10, 40, 30, 20)


@pytest.mark.parametrize(("queue", "expected"), [("first come", (30, 40)), ("longest stay", (20, 40))])
def test_the_order_of_the_queue(queue, expected):
    assert departures(at(0, 1), {"a": 1}, task("t", "a", 10), task("u", "a", 10), queue=queue) == expected


def test_a_wait_for_a_ward_bed_blocks_the_cubicle():
    stay = {"in": "cubicle", "steps": [task("t", "a", 10), task("bed", None, 50)]}
    assert departures(at(0, 0), {"a": 5}, stay, rooms={"cubicle": 1}) == (60, 120)


def test_steps_side_by_side_end_with_the_slowest():
    both = {"together": [task("t", "a", 10), task("u", "b", 25)]}
    assert departures(at(0, 0), {"a": 1, "b": 1}, both, task("v", "a", 1)) == (26, 51)


def test_patience_lasts_until_staff_start_and_the_unseen_miss_the_target():
    patient = {"leaves_after": {"fixed": "30 min"}}
    result = simulate(department(at(0, 0, 0), {"a": 1}, task("t", "a", 30), patient=patient))
    assert result.departures == (30, 60, 30)
    assert result.share.estimate == pytest.approx(2 / 3)
    assert result.outcome.gave_up.estimate == pytest.approx(1 / 3)
    assert result.stay.estimate == 45


def test_those_who_need_no_staff_do_not_give_up():
    pathway = task("rest", None, 60), task("t", "a", 5, chance=0)
    assert departures(at(0), {"a": 1}, *pathway, patient={"leaves_after": {"fixed": "1 min"}}) == (60,)


def test_a_full_waiting_room_turns_patients_away():
    result = simulate(department(at(0, 1, 2, 10), {"a": 1}, task("t", "a", 10), waiting_room=1))
    assert result.departures == (10, 20, 2, 30)
    assert result.outcome.turned_away.estimate == 0.25


def test_each_hour_waited_makes_a_check():
    check = {"by": "nurse", "time": {"fixed": "5 min"}, "every": "1 h"}
    staff = {"a": 1, "nurse": 1}
    result = simulate(department(at(0, 0), staff, task("t", "a", 150), while_waiting=check), log=True)
    starts = result.log.filter(staff="nurse")["start"]
    assert [(start.hour, start.minute) for start in starts] == [(1, 0), (2, 0)]


def test_nobody_is_checked_after_they_have_left():
    check = {"by": "nurse", "time": {"fixed": "5 min"}, "every": "10 min"}
    staff = {"a": 1, "nurse": levels(0, 0, 1)}
    result = simulate(department(at(0, 0, 200), staff, task("t", "a", 30), while_waiting=check))
    assert result.outcome.tasks["check while waiting"].count == 0


def test_the_last_staff_stay_until_all_have_left_and_the_next_day_starts_empty():
    staff = {"a": [0] * 8 + [1] + [0] * 15}
    result = simulate(department(at(530, 535, 1440 + 480), staff, task("t", "a", 30), open="08:00-09:00"))
    assert result.departures == (560, 590, 1440 + 510)
    assert result.outcome.staff["a"].overtime.estimate == 50 / 2


def test_a_stay_of_exactly_the_limit_meets_the_target():
    pathway = task("t", "a", 0.1), task("u", "a", 0.2)
    assert simulate(department(at(7), {"a": 1}, *pathway, target={"within": "18 s", "share": 1})).outcome.met


def test_a_target_on_a_task_judges_its_waits():
    target = {"task": "t", "within": "10 min", "share": "50%"}
    result = simulate(department(at(0, 0, 0, 0), {"a": 1}, task("t", "a", 10), target=target))
    assert result.share.estimate == 0.5


def test_utilisation_weighs_each_hour_by_its_staff():
    """Two on duty for two hours and one for a third, with 48 minutes of work in each part."""
    result = simulate(department(at(0, 132), {"a": levels(2, 2, 1)}, task("t", "a", 48)))
    assert result.outcome.staff["a"].utilisation.estimate == pytest.approx(8 / 25)


def test_patients_present_and_the_time_of_those_who_breached():
    outcome = simulate(department(at(30, 30), {"a": 1}, task("t", "a", 150))).outcome
    assert outcome.present_by_hour[:7] == pytest.approx((1, 2, 2, 1, 1, 0.5, 0))
    assert [(item.name, item.waiting, item.busy) for item in outcome.lateness] == [("t", 150, 150)]


def test_an_interruption_takes_only_the_people_that_it_needs():
    patients = {
        "usual": kind(at(50, 50), task("t", "a", 30)),
        "urgent": kind(at(70), task("u", "a", 10, interrupts=True)),
    }
    result = simulate(department(None, {"a": levels(2, 1)}, patients=patients))
    assert result.departures == (80, 90, 80)
    assert result.outcome.staff["a"].overtime.estimate == 20


def test_head_counts_change_with_shifts_in_steps_of_five_minutes():
    result = simulate(department(at(0, 0, 0), {"a": {"shifts": [shift("07:35", 0.5)]}}, task("t", "a", 20)))
    assert result.departures == (475, 495, 1440 + 475)
    assert (result.hours, result.levels["a"][7]) == (0.5, 0)
    assert not troubles(result.outcome, result.department, result.levels)


def test_a_mixed_team_starts_when_all_are_free_and_keeps_only_those_it_needs():
    patients = {
        "first": kind(at(0), task("d", "doctor", 30)),
        "team": kind(at(1), task("team", {"doctor": 1, "nurse": 2}, 10)),
        "others": kind(at(2, 3), task("n", "nurse", 50)),
    }
    result = simulate(department(None, {"doctor": 1, "nurse": 3}, patients=patients), log=True)
    assert result.departures == (30, 40, 52, 90)
    assert result.log["with"].to_list() == [None, "2 nurse", None, None]
    assert result.outcome.staff["nurse"].busy_by_hour[0] * 60 == pytest.approx(2 * 10 + 50 + 20)


def test_a_mixed_team_interrupts_each_of_its_groups():
    patients = {
        "d": kind(at(0), task("d", "doctor", 30)),
        "n": kind(at(0, 1), task("n", "nurse", 30)),
        "team": kind(at(5), task("team", {"doctor": 1, "nurse": 1}, 10, interrupts=True)),
    }
    assert departures(None, {"doctor": 1, "nurse": 2}, patients=patients) == (40, 30, 41, 15)


def test_the_rest_of_a_mixed_team_can_be_overloaded():
    unit = department(an_hour(4), {"doctor": 2, "nurse": 2}, task("t", {"doctor": 1, "nurse": 2}, 20))
    assert simulate(unit, weeks=4).outcome.overloaded == {("nurse",): pytest.approx(4 / 3)}


@pytest.mark.parametrize(("busy_until", "expected"), [(29, (29, 39, 49)), (31, (31, 51, 41))])
def test_the_most_weight_times_wait_goes_first(busy_until, expected):
    patients = {
        "first": kind(at(0), task("f", "a", busy_until)),
        "light": kind(at(0), task("t", "a", 10)),
        "heavy": kind(at(20), task("t", "a", 10), weight=3),  # 3 x (t - 20) overtakes t at 30
    }
    assert departures(None, {"a": 1}, patients=patients, queue="weighted wait") == expected


def test_a_time_is_scaled_by_the_hour_in_which_it_starts():
    factors = levels(1, 3, 0.5)
    assert departures(at(59, 60, 120), {}, task("bed", None, 20, by_hour=factors)) == (79, 120, 130)
    assert departures(at(50, 51), {"a": 1}, task("t", "a", 20, by_hour=factors)) == (70, 130)
    tuesday = [1] * 24 + [2] * 24 + [1] * 120
    assert departures(at(0, 1440), {}, task("bed", None, 20, by_hour=tuesday)) == (20, 1480)


def test_patience_runs_until_the_task_that_counts_as_being_seen():
    given = (at(0, 0), {"nurse": 2, "doctor": 1}, task("triage", "nurse", 5), task("see", "doctor", 60))
    patient = {"leaves_after": {"fixed": "30 min"}}
    by_default = simulate(department(*given, patient=patient))
    assert (by_default.departures, by_default.wait_to_be_seen.estimate) == ((65, 125), 0)
    named = simulate(department(*given, patient=patient, seen="see"))
    assert (named.departures, named.wait_to_be_seen.estimate) == ((65, 30), 5)
    assert named.outcome.gave_up.estimate == 0.5


def test_the_wait_for_a_task_includes_that_for_its_room():
    unit = department(
        at(0, 0),
        {"doctor": 2},
        task("assessment", "doctor", 60, **{"in": "cubicle"}),
        rooms={"cubicle": 1},
        target={"task": "assessment", "within": "15 min", "share": "90%"},
    )
    outcome = simulate(unit).outcome
    assert (outcome.share.estimate, outcome.tasks["assessment"].wait.estimate) == (0.5, 30)
    assert outcome.staff["doctor"].waits.wait.estimate == 0


def test_a_target_from_the_door_counts_all_that_came_before():
    target = {"task": "see", "within": "15 min", "share": "90%"}
    pathway = (task("triage", "nurse", 10), task("see", "doctor", 5))
    unit = department(
        at(0, 0), {"nurse": 1, "doctor": 1}, *pathway, target=[target, target | {"from": "arrival"}]
    )
    assert [found.share.estimate for found in simulate(unit).outcome.targets] == [1, 0.5]


def test_patients_each_is_a_share_of_time_and_counts_those_who_wait_for_a_ward():
    target = {"staff": "nurse", "patients_each": 1, "share": "90%"}
    pathway = (task("care", "nurse", 10, **{"in": "bay"}), task("ward bed", None, 70))
    unit = department(
        at(0, 0, 20),
        {"nurse": levels(2, 1)},
        *pathway,
        rooms={"bay": 3},
        target=[target, target | {"in": "bay"}],
    )
    # Three are present from 20 to 80, and then one until 100. The bays never hold more than two.
    assert [found.share.estimate for found in simulate(unit).outcome.targets] == pytest.approx([0.4, 1])


def test_a_room_s_turnover_holds_up_the_next_patient_but_is_no_part_of_a_stay():
    rooms = {"bay": {"count": 1, "turnover": "15 min"}}
    assert departures(at(0, 0), {"a": 2}, task("t", "a", 30, **{"in": "bay"}), rooms=rooms) == (30, 75)


def test_days_left_out_of_the_opening_hours_are_shut():
    opening = {"Mon-Fri": "08:00-18:00", "Sat": "09:00-12:30"}
    saturday, next_monday = 5 * 1440, 7 * 1440
    exact = departures(at(saturday, saturday + 1000), {"a": 1}, task("t", "a", 10), open=opening)
    assert exact == (saturday + 550, next_monday + 490)
    result = simulate(department(an_hour(6), {"a": 2}, task("t", "a", 10), open=opening), weeks=200)
    assert result.patients / 200 == pytest.approx(6 * 53.5, rel=0.015)
    assert (result.hours, result.outcome.days) == (2 * 54, 1400)


def test_a_day_that_runs_past_the_next_day_s_opening_hour_loses_nobody():
    opening = {"Mon": "20:00-10:00", "Wed": "08:00-12:00"}
    result = simulate(department(an_hour(20), {"a": 9}, task("t", "a", 10), open=opening), weeks=6)
    assert result.patients == pytest.approx(6 * 18 * 20, rel=0.06)


@pytest.mark.parametrize(("hours", "overtime"), [(1.5, 30), (1.75, 15), (3, 0)])
def test_time_after_closing_is_overtime_only_where_the_rota_does_not_pay_for_it(hours, overtime):
    unit = department(
        at(80), {"a": {"shifts": [shift("00:00", hours)]}}, task("t", "a", 40), open="00:00-01:30"
    )
    assert simulate(unit).outcome.staff["a"].overtime.estimate == overtime
