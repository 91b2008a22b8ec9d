"""What an event log says of tasks: their times, their staff and the routes that patients take."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import quoted
from wardplan.files.records.records import Records
from wardplan.planners.fit.pathways import Step, infer_pathway
from wardplan.planners.fit.result import Route, TaskFit
from wardplan.planners.fit.times import fit_time

_MOST_TASKS, _OTHERS = 40, "other tasks"
_OWN_TIME = 30  # fewer times than this are pooled with those of the other types
_GROUPS_FOR_A_TASK, _STAND_IN = 3, 0.01
_ROUTES = 8
_ASSUMED_TIME = "10 min"
_STAY = re.compile(r"((ed|ae|a&e|whole|total|length of|hospital|ward) )?(stay|visit|attendance|episode|los)")
_LONGEST_LONE_TASK = 120


@dataclass
class Findings:
    pathways: dict[str, list[Step]] = field(default_factory=dict)
    staff: list[str] = field(default_factory=list)
    tasks: list[TaskFit] = field(default_factory=list)
    routes: list[Route] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _without_stays(events: pl.DataFrame, logged_as_work: bool, found: Findings) -> pl.DataFrame:
    """Leave out any 'task' that is really the whole stay, or the time in a room."""
    start, end = pl.col("start"), pl.col("end")
    others = pl.len().over("visit") - 1
    wraps = (start <= start.min().over("visit")) & (end >= end.max().over("visit"))
    rows = events.with_columns(wraps=pl.when(others > 1).then(wraps), alone=others == 0)
    summary = rows.group_by("task").agg(pl.col("wraps", "alone", "minutes").mean()).fill_null(0).sort("task")
    for task, wrapping, alone, minutes in summary.iter_rows():
        doubtful = (
            wrapping > 0.9
            or _STAY.fullmatch(task.casefold())
            or (alone == 1 and minutes > _LONGEST_LONE_TASK)
        )
        if doubtful and not logged_as_work:
            found.warnings.append(
                f"{quoted(task)} looks like the whole stay, waits included, so is not used as a task."
            )
            events = events.filter(pl.col("task") != task)
        elif alone == 1 and not logged_as_work:
            found.warnings.append(
                f"{quoted(task)} is the only task of its visits. If its times include waiting, they are "
                "stays and not task times: then write --task none."
            )
    return events


def _fewer_tasks(events: pl.DataFrame, found: Findings) -> pl.DataFrame:
    ranked = events["task"].value_counts().sort("count", "task", descending=[True, False])["task"]
    if len(ranked) <= _MOST_TASKS:
        return events
    found.warnings.append(
        f"The {len(ranked) - _MOST_TASKS + 1:,} rarest tasks are treated as one, '{_OTHERS}'."
    )
    common = pl.col("task").is_in(ranked.head(_MOST_TASKS - 1).to_list())
    return events.with_columns(task=pl.when(common).then("task").otherwise(pl.lit(_OTHERS)))


def _with_groups(events: pl.DataFrame, named: bool, found: Findings) -> pl.DataFrame:
    """Staff groups as the log names them, or else named after tasks."""
    if not named:
        found.assumed.append("each task has a staff group of its own, as the log names none")
        return events.with_columns(staff=pl.col("task") + " staff")
    pairs = events.drop_nulls("staff").group_by("staff", "task").len().sort("len", "task", descending=True)
    regular = pairs.filter(pl.col("len") >= _STAND_IN * pl.col("len").sum().over("task"))
    most = regular.group_by("task").len()["len"].to_numpy().max(initial=0)
    if most <= _GROUPS_FOR_A_TASK and pairs["staff"].n_unique() <= limits.STAFF_GROUPS:
        return events
    found.assumed.append("the log names people, who are put in groups by the task that each does most")
    main = pairs.unique("staff", keep="first")
    return events.with_columns(pl.col("staff").replace(main["staff"], main["task"] + " staff"))


def _differ(parts: list[np.ndarray]) -> bool:
    """Whether the mean of some type's times is over three standard errors from that of all."""
    pooled = np.concatenate(parts)
    return any(
        abs(part.mean() - pooled.mean()) > 3 * pooled.std() * (1 / len(part) - 1 / len(pooled)) ** 0.5 + 1e-6
        for part in parts
        if len(part)
    )


def _times(events: pl.DataFrame, found: Findings) -> dict[tuple[str, str], Any]:
    """Each task's time for each type, as a file writes it."""
    times: dict[tuple[str, str], Any] = {}
    untimed = []
    for (task,), rows in events.group_by("task", maintain_order=True):
        by_type = {str(kind): part["minutes"] for (kind,), part in rows.group_by("type", maintain_order=True)}
        known = {kind: minutes.drop_nulls().to_numpy() for kind, minutes in by_type.items()}
        everyone = np.concatenate(list(known.values()))
        apart = (
            [kind for kind in known if len(known[kind]) >= _OWN_TIME] if _differ([*known.values()]) else []
        )
        rest = tuple(kind for kind in known if kind not in apart)
        for kinds in [*((kind,) for kind in sorted(apart)), *([rest] if rest else [])]:
            sample = np.concatenate([known[kind] for kind in kinds])
            sample = sample if len(sample) >= 5 else everyone
            fit, data = fit_time(sample) if sample.any() else (None, _ASSUMED_TIME)
            done = sum(len(by_type[kind]) for kind in kinds)
            found.tasks.append(TaskFit(str(task), kinds if apart else (), done, fit))
            times |= {(str(task), kind): data for kind in kinds}
            untimed += [] if fit else [str(task)]
    if untimed:
        found.assumed.append(
            f"{_ASSUMED_TIME} for {', '.join(dict.fromkeys(untimed))}, which the log does not time"
        )
    return times


def _staffing(rows: pl.DataFrame, breadth: dict[str, int]) -> Step:
    """Who does a task. A group with fewer other duties is taken to be the first choice."""
    counted = rows["staff"].drop_nulls().value_counts()
    if 2 * counted["count"].sum() < len(rows):
        return {}
    counted = counted.filter(pl.col("count") >= _STAND_IN * pl.col("count").sum())
    groups = [name for name, _ in sorted(counted.rows(), key=lambda row: (breadth[row[0]], -row[1], row[0]))]
    team = min(int(np.nan_to_num(np.median(rows["team"].fill_null(1).to_numpy()))), limits.TEAM)
    return {"by": groups if len(groups) > 1 else groups[0]} | ({"team": team} if team > 1 else {})


def _routes(kind: str, rows: pl.DataFrame) -> list[Route]:
    visits = rows.group_by("visit").agg(pl.col("task").str.join("\n"))["task"]
    common = visits.value_counts().sort("count", "task", descending=[True, False]).head(_ROUTES)
    # A route that only one or two patients took could tell who they are.
    return [
        Route(kind, tuple(tasks.split("\n")), count / len(visits))
        for tasks, count in common.rows()
        if count > 2
    ]


def study_log(records: Records, type_names: list[str]) -> Findings:
    """`type_names` is the model's name for each of the records' types."""
    assert records.events is not None
    found = Findings()
    events = _without_stays(records.events, "worked" in records.columns, found)
    if not len(events):
        return found
    events = _with_groups(_fewer_tasks(events, found), "staff" in records.columns, found)
    events = events.with_columns(type=pl.Series(type_names).gather(records.types[events["visit"].to_numpy()]))
    times = _times(events, found)
    breadth = dict(
        events.select("staff", "task", "type").unique().drop_nulls()["staff"].value_counts().rows()
    )
    choices = False
    for (kind,), rows in events.group_by("type", maintain_order=True):
        details = {
            str(task): _staffing(part, breadth) | {"time": times[str(task), str(kind)]}
            for (task,), part in rows.group_by("task", maintain_order=True)
        }
        found.pathways[str(kind)] = infer_pathway(rows, details.__getitem__)
        found.routes += _routes(str(kind), rows)
        for keys in details.values():
            by = keys.get("by", [])
            choices |= isinstance(by, list) and len(by) > 1
            found.staff += [name for name in ([by] if isinstance(by, str) else by) if name not in found.staff]
    if choices:
        found.assumed.append("where several groups do a task, the one with fewer other duties is asked first")
    found.assumed.append("no task interrupts another, nobody leaves unseen, and rooms never run out")
    return found
