"""Ranked goals for 20 specialties, beside a textbook goal programme in scipy's `milp`."""

import json
import random
import tempfile
from pathlib import Path

import numpy as np
from measure import run_wardplan, show, timed
from scipy.optimize import Bounds, LinearConstraint, milp

from wardplan import Department, budget
from wardplan.planners.budget.bounds import bounds_of
from wardplan.planners.budget.options import Options
from wardplan.planners.budget.search import Search
from wardplan.planners.budget.slots import slots_of

SPECIALTIES, WAIT, BUSY = 20, 20, 0.75


def hospital(money: float) -> dict:
    draw = random.Random(1)
    staff, patients = {"nurse": {"cost_per_hour": 35, "maximum": 80}}, {}
    for number in range(1, SPECIALTIES + 1):
        name, rate = f"specialty {number}", draw.uniform(2, 9)
        staff[name] = {"cost_per_hour": draw.randint(70, 150), "maximum": 12}
        for case, share, times in (("mild", 0.8, (8, 18)), ("severe", 0.2, (35, 70))):
            patients[f"{name}, {case}"] = {
                "arrivals": {
                    "by_hour": [share * rate * shape for shape in [0.3] * 7 + [1] * 8 + [1.2] * 8 + [0.3]]
                },
                "pathway": [
                    {"task": "consultation", "by": name, "time": f"{draw.randint(*times)} min"},
                    {"task": "nursing", "by": "nurse", "time": "15 min" if case == "mild" else "40 min"},
                ],
            }
    return {
        "staff": staff,
        "patients": patients,
        "shifts": {"fixed": ["07:00-15:00", "15:00-23:00", "23:00-07:00"]},
        "beds": 70,
        "goals": [
            {"budget_per_day": money},
            {"mean_wait": f"{WAIT} min"},
            {"utilisation": BUSY},
            "efficiency",
        ],
    }


def ours(department: Department) -> float:
    slots = slots_of(department)
    bounds = bounds_of(department, slots)
    options = Options(department, slots, bounds)
    return options.total_cost(Search(options, department.goals, bounds).plan.taken)


def textbook(department: Department) -> float:
    """A binary for every stable level, and one solve for each goal. The waits come from the same formula."""
    slots = slots_of(department)
    levels = [(slot, count) for slot in slots for count in range(slot.least, slot.maximum + 1)]
    cost = np.array([slot.wage * count for slot, count in levels])
    late = np.array([max(slot.wait(count) - WAIT, 0) for slot, count in levels])
    idle = np.array([max(BUSY - slot.load / count, 0) for slot, count in levels])
    doctors = [[n * (p.staff != "nurse" and p.shift == slot.shift) for p, n in levels] for slot in slots[:3]]
    rules = [
        LinearConstraint([[other is slot for other, _ in levels] for slot in slots], 1, 1),
        LinearConstraint(doctors, ub=department.beds),
        LinearConstraint(cost, ub=department.goals[0].budget_per_day),
    ]
    for goal in (late, idle, cost):
        found = milp(goal, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
        rules.append(LinearConstraint(goal, ub=found.fun + 1e-6))
    return round(found.fun, 4)


def main() -> None:
    for label, money in (("ample", 200_000), ("tight", 162_000)):
        department = Department.from_data(hospital(money))
        budget(department)  # compiles the simulator, if that has not been done
        (cost, seconds), (same, peer) = (timed(lambda f=f, d=department: f(d), 3) for f in (ours, textbook))
        show(
            f"{SPECIALTIES} specialties, {label} budget: the plan alone",
            f"{seconds:.2f} s, costs {cost:,.0f}",
        )
        show("  textbook model in scipy", f"{peer:.2f} s, costs {same:,.0f}; {peer / seconds:.1f} times ours")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "hospital.yaml"
            path.write_text(json.dumps(hospital(money)), encoding="utf-8")
            run = run_wardplan("budget", path, "--json")
        show(
            "  whole command, with other budgets and simulation",
            f"{run.seconds:.2f} s, {run.megabytes:.0f} MB",
        )


if __name__ == "__main__":
    main()
