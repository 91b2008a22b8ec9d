import math

import pytest

from tests.support import agrees
from wardplan import Department, InputError, simulate
from wardplan.model.rota import Rota
from wardplan.planners.trial import Trials
from wardplan.reports import trial as wording

DESK = Department.from_data(
    {
        "arrivals": {"per_day": 144},
        "staff": {"clerk": {"cost_per_hour": 20, "minimum": 2, "maximum": 4}},
        "patients": {"visitor": {"pathway": [{"task": "check in", "by": "clerk", "time": "15 min"}]}},
        "target": {"task": "check in", "within": "10 min", "share": "85%"},
        "shifts": {"hours": 24, "patterns": 1},
    }
)
# Erlang C at a load of 1.5: the chance of delay, and the share who wait 10 minutes or less.
DELAYED = {2: 9 / 14, 3: 9 / 38, 4: 27 / 362}
SEEN = {staff: 1 - chance * math.exp(-(staff - 1.5) * 10 / 15) for staff, chance in DELAYED.items()}


def rota(count, hours=24, **more):
    return Rota({"clerk": [{"start": "00:00", "hours": hours, "count": count, **more}]})


@pytest.fixture(scope="module")
def known():
    return simulate(DESK, levels={"clerk": [3] * 24}, weeks=2000).outcome


@pytest.fixture(scope="module")
def trials(known):
    return Trials(DESK, rota(3), known)


def test_an_unchanged_rota_repeats_its_report(trials, known):
    trial = trials.of(rota(3))
    assert vars(trial.outcome.share) == pytest.approx(vars(known.share))
    assert (trial.extra_cost, trial.changes[0].low, trial.changes[0].high) == (0, 0, 0)
    assert (wording.verdict(trial), wording.warnings(trial)) == ("met", [])


@pytest.mark.parametrize(("count", "verdict"), [(2, "missed"), (4, "met")])
def test_a_change_agrees_with_erlang_c(trials, count, verdict):
    trial = trials.of(rota(count))
    assert agrees(trial.outcome.share, SEEN[count])
    assert agrees(trial.changes[0], SEEN[count] - SEEN[3])
    assert sum(hour.low <= SEEN[count] <= hour.high for hour in trial.outcome.targets[0].by_hour) >= 18
    assert (trial.cost, trial.extra_cost) == (count * 480, (count - 3) * 480)
    assert wording.verdict(trial) == verdict


def test_a_small_change_moves_a_rough_share_by_as_much_as_it_says():
    rough = simulate(DESK, levels={"clerk": [3] * 24}, weeks=20).outcome
    trial = Trials(DESK, rota(3), rough).of(Rota({"clerk": rota(3)["clerk"] + rota(1, hours=1)["clerk"]}))
    assert trial.changes[0].low > 0
    assert trial.outcome.share.estimate == pytest.approx(rough.share.estimate + trial.changes[0].estimate)


def test_a_years_cost_moves_with_the_wages(trials):
    trial = trials.of(rota(4))
    # One more clerk all day at 20 an hour, and the pay for their 20% of leave; no shift ends, so no overtime.
    assert trial.year.total - trial.year_before.total == pytest.approx(365 * 24 * 20 / 0.8, rel=0.01)


def test_people_are_tried_on_their_own_shifts():
    """Nearly the same head count, but twice as many last hours, in which nobody takes a new visitor."""
    clerks = {"clerk": {"cost_per_hour": 20, "last_new": "1 h"}}
    desk, whole = DESK.revised({"staff": clerks}), rota(3)
    halves = Rota({"clerk": [{"start": start, "hours": "11:55", "count": 3} for start in ("00:00", "12:00")]})
    trial = Trials(desk, whole, simulate(desk, rota=whole, weeks=50).outcome).of(halves)
    assert trial.changes[0].high < -0.02
    assert trial.cost == pytest.approx(3 * 20 * (24 - 10 / 60))


def test_a_target_met_on_guessed_task_times_says_so(known):
    guessed = DESK.revised({"assumed": "task times are the example's"})
    said = wording.headline(Trials(guessed, rota(3), known).of(rota(4)))
    assert "meets the target" in said and "assumed" in said


def test_a_saving_on_a_group_with_no_task_is_not_passed_off_as_harmless():
    nights = [{"start": "20:00", "hours": 12, "count": 2}]
    porter = {"cost_per_hour": 10, "shifts": nights, "keep_rota": True}
    desk = DESK.revised({"staff": DESK.to_data()["staff"] | {"porter": porter}})
    both = Rota({**rota(3), "porter": nights})
    trials = Trials(desk, both, simulate(desk, rota=both, weeks=20).outcome)
    assert wording.warnings(trials.of(both)) == []
    assert "porter no task" in wording.warnings(trials.of(rota(3)))[0]


def test_says_what_a_change_breaks(trials):
    short = trials.of(rota(5, hours=4))
    said = " ".join(wording.warnings(short))
    assert "grows without end" in said
    assert "below its minimum on duty: 04:00-24:00" in said
    assert "above its maximum on duty: 00:00-04:00" in said
    assert "do not allow 00:00-04:00" in said
    assert trials.of(Rota({})).outcome.share.estimate == 0


@pytest.mark.parametrize(
    "shifts", [{"porter": []}, rota(1, day="Monday"), {"clerk": rota(5000)["clerk"] * 2}]
)
def test_refuses_a_rota_that_cannot_run(trials, shifts):
    with pytest.raises(InputError):
        trials.of(Rota(shifts))


def test_hours_without_a_wage_are_not_added_to_the_wages(known):
    department = DESK.revised({"staff": DESK.to_data()["staff"] | {"porter": {"minimum": 0}}})
    trial = Trials(department, rota(3), known).of(Rota({**rota(3), "porter": rota(2)["clerk"]}))
    assert (trial.cost, trial.extra_cost) == (3 * 24 * 20, 0)
