"""Drawing what patients need: which steps they take, and how long each lasts."""

import math
from typing import Any

import numpy as np

from wardplan.simulation.compiled import branchy, helper, kernel, outlined
from wardplan.simulation.department.chance import FULL, branch, exponential, gamma, normal, uniform
from wardplan.simulation.department.kernel.layout import LONGEST
from wardplan.simulation.intrinsics import most

PLAIN_SHAPES = ("exponential", "fixed", "sample")
"""With only these, the switch `shaped` is off, which shortens the compile."""
SHAPES = ("exponential", "fixed", "lognormal", "gamma", "normal", "triangular", "sample")
_EXPONENTIAL, _FIXED, _LOGNORMAL, _GAMMA, _NORMAL, _TRIANGULAR, _SAMPLE = range(7)

# What a node of a pathway adds to the trace.
WORK, FINISH, PASS, AGAIN, MARK, TURNOVER, POINT_BACK, CLOSE_BRANCH, JOIN_BRANCH = range(9)

TIME = np.dtype([("a", "f8"), ("b", "f8"), ("c", "f8"), ("shape", "u1")], align=True)
OUTAGE = np.dtype([("every", "f8"), ("time", "i4"), ("nested", "?")], align=True)
TYPE = np.dtype([("first_node", "i4"), ("patience", "i4"), ("check_time", "i4"), ("check_step", "i4")])
NODE = np.dtype(
    [
        ("chance", "f8"),
        ("repeat", "f8"),
        ("salt", "i8"),
        ("if_any", "i8"),
        ("unless", "i8"),
        ("bit", "i8"),
        ("step", "i2"),
        ("kind", "i1"),
        ("group", "i1"),
        ("time", "i4"),
        ("skip", "i4"),
        ("link", "i4"),
        ("action", "u1"),
        ("optional", "?"),
        ("sees", "i1"),
    ],
    align=True,
)


@outlined
def _shaped(shape: int, a: float, b: float, c: float, key: Any) -> float:
    if shape == _LOGNORMAL:
        return math.exp(a + b * normal(key))
    if shape == _GAMMA:
        return b * gamma(a, key)
    if shape == _TRIANGULAR:
        u = uniform(key)
        if u * (c - a) < b - a:
            return a + math.sqrt(u * (c - a) * (b - a))
        return c - math.sqrt((1 - u) * (c - a) * (c - b))
    value, attempt = a if shape == _FIXED else -1.0, 0
    while value < 0:
        value, attempt = a + b * normal(branch(key, attempt)), attempt + 1
    return value


@helper
def _ticks(tables: Any, row: int, key: Any) -> int:
    time = tables.times[row]
    if time.shape == _EXPONENTIAL:
        value = time.a * exponential(key)
    elif time.shape == _SAMPLE:
        value = tables.samples[int(time.a + uniform(key) * time.b)]
    else:
        value = _shaped(time.shape, time.a, time.b, time.c, key) if tables.shaped else time.a
    return int(value + 0.5) if value < LONGEST else LONGEST


@branchy
def _seldom(tables: Any, row: int, key: Any, use: Any) -> int:
    """As `_ticks`, for the `use`th branch of a key, where speed matters less than a short compile."""
    return _ticks(tables, row, branch(key, use))


@kernel
def draw_pathways(tables: Any, patients: int, room: int) -> int:
    """Fill `tables.ops`, which has `room` for so many, with each patient's steps. Returns how many."""
    count = 0
    for index in range(patients):
        patient = tables.patients[index]
        kind, key, had, sees = tables.types[patient.kind], patient.key, 0, 0
        patient.first_op, patient.check_step = count, kind.check_step
        patient.check = -1 if kind.check_time < 0 else _seldom(tables, kind.check_time, key, 2)
        at = kind.first_node + 0
        while True:
            node = tables.nodes[at]
            if node.optional:
                allowed = ((node.if_any == 0) | (node.if_any & had != 0)) & (node.unless & had == 0)
                if not allowed or (node.chance < 1 and uniform(branch(key, node.salt + 1)) >= node.chance):
                    at = node.skip + 0
                    continue
            if node.action == AGAIN and uniform(branch(key, node.salt)) < node.repeat:
                at, key = node.link + 0, branch(key, 3)
                continue
            if node.action != AGAIN and node.action != PASS:
                if count == room:
                    return FULL
                op = tables.ops[count]
                op.step, op.kind, op.group, op.patient, op.work = node.step, node.kind, node.group, index, 0
                count += 1
                if node.action == WORK:
                    op.work = _ticks(tables, node.time, branch(key, node.salt))
                    had, sees = had | node.bit, most(sees, node.sees)
                elif node.action == FINISH:
                    break
                else:
                    _steer(tables, count - 1, at, key)
            at += 1
        patient.patience, patient.sees = -1, most(sees, 1)
        if kind.patience >= 0 and sees:  # those who need no staff have nobody to give up on
            patient.patience = _seldom(tables, kind.patience, patient.key, 1)
    return count


@helper
def _steer(tables: Any, latest: int, at: int, key: Any) -> None:
    """In place of work, a room holds its turnover, and an op that only steers the op that it leads to."""
    ops, node = tables.ops, tables.nodes[at]
    if node.action == TURNOVER:
        ops[latest].work = _seldom(tables, node.time, key, node.salt + 2)
    elif node.action == POINT_BACK:
        ops[latest].work = tables.marks[node.link]
    elif node.action != MARK:
        ops[tables.marks[node.link]].work = latest + (node.action == CLOSE_BRANCH)
    tables.marks[at] = latest


@outlined
def _interrupted(tables: Any, work: int, outage: Any, key: Any) -> int:
    """A task's length once the interruptions that fall in it, and perhaps in them, are added."""
    exposed, clock, index = work, 0.0, 0
    while outage.every > 0 and work < LONGEST:
        clock += outage.every * exponential(branch(key, index))
        if clock >= exposed:
            break
        work += _seldom(tables, outage.time, key, index + 1)
        exposed = work if outage.nested else exposed
        index += 2
    return work


@kernel
def draw_interruptions(tables: Any, stretched: Any, patients: int) -> None:
    """Fill `stretched[op, choice]` with each task's length in the hands of each group that could do it."""
    for index in range(len(stretched)):
        op = tables.ops[index]
        patient, step = tables.patients[op.patient], tables.steps[op.step]
        key = branch(branch(patient.key, 4), index - patient.first_op)
        for choice in range(step.first_choice, step.last_choice):
            outage = tables.outages[tables.choices[choice]]
            stretched[index, choice - step.first_choice] = _interrupted(tables, op.work, outage, key)
    for index in range(patients):
        patient = tables.patients[index]
        if patient.check >= 0:
            outage = tables.outages[tables.steps[patient.check_step].group]
            patient.check = _interrupted(tables, patient.check, outage, branch(patient.key, 5))
