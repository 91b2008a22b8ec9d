"""Data envelopment analysis of 1,000 units, beside Pyfrontier (the `benchmarks` dependency group).

Pyfrontier takes minutes on 1,000 units, so it is given 200 unless `--full` is passed.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import run_wardplan, show, timed
from Pyfrontier.frontier_model import EnvelopDEA

from wardplan import efficiency, read_units

INPUTS, OUTPUTS = ["x1", "x2", "x3", "x4", "x5"], ["y1", "y2", "y3"]
UNITS, FEWER = 1_000, 200


def write_units(path: Path, count: int) -> np.ndarray:
    figures = np.random.default_rng(1).uniform(10, 100, (count, len(INPUTS + OUTPUTS))).round(2)
    np.savetxt(path, figures, "%.2f", ",", header=",".join(INPUTS + OUTPUTS), comments="")
    return figures


def compare(path: Path, count: int) -> None:
    figures = write_units(path, count)
    units = read_units(path, inputs=INPUTS, outputs=OUTPUTS)
    ours, seconds = timed(lambda: efficiency(units), 3)
    peer = EnvelopDEA("CRS", "in")
    _, peer_seconds = timed(lambda: peer.fit(figures[:, : len(INPUTS)], figures[:, len(INPUTS) :]))
    gap = max(abs(unit.score - other.score) for unit, other in zip(ours.units, peer.result, strict=True))
    show(f"{count:,} units, both kinds of returns, with slacks", f"{seconds:.2f} s")
    show("  Pyfrontier, constant returns", f"{peer_seconds:.1f} s; {peer_seconds / seconds:.0f} times ours")
    show("  largest difference in a score", f"{gap:.1g}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "units.csv"
        compare(path, UNITS if "--full" in sys.argv else FEWER)
        write_units(path, UNITS)
        _, seconds = timed(lambda: efficiency(read_units(path, inputs=INPUTS, outputs=OUTPUTS)), 3)
        show(f"{UNITS:,} units, read and scored (goal 5 s)", f"{seconds:.2f} s")
        run = run_wardplan(
            "efficiency", path, "--inputs", ",".join(INPUTS), "--outputs", ",".join(OUTPUTS), "--json"
        )
        show(f"{UNITS:,} units, whole command", f"{run.seconds:.2f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
