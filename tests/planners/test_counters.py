import itertools

import numpy as np
import pytest
from scipy.linalg import expm

import wardplan
from tests.support import EXAMPLES, agrees
from wardplan import Department, InputError, Settings
from wardplan.model.shifts import Shift, cover
from wardplan.planners.counters.propose import Desks, propose
from wardplan.planners.counters.redraw import redrawn
from wardplan.reports.publish import to_document
from wardplan.simulation import fluid
from wardplan.simulation.department.runner import Runner
from wardplan.theory import erlang


def desk(*pathway, hourly=(30,) * 24, staff=None, **keys):
    return Department.from_data(
        {
            "arrivals": {"by_hour": hourly},
            "staff": staff or {"a": {"cost_per_hour": 20}},
            "patients": {"all": {"pathway": pathway or [task("x")]}},
            "waiting_cost_per_hour": 15,
            **keys,
        }
    )


def task(name, time="5 min", by="a", **keys):
    return {"task": name, "time": time, "by": by, **keys}


def morning(*rates):
    return {"hourly": [0] * 8 + [*rates] + [0] * (16 - len(rates)), "open": f"08:00-{8 + len(rates)}:00"}


def groups(names, **keys):
    return {name: {"cost_per_hour": 20, **keys} for name in names}


def settled(department, *staff, one_server=False):
    """The number waiting at each desk, and then inside, late in a steady day."""
    levels = np.repeat(np.array(staff)[:, None], 24, axis=1)
    return Desks.of(department, one_server=one_server).fluid.follow(levels)[1][-1]


def mean_present(servers, load):
    """In M/M/c, by Little's law."""
    return load * (1 + erlang.mean_wait(servers, load, 1.0))


def quick(department, **options):
    return wardplan.counters(department, effort="quick", **options)


@pytest.mark.parametrize("one_server", [False, True])
@pytest.mark.parametrize(
    ("time", "scv"), [("96 s", 1), ({"fixed": "96 s"}, 0), ({"mean": "96 s", "sd": "192 s"}, 4)]
)
def test_the_fluid_settles_at_the_pollaczek_khinchine_mean(time, scv, one_server):
    waiting = 0.8**2 * (1 + scv) / (2 * (1 - 0.8))
    found = settled(desk(task("x", time)), 1, one_server=one_server)
    assert found == pytest.approx([waiting, waiting + 0.8], rel=2e-3)


@pytest.mark.parametrize(("servers", "load"), [(3, 2.5), (10, 2.5), (12, 10), (110, 100)])
def test_the_fluid_settles_at_the_mean_of_many_servers(servers, load):
    inside = settled(desk(hourly=[12 * load] * 24), servers)[-1]
    assert inside == pytest.approx(mean_present(servers, load), rel=2e-3)


def test_the_papers_form_takes_a_desk_as_one_fast_server():
    assert settled(desk(), 5, one_server=True)[-1] == pytest.approx(0.5 / (1 - 0.5), rel=2e-3)


def test_the_fluid_settles_at_jacksons_means_with_returns_chances_and_delays():
    """Each round ends in a return with chance 1/5, so a gets 37.5 an hour and b half of that."""
    steps = task("x", "1 min"), task("y", "2 min", "b", chance=0.5, again={"x": 0.4}), task("walk", by=[])
    inside = settled(desk(*steps, staff=groups("ab")), 1, 1)[-1]
    assert inside == pytest.approx(2 * 0.625 / 0.375 + 2.5, rel=5e-3)


def test_idle_stand_ins_take_work_in_the_fluid():
    assert settled(desk(task("x", "1 min", ["a", "b"]), staff=groups("ab")), 0, 5)[-1] == pytest.approx(
        0.5, rel=0.01
    )


def test_a_desk_and_its_stand_in_settle_as_one_pool():
    """At a load of 1.6, M/M/2 holds 2 × 0.8 / (1 − 0.8²)."""
    department = desk(task("x", "192 s", ["a", "b"]), staff=groups("ab"))
    assert settled(department, 1, 1)[-1] == pytest.approx(1.6 / 0.36, rel=5e-3)
    assert settled(department, 0, 2)[-1] == pytest.approx(1.6 / 0.36, rel=5e-3)


def test_nobody_collects_before_the_prescription_is_ready():
    both = {"together": [task("pay", "1 min"), task("fill", "1 min", "b")]}
    department = desk(both, task("collect", "1 min", "c"), staff=groups("abc"), **morning(30, 0))
    levels = np.full((3, 24), 3)
    levels[1, 8], levels[2, 8] = 0, 0
    _, record = Desks.of(department).fluid.follow(levels)
    assert record[107, [1, 2, 3]] == pytest.approx([28.75, 0, 28.75], abs=0.05)


@pytest.mark.parametrize("one_server", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_fluid_is_never_negative_and_loses_nobody(seed, one_server):
    steps = task("x", "3 s", chance=0.7), task("y", "9 min", "b", again={"x": 0.3}), task("z", "1 h", [])
    model = Desks.of(desk(*steps, staff=groups("ab"), **morning(90, 0, 200)), one_server=one_server).fluid
    levels = np.random.default_rng(seed).integers(0, 9, (2, 24))
    levels[:, 10] += 2  # b has 62 hours of work, and the fluid drains for 48 at most
    model.burden(levels, keep=True)
    states = model._history.states
    assert states.min() >= 0
    assert states[:, :, :-1].sum(axis=(1, 2)) == pytest.approx(states[:, 0, -1], abs=1e-8)
    assert states[3, 0, -1] > 100
    assert states[4, 0, -1] < fluid._EMPTY


def test_trying_a_change_gives_the_same_as_a_whole_run():
    department = wardplan.load(EXAMPLES / "counters-paper.yaml")
    desks = Desks.of(department)
    levels = propose(desks, 0.5).levels.copy()
    levels[1, 10] -= 3
    assert desks.fluid.burden(levels) == pytest.approx(Desks.of(department).fluid.burden(levels), rel=1e-5)


def exact_hours(rates, staff, service, most=120):
    """Patient hours at one exponential desk that starts empty and then clears, from its Markov chain."""
    present, chances, total = np.arange(most + 1), np.eye(most + 1)[0], 0.0
    for rate, servers in zip(rates, staff, strict=True):
        leaving = service * np.minimum(present, servers)
        moves = np.diag(np.full(most, float(rate)), 1) + np.diag(leaving[1:], -1)
        both = np.pad(moves - np.diag(moves.sum(axis=1)), (0, 1))
        both[:-1, -1] = present
        *chances, spent = np.r_[chances, 0] @ expm(both)
        total += spent
    return total + chances[1:] @ np.cumsum(present[1:] / leaving[1:])


@pytest.mark.parametrize(("rates", "weight"), [((10, 34, 16), 0.5), ((26, 8, 20), 0.25)])
def test_finds_the_true_optimum_of_a_small_case(rates, weight):
    staff = {"a": {"cost_per_hour": 20, "maximum": 4, "at_shift_end": "hand over"}}
    plan = quick(desk(staff=staff, **morning(*rates)), weight=weight)
    waiting = {
        each: 15 * exact_hours(rates, each, 12, 60) for each in itertools.product(range(1, 5), repeat=3)
    }
    best = min(waiting, key=lambda each: weight * waiting[each] + (1 - weight) * 20 * sum(each))
    assert plan.levels["a"] == (0,) * 8 + best + (0,) * 13
    assert plan.staff_cost == 20 * sum(best)
    assert agrees(plan.waiting_cost, waiting[best])


def test_the_example_costs_what_was_checked():
    plan = quick(wardplan.load(EXAMPLES / "counters-paper.yaml"))
    assert plan.staffing.total_cost.estimate < 153_100 * 1.003
    assert agrees(plan.staffing.total_cost, 153_100)
    assert plan.staffing in plan.frontier
    assert (np.diff([each.staff_cost for each in plan.frontier]) > 0).all()
    assert (np.diff([each.waiting_cost.estimate for each in plan.frontier]) < 0).all()
    assert (np.diff([each.weight for each in plan.frontier]) > 0).all()
    patient_hours = sum(plan.simulated_queues.inside) / 4
    assert 300 * patient_hours == pytest.approx(plan.waiting_cost.estimate, rel=0.05)


def test_steady_arrivals_get_the_best_steady_staff():
    """At a load of 2.5, 15 × queue + 20 × staff is 112.7 with three, 88.0 with four and 102.0 with five."""
    plan = quick(desk(staff=groups("a", on_duty=3)))
    assert plan.levels["a"] == (4,) * 24
    assert agrees(plan.waiting_cost, 24 * 15 * mean_present(4, 2.5))
    assert agrees(plan.today.waiting_change, 24 * 15 * (mean_present(4, 2.5) - mean_present(3, 2.5)))
    assert np.mean(plan.simulated_queues.waiting["a"]) == pytest.approx(mean_present(4, 2.5) - 2.5, rel=0.15)


def test_long_tasks_do_not_get_a_ragged_rota_that_lives_on_overtime():
    """At a load of 2, 15 × queue + 20 × staff is 73.3 with three and 82.6 with four."""
    assert quick(desk(task("x", "40 min"), hourly=[3] * 24)).levels["a"] == (3,) * 24


def test_the_ends_of_the_weight_are_the_limits():
    department = desk(staff=groups("a", minimum=0, maximum=30), **morning(10, 10))
    assert quick(department, weight=1).levels["a"][7:11] == (0, 30, 30, 0)
    assert quick(department, weight=0).levels["a"][7:11] == (0, 0, 1, 0)


def test_a_quarter_hour_rush_needs_more_than_its_hourly_mean():
    department = desk(**morning(40))
    rush = department.revised({"arrivals": {"every": "15 min", "counts": [0] * 32 + [40] + [0] * 63}})
    assert propose(Desks.of(rush), 0.5).levels[0, 8] > propose(Desks.of(department), 0.5).levels[0, 8]


def test_shifts_keep_to_their_rules():
    rules = {"hours": [3, 4], "patterns": 2}
    plan = quick(desk(staff=groups("a", maximum=5), shifts=rules, **morning(10, 50, 50, 40, 10, 10)))
    assert cover(plan.shifts["a"], 24) == plan.levels["a"]
    assert len(plan.shifts["a"]) <= 2
    assert {shift.hours for shift in plan.shifts["a"]} <= {3, 4}
    assert 1 <= min(plan.levels["a"][8:14]) < max(plan.levels["a"]) <= 5
    assert sum(plan.levels["a"][8:14]) == sum(plan.levels["a"])


@pytest.mark.parametrize("weight", [0.2, 0.5])
def test_the_proposed_shifts_are_the_best_of_all_pairs(weight):
    rules = {"hours": [3, 5], "patterns": 2}
    desks = Desks.of(desk(staff=groups("a", maximum=6), shifts=rules, **morning(8, 45, 50, 12, 30, 35, 6, 4)))
    hours = np.arange(24)
    works = [(hours >= start) & (hours < start + n) for n in (3, 5) for start in range(8, 17 - n)]
    rotas = [
        (few * one + more * other)[None]
        for one, other in itertools.combinations(works, 2)
        for few, more in itertools.product(range(7), repeat=2)
    ]
    best = min(desks.objective(each, weight) for each in rotas if each[0, 8:16].all() and each.max() <= 6)
    assert desks.objective(propose(desks, weight).levels, weight) == pytest.approx(best, rel=1e-4)


def test_redrawing_swaps_patterns_that_no_small_move_could():
    desks = Desks.of(
        desk(staff=groups("a", minimum=0), shifts={"hours": [2, 8], "patterns": 1}, open="08:00-16:00")
    )
    draft = desks.choices.with_shifts(
        desks.choices.hourly(np.zeros((1, 24), int)), 0, [Shift.model_construct(start=8, hours=2, count=3)]
    )
    move = redrawn(desks.choices, draft, 0, lambda levels: ((levels[0, 8:16] - 4) ** 2).sum(), 50)
    assert desks.choices.after(draft, move).people == {(0, 8, 8): 4}


def test_a_week_with_a_shut_weekend_is_costed_by_the_average_day():
    hourly = morning(30, 30)["hourly"] * 5 + [0] * 48
    plan = quick(desk(hourly=hourly, open="08:00-10:00", staff=groups("a", minimum=0)))
    assert not any(plan.levels["a"][120:])
    assert plan.staff_cost == pytest.approx(20 * sum(plan.levels["a"]) / 7)
    assert plan.levels["a"][8:10] == plan.levels["a"][104:106]


def test_warns_of_staff_kept_on_shut_days_and_of_half_a_rota():
    staff = groups("a", on_duty=2) | groups("b")
    plan = quick(desk(hourly=morning(9)["hourly"] * 5 + [0] * 48, open="08:00-09:00", staff=staff))
    warnings = " ".join(to_document(plan).warnings)
    assert "No patients come on Saturday or Sunday" in warnings
    assert "not compared, as b has none" in warnings


def test_today_is_paid_and_charted_only_while_open():
    plan = quick(desk(hourly=[30] * 24, open="22:00-02:00", staff=groups("a", on_duty=3)))
    assert plan.today.staffing.staff_cost == 4 * 3 * 20
    today = to_document(plan).sections[0].blocks[0].series[-1]
    assert dict(zip(today.x, today.y, strict=True)) == {21: 0, 22: 3, 23: 3, 24: 3, 25: 3, 26: 0}


def test_demand_above_the_maximum_gives_a_plan_a_warning_and_overtime():
    plan = quick(desk(task("x", {"fixed": "5 min"}), staff=groups("a", maximum=2), **morning(60, 60)))
    assert plan.met
    assert plan.levels["a"][8:10] == (2, 2)
    assert "a than the maximum staff can do in 08:00-10:00" in to_document(plan).warnings[0]
    assert plan.overtime["a"].estimate == pytest.approx(600 - 240, rel=0.03)
    assert plan.past_closing.estimate == pytest.approx(180, rel=0.03)
    assert plan.staffing.overtime_cost == pytest.approx(6 * 20, rel=0.03)


def test_an_endless_queue_is_given_no_mean_stay():
    report = to_document(quick(desk(staff=groups("a", maximum=2))))
    assert "grow without end" in report.headline
    assert report.facts[-1].value == "no limit"


def test_patients_who_would_walk_out_are_not_a_saving():
    impatient = {"all": {"pathway": [task("x")], "leaves_after": "1 min"}}
    department = desk(**morning(30, 30))
    plan = quick(department.revised({"patients": impatient}))
    assert plan.levels == quick(department).levels
    assert plan.unseen.estimate > 0.05


def test_no_arrivals_need_only_the_minimum():
    plan = quick(desk(**morning(0, 0)))
    assert (plan.levels["a"][7:11], plan.waiting_cost.estimate) == ((0, 1, 1, 0), 0)
    assert "no patients come" in to_document(plan).headline


def test_threads_do_not_change_the_answer():
    department = desk(**morning(20, 40))
    one, three = (wardplan.to_json(quick(department, settings=Settings(threads=n))) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize(
    ("changes", "options", "path"),
    [
        ({"waiting_cost_per_hour": None}, {}, ("waiting_cost_per_hour",)),
        ({"staff": {"a": {}}}, {}, ("staff", "a")),
        ({"arrivals": {"at": ["0 min"]}}, {}, ("arrivals", "at")),
        ({}, {"weight": 1.5}, ("weight",)),
        ({}, {"weight": float("nan")}, ("weight",)),
        ({}, {"fluid": "paper"}, ("fluid",)),
    ],
)
def test_bad_input(changes, options, path):
    with pytest.raises(InputError) as raised:
        wardplan.counters(desk().revised(changes), **options)
    assert raised.value.path == path


def test_queues_count_only_real_tasks_where_steps_run_side_by_side(monkeypatch):
    """Joining two branches leaves a job unwritten. Here it is made to look like a long wait."""
    allocate = Runner._allocate

    def with_stale_jobs(self, spare):
        allocate(self, spare)
        self.jobs["step"] = self.network.step_names.index("a")
        self.jobs["queued"], self.jobs["started"] = 0, 10**9
        self.jobs["patient"] = self.trace.counted.start

    monkeypatch.setattr(Runner, "_allocate", with_stale_jobs)
    both = [{"task": name, "by": name, "time": "1 min"} for name in "ab"]
    department = wardplan.Department.from_data(
        {
            "arrivals": {"per_day": 24},
            "staff": {name: {"cost_per_hour": 1, "minimum": 9, "maximum": 9} for name in "ab"},
            "patients": {"all": {"pathway": [{"together": both}]}},
            "waiting_cost_per_hour": 1,
        }
    )
    waiting = wardplan.counters(department, effort="quick").simulated_queues.waiting
    assert max(waiting["a"]) == max(waiting["b"]) == 0


def test_a_finer_grid_leaves_the_fluid_model_as_it_was():
    hourly, finer = (
        Desks.of(desk(shifts={"starts": starts}, **morning(30, 50, 20))) for starts in ("08:00", "08:20")
    )
    levels = np.array([[0] * 8 + [3, 5, 2] + [0] * 13])
    assert len(finer.choices.grid) == 26
    assert finer.objective(finer.choices.grid.spread(levels), 0.5) == pytest.approx(
        hourly.objective(levels, 0.5)
    )


def test_people_with_breaks_are_planned_in_shifts_and_simulated_with_them():
    def plan(**keys):
        department = desk(hourly=(6,) * 24, staff=groups("a", maximum=1, **keys), open="08:00-16:00")
        return wardplan.counters(department, effort="quick")

    rested, unrested = plan(breaks={"time": "1 h", "paid": False}), plan()
    assert (rested.rota["a"], rested.staff_cost) == ((Shift.of(8, 8),), 140)
    assert rested.outcome.stays.stay.low > unrested.outcome.stays.stay.high + 3


def test_patients_may_enter_at_the_pharmacy_alone():
    """A Jackson network: the cashier has 6 an hour and the pharmacy 6 + 3, at 12 an hour each."""
    pay, collect = task("pay", by="a"), task("collect", by="b")
    repeats = {"arrivals": {"by_hour": [3] * 24}, "pathway": [collect]}
    patients = {"outpatient": {"pathway": [pay, collect]}, "repeat prescription": repeats}
    department = desk(hourly=(6,) * 24, staff=groups("ab", maximum=1), patients=patients)
    assert settled(department, 1, 1)[-1] == pytest.approx(1 + 3, rel=0.03)
    assert agrees(wardplan.counters(department, effort="quick").outcome.stays.stay, 4 / 9 * 60)


def test_shifts_off_the_hour_keep_to_each_days_opening_hours():
    keys = {
        "open": {"Mon-Fri": "08:30-16:30", "Sat": "08:30-12:30"},
        "shifts": {"starts": ["08:30", "12:30"], "hours": [4, 8]},
    }
    plan = wardplan.counters(desk(hourly=(6,) * 24, **keys), weight=0, effort="quick")
    assert (plan.met, plan.rota.hours(), plan.staff_cost) == (True, 44, pytest.approx(44 * 20 / 7))
    assert plan.past_closing.estimate < 30
    assert "Use 6 staff hours a day" in to_document(plan).headline
