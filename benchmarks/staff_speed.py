"""Time, memory and cost of the whole `wardplan staff` command, with its evidence, beside the last release.

    python benchmarks/staff_speed.py [day] [week] [people] [cores] [first]

With no names it runs them all, which takes about ten minutes. Cost is wages plus overtime.
"""

import json
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

from made_departments import weekly, with_people
from measure import EXAMPLES, Run, cost, run_wardplan, show, timed

import wardplan
from wardplan import Department, Settings

SCRATCH = tempfile.TemporaryDirectory()
DAILY = wardplan.load(EXAMPLES / "emergency.yaml", Department)
DEPARTMENTS = {"day": DAILY, "week": weekly(DAILY), "people": weekly(with_people())}


def command(name: str, *flags: object, released: bool = False) -> Run:
    path = Path(SCRATCH.name) / f"{name}.yaml"
    path.write_text(json.dumps(DEPARTMENTS[name].to_data()), encoding="utf-8")
    return run_wardplan(
        "staff", path, "--json", "--report", path.with_suffix(".html"), *flags, released=released
    )


@cache
def warm(name: str, *, released: bool) -> Run:
    command("people" if name == "people" else "day", "--effort", "quick", released=released)  # compiles
    return command(name, released=released)


def beside_release(name: str, peer: str) -> None:
    old, new = warm(peer, released=True), warm(name, released=False)
    for label, run in ((f"{peer}, release", old), (f"{name}, now", new)):
        times = f"{run.seconds:.1f} s, {run.cpu_seconds:.1f} s of processor"
        show(
            label,
            f"{cost(run):,.0f}, low end {run.json['share']['low']:.2%}, {times}, {run.megabytes:.0f} MB",
        )
    speed = (
        f"{old.seconds / new.seconds:.1f} x as fast ({old.cpu_seconds / new.cpu_seconds:.1f} x by processor)"
    )
    show("", speed + (f", {cost(new) / cost(old) - 1:+.2%} in cost" if name == peer else ""))


def cores() -> None:
    wardplan.staff(DAILY, effort="quick")
    # Fitted shifts are remembered, so each count of threads goes first as often as the other.
    seconds = dict.fromkeys((1, 2), 0.0)
    for seed, threads in ((1, 1), (1, 2), (2, 2), (2, 1), (3, 1), (3, 2), (4, 2), (4, 1)):
        settings = Settings(seed=seed, threads=threads)
        seconds[threads] += timed(lambda: wardplan.staff(DAILY, settings=settings))[1]  # noqa: B023
    show("Two cores over one, on a whole plan", f"{seconds[1] / seconds[2]:.2f} x")
    one, two = (command("day", "--threads", threads).seconds for threads in (1, 2))
    show("The same, with starting Python and drawing the report", f"{one / two:.2f} x")


def first() -> None:
    beyond = dict.fromkeys((True, False), 0.0)
    for released in (True, False, False, True):
        with tempfile.TemporaryDirectory() as empty:
            os.environ["NUMBA_CACHE_DIR"] = empty
            cold, again = (command("day", "--effort", "quick", released=released) for _ in range(2))
            beyond[released] += (cold.seconds - again.seconds) / 2
    del os.environ["NUMBA_CACHE_DIR"]
    ratio = f"{beyond[False] / beyond[True]:.2f} x the release's {beyond[True]:.1f} s"
    show("First run, beyond a warm one", f"{beyond[False]:.1f} s, {ratio}")


PARTS = {
    "day": lambda: beside_release("day", "day"),
    "week": lambda: beside_release("week", "week"),
    "people": lambda: beside_release("people", "week"),
    "cores": cores,
    "first": first,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
