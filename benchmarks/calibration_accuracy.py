"""How well does a model fitted to half a year of records predict rotas that were never worked?

Each hospital of `hidden_hospitals.py` gives an export and its rota. The fitted file is then asked about five
other rotas, whose true shares come from the hospital's own simulation. With --plans, so does the true share
under the plan that `staff` makes. --data names a folder with visits.csv, today.csv, outcomes.csv and the
rotas that this lists, to be judged in the same way.
"""

import argparse
import csv
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import hidden_hospitals as hidden
import numpy as np
from measure import show

import wardplan

WEEKS = 26


@dataclass(frozen=True)
class Trial:
    truth: float
    share: float
    low: float
    high: float


def tried(department: wardplan.Department, rota: Path, truth: float) -> Trial:
    result = wardplan.simulate(department, rota=wardplan.read_rota(rota), precision=0.003)
    found = result.grounds.share_range
    return Trial(truth, result.share.estimate, *((found.low, found.high) if found else (np.nan, np.nan)))


def summary(trials: list[Trial]) -> str:
    errors = [100 * abs(one.share - one.truth) for one in trials]
    inside = sum(one.low <= one.truth <= one.high for one in trials)
    width = 100 * np.mean([one.high - one.low for one in trials])
    sizes = f"mean {np.mean(errors):.1f}, worst {max(errors):.1f}"
    return f"{sizes}; {inside} of {len(trials)} inside, width {width:.1f}"


def fitted(label: str, export: Path, rota: Path) -> wardplan.Department:
    start = time.process_time()
    result = wardplan.fit(export, rota=rota)
    form = "people" if result.calibration.per_person else "head count"
    show(label, f"{result.calibration.verdict}, {form}, {time.process_time() - start:.0f} s of CPU")
    return result.problem


def planned(name: str, department: wardplan.Department) -> float:
    """The true share under a plan, less its target, which is a third of today's breaches fewer."""
    hospital = hidden.HOSPITALS[name]
    target = round(1 - 2 / 3 * (1 - hidden.true_share(hospital, hospital.rota)), 2)
    plan = wardplan.staff(department.with_target(share=target), evidence=False)
    shifts = tuple((one.start, one.hours, one.count, one.day) for one in plan.rota["doctor"])
    truth = hidden.true_share(hospital, shifts)
    hours = plan.rota.hours(168) / 7
    show(
        f"{name}: {target:.0%} in {hours:.0f} h a day, against {hidden.hours(hospital.rota)}",
        f"truly {truth:.1%}",
    )
    return truth - target


def made_up(name: str, folder: Path, flags: argparse.Namespace) -> tuple[list[Trial], wardplan.Department]:
    hospital, export, rota = hidden.HOSPITALS[name], folder / "visits.csv", folder / "rota.csv"
    records = hidden.visits(hospital, WEEKS, 100 * flags.seed + list(hidden.HOSPITALS).index(name))
    export.write_text(hidden.export(records, milestones=not flags.stays_only), encoding="utf-8")
    rota.write_text(hidden.rota_table(hospital.rota), encoding="utf-8")
    department, trials = fitted(name, export, rota), []
    for other in hidden.other_rotas(hospital.rota).values():
        rota.write_text(hidden.rota_table(other), encoding="utf-8")
        trials.append(tried(department, rota, hidden.true_share(hospital, other)))
    show("  other rotas, in points", summary(trials))
    return trials, department


def given(folder: Path) -> None:
    department = fitted(folder.name, folder / "visits.csv", folder / "today.csv")
    with (folder / "outcomes.csv").open(encoding="utf-8") as file:
        truths = {row["rota"]: float(row["share_within_4h"]) for row in csv.DictReader(file)}
    trials = {name: tried(department, folder / name, truth) for name, truth in truths.items()}
    for name, one in trials.items():
        show(f"  {name}", f"{one.share:.1%} ({one.low:.1%} to {one.high:.1%}), truly {one.truth:.1%}")
    show("  other rotas, in points", summary([one for name, one in trials.items() if name != "today.csv"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hospitals", nargs="*", default=list(hidden.HOSPITALS))
    parser.add_argument("--seed", type=int, default=7, help="of the records")
    parser.add_argument("--stays-only", action="store_true", help="leave the milestones out of the export")
    parser.add_argument("--plans", action="store_true")
    parser.add_argument("--data", type=Path)
    flags = parser.parse_args()
    if flags.data:
        given(flags.data)
        return
    with tempfile.TemporaryDirectory() as folder:
        results = [made_up(name, Path(folder), flags) for name in flags.hospitals]
    show("All", summary([one for trials, _ in results for one in trials]))
    if flags.plans:
        misses = [100 * planned(name, found[1]) for name, found in zip(flags.hospitals, results, strict=True)]
        show("True share less the target, in points", f"{min(misses):+.1f} to {max(misses):+.1f}")


if __name__ == "__main__":
    main()
