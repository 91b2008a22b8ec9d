"""A trace of patients, drawn once and then run against any number of rotas."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clock import DAY
from wardplan.simulation.department import draw, kernel
from wardplan.simulation.department.arrivals import ArrivalStream, Block
from wardplan.simulation.department.chance import FULL, numbered_keys
from wardplan.simulation.department.network import Network, Table
from wardplan.theory.arrays import Floats, Ints

_NO_CLOSING = 2**40


@dataclass(frozen=True)
class Trace:
    """Times are the kernel's ticks from a Monday at 00:00."""

    patients: Table
    ops: Table
    stretched: Ints
    spans: Table

    @property
    def counted(self) -> slice:
        return slice(int(self.spans["count_from"][0]), int(self.spans["count_to"][-1]))


def _too_many() -> InputError:
    return InputError(
        "there are too many tasks to simulate in one stretch",
        f"The limit is {limits.TASKS_IN_A_BLOCK:,}. Check the arrivals and any 'again', or log fewer weeks.",
        path=("arrivals",),
    )


def _filled(dtype: np.dtype[np.void], size: float, most: int, fill: Callable[[Table], int]) -> Table:
    """An array that `fill` fills, tried again at twice the size for as long as it overflows."""
    while True:
        array = np.empty(min(int(size) + 64, most), dtype)
        if (count := fill(array)) != FULL:
            return array[:count]
        if len(array) == most:
            raise _too_many()
        size = 2 * len(array)


class Drawer:
    """Draws traces for one department."""

    def __init__(self, network: Network) -> None:
        self._network = network
        department = network.department
        self._open = department.open
        self.arrivals = ArrivalStream(department)
        self.arrivals_a_day = self.arrivals.rates.sum(axis=0) / 7
        """Of each type"""
        self.patients_a_day = float(self.arrivals.rates.sum()) / 7
        self.ops_a_patient = self._sample_ops()

    def _sample_ops(self) -> float:
        """The mean length of a patient's trace, near enough to size arrays and blocks."""
        mix = self.arrivals_a_day + 1e-300
        kinds = np.searchsorted(np.cumsum(mix / mix.sum())[:-1], (np.arange(500) + 0.5) / 500)
        return len(self.pathways(kinds)) / len(kinds)

    def pathways(self, kinds: Ints) -> Table:
        """The ops of patients of these types. They are the same for every seed."""
        patients = np.zeros(len(kinds), kernel.PATIENT)
        patients["key"], patients["kind"] = numbered_keys(0, 0, len(kinds)), kinds
        return self._ops(patients, 8)

    def _ops(self, patients: Table, each: float) -> Table:
        net = self._network
        marks = np.zeros(len(net.nodes), np.int64)
        return _filled(
            kernel.OP,
            1.1 * each * len(patients),
            limits.TASKS_IN_A_BLOCK,
            lambda ops: draw.draw_pathways(
                patients, ops, net.types, net.nodes, net.times, net.samples, marks
            ),
        )

    def _trace(self, patients: Table, spans: Table) -> Trace:
        net, ops = self._network, self._ops(patients, self.ops_a_patient)
        stretched = np.zeros((len(ops), net.stretch_width), np.int64)
        if net.stretch_width:
            draw.draw_interruptions(
                stretched, patients, ops, net.steps, net.choices, net.outages, net.times, net.samples
            )
        return Trace(patients, ops, stretched, spans)

    def block(self, block: Block, stream: int) -> Trace:
        """Poisson arrivals for a block. Its first counted day keeps its place in the week."""
        opening = self._open.hours.start if self._open else 0
        counted_day = -(-block.warm_up // 7) * 7 + block.first_day % 7
        first_hour = (counted_day - block.warm_up) * DAY + opening
        days = self.arrivals.days(block, stream)
        patients = _filled(
            kernel.PATIENT,
            1.1 * self.patients_a_day * len(days),
            limits.TASKS_IN_A_BLOCK // 2,
            lambda patients: self.arrivals.fill(patients, days, first_hour),
        )
        start = counted_day * DAY + opening
        if self._open:
            return self._trace(patients, self._daily_spans(patients, start + DAY * np.arange(block.days)))
        return self._trace(patients, _span(patients, first_hour, start, start + block.days * DAY))

    def replay(self, minutes: Floats, kinds: Ints, stream: int) -> Trace:
        """Given arrival times, in order, from a Monday at 00:00. A kind of -1 is drawn by the shares."""
        if len(minutes) > limits.TASKS_IN_A_BLOCK // 2:
            raise _too_many()
        if len(minutes) and minutes[-1] * kernel.MINUTE > 0.8 * kernel.HORIZON:
            raise InputError("these arrivals span more than ten years", "Choose a shorter period.")
        department = self._network.department
        shares = department.shares()
        mix = (
            np.array([shares.get(name, 0.0) for name in department.patients])
            if shares
            else self.arrivals_a_day + 1e-300
        )
        patients = np.zeros(len(minutes), kernel.PATIENT)
        patients["arrival"] = np.rint(minutes * kernel.MINUTE)
        patients["key"] = numbered_keys(stream, 0, len(minutes))
        drawn = np.random.default_rng(stream).choice(len(mix), len(minutes), p=mix / mix.sum())
        patients["kind"] = np.where(kinds < 0, drawn, kinds)
        if self._open and len(minutes):
            # Someone who comes while it is shut waits for the next opening.
            hours = self._open.hours
            first, last = ((patients["arrival"][[0, -1]] // kernel.HOUR - hours.stop) // DAY + 1).tolist()
            return self._trace(
                patients, self._daily_spans(patients, hours.start + DAY * np.arange(first, last + 1))
            )
        spans = _span(patients, 0, 0, 0)
        spans["count_to"] = len(patients)
        spans["open_ended"] = True
        return self._trace(patients, spans)

    def _daily_spans(self, patients: Table, openings: Ints) -> Table:
        assert self._open is not None
        spans = np.zeros(len(openings), kernel.SPAN)
        spans["first_hour"] = spans["hour_from"] = openings
        spans["hour_to"] = spans["closing"] = openings + len(self._open.hours)
        ends = np.searchsorted(patients["arrival"], spans["closing"] * kernel.HOUR)
        spans["last_patient"] = spans["count_to"] = ends
        spans["first_patient"][1:] = spans["count_from"][1:] = ends[:-1]
        return spans


def _span(patients: Table, first_hour: int, hour_from: int, hour_to: int) -> Table:
    first, last = np.searchsorted(patients["arrival"], [hour_from * kernel.HOUR, hour_to * kernel.HOUR])
    return np.array(
        [(0, len(patients), first, last, first_hour, hour_from, hour_to, _NO_CLOSING, False)], kernel.SPAN
    )


class Runner:
    """Runs one trace against one rota after another, and holds what happened in the latest run."""

    def __init__(self, network: Network, trace: Trace) -> None:
        self.network, self.trace = network, trace
        department, count = network.department, len(trace.patients)
        checks = bool((network.types["check_time"] >= 0).any())
        limited = department.waiting_room is not None
        watching = checks or limited or bool((network.types["patience"] >= 0).any())
        seats = department.waiting_room if limited else count
        rules = (seats, network.stretch_width, department.queue == "longest stay", watching)
        self._rules = np.array([rules], kernel.RULES)
        self._lines, self._groups = network.lines.copy(), network.groups.copy()
        self._watches = np.empty(count if watching else 0, kernel.WATCH)
        self._stack, self._clock = np.empty(len(network.nodes), np.uint32), kernel.new_clock()
        self.left, self.fates = np.empty(count, np.int64), np.empty(count, np.uint8)
        self.worked = np.empty((3, 0, 0), np.int64)
        self.jobs_used = 0
        self._allocate(1 + count * checks)

    def _allocate(self, spare: int) -> None:
        size = min(len(self.trace.ops) + spare, kernel.MOST_JOBS)
        self.jobs, self.states = np.empty(size + len(self._lines), kernel.JOB), np.empty(size, np.uint8)
        slots = 1 << (size + 2 * len(self._watches)).bit_length()  # only those in use take up memory
        self._events, self._free_slots = np.empty(2 * slots, np.int64), np.empty(slots, np.uint32)

    def done_jobs(self) -> Table:
        """The finished tasks, delays and stays in rooms of the patients who count.

        A join is marked done too, but its job is never written.
        """
        ops, counted = self.trace.ops, self.trace.counted
        done = np.flatnonzero(self.states[: self.jobs_used] == kernel.DONE)
        is_job = np.append(self.network.steps["kind"][ops["step"]] <= kernel.DELAY, True)  # or a check
        jobs = self.jobs[done[is_job[np.minimum(done, len(ops))]]]
        return jobs[(jobs["patient"] >= counted.start) & (jobs["patient"] < counted.stop)]

    def run(self, levels: Ints) -> None:
        """`levels[hour of the cycle, resource]`, rooms included."""
        net, trace = self.network, self.trace
        while True:
            self.states[:], self.fates[:] = kernel.UNREACHED, kernel.INSIDE
            self.worked = np.zeros((3, *levels.shape), np.int64)
            self.jobs_used = kernel.run_trace(
                net.steps, net.choices, self._lines, self._groups, self._rules,
                trace.patients, trace.ops, trace.stretched.ravel(), trace.spans, levels,
                self.jobs, self.states, self._watches, self.left, self.fates, self.worked,
                self._events, self._free_slots, self._stack, self._clock,
            )  # fmt: skip
            if self.jobs_used != kernel.OUT_OF_CHECKS:
                return
            if len(self.states) == kernel.MOST_JOBS:
                raise InputError(
                    "waiting makes more checks than can be simulated",
                    "Make 'every' longer, or add staff so that the queue stops growing.",
                    path=("while_waiting",),
                )
            self._allocate(4 * (len(self.states) - len(trace.ops)))
