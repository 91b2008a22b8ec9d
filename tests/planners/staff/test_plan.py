import math

import pytest

import wardplan
from benchmarks import enumerable
from tests.support import EXAMPLES, agrees
from wardplan import InputError, Settings
from wardplan.planners.staff import plan as stages

BUSY_DAY = [3] * 8 + [16] * 10 + [8] * 6
FREE_SHIFTS = {"hours": [6, 8, 10], "patterns": 4}
# M/M/c with a load of 2.5: Erlang C is 0.70225, 0.31986 and 0.13037 for 3, 4 and 5 servers.
WITHIN_10_MINUTES = {
    c: 1 - delayed * math.exp(-(c - 2.5) * 10 / 15)
    for c, delayed in ((3, 0.70225), (4, 0.31986), (5, 0.13037))
}


def plan_for(department, **options):
    return wardplan.staff(department, **{"evidence": False} | options)


def on_duty(shifts, cycle):
    levels = [0] * cycle
    for shift in shifts:
        for hour in range(shift.hours):
            levels[(24 * (shift.day or 0) + shift.start + hour) % cycle] += shift.count
    return tuple(levels)


@pytest.mark.parametrize("method", ["search", "square-root", "pro-rata", "erlang"])
def test_every_method_finds_the_erlang_answer_for_one_steady_queue(desk, method):
    plan = plan_for(desk(), method=method)
    assert plan.met
    assert plan.levels == {"nurse": (4,) * 24}
    assert (plan.hours, plan.cost) == (96, 96 * 30)
    assert agrees(plan.share, WITHIN_10_MINUTES[4])


def test_the_square_root_rule_matches_the_checked_example():
    plan = plan_for(wardplan.load(EXAMPLES / "emergency.yaml"), method="square-root", effort="quick")
    assert plan.met and plan.share.low >= 0.98
    assert plan.cost == pytest.approx(14_862, rel=0.03)


@pytest.mark.parametrize("share", [0.7, 0.95])
def test_the_search_finds_the_true_cheapest_of_all_rotas(share):
    rotas = enumerable.every_rota()
    plan = plan_for(enumerable.department(share))
    counts = tuple(levels[::8] for levels in plan.levels.values())
    assert plan.cost == next(cost for cost, exact, _ in rotas if exact >= share)
    exact = next(exact for _, exact, rota in rotas if rota == counts)
    assert exact >= share and agrees(plan.share, exact)


def test_a_budget_buys_the_true_best_share():
    best = max(exact for cost, exact, _ in enumerable.every_rota() if cost <= 7_000)
    plan = plan_for(enumerable.department(0.99), budget=7_000)
    assert plan.cost <= 7_000 and not plan.met
    assert agrees(plan.share, best)


def test_a_budget_below_any_stable_rota_gives_the_cheapest_stable_one(desk):
    plan = plan_for(desk(), budget=100)
    assert not plan.met
    assert plan.levels == {"nurse": (3,) * 24}


def test_the_search_keeps_every_rule_and_is_no_dearer_than_its_start(desk):
    department = desk(
        arrivals={"by_hour": BUSY_DAY},
        staff={"nurse": {"cost_per_hour": 30, "minimum": 2, "maximum": 6}},
        shifts=FREE_SHIFTS | {"starts": [f"{hour}:00" for hour in range(0, 24, 2)]},
        premium={"22:00-06:00": "50%"},
    )
    plan = plan_for(department)
    shifts, levels = plan.shifts["nurse"], plan.levels["nurse"]
    assert plan.met and plan.cost <= plan_for(department, method="square-root").cost
    assert levels == on_duty(shifts, 24) and min(levels) >= 2 and max(levels) <= 6
    assert len(shifts) <= 4 and all(shift.hours in (6, 8, 10) and shift.start % 2 == 0 for shift in shifts)
    assert plan.cost == sum(
        count * (45 if hour >= 22 or hour < 6 else 30) for hour, count in enumerate(levels)
    )


def test_wages_decide_between_stand_ins(desk):
    pathway = [{"task": "see", "by": ["practitioner", "doctor"], "time": "15 min"}]
    staff = {"practitioner": {"cost_per_hour": 90}, "doctor": {"cost_per_hour": 40}}
    plan = plan_for(desk(staff=staff, patients={"all": {"pathway": pathway}}))
    assert plan.levels == {"practitioner": (0,) * 24, "doctor": (4,) * 24}


def test_an_easy_target_still_keeps_the_queue_stable(desk):
    plan = plan_for(desk(target={"within": "30 d", "share": "10%"}))
    assert plan.met
    assert plan.levels == {"nurse": (3,) * 24}


def test_several_targets_are_met_at_once(desk):
    targets = [{"within": "4 h", "share": "50%"}, {"task": "see", "within": "10 min", "share": "95%"}]
    plan = plan_for(desk(target=targets))
    assert WITHIN_10_MINUTES[4] < 0.95 < WITHIN_10_MINUTES[5]
    assert plan.met and plan.levels == {"nurse": (5,) * 24}


def test_a_target_for_every_hour_holds_in_every_hour(desk):
    target = {"task": "see", "within": "10 min", "share": "80%", "every_hour": True}
    plan = plan_for(desk(arrivals={"by_hour": BUSY_DAY}, shifts=FREE_SHIFTS, target=target))
    assert plan.met
    again = wardplan.simulate(plan.department, levels=plan.levels, weeks=400, settings=Settings(seed=99))
    assert min(hour.high for hour in again.outcome.targets[0].by_hour) >= 0.8


def test_a_weekly_rota_follows_the_weekdays_and_wraps_round_the_week(desk):
    rules = {"fixed": ["09:00-21:00", "21:00-09:00"]}
    plan = plan_for(desk(arrivals={"by_hour": [20] * 24 + [4] * 144}, shifts=rules))
    levels = plan.levels["nurse"]
    assert plan.met and levels == on_duty(plan.shifts["nurse"], 168)
    assert min(levels[:21]) > 5 > max(levels[48:160])


def test_no_arrivals_need_only_the_minimum(desk):
    plan = wardplan.staff(desk(arrivals={"by_hour": [0] * 24}))
    assert plan.met and plan.levels == {"nurse": (1,) * 24}


def test_the_same_seed_gives_the_same_plan_on_any_threads(desk):
    department = desk(arrivals={"by_hour": BUSY_DAY}, shifts=FREE_SHIFTS)
    one, three = (plan_for(department, settings=Settings(seed=5, threads=threads)) for threads in (1, 3))
    assert (one.shifts, one.share) == (three.shifts, three.share)


def stopping_in(stage):
    def progress(name, _):
        if name.startswith(stage):
            raise KeyboardInterrupt

    return Settings(progress=progress)


@pytest.mark.parametrize("stage", ["Searching", "Confirming", "Gathering"])
def test_an_interrupted_plan_is_the_best_so_far_and_says_so(desk, stage):
    plan = wardplan.staff(desk(), settings=stopping_in(stage))
    assert plan.stopped and plan.met and plan.evidence is None
    assert plan.levels == {"nurse": (4,) * 24}


def test_an_interruption_before_any_rota_is_passed_on(desk):
    with pytest.raises(KeyboardInterrupt):
        wardplan.staff(desk(), settings=stopping_in("Checking"))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"target": []}, {}, "no target"),
        ({"arrivals": {"at": ["0 min"]}}, {}, "exact arrival times"),
        ({"staff": {"nurse": {"cost_per_hour": 30}, "porter": {}}}, {}, "'porter' has no 'cost_per_hour'"),
        ({}, {"method": "serch"}, "Did you mean 'search'"),
        ({}, {"budget": math.nan}, "cannot be used"),
        ({}, {"budget": 5000, "method": "erlang"}, "only the search"),
    ],
)
def test_what_cannot_be_planned_is_refused(desk, changes, options, message):
    with pytest.raises(InputError, match=message):
        wardplan.staff(desk(**changes), **options)


def test_the_evidence_agrees_with_erlang(desk):
    evidence = wardplan.staff(desk(staff={"nurse": {"cost_per_hour": 30, "on_duty": 5}})).evidence
    costs = {other.name: other.cost for other in evidence.comparisons}
    assert costs == {"today": 3600, "square-root": 2880, "pro-rata": 2880, "erlang": 2880}
    (extra,) = evidence.extra_shifts
    assert extra.cost == 720 and agrees(extra.gain, WITHIN_10_MINUTES[5] - WITHIN_10_MINUTES[4])
    # Ten per cent more is a load of 2.75, for which Erlang C with 4 servers is 0.40947.
    busier = next(stress for stress in evidence.stresses if stress.growth == 0.1)
    assert agrees(busier.outcome.share, 1 - 0.40947 * math.exp(-1.25 * 10 / 15))
    assert len(evidence.by_cost) > 1
    assert all(
        agrees(point.share, WITHIN_10_MINUTES[point.at / 720])
        for point in evidence.by_cost
        if point.at <= 3600
    )


def test_the_search_is_never_dearer_than_a_good_rota_of_today(monkeypatch):
    cost, _, counts = next(rota for rota in enumerable.every_rota() if rota[1] >= 0.85)
    data = enumerable.department(0.84).to_data()
    for group, three in zip(data["staff"].values(), counts, strict=True):
        group["on_duty"] = [count for count in three for _ in range(8)]
    monkeypatch.setattr(stages, "confirm", lambda search, ceiling: None)  # a search that finds nothing
    assert plan_for(enumerable.department(0.84)).cost > cost
    assert plan_for(wardplan.Department.from_data(data)).cost == cost
