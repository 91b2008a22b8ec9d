"""The scanner question, end to end; its search against annealing; its simulator against SimPy."""

import json
import math
import random
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import numpy as np
import simpy
from measure import EXAMPLES, run_wardplan, show, timed

import wardplan
from wardplan.model.scanner import Scan
from wardplan.model.times import Time
from wardplan.planners.scanner.formula import kinds_of
from wardplan.simulation.scanner import GATHERING, PATIENTS, draw_requests, run_requests
from wardplan.simulation.times import lognormal_parameters
from wardplan.theory import batches
from wardplan.theory.batch_sizes import best_fractional, best_whole

Process = Generator[simpy.Event, Any, None]


def thirty_kinds() -> dict[str, Any]:
    """A load of 85% before set-ups, which take about half as long as a scan."""
    rng = np.random.default_rng(1)
    time, rate = rng.uniform(10, 30, 30), rng.uniform(0.2, 1, 30)
    means = {"gap": rate @ time / 0.85 / rate, "setup": rng.uniform(5, 15, 30), "time": time}
    spreads = {"gap": 1.1, "setup": 0.4, "time": 0.3}

    def scan(kind: int) -> dict[str, Any]:
        return {
            key: {"mean": f"{values[kind]:.2f} min", "sd": f"{values[kind] * spreads[key]:.2f} min"}
            for key, values in means.items()
        }

    return {"scans": {f"kind {kind + 1}": scan(kind) | {"group": 6} for kind in range(30)}}


def searched(kinds: batches.Kinds) -> float:
    largest = np.full(len(kinds.rate), 500)
    best = best_whole(kinds, largest, best_fractional(kinds, largest), 1).groups[0]
    return float(batches.mean_lead_time(kinds, best))


def annealed(kinds: batches.Kinds, steps: int = 50_000) -> float:
    rng, groups = random.Random(1), np.full(len(kinds.rate), 6)
    now = least = float(batches.mean_lead_time(kinds, groups))
    for heat in np.geomspace(now / 100, now / 100_000, steps):
        moved = groups.copy()
        for kind in rng.sample(range(len(groups)), rng.choice((1, 2))):
            moved[kind] = max(moved[kind] + rng.choice((-1, 1)), 1)
        value = float(batches.mean_lead_time(kinds, moved))
        if value < now - heat * math.log(1 - rng.random()):
            groups, now, least = moved, value, min(least, value)
    return least


def simpy_lead_time(scanner: wardplan.Scanner, minutes: float) -> float:
    rng, env, leads = random.Random(1), simpy.Environment(), []
    machine = simpy.Resource(env)

    def shape(time: Time, factor: float = 1) -> tuple[float, float]:
        return lognormal_parameters(time.mean / factor, time.sd / factor)

    def group(requested: list[float], setup: tuple[float, float], time: tuple[float, float]) -> Process:
        with machine.request() as turn:
            yield turn
            yield env.timeout(rng.lognormvariate(*setup))
            for at in requested:
                yield env.timeout(rng.lognormvariate(*time))
                leads.append(env.now - at)

    def requests(scan: Scan) -> Process:
        gap, work = shape(scan.gap), [shape(time, scanner.availability) for time in (scan.setup, scan.time)]
        while True:
            requested = []
            for _ in range(scan.group):
                yield env.timeout(rng.lognormvariate(*gap))
                requested.append(env.now)
            env.process(group(requested, *work))

    for scan in scanner.scans.values():
        env.process(requests(scan))
    env.run(minutes)
    return float(np.mean(leads))


def our_lead_time(scanner: wardplan.Scanner, minutes: float) -> float:
    requests = draw_requests(scanner, minutes, np.random.default_rng(1))
    totals = run_requests(requests, [scan.group for scan in scanner.scans.values()])
    return totals[:, GATHERING:].sum() / totals[:, PATIENTS].sum()


def main() -> None:
    run_wardplan("scanner", EXAMPLES / "scanner.yaml")  # compiles, if that is still to do
    with tempfile.TemporaryDirectory() as folder:
        thirty = Path(folder) / "thirty.yaml"
        thirty.write_text(json.dumps(thirty_kinds()), encoding="utf-8")
        cases = {
            "examples/scanner.yaml (aim: 5 s)": EXAMPLES / "scanner.yaml",
            "30 kinds (aim: 10 s)": thirty,
        }
        for label, path in cases.items():
            run = run_wardplan("scanner", path, "--json")
            show(label, f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")

    kinds = kinds_of(wardplan.Scanner.from_data(thirty_kinds()))
    (ours, our_time), (peer, peer_time) = timed(lambda: searched(kinds), 2), timed(lambda: annealed(kinds))
    show("Best whole sizes by formula, 30 kinds", f"{ours:.2f} min, in {our_time:.2f} s")
    show("The same by annealing", f"{peer:.2f} min, in {peer_time:.2f} s")

    scanner, patients = wardplan.load(EXAMPLES / "scanner.yaml"), 1_000_000
    minutes = patients / kinds_of(scanner).rate.sum()
    ours, our_time = timed(lambda: our_lead_time(scanner, minutes), repeats=3)
    peer, peer_time = timed(lambda: simpy_lead_time(scanner, minutes))
    show("Patients a second, on one thread", f"{patients / our_time:,.0f}, lead time {ours:.0f} min")
    show("The same in SimPy", f"{patients / peer_time:,.0f}, lead time {peer:.0f} min")
    show("Times faster than SimPy", f"{peer_time / our_time:.0f}")


if __name__ == "__main__":
    main()
