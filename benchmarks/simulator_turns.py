"""One side of `simulator_speed.py`'s comparison with the last release.

It reads the name of a piece of work on each line, does it on one core, and prints the processor time for
each task. It keeps to what both versions have.
"""

import os
import sys
import time
from collections.abc import Callable

import numpy as np
from measure import EXAMPLES

import wardplan
from wardplan.files.load import load
from wardplan.simulation.department.simulator import Runner, Simulator

EMERGENCY = load(sys.argv[1] if __name__ == "__main__" else EXAMPLES / "emergency.yaml")
DESKS = {"first": (5, 15.0), "second": (6, 20.0), "third": (5, 17.0)}
ROTA = {
    "nurse practitioner": [0] * 8 + [2] * 14 + [1] * 2,
    "doctor": [4] + [2] * 8 + [5] * 15,
    "ECG technician": [1] * 12 + [2] * 8 + [1] * 4,
    "lab technician": [1] * 10 + [2] * 13 + [1],
    "radiologist": [2] * 2 + [1] * 7 + [3] * 15,
    "nurse": [3] * 2 + [2] * 7 + [5] * 15,
}
SHIFTS = {
    "nurse practitioner": [("08:00", 8, 2), ("16:00", 8, 2)],
    "doctor": [("08:00", 8, 5), ("12:00", 10, 1), ("16:00", 8, 5), ("23:00", 9.5, 3)],
    "nurse": [("07:30", 12.5, 5), ("14:00", 10, 1), ("19:30", 12.5, 3)],
}


def desks(size: int = 1) -> wardplan.Department:
    pathway = [{"task": name, "by": name, "time": f"{mean} min"} for name, (_, mean) in DESKS.items()]
    return wardplan.Department.from_data(
        {
            "arrivals": {"by_hour": [rate * size for rate in EMERGENCY.arrivals.rates()]},
            "staff": {name: {"on_duty": staff * size} for name, (staff, _) in DESKS.items()},
            "patients": {"patient": {"pathway": pathway}},
        }
    )


def with_people() -> wardplan.Department:
    """The example, with every per-person key on the three groups that do most of its tasks."""
    data = EMERGENCY.to_data()
    for name, group in data["staff"].items():
        if name not in SHIFTS:
            group["on_duty"] = ROTA[name]
            continue
        group["shifts"] = [dict(zip(("start", "hours", "count"), it, strict=True)) for it in SHIFTS[name]]
        group |= {
            "breaks": {"time": "30 min"},
            "last_new": "30 min",
            "speed": 1.05,
            "pace": [1.3, 1.1, 1, 0.9],
        }
        group |= {} if name == "nurse" else {"caseload": 4, "handover": "5 min"}
    for kind in data["patients"].values():
        for step in kind["pathway"]:
            step |= {"same_as": "first assessment"} if step["task"] == "second assessment" else {}
    return wardplan.Department.from_data(data)


def pieces(name: str) -> dict[str, tuple[Callable[[], object], int]]:
    """The kernel alone, as a search runs it, and all of a simulation, each with its number of tasks."""
    department = {"desks": desks, "example": lambda: EMERGENCY, "people": with_people}[name]()
    rota = ROTA if name == "example" else department.today()
    rota |= department.rota if name == "people" else {}
    simulator = Simulator(department, wardplan.Settings(threads=1))
    sample = simulator.sample("benchmark", 7 * 56, 1, blocks=4)
    trace = simulator._drawer.block(sample.blocks[0], sample.stream)
    runner, ready = (
        Runner(simulator.network, trace),
        (getattr(simulator, "schedule", None) or simulator.table)(rota),
    )
    tasks = int(np.sum(simulator.network.steps["kind"][trace.ops["step"]] == 0))
    return {
        "kernel": (lambda: runner.run(ready), tasks),
        "whole": (lambda: simulator.totals(rota, sample), tasks * len(sample.blocks)),
    }


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):  # the cores of a virtual machine can differ in speed
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    made = {}
    for line in sys.stdin:
        name, piece = line.split()
        if name not in made:
            made[name] = pieces(name)
        work, tasks = made[name][piece]
        start = time.thread_time()
        work()
        print((time.thread_time() - start) / tasks, flush=True)
