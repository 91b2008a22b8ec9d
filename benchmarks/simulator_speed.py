"""The simulator against SimPy and Ciw, and how it scales. Run: python benchmarks/simulator_speed.py

The model is emergency.yaml's arrivals through three desks in a row. Each figure counts drawing the patients,
running them and summarising. One-core figures are processor time, so other work on the machine matters less.
"""

import os
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import ciw
import simpy
from measure import EXAMPLES, run_wardplan, show, timed

import wardplan
from wardplan.simulation.department.simulator import Simulator

T = TypeVar("T")

EMERGENCY = wardplan.load(EXAMPLES / "emergency.yaml")
RATES = EMERGENCY.arrivals.rates()
DESKS = {"first": (5, 15.0), "second": (6, 20.0), "third": (5, 17.0)}
WEEK = 7 * 1440
ROTA = {
    "nurse practitioner": [0] * 8 + [2] * 14 + [1] * 2,
    "doctor": [4] + [2] * 8 + [5] * 15,
    "ECG technician": [1] * 12 + [2] * 8 + [1] * 4,
    "lab technician": [1] * 10 + [2] * 13 + [1],
    "radiologist": [2] * 2 + [1] * 7 + [3] * 15,
    "nurse": [3] * 2 + [2] * 7 + [5] * 15,
}


def desks(size: int = 1) -> wardplan.Department:
    pathway = [{"task": name, "by": name, "time": f"{mean} min"} for name, (_, mean) in DESKS.items()]
    return wardplan.Department.from_data(
        {
            "arrivals": {"by_hour": [rate * size for rate in RATES]},
            "staff": {name: {"on_duty": staff * size} for name, (staff, _) in DESKS.items()},
            "patients": {"patient": {"pathway": pathway}},
        }
    )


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


def whole_commands(folder: Path) -> None:
    file = folder / "desks.yaml"
    file.write_text(desks().model_dump_json(exclude_defaults=True), encoding="utf-8")
    for weeks in (2_000, 20_000):
        run = run_wardplan("simulate", file, "--weeks", weeks, "--json")
        show(f"wardplan simulate --weeks {weeks}", f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
    first, second = (run_wardplan("simulate", file, "--weeks", 1, "--json") for _ in range(2))
    show(
        "First compile", f"{first.seconds - second.seconds:.1f} s; later runs start in {second.seconds:.1f} s"
    )


if __name__ == "__main__":
    in_wardplan(1)
    against_peers()
    comparing_rotas()
    with tempfile.TemporaryDirectory() as scratch:
        whole_commands(Path(scratch))
