"""A run as rows, one for each task done, for animation and process mining."""

from datetime import datetime

import numpy as np
import polars as pl

from wardplan.simulation.department import kernel
from wardplan.simulation.department.kernel.layout import NOBODY
from wardplan.simulation.department.runner import Runner

_MONDAY = np.datetime64(datetime(2024, 1, 1), "ms")


def task_log(run: Runner) -> pl.DataFrame:
    """Simulated patients only. The first counted day falls in the week of Monday 1 January 2024.

    `start` is when a task first began and `minutes` is the work in it, which is less than `end` minus
    `start` if it was paused. `staff` is the group that finished it. `queued` takes in the wait for a room
    that the task is the first in. Where they apply, `person` numbers each shift worked, and `with` names the
    rest of a mixed team.
    """
    network, trace, counted = run.network, run.trace, run.trace.counted
    done = run.done()
    done = done[network.steps["kind"][run.jobs["step"][done]] != kernel.ROOM]
    jobs, began = run.jobs[done], np.arange(run.jobs_used)
    began[: len(trace.entered)] = trace.entered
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
        "queued": stamp(run.jobs["queued"][began[done]]),
        "start": stamp(jobs["started"]),
        "end": stamp(jobs["ended"]),
        "minutes": jobs["work"] / kernel.MINUTE,
        "team": steps["team"] * staffed,
    }
    if any(network.step_helpers):
        teams = (", ".join(f"{n} {network.resources[at]}" for at, n in rest) for rest in network.step_helpers)
        rows["with"] = named([team or None for team in teams], jobs["step"])
    log = pl.DataFrame(rows)
    if network.department.per_person:
        number = pl.lit(pl.Series(jobs["person"]).replace(NOBODY, None))
        log = log.with_columns(person=number).with_columns(
            person=pl.format("{} {}", "staff", pl.col("person").rank("dense").over("staff"))
        )
    return log.sort("case", "start", maintain_order=True)
