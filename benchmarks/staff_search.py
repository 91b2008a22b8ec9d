"""The search beside the last release on eight made-up departments, and against a true optimum.

    python benchmarks/staff_search.py [optimum] [normal] [thorough]

`optimum` takes a minute, `normal` about seven, and `thorough` about ten. The first `thorough` takes a quarter
of an hour more, to find the release's costs. Cost is wages plus overtime, and time is the whole command's.
"""

import hashlib
import json
import statistics
import sys
import tempfile
from functools import cache
from pathlib import Path

import enumerable
import release
from made_departments import made_departments
from measure import Run, cost, run_wardplan, show

import wardplan
from wardplan import Settings

SCRATCH = tempfile.TemporaryDirectory()
DEPARTMENTS = made_departments()


@cache
def command(name: str, effort: str, *, released: bool) -> Run:
    path = Path(SCRATCH.name) / "department.yaml"
    path.write_text(json.dumps(DEPARTMENTS[name].to_data()), encoding="utf-8")
    run = run_wardplan("staff", path, "--effort", effort, "--json", released=released)
    assert run.json["met"]
    return run


def released_cost(name: str, effort: str) -> float:
    """The seed fixes it, so it is kept between runs. Times never are."""
    question = json.dumps([DEPARTMENTS[name].to_data(), effort]).encode()
    kept = release.folder() / f"{hashlib.sha256(question).hexdigest()}.cost"
    if not kept.exists():
        kept.write_text(str(cost(command(name, effort, released=True))), encoding="utf-8")
    return float(kept.read_text(encoding="utf-8"))


def beside_release(effort: str) -> None:
    """Cost is set against the release at the same effort, and time against its normal effort."""
    for released in (True, False):
        command("Small, 95%", "quick", released=released)  # compiles
    costs, speeds = [], []
    for name in DEPARTMENTS:
        new = command(name, effort, released=False)
        speeds.append(command(name, "normal", released=True).seconds / new.seconds)
        costs.append(cost(new) / (old := released_cost(name, effort)) - 1)
        saving = 1 - new.json["cost"] / new.json["baselines"]["square-root"]["cost"]
        show(
            f"{name}, {effort}",
            f"{old:,.0f} -> {cost(new):,.0f} ({costs[-1]:+.2%}), "
            f"{new.seconds:.0f} s, {new.megabytes:.0f} MB, {speeds[-1]:.1f} x as fast, "
            f"{saving:.1%} below the square-root rule, bound {new.json['least_cost'] / cost(new):.0%}",
        )
    show("Mean", f"{statistics.fmean(costs):+.2%}, {statistics.geometric_mean(speeds):.1f} x as fast")


def optimum() -> None:
    rotas = enumerable.every_rota()
    for share in (0.7, 0.85, 0.95):
        least, exact, _ = next(rota for rota in rotas if rota[1] >= share)
        department = enumerable.department(share)
        plans = [
            wardplan.staff(department, evidence=False, settings=Settings(seed=seed)) for seed in (1, 2, 3)
        ]
        found = f"found {[plan.cost for plan in plans]}, bound {plans[0].least_cost:,.0f}"
        show(f"Target {share:.0%}: the true best costs {least:,.0f} ({exact:.2%})", found)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("optimum", "normal", "thorough"):
        if part == "optimum":
            optimum()
        else:
            beside_release(part)
