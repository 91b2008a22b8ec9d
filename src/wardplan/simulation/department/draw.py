"""Drawing what patients need: which steps they take, and how long each lasts."""

import math
from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel, outlined
from wardplan.simulation.department.chance import FULL, branch, exponential, gamma, normal, uniform

SHAPES = ("exponential", "fixed", "lognormal", "gamma", "normal", "triangular", "sample")
_EXPONENTIAL, _FIXED, _LOGNORMAL, _GAMMA, _NORMAL, _TRIANGULAR, _SAMPLE = range(7)

# What a node of a pathway adds to the trace.
WORK, FINISH, PASS, AGAIN, MARK, TURNOVER, POINT_BACK, CLOSE_BRANCH, JOIN_BRANCH = range(9)

TIME = np.dtype([("a", "f8"), ("b", "f8"), ("c", "f8"), ("shape", "u1")], align=True)
OUTAGE = np.dtype([("every", "f8"), ("time", "u4"), ("nested", "?")], align=True)
TYPE = np.dtype([("first_node", "u4"), ("patience", "i4"), ("check_time", "i4"), ("check_step", "u4")])
NODE = np.dtype(
    [
        ("chance", "f8"),
        ("repeat", "f8"),
        ("salt", "u8"),
        ("if_any", "i8"),
        ("unless", "i8"),
        ("bit", "i8"),
        ("step", "i2"),
        ("kind", "i1"),
        ("group", "i1"),
        ("time", "u4"),
        ("skip", "u4"),
        ("link", "u4"),
        ("action", "u1"),
        ("optional", "?"),
        ("sees", "i1"),
    ],
    align=True,
)

_LONGEST = float(2**36)  # ticks: two years, so that no sum of times overflows the kernel's clock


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
def _ticks(time: Any, samples: Any, key: Any) -> int:
    if time.shape == _EXPONENTIAL:
        value = time.a * exponential(key)
    elif time.shape == _SAMPLE:
        value = samples[int(time.a + uniform(key) * time.b)]
    else:
        value = _shaped(time.shape, time.a, time.b, time.c, key)
    return int(min(value, _LONGEST) + 0.5)


@outlined
def _interrupted(work: int, outage: Any, times: Any, samples: Any, key: Any) -> int:
    """A task's length once the interruptions that fall in it, and perhaps in them, are added."""
    exposed, clock, index = work, 0.0, 0
    while outage.every > 0 and work < _LONGEST:
        clock += outage.every * exponential(branch(key, index))
        if clock >= exposed:
            break
        work += _ticks(times[outage.time], samples, branch(key, index + 1))
        exposed = work if outage.nested else exposed
        index += 2
    return work


@kernel
def draw_pathways(
    patients: Any, ops: Any, types: Any, nodes: Any, times: Any, samples: Any, marks: Any
) -> int:
    """Fill `ops` with each patient's steps in turn, and return how many. `marks` is scratch space."""
    count = 0
    for index in range(len(patients)):
        patient = patients[index]
        kind, key, had, sees = types[patient.kind], patient.key, 0, 0
        patient.first_op = count
        patient.check = -1 if kind.check_time < 0 else _ticks(times[kind.check_time], samples, branch(key, 2))
        patient.check_step = kind.check_step
        at = np.uint32(kind.first_node)
        while True:
            node = nodes[at]
            if node.optional:
                allowed = (node.if_any == 0 or node.if_any & had != 0) and node.unless & had == 0
                if not allowed or uniform(branch(key, node.salt + np.uint64(1))) >= node.chance:
                    at = node.skip
                    continue
            if node.action == AGAIN and uniform(branch(key, node.salt)) < node.repeat:
                at, key = node.link, branch(key, 3)
                continue
            if node.action != AGAIN and node.action != PASS:
                if count == len(ops):
                    return FULL
                op = ops[count]
                op.step, op.kind, op.group, op.patient, op.work = node.step, node.kind, node.group, index, 0
                count += 1
                if node.action == WORK:
                    op.work = _ticks(times[node.time], samples, branch(key, node.salt))
                    had, sees = had | node.bit, node.sees if node.sees > sees else sees
                elif node.action == FINISH:
                    break
                else:
                    if node.action == TURNOVER:
                        op.work = _ticks(times[node.time], samples, branch(key, node.salt + np.uint64(2)))
                    _link(ops, count - 1, node, marks)
                    marks[at] = count - 1
            at = np.uint32(at + 1)
        patient.patience, patient.sees = -1, sees or 1
        if kind.patience >= 0 and sees:  # those who need no staff have nobody to give up on
            patient.patience = _ticks(times[kind.patience], samples, branch(patient.key, 1))
    return count


@helper
def _link(ops: Any, latest: int, node: Any, marks: Any) -> None:
    """Ops that only steer hold, in place of work, the op that they lead to."""
    if node.action == POINT_BACK:
        ops[latest].work = marks[node.link]
    elif node.action == CLOSE_BRANCH:
        ops[marks[node.link]].work = latest + 1
    elif node.action == JOIN_BRANCH:
        ops[marks[node.link]].work = latest


@kernel
def draw_interruptions(
    stretched: Any, patients: Any, ops: Any, steps: Any, choices: Any, outages: Any, times: Any, samples: Any
) -> None:
    """Fill `stretched[op, choice]` with each task's length in the hands of each group that could do it."""
    for index in range(len(ops)):
        op = ops[index]
        patient, step = patients[op.patient], steps[op.step]
        key = branch(branch(patient.key, 4), index - patient.first_op)
        for choice in range(step.first_choice, step.last_choice):
            outage = outages[choices[choice]]
            stretched[index, choice - step.first_choice] = _interrupted(op.work, outage, times, samples, key)
    for patient in patients:
        if patient.check >= 0:
            outage = outages[steps[patient.check_step].group]
            patient.check = _interrupted(patient.check, outage, times, samples, branch(patient.key, 5))
