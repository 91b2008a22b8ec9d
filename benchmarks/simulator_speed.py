"""The simulator against the last release, SimPy and Ciw.

Run: python benchmarks/simulator_speed.py [release] [first] [peers], or with none of these for all.

The peers' model is emergency.yaml's arrivals through three desks in a row, and counts drawing the patients,
running them and summarising. One-core figures are processor time, so other work on the machine matters less.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import ciw
import release
import simpy
from measure import run_wardplan, show, timed
from simulator_turns import DESKS, EMERGENCY, ROTA, desks, with_people

import wardplan
from wardplan.simulation.department.simulator import Simulator

T = TypeVar("T")

RATES = EMERGENCY.arrivals.rates()
WEEK = 7 * 1440


def in_wardplan(weeks: int, threads: int = 1, size: int = 1) -> tuple[int, float]:
    result = wardplan.simulate(desks(size), weeks=weeks, settings=wardplan.Settings(threads=threads))
    return result.patients, result.stay.estimate


def in_simpy(weeks: int) -> tuple[int, float]:
    rng, env, stays = random.Random(1), simpy.Environment(), []
    staffed = [(simpy.Resource(env, staff), 1 / mean) for staff, mean in DESKS.values()]

    def patient() -> Iterator[Any]:
        arrived = env.now
        for desk, rate in staffed:
            with desk.request() as turn:
                yield turn
                yield env.timeout(rng.expovariate(rate))
        stays.append(env.now - arrived)

    def arrivals() -> Iterator[Any]:
        for hour in range(weeks * 168):
            minute = 60.0 * hour
            while (minute := minute + rng.expovariate(RATES[hour % 24] / 60)) < 60 * (hour + 1):
                yield env.timeout(minute - env.now)
                env.process(patient())

    env.process(arrivals())
    env.run()
    return len(stays), statistics.fmean(stays)


def in_ciw(weeks: int) -> tuple[int, float]:
    ciw.seed(1)
    arrivals = ciw.dists.PoissonIntervals([r / 60 for r in RATES], range(60, 1441, 60), weeks * WEEK)
    network = ciw.create_network(
        arrival_distributions=[arrivals, None, None],
        service_distributions=[ciw.dists.Exponential(1 / mean) for _, mean in DESKS.values()],
        routing=[[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 0.0]],
        number_of_servers=[staff for staff, _ in DESKS.values()],
    )
    peer = ciw.Simulation(network)
    peer.simulate_until_max_time(weeks * WEEK)
    visits = (patient.data_records for patient in peer.nodes[-1].all_individuals)
    stays = [records[-1].exit_date - records[0].arrival_date for records in visits]
    return len(stays), statistics.fmean(stays)


def processor_time(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def against_peers() -> None:
    """The contenders take turns, so that a slow spell of the machine falls on all of them."""
    contenders = {
        "wardplan, one core": lambda: in_wardplan(3000),
        "SimPy": lambda: in_simpy(15),
        "Ciw": lambda: in_ciw(8),
        "wardplan, ten times the arrivals and staff": lambda: in_wardplan(300, size=10),
    }
    rounds = [[processor_time(work) for work in contenders.values()] for _ in range(5)]
    speeds = [[patients / seconds for (patients, _), seconds in turns] for turns in rounds]
    for at, name in enumerate(contenders):
        speed, ((_, stay), _) = statistics.median(turns[at] for turns in speeds), rounds[0][at]
        show(name, f"{speed:>11,.0f} patients a second, mean stay {stay:.1f} min")
    simpy_ratio, ciw_ratio, larger = (statistics.median(t[0] / t[at] for t in speeds) for at in (1, 2, 3))
    show("wardplan over SimPy", f"{simpy_ratio:.0f} times")
    show("wardplan over Ciw", f"{ciw_ratio:.0f} times")
    show("Time for each patient at ten times the size", f"{larger:.2f} times")
    pairs = [[timed(lambda n=threads: in_wardplan(6000, n))[1] for threads in (1, 2)] for _ in range(9)]
    gains = sorted(one / two for one, two in pairs)
    show("Two cores over one", f"{statistics.median(gains):.2f} times ({gains[0]:.2f} to {gains[-1]:.2f})")


def comparing_rotas() -> None:
    simulator = Simulator(EMERGENCY, wardplan.Settings(threads=1))
    sample, rotas = simulator.sample("benchmark", 7 * 100, 1, blocks=8), [ROTA] * 24
    seconds = min(processor_time(lambda: simulator.scores(rotas, sample))[1] for _ in range(3))
    patients = len(rotas) * sample.days * simulator.patients_a_day
    show("Comparing rotas on emergency.yaml, one core", f"{patients / seconds:>11,.0f} patients a second")


def against_the_release() -> None:
    """Each version has a process of its own, and they take turns. Figures are medians over the turns."""
    command = [
        sys.executable,
        Path(__file__).with_name("simulator_turns.py"),
        release.folder() / "examples/emergency.yaml",
    ]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(command, env=release.environment(), **pipes) as old,
        subprocess.Popen(command, **pipes) as new,
    ):

        def seconds(process: subprocess.Popen[str], work: str) -> float:
            print(work, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        for piece, turns in (("kernel", 150), ("whole", 30)):
            for before, now in (("desks", "desks"), ("example", "example"), ("example", "people")):
                times = [
                    (seconds(old, f"{before} {piece}"), seconds(new, f"{now} {piece}")) for _ in range(turns)
                ]
                ratio, each = (
                    statistics.median(b / a for a, b in times),
                    statistics.median(b for _, b in times),
                )
                found = f"{1e9 * each:.0f} ns a task, {1 / ratio:.2f} times as fast as the release"
                show(f"{now.capitalize()}, {piece}", found)


def first_runs(folder: Path) -> None:
    """The time that `simulate` takes with nothing compiled, beyond that of the next run."""
    plain, people = folder / "plain.yaml", folder / "people.yaml"
    data = wardplan.load(release.folder() / "examples/emergency.yaml").to_data()
    for name, group in data["staff"].items():
        group["on_duty"] = ROTA[name]
    plain.write_text(json.dumps(data), encoding="utf-8")
    people.write_text(json.dumps(with_people().to_data()), encoding="utf-8")
    for label, file, environment in (
        ("the release", plain, release.environment()),
        ("the example", plain, os.environ),
        ("with people", people, os.environ),
    ):
        command = [sys.executable, "-m", "wardplan", "simulate", file, "--weeks", "1", "--json"]
        empty = {**environment, "NUMBA_CACHE_DIR": str(folder / label)}
        first, second = (_timed_process(command, empty) for _ in range(2))
        show(
            f"First run, {label}",
            f"{first[0] - second[0]:.1f} s more, and {first[1] - second[1]:.1f} s more of processor",
        )


def _timed_process(command: list[Any], environment: dict[str, str]) -> tuple[float, float]:
    """Wall time, and the processor time of it and its own children."""
    before = os.times()
    subprocess.run(command, env=environment, check=True, capture_output=True)
    after = os.times()
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])


def whole_commands(folder: Path) -> None:
    file = folder / "desks.yaml"
    file.write_text(desks().model_dump_json(exclude_defaults=True), encoding="utf-8")
    for weeks in (2_000, 20_000):
        run = run_wardplan("simulate", file, "--weeks", weeks, "--json")
        show(f"wardplan simulate --weeks {weeks}", f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    parts = sys.argv[1:] or ["release", "first", "peers"]
    with tempfile.TemporaryDirectory() as scratch:
        if "release" in parts:
            against_the_release()
        if "first" in parts:
            first_runs(Path(scratch))
        if "peers" in parts:
            in_wardplan(1)
            against_peers()
            comparing_rotas()
            whole_commands(Path(scratch))
