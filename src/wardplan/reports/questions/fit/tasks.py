"""What an event log says: tasks, their times, and the pathways through them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from wardplan.errors import KeyPath
from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.planners.fit.result import Fit, TaskFit, TimeFit
from wardplan.planners.workload import task_visits
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Series, Table

_MOST_PLOTS = 24


def fit_chart(title: str, fit: TimeFit) -> Chart:
    size, unit = (
        (1440, "Days") if fit.edges[-1] > 4320 else (60, "Hours") if fit.edges[-1] > 600 else (1, "Minutes")
    )
    edges = np.array(fit.edges) / size
    middles = ((edges[1:] + edges[:-1]) / 2).tolist()
    return Chart(
        title,
        Axis(unit),
        Axis("Share", "share"),
        [Series("Observed", middles, fit.observed, "bars"), Series("Fitted", middles, fit.fitted)],
        note=f"{words.plural(fit.count, 'time')}. Fitted: {words.time(fit.time)}.",
        small=True,
    )


def _label(task: TaskFit) -> str:
    return task.task + (f" ({words.joined(task.patients)})" if task.patients else "")


def table(result: Fit) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            _label(task),
            task.done,
            *([fit.mean, fit.sd, fit.time.kind] if (fit := task.fit) else [None, None, "not timed"]),
        ]
        for task in result.tasks
    ]
    columns = [
        Column("Task"),
        Column("Done", "count"),
        Column("Mean", "minutes"),
        Column("Sd", "minutes"),
        Column("Best shape"),
    ]
    note = (
        "Where no shape fits, 'sample' draws from the observed times."
        if any("sample" in row for row in rows)
        else ""
    )
    return [Table("Tasks", columns, rows, note)] if rows else []


def plots(result: Fit) -> list[Block]:
    commonest = sorted(result.tasks, key=lambda task: -task.done)[:_MOST_PLOTS]
    return [fit_chart(_label(task), task.fit) for task in result.tasks if task.fit and task in commonest]


def _chance_and_when(path: KeyPath, steps: Mapping[KeyPath, Step]) -> tuple[float, str]:
    """Of a task, with what the steps that hold it add."""
    step, *_ = outwards = [steps[path[:end]] for end in range(len(path), 0, -1) if path[:end] in steps]
    branches = next((holder.together for holder in outwards if holder.together), ())
    if_any, unless = (
        [task for one in outwards for task in getattr(one, key)] for key in ("if_any", "unless")
    )
    beside = sorted(set().union(*(names for one in branches if step.task not in (names := one.task_names()))))
    again = next((one.again for one in outwards if one.again), None)
    parts = [
        f"beside {words.joined(beside) if len(beside) < 4 else 'the other tasks'}" if beside else "",
        f"only after {words.joined(if_any, 'or')}" if if_any else "",
        f"not after {words.joined(unless, 'or')}" if unless else "",
        f"repeated by {words.share(again.chance)}" if again else "",
    ]
    return math.prod(one.chance for one in outwards), "; ".join(filter(None, parts))


def pathways(result: Fit) -> list[Block]:
    if not result.tasks or not isinstance(result.problem, Department):
        return []
    blocks: list[Block] = []
    loads, steps = task_visits(result.problem), dict(result.problem.steps())
    columns = [
        Column("Task"),
        Column("By"),
        Column("Chance", "share"),
        Column("When"),
        Column("Times a visit", "number"),
    ]
    for name in result.problem.patients:
        rows: list[list[Cell]] = [
            [
                load.step.task,
                words.joined(load.step.by, "or"),
                *_chance_and_when(load.path, steps),
                load.visits,
            ]
            for load in loads
            if load.patients == name
        ]
        suffix = f": {name}" if result.types else ""
        blocks.append(Table(f"Pathway{suffix}", columns, rows))
        if routes := [(" → ".join(one.tasks), one.share) for one in result.routes if one.patients == name]:
            heads = [Column("Route"), Column("Share of visits", "share")]
            blocks.append(Table(f"Commonest routes{suffix}", heads, routes, folded=True))
    return blocks


def data(result: Fit) -> list[dict[str, Any]]:
    return [
        {"task": task.task, "patients": task.patients, "done": task.done}
        | (
            {"mean": fit.mean, "sd": fit.sd, "shape": fit.time.kind, "gap": fit.gap}
            if (fit := task.fit)
            else {}
        )
        for task in result.tasks
    ]
