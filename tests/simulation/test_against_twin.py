"""The kernel and its slow twin on random departments. Times on a coarse grid make ties the rule."""

import random
from collections import Counter
from functools import cache
from itertools import count

import pytest

from tests.simulation import twin
from wardplan.model.department import Department
from wardplan.simulation.department import kernel
from wardplan.simulation.department.log import task_log
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings

SEEDS = range(200)
FOLLOWED = 60 * kernel.HOUR
FATES = {
    "inside": kernel.INSIDE,
    "finished": kernel.FINISHED,
    "gave up": kernel.GAVE_UP,
    "turned away": kernel.TURNED_AWAY,
}


class Inventor:
    """Makes a small department in which any feature may meet any other."""

    def __init__(self, seed):
        self.rng, self.numbers = random.Random(seed), count()
        self.groups = ["a", "b", "c", "d"][: self.rng.randint(1, 4)]
        self.rooms = ["bay", "cubicle"][: self.rng.randint(0, 2)]
        self.on_grid = self.rng.random() < 0.8

    def maybe(self, chance, /, **keys):
        return keys if self.rng.random() < chance else {}

    def time(self, choices=(0, 10, 10, 20, 30, 60)):
        if self.on_grid:
            return {"sample": [f"{minutes} min" for minutes in self.rng.sample(choices, 2)]}
        return f"{self.rng.choice(choices)} min"

    def by(self):
        return self.rng.sample(self.groups, self.rng.randint(1, min(len(self.groups), 3)))

    def check(self):
        return {
            "by": self.by(),
            "time": self.time((0, 5, 10)),
            "every": self.rng.choice(["10 min", "30 min"]),
        }

    def step(self, depth, earlier):
        pick = self.rng.random() if depth < 2 else 1
        if pick < 0.15:
            step = {"together": [self.step(depth + 1, list(earlier)) for _ in range(self.rng.randint(1, 3))]}
        elif pick < 0.3:
            step = {"steps": self.row(depth + 1, list(earlier))}
        else:
            step = {"task": f"t{next(self.numbers)}", "time": self.time()}
            if self.rng.random() < 0.85:
                step |= {"by": self.by()} | self.maybe(0.15, team=2) | self.maybe(0.2, interrupts=True)
        if self.rooms and self.rng.random() < (0.7 if "steps" in step else 0.1):
            step["in"] = self.rng.choice(self.rooms)
        if earlier and self.rng.random() < 0.2:
            step[self.rng.choice(["if_any", "unless"])] = self.rng.choice(earlier)
        return step | self.maybe(0.25, chance=0.6) | self.maybe(0.1, again=0.3)

    def row(self, depth, earlier):
        steps = []
        for _ in range(self.rng.randint(1, 3)):
            steps.append(self.step(depth, earlier))
            if own := [step["task"] for step in steps if "task" in step]:
                steps[-1] |= self.maybe(0.1, again={"task": self.rng.choice(own), "chance": 0.3})
                earlier += own[-1:]
        return steps

    def group(self):
        levels = [self.rng.choice([0, 1, 2, 2, 3, 4]) for _ in range(24)]
        return (
            {"on_duty": levels if self.rng.random() < 0.8 else self.rng.randint(1, 3)}
            | self.maybe(0.5, at_shift_end="hand over")
            | self.maybe(0.1, interruptions={"every": "20 min", "time": {"fixed": "10 min"}})
        )

    def patient_type(self):
        at = [f"{10 * self.rng.randint(0, 30)} min" for _ in range(self.rng.randint(1, 9))]
        return (
            {"arrivals": {"at": at}, "pathway": self.row(0, [])}
            | self.maybe(0.6, priority=self.rng.randint(1, 3))
            | self.maybe(0.25, leaves_after=self.time())
            | self.maybe(0.1, while_waiting=self.check())
        )

    def department(self):
        return Department.from_data(
            {
                "staff": {name: self.group() for name in self.groups},
                "rooms": {name: self.rng.randint(1, 4) for name in self.rooms},
                "patients": {f"p{index}": self.patient_type() for index in range(self.rng.randint(1, 3))},
            }
            | self.maybe(0.3, queue="longest stay")
            | self.maybe(0.2, waiting_room=self.rng.randint(0, 3))
            | self.maybe(0.2, while_waiting=self.check())
            | self.maybe(0.2, open=self.rng.choice(["01:00-04:00", "22:00-03:00", "00:00-02:30"]))
        )


@cache
def both(seed):
    department = Inventor(seed).department()
    simulator = Simulator(department, Settings(seed=seed))
    run = simulator.exact_run(department.today())
    return simulator, run, twin.run(run.network, run.trace, department.today(), FOLLOWED)


def finished(seeds):
    """The departments that the twin followed until all had left."""
    for seed in seeds:
        simulator, run, history = both(seed)
        if all(patient.left is not None for patient in history.patients):
            yield seed, simulator, run, history


def test_the_same_patients_leave_at_the_same_times_in_the_same_way():
    for seed in SEEDS:
        _, run, history = both(seed)
        for patient, left, fate in zip(history.patients, run.left, run.fates, strict=True):
            if patient.left is None:
                assert fate == kernel.INSIDE or left > FOLLOWED - 24 * kernel.HOUR, seed
            else:
                assert (left, fate) == (patient.left, FATES[patient.fate]), seed


def test_the_log_has_the_same_tasks_by_the_same_groups():
    for seed, _, run, history in finished(SEEDS):
        log = task_log(run)
        origin = log["arrived"].cast(int)[0] - history.patients[log["case"][0] - 1].arrival if len(log) else 0
        times = (log[column].cast(int) - origin for column in ("queued", "start", "end"))
        logged = Counter(zip(log["case"], log["task"], log["staff"], *times, strict=True))
        expected = Counter(
            (job.patient.number + 1, job.name, job.group, job.queued, job.started, job.ends)
            for job in history.done
        )
        assert not expected - logged, seed
        # The twin stops as the last patient leaves, when a check may still be under way.
        assert {row[1] for row in logged - expected} <= {"check while waiting"}, seed


def test_nobody_is_lost():
    for seed in SEEDS:
        simulator, run, history = both(seed)
        outcome = simulator.outcome_of(run)
        assert outcome.patients == len(history.patients), seed
        assert sum(found.count for found in outcome.stays_by_type.values()) == outcome.patients, seed
        assert sum(found.count for found in outcome.stays_by_hour) == outcome.patients, seed


def test_the_figures_are_those_of_the_history():
    for seed, simulator, run, history in finished(SEEDS):
        outcome, department = simulator.outcome_of(run), simulator.department
        stays = [one.left - one.arrival for one in history.patients if one.fate == "finished"]
        assert outcome.stays.stay.estimate * kernel.MINUTE * len(stays) == pytest.approx(sum(stays)), seed
        within = sum(stay <= 4 * kernel.HOUR for stay in stays)
        assert outcome.share.estimate == pytest.approx(within / len(history.patients)), seed
        for task in department.task_names():
            waits = [job.started - job.queued for job in history.done if job.name == task]
            found = outcome.tasks[task]
            assert found.count == len(waits), seed
            assert found.wait.estimate * kernel.MINUTE * len(waits) == pytest.approx(sum(waits)), seed
            assert found.delayed.estimate * len(waits) == pytest.approx(sum(wait > 0 for wait in waits)), seed
        if not department.open:
            for at, name in enumerate(run.network.resources):
                busy, overtime, _ = run.worked[..., at].sum(axis=1)
                assert (busy, overtime) == (history.busy[name], history.beyond_level[name]), seed


def test_no_task_starts_without_staff_on_duty_for_it():
    """Read from the log alone, which does not show when paused tasks were worked on, or by whom."""
    checked = 0
    for seed in SEEDS:
        simulator, run, _ = both(seed)
        rota, log = simulator.department.today(), task_log(run)
        log = log.filter(
            log["task"].is_in([s.task for _, s in simulator.department.steps() if len(s.by) == 1])
        )
        tasks = [
            (group, start, end, team)
            for group, start, end, team, minutes in log["staff", "start", "end", "team", "minutes"].rows()
            if (end - start).total_seconds() == pytest.approx(60 * minutes)
        ]
        for group, start, end, team in () if simulator.department.open else tasks:
            busy = sum(row[3] for row in tasks if row[0] == group and row[1] <= start < row[2])
            assert (busy if end > start else team) <= rota[group][start.hour], seed
            checked += 1
    assert checked > 300


def test_the_random_departments_reach_every_rule():
    happened = sum((both(seed)[2].happened for seed in SEEDS), Counter())
    rules = ["interrupted", "handed over", "line held", "stand-in", "gave up", "turned away", "check skipped"]
    assert all(happened[rule] > 30 for rule in [*rules, "room", "delay", "check"]), happened
    assert len(SEEDS) / 2 < len(list(finished(SEEDS))) < len(SEEDS)
