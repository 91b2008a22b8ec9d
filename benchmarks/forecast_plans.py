"""Plans for quarters that they never saw, run on the arrivals that then came.

    python benchmarks/forecast_plans.py EXPORT [QUARTERS] [EFFORT]

It plans examples/emergency.yaml on the records up to the start of each of their last few 13 weeks. It then
plans the last for the mean of the records too, to check the estimated price, and times the studies.
"""

import sys
import time
from datetime import date, timedelta

import numpy as np
from measure import EXAMPLES, show

import wardplan
from wardplan import Reading, Settings
from wardplan.files.periods import recorded_volume
from wardplan.model.periods import QUARTER
from wardplan.planners import prospects
from wardplan.planners.prospects.counting import misses, share_of
from wardplan.planners.staff import StaffPlan
from wardplan.simulation.department.simulator import Simulator
from wardplan.theory.arrays import Floats

DEPARTMENT = wardplan.load(EXAMPLES / "emergency.yaml")
_REPLAYS = 30


def arrivals(export: str, keys: dict[str, object]) -> wardplan.Department:
    return wardplan.with_arrivals(DEPARTMENT, export, reading=Reading.from_data(keys))


def replayed(plan: StaffPlan, export: str, first: date) -> Floats:
    """The patients of the 13 weeks from `first`, and those who miss. A week before them fills the queues."""
    start = first - timedelta(7)
    keys = {"from": start, "to": first + timedelta(QUARTER - 1), "for": "records"}
    real, simulator = arrivals(export, keys).dated_records.latest, Simulator(plan.department)
    hours, counts = 24 * (start.weekday() + np.array([7, 7 + QUARTER])), np.zeros(2)
    for number in range(_REPLAYS):
        minutes = real.minutes + real.widths * np.random.default_rng(number).random(len(real.minutes))
        run = simulator.replay(plan.rota, np.sort(minutes) + 1440 * start.weekday(), None, number)
        counts += misses(simulator, run, hours)[0] / _REPLAYS
    return counts


def quarters(export: str, count: int, effort: str, period: str) -> StaffPlan:
    end, found = arrivals(export, {"for": "records"}).dated_records.latest.history.last_day, []
    for back in range(count, 0, -1):
        last = end - timedelta(QUARTER * back)
        department = arrivals(export, {"to": last, "for": period})
        plan = wardplan.staff(department, effort=effort, evidence=False)
        found.append(replayed(plan, export, last + timedelta(1)))
        show(
            f"For {period}, from {last + timedelta(1)}",
            f"planned {recorded_volume(department):.0f} a day, came {found[-1][0] / QUARTER:.0f}; "
            f"cost {plan.cost:,.0f}; claimed {plan.share.estimate:.2%}, got {share_of(found[-1]):.2%}",
        )
        if len(found) % 4 == 0:
            show("  Pooled over the last four", f"{share_of(np.sum(found[-4:], axis=0)):.2%}")
    return plan


def main(export: str, count: str = "4", effort: str = "normal") -> None:
    plan = quarters(export, int(count), effort, "next")
    past = quarters(export, 1, effort, "records")
    start = time.process_time()
    wardplan.with_period(plan.department, "next")
    forecast = time.process_time()
    price = prospects.of_a_plan(plan.department, plan.rota, plan.outcome, Settings()).price
    show(
        "CPU seconds: the forecast, and its evidence",
        f"{forecast - start:.2f}, {time.process_time() - forecast:.2f}",
    )
    show(
        "Looking ahead adds: estimated, and by planning both",
        f"{price.plan.cost - price.records.cost:,.0f}, {plan.cost - past.cost:,.0f}",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
