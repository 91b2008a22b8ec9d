import pytest

from tests.support import EXAMPLES, agrees
from wardplan import Department, InputError, Settings, budget, load, to_json
from wardplan.model.goals import ranks
from wardplan.planners.budget import check
from wardplan.planners.budget.slots import slots_of
from wardplan.reports.publish import to_document

EXAMPLE = load(EXAMPLES / "budget.yaml")


@pytest.fixture(autouse=True)
def short_simulations(monkeypatch):
    monkeypatch.setattr(check, "_OPS", 2e5)


def counts(plan):
    return [slot.count for slot in plan.shifts]


def desk(step=(), group=(), **changes):
    """One group, 3 patients an hour of 10 min each, on two shifts: a load of a half."""
    data = {
        "arrivals": {"per_day": 72},
        "staff": {"doctor": {"cost_per_hour": 10, **dict(group)}},
        "patients": {"all": {"pathway": [{"task": "see", "by": "doctor", "time": "10 min", **dict(step)}]}},
        "shifts": {"fixed": ["08:00-20:00", "20:00-08:00"]},
        "goals": [{"mean_wait": "15 min"}],
    }
    return Department.from_data(data | changes)


def test_the_example_from_the_command_line(cli):
    ran = cli("budget", EXAMPLES / "budget.yaml", "--json", "--xlsx", "plan.xlsx")
    found = ran.json
    assert (ran.status, found["cost"], found["cheapest"]) == (0, 18_520, 13_200)
    assert found["levels"]["physician"] == [2] * 7 + [4] * 16 + [2]
    assert [slot["count"] for slot in found["shifts"]] == [4, 4, 2, 3, 3, 2, 5, 6, 2]
    assert [(goal["goal"], goal["met"]) for goal in found["goals"]] == [
        ("budget_per_day", True),
        ("mean_wait", True),
        ("utilisation", False),
        ("efficiency", True),
    ]
    busy = [2.52 / 4, 2.94 / 4, 0.84 / 2, 1.44 / 3, 1.68 / 3, 0.48 / 2, 4 / 3 / 2]
    assert found["goals"][2]["shortfall"] == pytest.approx(sum(0.75 - share for share in busy))
    assert found["goals"][2]["forced_by"] == [1]
    assert found["efficiency"] == pytest.approx((240 + 240 / 14) / 3 / 18.52)


def test_the_simulation_shows_the_evening_queue_reaching_the_night():
    plan = budget(EXAMPLE)
    night_nurses = plan.shifts[-1]
    assert night_nurses.wait < 20 < night_nurses.simulated_wait.low
    assert plan.goals[1].confirmed is False
    assert "simulation finds" in to_document(plan).headline
    assert plan.top_up.extra[-1] == 1


def test_a_steady_queue_is_confirmed():
    plan = budget(desk())
    assert counts(plan) == [1, 1]
    assert all(slot.wait == pytest.approx(10) and agrees(slot.simulated_wait, 10) for slot in plan.shifts)
    assert (plan.goals[0].confirmed, plan.top_up) == (True, None)


def test_too_small_a_budget_gives_the_cheapest_stable_staffing(cli, write):
    text = (EXAMPLES / "budget.yaml").read_text(encoding="utf-8").replace("20000", "10000")
    ran = cli("budget", write(text), "--json")
    assert (ran.status, ran.json["cost"], ran.json["goals"][0]["shortfall"]) == (1, 13_200, 3_200)
    assert "3,200 a day short" in ran.err


def test_a_miss_names_the_goal_that_forced_it():
    plan = budget(desk(goals=[{"utilisation": "10%"}, {"budget_per_day": 400}, {"mean_wait": "4 min"}]))
    wait = plan.goals[2]
    assert sorted(counts(plan)) == [1, 2]
    assert (wait.met, wait.reachable, wait.forced_by, wait.shortfall) == (False, True, (1,), pytest.approx(6))
    assert {(other.cost, sum(other.counts)) for other in plan.alternatives} == {(240, 2), (360, 3), (480, 4)}


@pytest.mark.parametrize(("money", "people"), [(360, 3), (359.999, 2)])
def test_the_budget_holds_to_the_last_fraction(money, people):
    assert sum(counts(budget(desk(goals=[{"budget_per_day": money}, {"mean_wait": "4 min"}])))) == people


def test_an_efficiency_with_a_figure_caps_the_wages():
    plan = budget(desk(goals=[{"efficiency": 200}, {"mean_wait": "4 min"}]))  # 72 patients for 360
    assert (plan.cost, plan.goals[0].met) == (360, True)


def test_the_dearer_shift_goes_without():
    goals = [{"budget_per_day": 450}, {"mean_wait": "4 min"}]
    plan = budget(desk(goals=goals, premium={"20:00-08:00": "50%"}))
    assert (counts(plan), plan.cost) == ([2, 1], 420)


@pytest.mark.parametrize(
    ("changes", "kind", "text"),
    [
        (
            {"group": {"maximum": 2}},
            "maximum",
            "In 08:00-20:00, doctor needs 3 on duty, but its maximum is 2",
        ),
        ({"beds": 2}, "beds", "3 doctors (doctor) for 2 beds"),
        ({"group": {"on_duty": 2}, "totals": {"at_most": "125% of today"}}, "at_most", "at most 5"),
    ],
)
def test_a_limit_that_stability_breaks_is_named(changes, kind, text):
    plan = budget(desk(step={"time": "40 min"}, **changes))  # a load of exactly 2
    assert (counts(plan), plan.met, plan.broken_limits[0].kind) == ([3, 3], False, kind)
    assert text in to_document(plan).headline


def test_people_kept_from_today_go_where_they_cut_waits_most():
    arrivals = {"by_hour": [1] * 8 + [5] * 12 + [1] * 4}
    rota = {"shifts": [{"start": "08:00", "hours": 12}, {"start": "20:00", "hours": 12, "count": 2}]}
    plan = budget(desk(group=rota, arrivals=arrivals, goals=["efficiency"], totals={"at_least": "today"}))
    assert counts(plan) == [2, 1]


def test_nobody_arrives():
    plan = budget(desk(arrivals={"per_day": 0}, goals=EXAMPLE.to_data()["goals"]))
    assert (counts(plan), plan.met) == ([1, 1], True)
    assert "nan" not in repr(to_document(plan)) + repr(to_json(plan))


def test_threads_do_not_change_the_answer():
    one, three = (to_json(budget(EXAMPLE, settings=Settings(threads=threads))) for threads in (1, 3))
    assert one == three


def test_what_the_formula_ignores_is_said():
    plan = budget(desk(waiting_room=5))
    assert "ignores the size of the waiting room" in " ".join(to_document(plan).warnings)


@pytest.mark.parametrize(
    ("changes", "load", "wait"),
    [
        ({"step": {"chance": "50%"}}, 0.25, 10 / 3),
        ({"step": {"again": "20%"}}, 0.625, 50 / 3),
        ({"step": {"time": {"fixed": "10 min"}}}, 0.5, 5),
        # A mean of 12 and a variance of 144 + 16, in the Pollaczek-Khinchine formula.
        ({"group": {"interruptions": {"every": "20 min", "time": "4 min"}}}, 0.6, 0.05 * 304 / 0.8),
    ],
)
def test_the_queue_of_one_person_by_hand(changes, load, wait):
    slot = slots_of(desk(**changes))[0]
    assert (slot.load, slot.wait(1)) == pytest.approx((load, wait))


def test_a_weekly_pattern_is_stable_on_its_busiest_day():
    day, night = slots_of(desk(arrivals={"by_hour": [13] * 8 + [3] * 160}))
    assert (day.least, night.least) == (1, 2)  # Sunday night runs into Monday morning


def test_only_open_hours_need_a_shift():
    (slot,) = slots_of(
        desk(open="08:30-20:00", arrivals={"by_hour": [3] * 24}, shifts={"fixed": "08:00-20:00"})
    )
    assert (slot.wait(1), slot.load) == pytest.approx((10, 0.5 * 11.5 / 12))


def test_goals_keep_their_ranks_through_a_file():
    goals = [{"mean_wait": "1 h", "rank": 5}, "efficiency", {"budget_per_day": 0, "rank": 5, "weight": 2}]
    department = desk(goals=goals, totals={"at_most": "today"})
    assert ranks(department.goals) == (1, 2, 1)
    assert Department.from_data(department.to_data()) == department


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"goals": []}, "no goals"),
        ({"goals": ["eficiency"]}, "Did you mean 'efficiency'"),
        ({"goals": ["mean_wait"]}, "no figure"),
        ({"goals": [{"budget_per_day": -1}]}, "out of range"),
        ({"goals": [{"budget_per_day": 1, "utilisation": "50%"}]}, "goal of its own"),
        ({"goals": [{"utilisation": "50%", "staff": "docter"}]}, "Did you mean 'doctor'"),
        ({"goals": ["efficiency"], "staff": {"doctor": {}}}, "cost_per_hour"),
        ({"shifts": {"hours": 8}}, "no fixed shifts"),
        ({"shifts": {"fixed": ["08:00-16:00", "16:00-24:00"]}}, "covers 00:00-08:00"),
        ({"shifts": {"fixed": ["08:00-21:30", "20:00-08:00"]}}, "overlap in 20:00-21:30"),
        ({"totals": {"at_most": "today"}}, "has no rota"),
        ({"totals": {"at_most": "lots"}}, "not a total"),
        ({"arrivals": {"at": ["0 min"]}}, "arrival rates"),
        ({"step": {"time": {"fixed": "100 d"}}}, "needs 7,201 on duty"),
    ],
)
def test_bad_files_are_explained(changes, message):
    with pytest.raises(InputError, match=message):
        budget(desk(**changes))


def test_the_papers_order_keeps_todays_totals(cli, write):
    found = cli("budget", write(cli("example", "budget-paper").out), "--json").json
    assert [slot["count"] for slot in found["shifts"][:12]] == [2, 2, 1, 2, 2, 1, 1, 1, 1, 1, 1, 1]
    assert sum(slot["count"] for slot in found["shifts"][12:]) == 15


def test_long_shifts_with_a_handover_are_paid_in_full():
    """M/M/1 at a load of a half waits 10 min. The half hour of handover is paid twice, and adds no work."""
    today = [{"start": "07:30", "hours": 12.5}, {"start": "19:30", "hours": 12.5}]
    rules = {"fixed": ["07:30-20:00", "19:30-08:00"]}
    plan = budget(desk(group={"shifts": today}, shifts=rules, beds=1, totals={"at_least": "today"}))
    assert (counts(plan), plan.cost, plan.met, plan.rota.hours()) == ([1, 1], 250, True, 25)
    assert [slot.wait for slot in plan.shifts] == pytest.approx([10, 10])
    assert [slot.utilisation for slot in plan.shifts] == pytest.approx([6 / 12.5] * 2)


def test_no_shift_is_worked_on_a_day_when_it_is_shut():
    changes = {
        "open": {"Mon-Fri": "08:30-17:30", "Sat": "08:30-13:00"},
        "arrivals": {"by_hour": [3] * 24},
        "shifts": {"fixed": ["08:30-13:00", "13:00-17:30"]},
    }
    plan = budget(desk(**changes))
    assert [slot.days for slot in plan.shifts] == [(0, 1, 2, 3, 4, 5), (0, 1, 2, 3, 4)]
    assert (plan.rota.hours(), plan.cost) == (49.5, pytest.approx(495 / 7))
    assert [slot.wait for slot in plan.shifts] == pytest.approx([10, 10])
    assert [slot.utilisation for slot in plan.shifts] == pytest.approx([0.5, 0.5])


def test_speed_and_mixed_teams_count_in_the_formula():
    """At 80% a task takes 12.5 min: a load of 0.625, and an M/M/1 wait of 20.8 min for each group."""
    staff = {"doctor": {"cost_per_hour": 10, "speed": "80%"}, "nurse": {"cost_per_hour": 5}}
    slots = slots_of(desk(step={"by": {"doctor": 1, "nurse": 1}}, staff=staff))
    assert [slot.wait(1) for slot in slots] == pytest.approx([12.5 * 0.625 / 0.375] * 4)


def test_breaks_are_left_to_the_simulation_and_unpaid_ones_come_out_of_the_wages():
    plan = budget(desk(group={"breaks": {"time": "2 h", "paid": False}}))
    assert (counts(plan), plan.cost) == ([1, 1], 200)
    assert plan.goals[0].confirmed is False
    assert plan.shifts[0].simulated_wait.low > 2 * plan.shifts[0].wait
