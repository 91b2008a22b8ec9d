"""Time, memory and cost of `wardplan staff` as a user runs it, report included, against the two-step method.

    python benchmarks/staff_speed.py [HOURLY_ARRIVALS.csv]

The export gives the weekly plans; without one, the example's day is repeated with busier Mondays.
"""

import json
import sys
import tempfile
from pathlib import Path

from measure import EXAMPLES, run_wardplan, show

import wardplan

DAILY = EXAMPLES / "emergency.yaml"


def weekly_arguments(folder: Path) -> list[object]:
    if len(sys.argv) > 1:
        return [DAILY, "--arrivals", sys.argv[1]]
    data = wardplan.load(DAILY).to_data()
    day = data["arrivals"]["by_hour"]
    data["arrivals"]["by_hour"] = [rate * more for more in (1.15, 1, 1, 1, 1, 0.95, 1) for rate in day]
    (folder / "weekly.yaml").write_text(json.dumps(data), encoding="utf-8")
    return [folder / "weekly.yaml"]


def main(folder: Path) -> None:
    outputs = ["--json", "--report", folder / "report.html"]
    run_wardplan("staff", DAILY, "--effort", "quick", "--json")  # compiles
    show("--help", f"{min(run_wardplan('--help').seconds for _ in range(5)):.2f} s")
    for name, source, efforts in (
        ("Daily", [DAILY], ("quick", "normal")),
        ("Weekly", weekly_arguments(folder), ("normal",)),
    ):
        peer = run_wardplan("staff", *source, "--method", "square-root", *outputs)
        runs = {"square-root": peer} | {
            f"search, {effort}": run_wardplan("staff", *source, "--effort", effort, *outputs)
            for effort in efforts
        }
        for method, run in runs.items():
            cost, low = run.json["cost"], run.json["share"]["low"]
            show(
                f"{name}, {method}",
                f"{cost:,.0f} ({cost / peer.json['cost']:.3f} x), low end {low:.2%}, "
                f"{run.seconds:.0f} s ({run.seconds / peer.seconds:.1f} x), {run.megabytes:.0f} MB",
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
