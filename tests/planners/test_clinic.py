import itertools
import math

import numpy as np
import pytest
from scipy.stats import poisson

from tests.support import EXAMPLES, agrees
from wardplan import Clinic, InputError, Settings, clinic, load, to_json
from wardplan.planners.clinic.booking import descend, evenly
from wardplan.planners.clinic.schedules import judge
from wardplan.planners.clinic.waiting import plan_list, spread
from wardplan.reports.publish import to_document
from wardplan.simulation.session import Pricer, draw_sessions

DAY = 1440


def made(**keys):
    return Clinic.from_data(
        {"session": "09:00-10:00", "patients": 4, "consultation": {"fixed": "20 min"}} | keys
    )


@pytest.fixture(scope="module")
def morning():
    return clinic(load(EXAMPLES / "clinic-session.yaml"), settings=Settings(threads=1))


def test_the_effective_time_of_the_example(morning):
    mean, variance, spare = 802 / 60, (373 / 60) ** 2, 41 / 45
    assert morning.effective_time.mean == pytest.approx(mean / spare + 10 / 14)
    nested = variance / spare**2 + mean * 25 / 45 / spare**3
    assert morning.effective_time.variance == pytest.approx(nested + 144 / 14 + 100 * 13 / 196)
    assert morning.outages["nested_interruptions"].capacity_lost == pytest.approx(4 / 45)
    assert morning.outages["interruptions"].capacity_lost == pytest.approx(4 / 49)
    assert agrees(morning.simulated_mean, morning.effective_time.mean)
    assert agrees(morning.simulated_variance, morning.effective_time.variance)


def test_the_recommended_times_beat_both_rules(morning):
    assert len(morning.best.appointments) == 14
    assert all(time % 5 == 0 for time in morning.best.appointments)
    assert morning.best.cost.high < min(morning.even.cost.low, morning.two_at_start.cost.low)


def test_the_longest_list_is_the_last_within_the_accepted_chance(morning):
    chances = {count: one.overtime_chance.estimate for count, one in morning.by_patients.items()}
    assert list(chances.values()) == sorted(chances.values())
    assert chances[morning.most_patients] <= 0.2 < chances[morning.most_patients + 1]


def test_threads_do_not_change_the_answer(morning):
    assert clinic(morning.clinic, settings=Settings(threads=3)) == morning


def test_a_session_with_fixed_times_by_hand():
    today = ["09:00", "09:20", "09:40", "10:00"]
    plan = clinic(made(late_start={"fixed": "10 min"}, appointments=today))
    found = to_json(plan)
    # Consultations start at 10, 30, 50 and 70 whatever is booked, and 09:55 is the last time on offer.
    assert found["appointments"] == [10, 30, 50, 55]
    assert found["appointment_times"] == ["09:10", "09:30", "09:50", "09:55"]
    assert found["wait"] == {"estimate": 3.75, "low": 3.75, "high": 3.75}
    assert (found["idle"]["estimate"], found["overtime"]["estimate"]) == (0, 30)
    assert found["overtime_chance"]["estimate"] == 1
    assert found["cost"]["estimate"] == 20 * 15 / 60 + 200 * 30 / 60
    assert [wait.estimate for wait in plan.even.wait_by_place] == [10, 15, 20, 25]
    assert [wait.estimate for wait in plan.two_at_start.wait_by_place] == [10, 30, 35, 40]
    assert plan.current.wait.estimate == 10
    assert plan.most_patients == 2
    assert to_document(plan).headline.startswith("The session has room for 2 patients. To see 4, book them")
    assert any("its load is 150%" in warning for warning in found["warnings"])


def test_two_exponential_consultations_have_a_closed_form():
    # The second, due at t, waits m exp(-t/m); the doctor idles t - m more than that.
    problem = made(patients=2, consultation="10 min")
    (found,) = judge(problem, [np.array([0.0, 15])], Settings())
    wait = 10 * math.exp(-1.5)
    assert agrees(found.wait_by_place[1], wait)
    assert agrees(found.idle, 5 + wait)
    assert agrees(found.long_wait, math.exp(-4.5) / 2)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_agrees_with_brute_force(seed):
    costs = {"waiting": [10, 60, 200][seed % 3], "idle": 100, "overtime": 150}
    keys = {"consultation": {"mean": "11 min", "sd": "7 min"}, "late_start": "5 min", "no_show": "15%"}
    problem = made(patients=4 + seed % 2, cost_per_hour=costs, **keys)
    price = Pricer(problem, draw_sessions(problem, problem.patients, 500, Settings(seed=seed), "test"))
    every = itertools.combinations_with_replacement(np.arange(0.0, 60, 5), problem.patients)
    found = descend(problem, evenly(problem, problem.patients), price, Settings())
    assert price(found) == pytest.approx(min(price(np.array(times)) for times in every))


def listed(**keys):
    problem = made(patients=10, no_show="20%", waiting_list=keys)
    return plan_list(problem, problem.waiting_list, Settings())


def test_days_to_an_appointment_agree_with_a_markov_chain():
    # One session on Mondays: those left after it are max(left + Poisson - 10, 0), and each waits a week more.
    chances, referrals = np.eye(400)[0], poisson.pmf(np.arange(60), 9)
    for _ in range(3000):
        before = np.convolve(chances, referrals)
        chances = np.append(before[:11].sum(), before[11:410])
    expected = 5 + 7 * (chances @ np.arange(400)) / 9
    assert agrees(listed(referrals_per_week=9, sessions=["Monday"]).current.wait, expected * DAY)


def test_the_sessions_needed_are_the_fewest_that_meet_the_target():
    plan = listed(referrals_per_week=29, sessions=2, target={"within": "7 d", "share": "95%"})
    weeks = {sum(week.sessions): week for week in plan.options}
    assert (plan.current.load, plan.current.wait) == (1.45, None)
    assert plan.met
    assert plan.needed == weeks[4]
    assert weeks[3].share.high < 0.95 <= weeks[4].share.low


def test_sessions_bunched_on_one_day_can_still_be_added_to():
    assert listed(referrals_per_week=5, sessions=["Mon"] * 6, target={"within": "3 d", "share": "99%"}).met


def test_rebooked_no_shows_take_appointments():
    plan = listed(referrals_per_week=16, sessions=2, rebooked="100%")
    assert plan.current.load == pytest.approx(1)
    assert plan.current.wait is None
    assert sum(plan.needed.sessions) == 3


def test_fridays_referrals_cannot_be_seen_within_two_days():
    plan = clinic(made(waiting_list={"referrals_per_week": 3, "target": {"within": "2 d", "share": "95%"}}))
    assert agrees(plan.waiting_list.options[-1].share, 0.8)
    document = to_document(plan)
    assert not document.met
    assert "weekend" in document.summary[-1]


def test_sessions_are_spread_over_the_week():
    assert spread([0] * 7, 10) == (2, 2, 2, 2, 2, 0, 0)
    assert spread([3, 0, 0, 0, 0, 1, 0], 2) == (1, 0, 0, 0, 0, 1, 0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"interruptions": {"every": "5 min", "time": "6 min", "nested": True}}, "never let up.*120%"),
        ({"interruptions": {"every": "5 min", "time": "4.999 min", "nested": True}}, "80,000 interruptions"),
        ({"consultation": "802 min"}, "Check its unit"),
        ({"consultation": "0 min"}, "Check its unit"),
        ({"consultation": {"file": "a.csv"}}, "'column' is missing"),
        ({"consultation": {"file": "a.csv", "column": "x", "mean": "1 min"}}, "clash"),
        ({"consultation": {"file": "a.csv", "column": "x"}}, "has not been read"),
        ({"consultation": {"sd": "1 min"}}, "cannot be made from sd"),
        ({"session": "09:00-01:30"}, "24-hour clock"),
        ({"no_show": "100%"}, "hardly anyone"),
        ({"late_start": "2 h"}, "after the session ends"),
        ({"punctuality": {"late": "5 h"}}, "punctuality.late: this is as long as the whole session"),
        ({"waiting_list": {"referrals_per_week": 5, "sessions": 2.5}}, "sessions: a week cannot have 2.5"),
        ({"grid": "90 s"}, "whole minutes"),
        ({"appointments": ["09:00"]}, "1 times for 4"),
        ({"appointments": ["08:00"] * 4}, "outside the session"),
        ({"punctuality": {"early": "1 min", "late": "1 min"}}, "clash"),
        ({"cost_per_hour": {"waiting": 0, "idle": 0, "overtime": 0}}, "every cost is zero"),
        ({"waiting_list": {"referrals_per_week": 5}}, "no sessions and no target"),
        ({"waiting_list": {"referrals_per_week": 50_000, "sessions": 1}}, "over 1,000 sessions"),
    ],
)
def test_what_cannot_be_planned_is_explained(keys, message):
    with pytest.raises(InputError, match=message):
        clinic(made(**keys))


def test_the_starter_survives_a_round_trip(cli, write):
    problem = load(write(cli("example", "clinic").out))
    again = Clinic.from_data(problem.to_data())
    assert again.consultation.average == pytest.approx(802 / 60)
    assert again.model_copy(update={"consultation": problem.consultation}) == problem


def test_the_command_takes_another_number_of_patients(cli, write):
    ran = cli("clinic", write(made().to_data()), "--patients", 3, "--json", "--xlsx", "clinic.xlsx")
    assert ran.status == 0
    assert ran.json["appointments"] == [0, 20, 40]
    assert ran.json["effective_time"]["mean"] == 20
    assert "Costs an hour were assumed" in ran.err
