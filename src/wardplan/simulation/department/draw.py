"""Drawing patients: when they come, which steps they take, and how long each lasts.

Every random number is a hash of where it is used (the hour, the patient within it, the task), not the
next of a sequence. So a patient is the same whatever the rota, the warm-up, the threads or other tasks.
"""

import math
from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel, outlined

SHAPES = ("exponential", "fixed", "lognormal", "gamma", "normal", "triangular", "sample")
_EXPONENTIAL, _FIXED, _LOGNORMAL, _GAMMA, _NORMAL, _TRIANGULAR, _SAMPLE = range(7)

# What a node of a pathway adds to the trace.
WORK, FINISH, PASS, AGAIN, MARK, POINT_BACK, CLOSE_BRANCH, JOIN_BRANCH = range(8)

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
        ("step", "u4"),
        ("time", "u4"),
        ("skip", "u4"),
        ("link", "u4"),
        ("action", "u1"),
        ("optional", "?"),
        ("staffed", "?"),
    ],
    align=True,
)

FULL = -1
"""Returned when the arrays given were too short."""

_LONGEST = float(2**36)  # ticks: two years, so that no sum of times overflows the kernel's clock
_LOGARITHMS = np.array([(1 / x, math.log(x)) for x in 1 + (np.arange(256) + 0.5) / 256])
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@helper
def _branch(key: Any, index: Any) -> Any:
    """The key for the `index`th use of `key`: Steele, Lea and Flood's SplitMix64."""
    z = np.uint64(key) + (np.uint64(index) + np.uint64(1)) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@helper
def _uniform(key: Any) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(key >> np.uint64(12))) + 0.5) * 2.0**-52


@helper
def _exponential(key: Any) -> float:
    """Minus the logarithm of `_uniform(key)`, to 13 places: a table and a series beat the library call."""
    bits = np.float64(_uniform(key)).view(np.int64)
    row = _LOGARITHMS[bits >> 44 & 255]
    rest = np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64) * row[0] - 1
    series = rest - rest * rest * (1 / 2 - rest * (1 / 3 - rest / 4))
    return (1023 - (bits >> 52)) * math.log(2) - row[1] - series


@helper
def _normal(key: Any) -> float:
    return math.sqrt(-2 * math.log(_uniform(key))) * math.cos(2 * math.pi * _uniform(_branch(key, 0)))


@outlined
def _gamma(shape: float, key: Any) -> float:
    """Marsaglia and Tsang's method, with scale 1."""
    boost = _uniform(key) ** (1 / shape) if shape < 1 else 1.0
    d, attempt = shape + (2 / 3 if shape < 1 else -1 / 3), 0
    while True:
        attempt += 2
        x = _normal(_branch(key, attempt))
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(_uniform(_branch(key, attempt + 1))) < x * x / 2 + d - d * v + d * math.log(v):
            return d * v * boost


@outlined
def _shaped(shape: int, a: float, b: float, c: float, key: Any) -> float:
    if shape == _LOGNORMAL:
        return math.exp(a + b * _normal(key))
    if shape == _GAMMA:
        return b * _gamma(a, key)
    if shape == _TRIANGULAR:
        u = _uniform(key)
        if u * (c - a) < b - a:
            return a + math.sqrt(u * (c - a) * (b - a))
        return c - math.sqrt((1 - u) * (c - a) * (c - b))
    value, attempt = a if shape == _FIXED else -1.0, 0
    while value < 0:
        value, attempt = a + b * _normal(_branch(key, attempt)), attempt + 1
    return value


@helper
def _ticks(time: Any, samples: Any, key: Any) -> int:
    if time.shape == _EXPONENTIAL:
        value = time.a * _exponential(key)
    elif time.shape == _SAMPLE:
        value = samples[int(time.a + _uniform(key) * time.b)]
    else:
        value = _shaped(time.shape, time.a, time.b, time.c, key)
    return int(min(value, _LONGEST) + 0.5)


@outlined
def _interrupted(work: int, outage: Any, times: Any, samples: Any, key: Any) -> int:
    """A task's length once the interruptions that fall in it, and perhaps in them, are added."""
    exposed, clock, index = work, 0.0, 0
    while outage.every > 0 and work < _LONGEST:
        clock += outage.every * _exponential(_branch(key, index))
        if clock >= exposed:
            break
        work += _ticks(times[outage.time], samples, _branch(key, index + 1))
        exposed = work if outage.nested else exposed
        index += 2
    return work


@kernel
def draw_arrivals(
    patients: Any,
    rates: Any,
    variation: Any,
    source: Any,
    weights: Any,
    days: Any,
    first_slot: int,
    slot_ticks: int,
) -> int:
    """Fill `patients` with Poisson arrivals, and return how many.

    `rates[slot, type]` is the mean number in each slot of a week, and `days` holds a key for each day.
    Types with one `source` share a daily factor, whose coefficient of variation is `variation[type]`.
    `weights` is scratch space.
    """
    count, kinds, slots_a_day = 0, rates.shape[1], len(rates) // 7
    factors, running = weights[0], weights[1]
    for day in range(len(days)):
        for kind in range(kinds):
            spread = variation[kind] ** 2
            key = _branch(days[day], slots_a_day + source[kind])
            factors[kind] = spread * _gamma(1 / spread, key) if spread > 0 else 1.0
        for part in range(slots_a_day):
            slot, total = first_slot + day * slots_a_day + part, 0.0
            for kind in range(kinds):
                total += rates[slot % len(rates), kind] * factors[kind]
                running[kind] = total
            slot_key, elapsed, index = _branch(days[day], part), 0.0, 0
            while total > 0:
                key = _branch(slot_key, index)
                elapsed += _exponential(key)
                if elapsed >= total:
                    break
                if count == len(patients):
                    return FULL
                patient, pick, chosen = patients[count], _uniform(_branch(key, 0)) * total, 0
                for kind in range(kinds - 1):
                    chosen += pick >= running[kind]
                patient.arrival = slot * slot_ticks + int(elapsed / total * slot_ticks)
                patient.key, patient.kind = key, chosen
                count += 1
                index += 1
    return count


@kernel
def draw_pathways(
    patients: Any, ops: Any, types: Any, nodes: Any, times: Any, samples: Any, marks: Any
) -> int:
    """Fill `ops` with each patient's steps in turn, and return how many. `marks` is scratch space."""
    count = 0
    for index in range(len(patients)):
        patient = patients[index]
        kind, key, had, staffed = types[patient.kind], patient.key, 0, False
        patient.first_op = count
        patient.check = (
            -1 if kind.check_time < 0 else _ticks(times[kind.check_time], samples, _branch(key, 2))
        )
        patient.check_step = kind.check_step
        at = np.uint32(kind.first_node)
        while True:
            node = nodes[at]
            if node.optional:
                allowed = (node.if_any == 0 or node.if_any & had != 0) and node.unless & had == 0
                if not allowed or _uniform(_branch(key, node.salt + np.uint64(1))) >= node.chance:
                    at = node.skip
                    continue
            if node.action == AGAIN and _uniform(_branch(key, node.salt)) < node.repeat:
                at, key = node.link, _branch(key, 3)
                continue
            if node.action != AGAIN and node.action != PASS:
                if count == len(ops):
                    return FULL
                op = ops[count]
                op.step, op.patient, op.work = node.step, index, 0
                count += 1
                if node.action == WORK:
                    op.work = _ticks(times[node.time], samples, _branch(key, node.salt))
                    had, staffed = had | node.bit, staffed | node.staffed
                elif node.action == FINISH:
                    break
                else:
                    _link(ops, count - 1, node, marks)
                    marks[at] = count - 1
            at = np.uint32(at + 1)
        patient.patience = -1
        if kind.patience >= 0 and staffed:  # those who need no staff have nobody to give up on
            patient.patience = _ticks(times[kind.patience], samples, _branch(patient.key, 1))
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
        key = _branch(_branch(patient.key, 4), index - patient.first_op)
        for choice in range(step.first_choice, step.last_choice):
            outage = outages[choices[choice]]
            stretched[index, choice - step.first_choice] = _interrupted(op.work, outage, times, samples, key)
    for patient in patients:
        if patient.check >= 0:
            outage = outages[steps[patient.check_step].group]
            patient.check = _interrupted(patient.check, outage, times, samples, _branch(patient.key, 5))


@kernel
def number_keys(keys: Any, key: Any, first: int) -> None:
    """Fill `keys` with the keys numbered from `first` in a stream."""
    for index in range(len(keys)):
        keys[index] = _branch(key, first + index)
