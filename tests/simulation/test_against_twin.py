"""The kernel and its slow twin on random departments."""

from collections import Counter, defaultdict
from functools import cache

import polars as pl
import pytest

from tests.simulation import twin
from tests.simulation.invented import Inventor
from wardplan.planners.simulate import rota_to_run
from wardplan.simulation.department import kernel
from wardplan.simulation.department.log import task_log
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings

SEEDS = range(360)
FOLLOWED = 60 * kernel.HOUR
FATES = {
    "inside": kernel.INSIDE,
    "finished": kernel.FINISHED,
    "gave up": kernel.GAVE_UP,
    "turned away": kernel.TURNED_AWAY,
}


@cache
def both(seed):
    department = Inventor(seed, detailed=seed % 2 == 1).department()
    simulator, rota = Simulator(department, Settings(seed=seed)), rota_to_run(department)
    run = simulator.exact_run(rota)
    return simulator, run, twin.run(run.network, run.trace, rota, FOLLOWED)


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
            (job.patient.number + 1, job.name, job.group, job.since, job.started, job.ends)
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
            waits = [job.started - job.since for job in history.done if job.name == task]
            found = outcome.tasks[task]
            assert found.count == len(waits), seed
            assert found.wait.estimate * kernel.MINUTE * len(waits) == pytest.approx(sum(waits)), seed
            assert found.delayed.estimate * len(waits) == pytest.approx(sum(wait > 0 for wait in waits)), seed
        seen = [one.seen - one.arrival for one in history.patients if one.seen is not None]
        assert outcome.wait_to_be_seen.estimate * kernel.MINUTE * len(seen) == pytest.approx(sum(seen)), seed
        # The kernel runs a day on to closing time, when a check or a turnover may still be under way.
        if not department.open or not (run.network.checks or run.network.detailed):
            for at, name in enumerate(run.network.resources):
                busy, overtime, _ = run.worked[..., at].sum(axis=1)
                assert (busy, overtime) == (history.busy[name], history.overtime[name]), seed


def test_the_same_people_do_the_same_tasks():
    """The two number their people differently, so each of the log's must be just one of the twin's."""
    compared = 0
    for seed, simulator, run, history in finished(SEEDS[1::2]):
        if simulator.department.per_person:
            log, led = task_log(run), defaultdict(list)
            for job in history.done:
                if job.kind == "task" and job.group in simulator.department.per_person:
                    led[id(job.people[0])].append((job.patient.number + 1, job.name))
            rows = log.drop_nulls("person").filter(pl.col("task") != "check while waiting")
            logged = [sorted(part["case", "task"].rows()) for part in rows.partition_by("person")]
            assert sorted(logged) == sorted(map(sorted, led.values())), seed
            compared += len(rows)
    assert compared > 1000


def test_targets_on_waits_are_judged_as_in_the_history():
    for seed, simulator, run, history in finished(SEEDS):
        for found in simulator.outcome_of(run).targets[2:]:
            target, met = found.target, []
            for patient in history.patients:
                jobs = [job for job in patient.jobs if job.name == target.task]
                for job in jobs[:1] if target.since == "arrival" else jobs:
                    since = patient.arrival if target.since == "arrival" else job.since
                    met.append(job in history.done and job.started - since <= target.within * kernel.MINUTE)
                    if job not in history.done:
                        break
            assert found.share.estimate == pytest.approx(sum(met) / len(met) if met else 1), seed


def test_the_time_with_too_many_patients_each_is_that_of_the_history():
    for seed, simulator, run, history in finished(SEEDS):
        if not simulator.department.open:
            judged, missed, _ = simulator.counter.judged(run)[1].sum(axis=0) * kernel.HOUR
            assert (judged, missed) == pytest.approx((run.left.max(), history.crowded), abs=0.01), seed


def test_no_task_starts_without_staff_on_duty_for_it():
    """Read from the log alone, which does not show when paused tasks were worked on, or by whom."""
    checked = 0
    for seed in SEEDS:
        simulator, run, _ = both(seed)
        department, log = simulator.department, task_log(run)
        if department.open or any(group.shifts for group in department.staff.values()):
            continue
        rota, steps = department.today(), [step for _, step in department.steps()]
        if any(step.interrupts for step in steps):  # these may take over from people who are past their shift
            continue
        log = log.filter(log["task"].is_in([step.task for step in steps if len(step.by) == 1]))
        tasks = [
            (group, start, end, team)
            for group, start, end, team, minutes in log["staff", "start", "end", "team", "minutes"].rows()
            if (end - start).total_seconds() == pytest.approx(60 * minutes)
        ]
        for group, start, end, team in tasks:
            busy = sum(row[3] for row in tasks if row[0] == group and row[1] <= start < row[2])
            assert (busy if end > start else team) <= rota[group][start.hour], seed
            checked += 1
    assert checked > 100


def test_the_random_departments_reach_every_rule():
    happened = sum((both(seed)[2].happened for seed in SEEDS), Counter())
    rules = ["interrupted", "handed over", "line held", "stand-in", "gave up", "turned away", "check skipped"]
    rules += ["room", "delay", "check", "mixed team", "turnover", "break", "break put off", "full"]
    rules += ["waited for their own", "fell to somebody else", "too late for a new one", "finished their own"]
    assert all(happened[rule] > 30 for rule in rules), happened
    rare = ["interrupted in overtime", "left during a task", "stayed after closing", "full, but theirs"]
    assert all(happened[rule] > 2 for rule in rare), happened
    assert len(SEEDS) / 2 < len(list(finished(SEEDS))) < len(SEEDS)
