"""A trace of patients, drawn once and then run against any number of rotas."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clock import DAY, WEEK
from wardplan.simulation.bundle import Bundle
from wardplan.simulation.department import draw, kernel
from wardplan.simulation.department.arrivals import ArrivalStream, Block
from wardplan.simulation.department.chance import FULL, numbered_keys
from wardplan.simulation.department.kernel.layout import NO_TIME
from wardplan.simulation.department.links import Places, form_cases, rooms_entered
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.resources import Table
from wardplan.simulation.scratch import Scratch
from wardplan.theory.arrays import Floats, Ints

_ARRAYS = {
    "patients": (kernel.PATIENT, limits.TASKS_IN_A_BLOCK // 2),
    "ops": (kernel.OP, limits.TASKS_IN_A_BLOCK),
}


@dataclass(frozen=True)
class Trace:
    """Times are the kernel's ticks from a Monday at 00:00. `links` explains the last four fields."""

    patients: Table
    ops: Table
    stretched: Ints
    spans: Table
    entered: Places
    cases: Table
    case_of: Places
    first_cases: Places

    @property
    def counted(self) -> slice:
        return slice(int(self.spans["count_from"][0]), int(self.spans["count_to"][-1]))


def _too_many() -> InputError:
    return InputError(
        "there are too many tasks to simulate in one stretch",
        f"The limit is {limits.TASKS_IN_A_BLOCK:,}. Check the arrivals and any 'again', or log fewer weeks.",
        path=("arrivals",),
    )


def _filled(scratch: Scratch, name: str, size: float, fill: Callable[[Table], int]) -> Table:
    """An array that `fill` fills, tried again at twice the size for as long as it overflows."""
    dtype, most = _ARRAYS[name]
    while True:
        array = scratch.empty(name, min(int(size) + 64, most), dtype)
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
        self._openings = department.openings(WEEK)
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
        return self._ops(patients, 8, Scratch())

    def _ops(self, patients: Table, each: float, scratch: Scratch) -> Table:
        return _filled(
            scratch,
            "ops",
            1.1 * each * len(patients),
            lambda ops: draw.draw_pathways(self._tables(patients, ops), len(patients), len(ops)),
        )

    def _tables(self, patients: Table, ops: Table) -> Bundle:
        net = self._network
        return Bundle(
            (), (("shaped", net.shaped),),
            patients=patients, ops=ops, marks=np.zeros(len(net.nodes), np.int64),
            types=net.types, nodes=net.nodes, times=net.times, samples=net.samples,
            steps=net.steps, choices=net.choices, outages=net.outages,
        )  # fmt: skip

    def _trace(self, patients: Table, spans: Table, scratch: Scratch | None = None) -> Trace:
        net, ops = self._network, self._ops(patients, self.ops_a_patient, scratch or Scratch())
        stretched = np.zeros((len(ops), net.stretch_width), np.int64)
        if net.stretch_width:
            draw.draw_interruptions(self._tables(patients, ops), stretched, len(patients))
        return Trace(
            patients, ops, stretched, spans, rooms_entered(net, ops), *form_cases(net, ops, len(patients))
        )

    def block(self, block: Block, stream: int, scratch: Scratch | None = None) -> Trace:
        """Poisson arrivals for a block. Its first counted day keeps its place in the week."""
        opening = min((period.hours.start % DAY for period in self._openings), default=0)
        counted_day = -(-block.warm_up // 7) * 7 + block.first_day % 7
        first_hour = (counted_day - block.warm_up) * DAY + opening
        # Where days open at different hours, one may still be open when the next day's arrivals begin.
        runs_over = any(
            period.hours.start % DAY + len(period.hours) > opening + DAY for period in self._openings
        )
        days = self.arrivals.days(replace(block, cool_down=max(block.cool_down, int(runs_over))), stream)
        patients = _filled(
            scratch or Scratch(),
            "patients",
            1.1 * self.patients_a_day * len(days),
            lambda patients: self.arrivals.fill(patients, days, first_hour),
        )
        if self._openings:
            spans = self._daily_spans(counted_day + np.arange(block.days))
            opens = spans["first_hour"][spans["hour_to"] > spans["first_hour"]] * kernel.HOUR
            inside = np.searchsorted(patients["arrival"], [*opens[:1], spans["hour_to"].max() * kernel.HOUR])
            patients = patients[inside[0] : inside[-1]]
            return self._trace(patients, _with_patients(spans, patients), scratch)
        start = counted_day * DAY
        return self._trace(patients, _span(patients, first_hour, start, start + block.days * DAY), scratch)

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
        if self._openings and len(minutes):
            # Someone who comes while it is shut waits for the next opening.
            first, last = (patients["arrival"][[0, -1]] // kernel.HOUR).tolist()
            spans = self._daily_spans(np.arange(first // DAY - 1, last // DAY + 8))
            ends = np.where(spans["hour_to"] > spans["first_hour"], spans["hour_to"], -DAY)
            spans = spans[np.argmax(ends > first) : np.argmax(ends > last) + 1]
            return self._trace(patients, _with_patients(spans, patients))
        spans = _span(patients, 0, 0, 0)
        spans["count_to"] = len(patients)
        spans["open_ended"] = True
        return self._trace(patients, spans)

    def _daily_spans(self, days: Ints) -> Table:
        """One for each day, as yet without patients. A shut day's has no length, and comes at its end."""
        week = np.tile([DAY, DAY, 60 * DAY], (7, 1))
        for period in self._openings:
            day, hours = period.start // 1440, period.hours
            week[day] = (
                hours.start - DAY * day,
                hours.stop - DAY * day,
                min(period.end, 60 * hours.stop) - 1440 * day,
            )
        opens, closes, shuts = week[days % 7].T
        spans = np.zeros(len(days), kernel.SPAN)
        spans["first_hour"] = spans["hour_from"] = DAY * days + opens
        spans["hour_to"], spans["shuts"] = DAY * days + closes, (1440 * days + shuts) * kernel.MINUTE
        return spans


def _with_patients(spans: Table, patients: Table) -> Table:
    ends = np.searchsorted(patients["arrival"], spans["hour_to"] * kernel.HOUR)
    ends = np.maximum.accumulate(ends * (spans["hour_to"] > spans["first_hour"]))
    spans["last_patient"] = spans["count_to"] = ends
    spans["first_patient"][1:] = spans["count_from"][1:] = ends[:-1]
    return spans


def _span(patients: Table, first_hour: int, hour_from: int, hour_to: int) -> Table:
    first, last = (bisect_left(patients["arrival"], hour * kernel.HOUR) for hour in (hour_from, hour_to))
    return np.array(
        [(0, len(patients), first, last, first_hour, hour_from, hour_to, NO_TIME, False)], kernel.SPAN
    )
