"""A department as a fluid network. Rooms, priorities and checks while waiting are left to the simulator."""

import math
from collections.abc import Sequence

import numpy as np

from wardplan.errors import KeyPath
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.pathway import Step, return_point
from wardplan.planners.moments import task_moments
from wardplan.planners.workload import Workload, step_visits, task_time
from wardplan.simulation import fluid
from wardplan.simulation.fluid import SLOT
from wardplan.theory.arrays import Floats, Ints
from wardplan.theory.fluid import busy_curve
from wardplan.theory.grid import Grid

Flow = list[tuple[int, float]]
"""Shares of what leaves some nodes."""

_AN_HOUR = 60 // SLOT
_MOST_STEPS = 150
_MOST_PHASES = 6
_LONGEST_DRAIN = 48 * _AN_HOUR
_LEFT_BEHIND = 30 * 1440  # the minutes charged for a patient whom a rota never catches up with


class Fluid:
    """One department's fluid model, for rotas `levels[group, period]`. Staff beyond `most` add nothing."""

    def __init__(
        self, department: Department, load: Workload, grid: Grid, most: Sequence[int], *, one_server: bool
    ) -> None:
        self._size, wiring = department.cycle // DAY * len(grid), _Wiring(department)
        desks, sizes = np.zeros(len(most), fluid.DESK), np.array(most) + 1
        desks["most"], desks["first_curve"] = most, sizes.cumsum() - sizes
        curves = [
            busy_curve(servers, scv, one_server=one_server)
            for scv, size in zip(_variability(department, load), sizes.tolist(), strict=True)
            for servers in range(size)
        ]
        nodes, edges = wiring.tables()
        is_task = nodes["kind"] == fluid.TASK
        quickest = nodes["rate"] * (np.where(is_task, sizes[nodes["link"] * is_task], 1) if one_server else 1)
        rates = np.array(list(department.arrival_rates().values())) / 60
        self._network = fluid.Network(
            nodes,
            edges,
            np.array(wiring.helpers, np.int64),
            desks,
            np.array(curves),
            one_server,
            np.repeat(rates, department.interval // SLOT, axis=1).T.copy(),
            _periods(department, load, grid),
            min(max(math.ceil(2 * SLOT * quickest.max()), 2 * SLOT), _MOST_STEPS),
        )
        self._history = fluid.new_history(self._network, self._size)
        self._no_record = np.zeros((0, 0))

    @property
    def work(self) -> int:
        """The steps of single nodes taken so far. Searches are bounded by this, not by the clock."""
        return int(self._history.work[0])

    def burden(self, levels: Ints, *, keep: bool = False) -> float:
        """Patient minutes in a cycle, with a charge for any left behind. Quick near the rota last kept."""
        minutes, left = fluid.run(self._network, self._history, levels, keep, self._no_record)
        return minutes + _LEFT_BEHIND * max(left - 0.01, 0.0)

    def follow(self, levels: Ints) -> tuple[float, Floats]:
        """Patient minutes in a cycle, and for each slot the number waiting at each desk and then inside."""
        network = self._network._replace(steps=4 * self._network.steps)
        record = np.zeros((len(network.rates), len(levels) + 1))
        return fluid.run(network, fluid.new_history(network, self._size), levels, True, record)[0], record


def _variability(department: Department, load: Workload) -> list[float]:
    """The squared coefficient of variation of each desk's mixture of tasks."""
    volume = {name: sum(rates) for name, rates in department.arrival_rates().items()}
    sums = {group: np.zeros(3) for group in department.staff}
    for task in load.tasks:
        if task.step.by:
            mean, variance = task_moments(department, task.step)
            sums[task.step.by[0]] += (
                volume[task.patients] * task.visits * np.array([1, mean, mean**2 + variance])
            )
    return [
        max(count * second / first**2 - 1, 0.0) if first else 1.0 for count, first, second in sums.values()
    ]


def _periods(department: Department, load: Workload, grid: Grid) -> np.ndarray:
    """The stretches of level staff in order, each with its place among a rota's levels."""
    days = department.cycle // DAY
    starts, size = grid.starts(days) // SLOT, days * len(grid)
    if not department.open:
        reach = max(task.lag + task.step.time.average for task in load.tasks if task.step.time)
        slots = np.diff(starts, append=department.cycle * _AN_HOUR)
        order = range(-len(grid) * min(1 + int(10 * reach / 1440), 7), size)
        rows = [(at % size, starts[at % size], slots[at % size], at >= 0, 0) for at in order]
        return np.array(rows, fluid.PERIOD)
    periods, edges = [], grid.starts(days + 2) // SLOT
    for opening in department.openings():
        start, end = opening.start // SLOT, opening.end // SLOT
        while start < end:
            following = int(np.searchsorted(edges, start, "right"))
            until = min(edges[following], end)
            periods.append(((following - 1) % size, start, until - start, 1, 0))
            start = until
        periods.append((periods[-1][0], end, _LONGEST_DRAIN, 1, 1))
    return np.array(periods, fluid.PERIOD)


def _part(flow: Flow, share: float) -> Flow:
    return [(node, part * share) for node, part in flow if share]


class _Wiring:
    """Nodes and edges for every pathway. A conditional step takes its mean share of those who reach it."""

    def __init__(self, department: Department) -> None:
        self._department, self._desks = department, list(department.staff)
        self._nodes: list[dict[str, float]] = []
        self._edges: list[Flow] = []
        self.helpers: list[int] = []
        everyone: Flow = []
        for index, (name, kind) in enumerate(department.patients.items()):
            self._visits = step_visits(department, name)
            source = self._node(fluid.SOURCE, [], link=index)
            everyone += source + _part(
                self._row(kind.pathway, ("patients", name, "pathway"), source, 1.0), -1
            )
        self._node(fluid.METER, everyone)

    def _node(self, kind: int, coming: Flow, **fields: float) -> Flow:
        self._nodes.append({"kind": kind, **fields})
        self._edges.append([])
        self._connect(coming, len(self._nodes) - 1)
        return [(len(self._nodes) - 1, 1.0)]

    def _connect(self, flow: Flow, target: int) -> None:
        for node, share in flow:
            self._edges[node].append((target, share))

    def _row(self, steps: Sequence[Step], path: KeyPath, flow: Flow, reached: float, first: int = 0) -> Flow:
        """The flow out of some steps in a row, which a patient enters `reached` times."""
        visits = [self._visits[*path, first + index] for index in range(len(steps))]
        returns = [(step.again.chance if step.again else 0.0) for step in steps]
        targets = [return_point(steps, index) if chance else None for index, chance in enumerate(returns)]
        heads = {}
        for index, step in enumerate(steps):
            if index in targets or len(flow) > 2:
                flow = self._node(fluid.PASS, flow)
                heads[index] = flow[0][0]
                reached += sum(visits[at] * returns[at] for at in range(len(steps)) if targets[at] == index)
            share = min(visits[index] / reached, 1.0) if visits[index] > 0 and reached > 0 else 0.0
            share = round(share, 12)
            done = (
                self._step(step, (*path, first + index), _part(flow, share), visits[index]) if share else []
            )
            if (target := targets[index]) is not None:
                self._connect(_part(done, returns[index]), heads[target])
            flow = _part(flow, 1 - share) + _part(done, 1 - returns[index])
            reached -= visits[index] * returns[index]
        return flow

    def _step(self, step: Step, path: KeyPath, flow: Flow, visits: float) -> Flow:
        if step.steps:
            return self._row(step.steps, (*path, "steps"), flow, visits)
        if step.together:
            branches = enumerate(step.together)
            for done in [self._row([one], (*path, "together"), flow, visits, at) for at, one in branches]:
                self._node(fluid.METER, flow + _part(done, -1))
            return self._node(fluid.JOIN, flow, link=len(step.together))
        mean = task_time(self._department, step).mean
        if not step.by:
            # A steady delay is a few short ones in a row.
            phases = max(
                int(
                    min(mean**2 / (task_moments(self._department, step).variance or 1e-9), mean, _MOST_PHASES)
                ),
                1,
            )
            for _ in range(phases if mean else 0):
                flow = self._node(fluid.DELAY, flow, rate=phases / mean)
            return flow
        desk, *others = map(self._desks.index, step.by)
        self.helpers += others
        helpers = {"first_helper": len(self.helpers) - len(others), "last_helper": len(self.helpers)}
        return self._node(fluid.TASK, flow, link=desk, team=step.team, rate=1 / (mean or 1e-9), **helpers)

    def tables(self) -> tuple[np.ndarray, np.ndarray]:
        nodes = np.zeros(len(self._nodes), fluid.NODE)
        for field in ("kind", "link", "first_helper", "last_helper", "team", "rate"):
            nodes[field] = [node.get(field, 0) for node in self._nodes]
        counts = np.array([len(edges) for edges in self._edges])
        nodes["first_edge"], nodes["last_edge"] = counts.cumsum() - counts, counts.cumsum()
        return nodes, np.array([edge for edges in self._edges for edge in edges], fluid.EDGE)
