"""The speed of `beds`, against a general sparse solver and a SimPy ward."""

import random

import numpy as np
import simpy
from measure import EXAMPLES, run_wardplan, show, timed
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

import wardplan
from wardplan.planners.beds.chain import Chain
from wardplan.planners.beds.choose import choose
from wardplan.simulation.ward.simulator import WardSimulator

ONE_THREAD = wardplan.Settings(threads=1)


def ward(*types: tuple[float, float, float]) -> wardplan.Ward:
    patients = {
        f"level {level}": {"per_day": rate, "stay": f"{days} d", "refuse_at_most": limit}
        for level, (rate, days, limit) in enumerate(types, 1)
    }
    return wardplan.Ward.from_data({"patients": patients})


def cardiology(times: float = 1) -> wardplan.Ward:
    return ward((12 * times, 2, 1e-5), (8 * times, 3, 0.15))


def sparse_refusals(times: float, beds: int, reserve: int) -> tuple[float, float]:
    """The textbook way: write out the whole generator, fix one likely state, and solve."""
    open_beds = beds - reserve
    states = [(u, p) for p in range(open_beds + 1) for u in range(beds - p + 1)]
    index = {state: at for at, state in enumerate(states)}
    moves = [
        (rate, index[target], at)
        for at, (u, p) in enumerate(states)
        for target, rate in (
            ((u + 1, p), 12 * times * (u + p < beds)),
            ((u, p + 1), 8 * times * (u + p < open_beds)),
            ((u - 1, p), u / 2),
            ((u, p - 1), p / 3),
        )
        if rate
    ]
    rates, rows, columns = zip(*moves, strict=True)
    flows = coo_array((rates, (rows, columns)), shape=(len(states),) * 2)
    fixed = np.zeros(len(states))
    fixed[index[(min(int(24 * times), open_beds // 2),) * 2]] = 1
    chances = spsolve((diags_array(flows.sum(axis=0) + fixed) - flows).tocsc(), fixed)
    occupancy = np.bincount([sum(state) for state in states], chances / chances.sum())
    return occupancy[-1], occupancy[open_beds:].sum()


def sparse_search() -> tuple[int, int]:
    """The same search, started from the formula's answer, with the sparse solver as its judge."""
    problem, known = cardiology(), {}

    def misses(plan: tuple[int, ...]) -> list[bool]:
        if plan not in known:
            known[plan] = sparse_refusals(1, plan[0], plan[0] - plan[1])
        return [known[plan][0] > 1e-5, known[plan][1] > 0.15]

    beds, threshold = choose(
        problem, misses, choose(problem, Chain(problem, "formula", ONE_THREAD).misses)
    ).fewest
    return beds, beds - threshold


def simpy_ward(days: int) -> int:
    clock, rng, counts = simpy.Environment(), random.Random(1), {"taken": 0, "asked": 0}

    def stay(mean: float) -> object:
        counts["taken"] += 1
        yield clock.timeout(rng.expovariate(1 / mean))
        counts["taken"] -= 1

    def source(rate: float, mean: float, threshold: int) -> object:
        while True:
            yield clock.timeout(rng.expovariate(rate))
            counts["asked"] += 1
            if counts["taken"] < threshold:
                clock.process(stay(mean))

    clock.process(source(12, 2, 63))
    clock.process(source(8, 3, 51))
    clock.run(days)
    return counts["asked"]


def calculation() -> None:
    found, seconds = timed(lambda: wardplan.beds(cardiology(), simulated=0), 3)
    show(
        "Cardiology: search, every reserve and map (goal 1 s)",
        f"{seconds:.3f} s: {found.beds}, {found.reserve}",
    )
    answer, peer = timed(sparse_search, 3)
    show("  the search alone, by SciPy's sparse LU", f"{peer:.3f} s: {answer}; ratio {peer / seconds:.1f}")

    exact, seconds = timed(lambda: Chain(cardiology(5.5), "exact", ONE_THREAD).refused((300, 280)), 3)
    (urgent, _), peer = timed(lambda: sparse_refusals(5.5, 300, 20), 3)
    show("300 beds, one exact evaluation (goal 3 s)", f"{seconds:.3f} s: {exact['level 1']:.8g}")
    show("  by SciPy's sparse LU", f"{peer:.3f} s: {urgent:.8g}; ratio {peer / seconds:.1f}")
    _, seconds = timed(lambda: Chain(cardiology(5.5), "exact", ONE_THREAD).sweep(300))
    show("300 beds, all 301 reserves exactly", f"{seconds:.3f} s, or {seconds / peer:.1f} sparse solutions")

    found, seconds = timed(lambda: wardplan.beds(cardiology(100), beds=5000, method="formula", simulated=0))
    show("5,000 beds by formula, with the search", f"{seconds:.3f} s: {found.refused['level 1']:.6g}")
    found, seconds = timed(lambda: wardplan.beds(ward((5, 2, 1e-4), (7, 4, 0.02), (6, 3, 0.15)), simulated=0))
    show("Three levels and three stays, searched exactly", f"{seconds:.3f} s: {found.beds} beds")


def accuracy() -> None:
    for urgent, planned in ((1, 10), (1, 4), (1, 2), (2, 1), (4, 1), (10, 1)):
        problem = ward((25.2 / urgent, urgent, 1), (25.2 / planned, planned, 1))
        exact, near, formula = (
            Chain(problem, solver, ONE_THREAD).refused((63, 53))["level 1"]
            for solver in ("exact", "approximate", "formula")
        )
        label = f"Stays {urgent}:{planned}, urgent refusals over the exact chance"
        show(label, f"approximation {near / exact:.3g}, formula {formula / exact:.3g}")


def simulation() -> None:
    simulator = WardSimulator(cardiology(), 4_000_000, ONE_THREAD)
    (run,), seconds = timed(lambda: simulator.run("benchmark", [[63, 51]]), 3)
    speed = sum(run.patients.values()) / seconds
    asked, peer = timed(lambda: simpy_ward(10_000))
    show("Simulation on one thread, patients a second", f"{speed:,.0f}")
    show("  SimPy", f"{asked / peer:,.0f}; ratio {speed * peer / asked:.0f}")
    whole = run_wardplan("beds", EXAMPLES / "ward-paper.yaml", "--json")
    show("wardplan beds examples/ward-paper.yaml", f"{whole.seconds:.2f} s, {whole.megabytes:.0f} MB")


if __name__ == "__main__":
    calculation()
    accuracy()
    simulation()
