"""The clinic question, end to end, and its simulator against the same session in SimPy."""

import random
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import numpy as np
import simpy
from measure import EXAMPLES, run_wardplan, show, timed

import wardplan
from wardplan.files.examples import example
from wardplan.simulation.session import draw_sessions, run_sessions
from wardplan.simulation.times import lognormal_parameters

TIMES = [5, 15, 30, 40, 55, 70, 85, 100, 115, 130, 145, 155, 170, 180]
LONG_LIST = """
session: "08:00-18:00"
patients: 200
consultation: {mean: 2.7 min, sd: 1.5 min}
no_show: 10%
punctuality: {early: 5 min, sd: 8 min}
"""
CONSULTATION, LATE, CALL = (lognormal_parameters(*time) for time in ((802 / 60, 373 / 60), (10, 12), (4, 3)))
Process = Generator[simpy.Event, Any, None]


def simpy_waits(rng: random.Random) -> list[float]:
    """One session of the example."""
    env, waits = simpy.Environment(), []
    doctor = simpy.Resource(env)

    def late_start() -> Process:
        with doctor.request() as turn:
            yield turn
            yield env.timeout(rng.lognormvariate(*LATE))

    def patient(due: float) -> Process:
        yield env.timeout(due)
        with doctor.request() as turn:
            yield turn
            waits.append(env.now - due)
            left = rng.lognormvariate(*CONSULTATION)
            while (until_call := rng.expovariate(1 / 45)) < left:
                yield env.timeout(until_call)
                left += rng.lognormvariate(*CALL) - until_call
            yield env.timeout(left)

    env.process(late_start())
    for due in TIMES:
        if rng.random() >= 0.08:
            env.process(patient(due))
    env.run()
    return waits


def our_wait(clinic: wardplan.Clinic, count: int) -> float:
    sessions = draw_sessions(clinic, len(TIMES), count, wardplan.Settings(), "benchmark")
    return run_sessions(sessions, TIMES, clinic.session.length).waits.sum() / sessions.came.sum()


def main() -> None:
    run_wardplan("clinic", EXAMPLES / "clinic-session.yaml")  # compiles, if that is still to do
    cases = {
        "examples/clinic-session.yaml (aim: 5 s)": (EXAMPLES / "clinic-session.yaml").read_text(
            encoding="utf-8"
        ),
        "The starter: unpunctual, with a waiting list (aim: 5 s)": example("clinic"),
        "200 unpunctual patients": LONG_LIST,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "clinic.yaml"
        for label, text in cases.items():
            path.write_text(text, encoding="utf-8")
            run = run_wardplan("clinic", path, "--json")
            show(label, f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")

    clinic, rng, count = wardplan.load(EXAMPLES / "clinic-session.yaml"), random.Random(1), 20_000
    ours, our_time = timed(lambda: our_wait(clinic, count), repeats=3)
    peer, peer_time = timed(lambda: np.mean([wait for _ in range(count) for wait in simpy_waits(rng)]))
    show("Sessions a second, on one thread", f"{count / our_time:,.0f}, mean wait {ours:.2f} min")
    show("The same in SimPy", f"{count / peer_time:,.0f}, mean wait {peer:.2f} min")
    show("Times faster than SimPy", f"{peer_time / our_time:.0f}")


if __name__ == "__main__":
    main()
