"""The pointwise fluid model of a network of desks, stepped through time.

Each step, every node passes what leaves it along its edges, and no node gives more than it holds, so nothing
is lost and nothing goes negative. Time is cut into periods of level staff, and the state is kept at the start
of each, so that trying another rota costs only the periods that differ.
"""

from typing import Any, NamedTuple

import numpy as np

from wardplan.simulation.compiled import helper, kernel
from wardplan.theory.arrays import Floats, Ints

SLOT = 5
"""The minutes for which an arrival rate holds, and over which queues are recorded."""

SOURCE, PASS, TASK, DELAY, METER, JOIN = range(6)
"""A meter holds what came in less what went out. A join follows a meter for each of its branches."""

NODE = np.dtype(
    [(name, np.uint32) for name in ("kind", "link", "first_edge", "last_edge", "first_helper", "last_helper")]
    + [("team", float), ("rate", float)]
)
"""`link` is a source's patient type, a task's desk, or a join's number of branches."""
EDGE = np.dtype([("target", np.uint32), ("share", float)], align=True)
DESK = np.dtype(
    [("first_curve", np.int64), ("most", np.int64)]
    + [(name, float) for name in ("staff", "present", "busy", "served", "waiting")]
)
PERIOD = np.dtype([(name, np.int64) for name in ("column", "first_slot", "slots", "counted", "draining")])
"""`column` is the one of a rota's levels that holds."""

_SAME = 1e-3
_EMPTY = 1e-4


class Network(NamedTuple):
    """The last node is the meter of everyone inside. `rates[slot, type]` are arrivals a minute."""

    nodes: Any
    edges: Any
    helpers: Ints
    desks: Any
    curves: Floats
    one_server: bool
    rates: Floats
    periods: Any
    steps: int
    """In each slot."""


class History(NamedTuple):
    """A rota, the state as each period starts, and the patient minutes in each period."""

    levels: Ints
    states: Floats
    minutes: Floats
    state: Floats
    """Scratch: what each node holds, and what is on its way to it."""
    work: Ints


def new_history(network: Network, columns: int) -> History:
    periods, state = len(network.periods), (2, len(network.nodes))
    levels = np.full((len(network.desks), columns), -1)
    return History(
        levels, np.zeros((periods + 1, *state)), np.zeros(periods), np.zeros(state), np.zeros(1, int)
    )


@helper
def _busy(net: Any, desk: Any) -> float:
    row = np.uint32(desk.first_curve + min(np.int64(desk.staff), desk.most))
    beyond = desk.present - net.curves[row, 0]
    if beyond <= 0:
        return desk.present
    points = net.curves.shape[1] - 3
    place = points * beyond / (beyond + net.curves[row, 1])
    at = min(int(place), points - 1)
    low, high = net.curves[row, np.uint32(at + 2)], net.curves[row, np.uint32(at + 3)]
    busy = low + (place - at) * (high - low)
    return busy if net.one_server else min(busy, desk.present)


@helper
def _share_out(net: Any, state: Any) -> None:
    """Work out the share of those at each desk who are being served."""
    for desk in net.desks:
        desk.present = desk.waiting = 0.0
    for index in range(len(net.nodes)):
        node = net.nodes[index]
        if node.kind == TASK:
            net.desks[node.link].present += node.team * state[0, index]
    for desk in net.desks:
        desk.busy = _busy(net, desk)
        desk.served = desk.busy / (desk.present + 1e-300)


@helper
def _served(net: Any, node: Any, held: float) -> float:
    """How many are being served for one task. Those who wait at its own desk queue at each stand-in too."""
    desk = net.desks[node.link]
    served = held * desk.served if desk.staff >= node.team else 0.0
    waiting = held - (served / max(desk.staff, 1.0) if net.one_server else served)
    for at in range(node.first_helper, node.last_helper):
        other = net.desks[net.helpers[at]]
        if other.staff >= node.team and waiting > 0:
            other.present += waiting * node.team
            busy = _busy(net, other)
            taken, other.busy = max(busy - other.busy, 0.0) / node.team, busy
            served, waiting = served + taken, waiting - (taken / other.staff if net.one_server else taken)
    desk.waiting += waiting
    return served


@helper
def _unfinished(state: Any, index: int, branches: int) -> float:
    """Those with some branch still to finish: never fewer than in any one branch.

    Branches are paired as if their times were independent and exponential.
    """
    most = 0.0
    for meter in range(index - branches, index):
        held = state[0, meter]
        most = most + held * held / (most + held + 1e-300)
    return most


@helper
def _step(net: Any, state: Any, slot: int, open_for_arrivals: bool) -> None:
    _share_out(net, state)
    span = SLOT / net.steps
    for index in range(len(net.nodes)):
        node, held, coming = net.nodes[index], state[0, index], state[1, index]
        leaving = 0.0
        if node.kind == SOURCE:
            coming = leaving = net.rates[slot, node.link] * span if open_for_arrivals else 0.0
        elif node.kind == PASS:
            leaving = coming
        elif node.kind == JOIN:
            leaving = max(held + coming - _unfinished(state, index, node.link), 0.0)
        elif node.kind != METER:
            served = _served(net, node, held) if node.kind == TASK else held
            leaving = min(served * node.rate * span, held)
        held += coming - leaving
        state[0, index], state[1, index] = held if held > 1e-30 else 0.0, 0.0  # tiny floats are slow
        for at in range(node.first_edge, node.last_edge):
            state[1, net.edges[at].target] += leaving * net.edges[at].share


@kernel
def _through(net: Any, history: Any, period: Any, levels: Any, record: Any) -> float:
    """Move the state through one period, and give the patient minutes."""
    state, minutes, span = history.state, 0.0, SLOT / net.steps
    for index in range(len(net.desks)):
        net.desks[index].staff = levels[index, period.column]
    for later in range(period.first_slot, period.first_slot + period.slots):
        slot = later % len(net.rates)
        history.work[0] += net.steps * len(net.nodes)
        for _ in range(net.steps):
            _step(net, state, slot, period.draining == 0)
            minutes += state[0, -1] * span
            if len(record) and period.counted:
                record[slot, -1] += state[0, -1] / net.steps
                for index in range(len(net.desks)):
                    record[slot, index] += net.desks[index].waiting / net.steps
        if period.draining and state[0, -1] < _EMPTY:
            break
    return minutes


@kernel
def run(net: Any, history: Any, levels: Any, keep: bool, record: Any) -> tuple[float, float]:
    """The patient minutes of a cycle under `levels[desk, column]`, and how many patients it leaves behind.

    `keep` makes this the rota that later ones are compared with. A `record` with rows gets the mean number
    waiting at each desk, and inside, for each slot.
    """
    state, nodes = history.state, len(net.nodes)
    minutes, left, differs, counting = 0.0, 0.0, False, False
    for index in range(len(net.periods)):
        period, changed = net.periods[index], differs
        for desk in range(len(levels)):
            changed |= levels[desk, period.column] != history.levels[desk, period.column]
        if period.counted and not counting:
            counting, left = True, -(state[0, -1] if differs else history.states[index, 0, -1])
        spent, inside = history.minutes[index], history.states[index + 1, 0, -1]
        if changed:
            if not differs:
                fresh = index > 0 and net.periods[index - 1].draining
                for node in range(nodes):
                    for part in range(2):
                        state[part, node] = 0.0 if fresh else history.states[index, part, node]
            spent = _through(net, history, period, levels, record)
            inside, differs = state[0, -1], False
            for node in range(nodes):
                for part in range(2):
                    gap = abs(state[part, node] - history.states[index + 1, part, node])
                    differs |= gap > _SAME and not period.draining
                    if keep:
                        history.states[index + 1, part, node] = state[part, node]
            if keep:
                history.minutes[index] = spent
        minutes += spent * period.counted
        if period.draining or index == len(net.periods) - 1:
            left += inside
    if keep:
        for desk in range(len(levels)):
            for column in range(levels.shape[1]):
                history.levels[desk, column] = levels[desk, column]
    return minutes, max(left, 0.0)
