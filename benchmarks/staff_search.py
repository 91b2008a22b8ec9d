"""The search against the two-step square-root method: its savings, and whether it finds a true optimum.

python benchmarks/staff_search.py [EFFORT] [SEEDS]
"""

import statistics
import sys

import enumerable
from made_departments import made_departments
from measure import show, timed

import wardplan
from wardplan import Settings


def savings(effort: str, seeds: range) -> None:
    means = []
    for name, department in made_departments().items():
        saved, costs, seconds = [], [], []
        for seed in seeds:
            options = {"effort": effort, "evidence": False, "settings": Settings(seed=seed)}
            two_step = wardplan.staff(department, method="square-root", **options)
            plan, took = timed(lambda: wardplan.staff(department, **options))  # noqa: B023
            assert plan.met and two_step.met
            saved.append(1 - plan.cost / two_step.cost)
            costs.append((two_step.cost, plan.cost))
            seconds.append(took)
        means.append(statistics.fmean(saved))
        before, after = (statistics.fmean(column) for column in zip(*costs, strict=True))
        spread = f"{means[-1]:.1%} ({min(saved):.1%} to {max(saved):.1%})"
        show(name, f"{before:,.0f} -> {after:,.0f}: {spread}, {statistics.fmean(seconds):.0f} s")
    show("Mean saving", f"{statistics.fmean(means):.1%}")


def optimum(effort: str, seeds: range) -> None:
    rotas = enumerable.every_rota()
    for share in (0.7, 0.85, 0.95):
        cost, exact, _ = next(rota for rota in rotas if rota[1] >= share)
        department = enumerable.department(share)
        found = [
            wardplan.staff(department, effort=effort, evidence=False, settings=Settings(seed=seed)).cost
            for seed in seeds
        ]
        show(f"Target {share:.0%}: the true best costs {cost:,.0f} ({exact:.2%})", f"found {found}")


if __name__ == "__main__":
    chosen, count = (sys.argv[1:] + ["quick", "3"][len(sys.argv) - 1 :])[:2]
    optimum(chosen, range(1, int(count) + 1))
    savings(chosen, range(1, int(count) + 1))
