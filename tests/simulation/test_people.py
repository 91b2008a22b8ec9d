"""Groups that are simulated person by person: cases small enough to work by hand, one for each rule."""

import numpy as np
import pytest

from tests.simulation.departments import an_hour, at, department, kind, shift, task
from wardplan import InputError, simulate
from wardplan.reports.department import warnings
from wardplan.simulation.department import kernel
from wardplan.simulation.department.simulator import Simulator, unlimited

ALL_DAY = [shift("00:00", 24)]
REVIEWED = (task("see", "a", 10), task("tests", None, 30), task("review", None, 5, same_as="see"))


def run(arrivals, shifts, *pathway, patient=None, top=None, **keys):
    unit = department(arrivals, {"a": {"shifts": shifts, **keys}}, *pathway, patient=patient, **top or {})
    return simulate(unit, log=True)


def test_each_person_finishes_their_own_work_while_the_next_shift_starts():
    shifts, work = [shift("00:00", 1), shift("01:00", 1)], task("t", "a", 30)
    assert run(at(50, 55), shifts, work).departures == (80, 110)  # as a head count, there is only ever one
    result = run(at(50, 55), shifts, work, speed=1)
    assert result.departures == (80, 90)
    assert result.outcome.staff["a"].overtime.estimate == 20


def test_a_person_may_hand_over_at_the_end_of_their_own_shift():
    shifts = [shift("00:00", 1), shift("01:30", 1)]
    assert run(at(50), shifts, task("t", "a", 30), speed=1, at_shift_end="hand over").departures == (110,)


def test_speed_and_pace_divide_the_time_by_the_hour_of_the_shift_in_which_a_task_starts():
    result = run(
        at(30, 89, 200, 400), [shift("00:30", 8)], task("t", "a", 20), speed="80%", pace=[2.5, 1, 0.5]
    )
    assert result.departures == (40, 99, 250, 450)


def test_nobody_new_is_taken_late_in_a_shift_but_reviews_go_on():
    shifts = [shift("00:00", 1), shift("02:00", 2)]
    result = run(at(0, 29, 30), shifts, *REVIEWED, last_new="30 min")
    # The second is seen at 29 and is back at 69, after their doctor has gone. The third waits for 02:00.
    assert result.departures == (45, 125, 170)


def test_a_review_waits_for_its_own_doctor_and_goes_ahead_of_new_patients():
    patients = {
        "reviewed": kind(at(0), *REVIEWED),
        "long": kind(at(35), task("long", "a", 60)),
        "urgent": kind(at(36, 37), task("urgent", "a", 70), priority=1),
    }
    # Only the first doctor is on at 0 and 35. The second is free from 110, but the review is not theirs.
    result = run(None, [shift("00:00", 8), shift("00:40", 8)], top={"patients": patients})
    assert result.departures == (100, 95, 110, 170)
    assert result.log.filter(case=1, staff="a")["person"].to_list() == ["a 1", "a 1"]


def test_a_review_is_not_given_to_an_idle_colleague():
    patients = {"reviewed": kind(at(0), *REVIEWED), "long": kind(at(35), task("long", "a", 60))}
    assert run(None, [shift("00:00", 8), shift("00:40", 8)], top={"patients": patients}).departures == (
        100,
        95,
    )


def test_a_handover_is_added_once_the_doctor_has_gone_and_the_patient_is_then_the_new_doctor_s():
    pathway = (*REVIEWED, task("discharge", None, 2, same_as="see"))
    shifts = [shift("00:00", 1), shift("01:00", 2)]
    assert run(at(0, 45), shifts, *pathway, handover="7 min").departures == (47, 47 + 10 + 30 + 7 + 5 + 2)


def test_a_full_caseload_keeps_a_free_doctor_from_new_patients():
    assert run(at(0, 0, 0), ALL_DAY, *REVIEWED).departures == (45, 55, 65)
    assert run(at(0, 0, 0), ALL_DAY, *REVIEWED, caseload=2).departures == (45, 60, 90)


def test_a_full_doctor_still_does_other_tasks_for_their_own_patients():
    pathway = (task("see", "a", 10), task("stitch", "a", 20), task("review", None, 5, same_as="see"))
    assert run(at(0, 0), ALL_DAY, *pathway, caseload=1).departures == (35, 70)


def test_a_new_patient_goes_to_the_fewest_patients_and_then_to_the_latest_on_duty():
    log = run(at(20, 35, 50), [shift("00:00", 8), shift("00:10", 8)], *REVIEWED).log
    assert log.filter(task="see")["person"].to_list() == ["a 2", "a 1", "a 2"]


def test_same_as_a_task_that_was_skipped_is_an_ordinary_task():
    pathway = (task("see", "a", 10, chance=0), task("review", None, 5, same_as="see"))
    assert run(at(0, 1), ALL_DAY, *pathway, handover="7 min").departures == (5, 10)


def test_a_break_falls_due_at_mid_shift_and_starts_once_the_person_is_free():
    breaks, work = {"time": "30 min", "after": "3 h"}, task("t", "a", 20)
    assert run(at(110, 115), [shift("00:00", 4)], work, breaks=breaks).departures == (130, 180)
    assert run(at(80, 85), [shift("00:00", 3)], work, breaks=breaks).departures == (100, 120)


@pytest.mark.parametrize(("people", "at_work"), [(2, 1), (5, 4), (6, 4)])
def test_at_most_a_third_are_on_a_break_but_at_least_one(people, at_work):
    breaks = {"time": "30 min", "after": "3 h"}
    result = run(at(*[121] * people), [shift("00:00", 4, people)], task("t", "a", 10), breaks=breaks)
    assert result.departures.count(131) == at_work


def test_an_unpaid_break_comes_out_of_the_wages_at_its_own_hour_s_rate():
    group = {"shifts": [shift("16:00", 7.5, 2)], "cost_per_hour": 10}
    unpaid = group | {"breaks": {"time": "30 min", "paid": False}}
    costs = [
        simulate(department(at(1000), {"a": it}, task("t", "a", 5), premium={"20:00-06:00": "50%"})).cost
        for it in (group, unpaid)
    ]
    # The break is 19:45-20:15.
    assert costs == pytest.approx([2 * (4 * 10 + 3.5 * 15), 2 * (3.75 * 10 + 3.25 * 15)])


def test_those_on_duty_at_closing_stay_and_take_the_last_patients():
    result = run(
        at(100, 110), [shift("00:00", 2)], task("t", "a", 20), last_new="30 min", top={"open": "00:00-02:00"}
    )
    assert result.departures == (140, 160)
    assert result.outcome.staff["a"].overtime.estimate == 40


def test_with_one_person_same_as_changes_only_the_order():
    def log_of(**keys):
        pathway = (task("see", "a", "9 min"), task("review", "a", "5 min", **keys))
        minutes = np.sort(np.random.default_rng(1).uniform(0, 600, 40)).round(2)
        return run(at(*minutes), ALL_DAY, *pathway, speed=1).log.sort("start")

    plain, same = log_of(), log_of(same_as="see")
    assert plain["case"].to_list() != same["case"].to_list()
    assert plain.sort("case", "task")["minutes"].equals(same.sort("case", "task")["minutes"])

    def ends_of_busy_spells(log):
        return log.filter(log["end"].ne_missing(log["start"].shift(-1)))["end"].to_list()

    assert ends_of_busy_spells(plain) == ends_of_busy_spells(same)


def test_a_caseload_that_locks_with_rooms_is_freed_by_the_end_of_the_shift_and_warned_of():
    pathway = (task("see", "a", 10, **{"in": "bay"}), task("review", None, 5, same_as="see", **{"in": "bay"}))
    result = run(
        at(0, 1),
        [shift("00:00", 2), shift("02:00", 2), shift("04:00", 2)],
        *pathway,
        caseload=1,
        top={"rooms": {"bay": 1}},
    )
    # The second takes the bay at 10, so the first cannot be reviewed until the next doctor has seen them.
    assert result.departures == (135, 140)
    assert any("can lock" in warning for warning in warnings(result.department))


def test_a_lock_that_outlasts_closing_ends_the_run():
    pathway = (task("see", "a", 10, **{"in": "bay"}), task("review", None, 5, same_as="see", **{"in": "bay"}))
    top = {"rooms": {"bay": 1}, "open": "00:00-02:00"}
    assert run(at(0, 1), [shift("00:00", 2)], *pathway, caseload=1, top=top).departures == (None, None)


def test_tasks_that_last_for_days_leave_room_for_everyone_still_at_work():
    result = run(at(*range(0, 30 * 1440, 1440)), [shift("00:00", 1)], task("t", "a", 40 * 1440), speed=1)
    assert result.departures == tuple(range(40 * 1440, 70 * 1440, 1440))


def test_shifts_as_worked_replace_the_typical_rota_only_on_their_days():
    unit = department(an_hour(1), {"a": {"shifts": [shift("08:00", 8)], "speed": 1}}, task("t", "a", 10))
    simulator, day = Simulator(unit), 1440
    schedule = simulator.schedule(unit.rota, {"a": np.array([[day + 600, 60], [3 * day + 125, 30]])})
    found = simulator.replay(schedule, np.array([0, day, 2 * day, 4 * day, 40 * day], float))
    assert (found.seen() / kernel.MINUTE).tolist() == [
        480,
        day + 600,
        3 * day + 125,
        4 * day + 480,
        40 * day + 480,
    ]


def test_unlimited_staff_work_at_their_best_pace():
    unit = department(at(0, 0), {"a": {"shifts": ALL_DAY, "pace": [1, 2], "caseload": 1}}, *REVIEWED)
    assert (Simulator(unit).exact_run(unlimited(unit)).left / kernel.MINUTE).tolist() == [37.5, 37.5]


def test_head_counts_are_refused_with_the_remedy():
    with pytest.raises(InputError, match=r"person by person, for 'speed'.*Give its shifts") as raised:
        department(at(0), {"a": {"on_duty": 2, "speed": "80%"}}, task("t", "a", 5))
    assert raised.value.path == ("staff", "a", "on_duty")
    with pytest.raises(InputError, match="person by person, for 'same_as'"):
        simulate(department(at(0), {"a": {"shifts": ALL_DAY}}, *REVIEWED), levels={"a": 2})
