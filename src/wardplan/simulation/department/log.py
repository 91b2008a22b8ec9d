"""A run as rows, one for each task done, for animation and process mining."""

from datetime import datetime

import numpy as np
import polars as pl

from wardplan.simulation.department import kernel
from wardplan.simulation.department.trace import Runner

_MONDAY = np.datetime64(datetime(2024, 1, 1), "ms")


def task_log(run: Runner) -> pl.DataFrame:
    """Simulated patients only. The first counted day falls in the week of Monday 1 January 2024.

    `start` is when a task first began and `minutes` is the work in it, which is less than `end` minus
    `start` if it was paused. `staff` is the group that finished it.
    """
    network, trace, counted = run.network, run.trace, run.trace.counted
    jobs = run.done_jobs()
    jobs = jobs[network.steps["kind"][jobs["step"]] != kernel.ROOM]
    steps = network.steps[jobs["step"]]
    patients, staffed = trace.patients[jobs["patient"]], steps["kind"] != kernel.DELAY
    origin = _MONDAY - np.timedelta64(int(max(trace.spans["hour_from"][0], 0)) // 168 * 168, "h")

    def named(names: list[str | None], indices: np.ndarray) -> pl.Series:
        return pl.Series(names, dtype=pl.String).gather(indices.astype(np.int64))

    def stamp(ticks: np.ndarray) -> np.ndarray:
        return origin + ticks.astype("timedelta64[ms]")

    rows = {
        "case": jobs["patient"].astype(np.int64) - counted.start + 1,
        "patient_type": named([*network.department.patients], patients["kind"]),
        "task": named([*network.step_names], jobs["step"]),
        "staff": named([*network.resources, None], np.where(staffed, jobs["group"], len(network.resources))),
        "arrived": stamp(patients["arrival"]),
        "queued": stamp(jobs["queued"]),
        "start": stamp(jobs["started"]),
        "end": stamp(jobs["ended"]),
        "minutes": jobs["work"] / kernel.MINUTE,
        "team": steps["team"] * staffed,
    }
    return pl.DataFrame(rows).sort("case", "start", maintain_order=True)
