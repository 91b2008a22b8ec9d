"""The shift programme against a plain big-M model in HiGHS, and the offered load against simulating it.

With --full the plain model gets two minutes for each case, in place of ten seconds.
"""

import sys
from functools import partial

import numpy as np
from measure import EXAMPLES, show, timed
from scipy.optimize import Bounds, LinearConstraint, milp

import wardplan
from wardplan.model.shifts import ShiftRules
from wardplan.planners.shifts import fit_shifts
from wardplan.planners.workload import workload
from wardplan.simulation.department.simulator import Simulator, unlimited

ALLOWED, PATTERNS = ShiftRules(hours=(7, 8, 9, 10)).allowed(), 4
SECONDS = 120 if "--full" in sys.argv else 10


def plain_model(needs: np.ndarray) -> tuple[float, bool]:
    """The least penalty found, and whether it was proven. Variables: people, used, spare and short."""
    hours, days, count = len(needs), len(needs) // 24, len(ALLOWED)
    works = np.array(
        [(np.arange(hours) - 24 * day - start) % hours < n for day in range(days) for start, n in ALLOWED]
    ).T
    people, each = days * count, np.eye(hours)
    cover = np.c_[works, np.zeros((hours, count)), -each, each]
    link = np.c_[
        np.eye(people), -needs.max() * np.tile(np.eye(count), (days, 1)), np.zeros((people, 2 * hours))
    ]
    sizes = [people, count, hours, hours]
    found = milp(
        np.repeat([0, 0, 1, 2], sizes),
        integrality=np.repeat([1, 1, 0, 0], sizes),
        bounds=Bounds(0, np.repeat([np.inf, 1, np.inf, np.inf], sizes)),
        constraints=[
            LinearConstraint(cover, needs, needs),
            LinearConstraint(link, ub=0),
            LinearConstraint(np.repeat([0, 1, 0, 0], sizes), ub=PATTERNS),
        ],
        options={"time_limit": SECONDS},
    )
    return np.inf if found.fun is None else found.fun, found.status == 0


def shift_cases() -> dict[str, np.ndarray]:
    example = wardplan.read_needs(EXAMPLES / "needs.csv").staff
    day = np.array(wardplan.load(EXAMPLES / "emergency.yaml").arrivals.by_hour)
    day /= day.max()
    week = np.outer([1.15, 1, 1, 1, 1, 0.9, 0.95], day).ravel()
    cases = {
        "Day, up to 4 doctors": example["doctor"],
        "Day, up to 6 nurses": example["nurse"],
        "Day, up to 40 people": 40 * day,
        "Week, up to 12 people": 10 * week,
    }
    return {name: np.ceil(needs).astype(int) for name, needs in cases.items()}


def time_shifts() -> None:
    fit_shifts([1, 3, 2] * 8, ALLOWED, 2, exact=True)  # compiles
    for name, needs in shift_cases().items():
        (penalty, proven), peer = timed(partial(plain_model, needs))
        show(f"{name}: plain model", f"penalty {penalty:.0f}{', proven' * proven}, {peer:.2f} s")
        for label, exact in (("as in shifts", True), ("as in staff", False)):
            fit, seconds = timed(partial(fit_shifts, needs, ALLOWED, PATTERNS, exact=exact))
            found = f"penalty {fit.penalty:.0f}{', proven' * fit.proven}"
            show(f"{name}: {label}", f"{found}, {seconds:.2f} s ({seconds / peer:.3f} x)")


def time_offered_load() -> None:
    department = wardplan.load(EXAMPLES / "emergency.yaml")
    simulator = Simulator(department)
    simulator.run(unlimited(department), simulator.sample("compile", 7, 1))
    outcome, peer = timed(lambda: simulator.run(unlimited(department), simulator.sample("load", 7000, 1)))
    load, seconds = timed(lambda: workload(department).mean, repeats=3)
    gap = max(np.abs(load[name] - use.busy_by_hour).max() for name, use in outcome.staff.items())
    show("Offered load, from 1,000 simulated weeks", f"{peer:.2f} s")
    show("Offered load, computed", f"{seconds:.3f} s ({seconds / peer:.3f} x), within {gap:.3f} people")


if __name__ == "__main__":
    time_shifts()
    time_offered_load()
