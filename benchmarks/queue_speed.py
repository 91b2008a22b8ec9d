"""The queue formulas beside textbook versions, and the approximations beside the simulator."""

import numpy as np
from measure import run_wardplan, show, timed
from scipy import sparse
from scipy.sparse.linalg import spsolve

from wardplan import Department, Queue, queue, simulate
from wardplan.theory import erlang
from wardplan.theory.queues import mixed_queue

MIX = [(0.8, 10.0), (0.2, 50.0)]


def textbook_erlang_b(servers: int, load: float) -> float:
    refused = 1.0
    for count in range(1, servers + 1):
        refused = load * refused / (count + load * refused)
    return refused


def whole_chain(servers: int, rate: float, longest: int = 1_000) -> float:
    """The M/H2/c wait from every state (present, severe in service), with the queue cut off at `longest`."""
    states = [(n, k) for n in range(servers + longest) for k in range(min(n, servers) + 1)]
    index, moves = {state: at for at, state in enumerate(states)}, []
    for n, k in states:
        for severe, (share, time) in enumerate(MIX):
            moves.append(((n, k), (n + 1, k + severe * (n < servers)), rate * share))
            ending = (k if severe else min(n, servers) - k) / time
            for starts, (chance, _) in enumerate(MIX):
                moves.append(((n, k), (n - 1, k - severe + starts * (n > servers)), ending * chance))
    rows, columns, rates = zip(*((index[a], index[b], r) for a, b, r in moves if b in index), strict=True)
    flow = sparse.csr_array((rates, (rows, columns)))
    balance = (flow - sparse.diags_array(flow.sum(axis=1))).T.tocsc()
    chances = np.append(1, spsolve(balance[1:, 1:], -balance[1:, [0]].toarray().ravel()))
    return float(chances @ [max(n - servers, 0) for n, _ in states] / chances.sum() / rate)


def speed() -> None:
    _, ours = timed(lambda: erlang.erlang_b(100_000, 99_000), 5)
    _, peer = timed(lambda: textbook_erlang_b(100_000, 99_000), 5)
    show(
        "Erlang B, 100,000 servers",
        f"{1000 * ours:.2f} ms; the plain recursion takes {peer / ours:.0f} times",
    )
    found, ours = timed(lambda: mixed_queue(20, 1.0, MIX), 3)
    wait, peer = timed(lambda: whole_chain(20, 1.0))
    show("M/H2/20", f"{1000 * ours:.1f} ms; the whole chain takes {peer / ours:.0f} times")
    show("  difference in the mean wait", f"{abs(found.wait - wait):.1g} min")
    found, ours = timed(lambda: mixed_queue(1_000, 970 / 18, MIX))
    show("M/H2/1000", f"{ours:.2f} s, {'exact' if found.exact else 'approximate'}")
    run = run_wardplan("queue", "--per-hour", 10, "--time", "15 min", "--mean-wait", "5 min")
    show("Whole command", f"{run.seconds:.2f} s, {run.megabytes:.0f} MB")


def simulated_waits(per_hour: float, staff: int, cases: list[tuple[float, object]]) -> list[float]:
    patients = {
        str(rank): {
            "share": share,
            "priority": rank,
            "pathway": [{"task": str(rank), "by": "all", "time": time}],
        }
        for rank, (share, time) in enumerate(cases)
    }
    data = {
        "arrivals": {"per_day": 24 * per_hour},
        "staff": {"all": {"on_duty": staff}},
        "patients": patients,
    }
    tasks = simulate(Department.from_data(data), weeks=round(25_000 / per_hour)).outcome.tasks
    return [tasks[name].wait.estimate for name in patients]


def accuracy() -> None:
    for staff, per_hour in ((3, 8), (10, 30)):
        base = {"per_hour": per_hour, "staff": staff}
        for sd in ("0 min", "9 min", "36 min"):
            formula = queue(Queue.from_data(base | {"time": "18 min", "sd": sd})).waits.wait
            (found,) = simulated_waits(per_hour, staff, [(1, {"mean": "18 min", "sd": sd})])
            show(f"{staff} staff, lognormal, mean 18 min, sd {sd}", f"formula {formula / found - 1:+.0%}")
        cases = queue(
            Queue.from_data(base | {"time": ["20%: 50 min", "80%: 10 min"], "priorities": True})
        ).cases
        waits = simulated_waits(per_hour, staff, [(0.2, "50 min"), (0.8, "10 min")])
        errors = ", ".join(f"{case.wait / wait - 1:+.0%}" for case, wait in zip(cases, waits, strict=True))
        show(f"{staff} staff, severe cases before mild ones", f"formula {errors}")


if __name__ == "__main__":
    speed()
    accuracy()
