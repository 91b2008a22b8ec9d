"""Judging a target on the patients present for each person on duty."""

import numpy as np
from numpy.typing import NDArray

from wardplan.model.targets import Target
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.runner import Runner
from wardplan.theory.arrays import Floats, Ints


def judge_crowding(run: Runner, target: Target, kinds: NDArray[np.bool_], first: int, last: int) -> Floats:
    """`[hour of the cycle, tally.JUDGED | MISSED | NEARLY_MISSED]`, in hours, between two ticks.

    Only the time for which the department is open counts.
    """
    assert target.staff is not None and target.patients_each is not None
    spans, cycle, step = run.trace.spans, run.schedule.cycle, run.schedule.grain * kernel.MINUTE
    opens, shuts = spans["first_hour"] * kernel.HOUR, spans["shuts"]
    edges = np.concatenate([np.arange(first // step * step, last, step), shuts, [last]])
    edges = np.unique(np.clip(edges, first, last))
    is_open = (edges < shuts[np.searchsorted(opens, edges, "right") - 1]) & (edges < last)
    on_duty = run.schedule.on_duty(run.network.resources.index(target.staff), edges)

    # One sort puts departures, edges and arrivals in order. The low bits say which each is.
    came, went = _spells(run, target, kinds)
    events = np.sort(
        np.concatenate([np.clip(went, first, last) * 4, edges * 4 + 1, np.clip(came, first, last) * 4 + 2])
    )
    present, edge = np.cumsum((events & 3) - 1)[:-1], np.cumsum(events & 3 == 1)[:-1] - 1
    hours = np.diff(events >> 2) * is_open[edge] / kernel.HOUR
    allowed = np.floor(target.patients_each * on_duty + 1e-9)[edge]
    nearly = np.clip(0.5 + (present - allowed - 0.5) / (2 * tally.BLUR * allowed + 1), 0, 1)
    hour = (edges // kernel.HOUR % cycle)[edge]
    return np.column_stack(
        [np.bincount(hour, hours * part, cycle) for part in (1, present > allowed, nearly)]
    )


def _spells(run: Runner, target: Target, kinds: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    """When the target's patients came and went: to the department, or to its kind of room."""
    patients, ops, net = run.trace.patients, run.trace.ops, run.network
    if target.room is None:
        chosen = kinds[patients["kind"]]
        return patients["arrival"][chosen], np.maximum(run.left, patients["arrival"])[chosen]
    rooms = (net.steps["kind"] == kernel.ROOM) & (np.array(net.step_names, object) == target.room)
    states = run.states[: len(ops)]
    held = np.flatnonzero(rooms[ops["step"]] & ((states == kernel.DONE) | (states == kernel.HOLDING)))
    held = held[kinds[patients["kind"][ops["patient"][held]]]]
    ended = np.where(states[held] == kernel.DONE, run.jobs["ended"][held], run.left[ops["patient"][held]])
    return run.jobs["started"][held], ended
