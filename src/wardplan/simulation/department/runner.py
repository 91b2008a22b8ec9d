"""Running one trace against one schedule after another."""

import numpy as np

from wardplan.errors import InputError
from wardplan.simulation.bundle import Bundle
from wardplan.simulation.department import tally
from wardplan.simulation.department.kernel import calendar, layout
from wardplan.simulation.department.kernel.loop import run_trace
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.resources import Table, table
from wardplan.simulation.department.rush import hurry
from wardplan.simulation.department.schedule import Schedule
from wardplan.simulation.department.trace import Trace
from wardplan.simulation.scratch import Scratch
from wardplan.theory.arrays import Ints

_DAYS_OF_PEOPLE = 4  # for which records are kept at first; more are needed only if tasks last for days


def _copy(rows: Table) -> Table:
    """As bytes, since numpy copies records slowly, a field at a time."""
    return rows.view(np.uint8).copy().view(rows.dtype)


class Runner:
    """Holds what happened in the latest run. Times are the kernel's ticks."""

    schedule: Schedule

    def __init__(self, network: Network, trace: Trace, scratch: Scratch | None = None) -> None:
        self.network, self.trace, self._empty = network, trace, (scratch or Scratch()).empty
        count = len(trace.patients)
        self.left, self.fates = self._empty("left", count, np.int64), np.empty(count, np.uint8)
        self.worked = np.empty((3, 0, 0), np.int64)
        """[busy | overtime | on duty, hour of the cycle, resource]"""
        self.jobs_used = 0
        self._groups, self._people = _copy(network.groups), 0
        self._rules = self._first_rules()
        self._allocate(1 + count * network.checks)

    def _first_rules(self) -> Table:
        net, seats = self.network, self.network.department.waiting_room
        rules = {
            "waiting_room": len(self.left) if seats is None else seats,
            "stretch_width": net.stretch_width,
            "patient_turn": layout.MOST_JOBS * (net.department.queue == "longest stay"),
            "hands_over": net.groups["hand_over"].any(),
            "counts_waits": net.checks or seats is not None,
            "rooms": bool(net.department.rooms),
            "resources": len(net.groups),
            "lines": len(net.lines),
            "ops": len(self.trace.ops),
            "spans": len(self.trace.spans),
        }
        return table(layout.RULES, [rules])

    def _allocate(self, spare: int) -> None:
        net, trace = self.network, self.trace
        size = self._rules["first_anchor"] = min(len(trace.ops) + spare, layout.MOST_JOBS)
        self.jobs = self._empty("jobs", size + len(net.lines), layout.JOB)
        self.states = self._empty("states", size, np.uint8)
        watches = self._empty("watches", len(self.left) * net.watching, layout.WATCH)
        slots = (
            1 << (calendar.FEWEST_SLOTS + size + 2 * len(watches)).bit_length()
        )  # only those in use take up memory
        shared = {
            "steps": net.steps, "patients": trace.patients, "ops": trace.ops, "spans": trace.spans,
            "jobs": self.jobs, "states": self.states, "left": self.left, "fates": self.fates,
            "rules": self._rules,
        }  # fmt: skip
        self.history = Bundle(("rules",), (), **shared, entered=trace.entered)
        """What `tally` reads"""
        self._people = 0
        switches = (("watching", net.watching), ("detailed", net.detailed))
        self._run = Bundle(
            ("rules", "clock", "timetable"), switches, **shared,
            choices=net.choices, helpers=net.helpers, factors=net.factors, lines=_copy(net.lines),
            groups=self._groups, stretched=trace.stretched, watches=watches,
            cases=trace.cases, case_of=trace.case_of, first_cases=trace.first_cases,
            events=self._empty("events", 2 * slots, np.int64),
            free_slots=self._empty("slots", slots, np.int32),
            offers=np.empty(len(net.lines) + 1, np.int64),
            stack=np.empty(len(net.nodes), np.int64), clock=np.zeros(1, layout.CLOCK),
            people=np.empty(0, layout.PERSON), worked=np.empty(0, np.int64),
            entries=np.empty(0, layout.ENTRY), timetable=np.empty(1, layout.TIMETABLE),
        )  # fmt: skip

    def run(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._groups["personal"], self._rules["cycle"] = schedule.personal, schedule.cycle
        people = 1 << int(_DAYS_OF_PEOPLE * schedule.starts_a_day).bit_length()
        while True:
            if people > self._people:
                self._people, self._rules["ring"] = people, people - 1
                self._run.update(people=np.empty(people, layout.PERSON))
            self.states[:], self.fates[:] = layout.UNREACHED, layout.INSIDE
            worked = np.zeros((schedule.cycle, len(self.network.resources), 3), np.int64)
            self._run.update(
                cases=_copy(self.trace.cases),
                worked=worked,
                entries=schedule.entries,
                timetable=schedule.timetable,
            )
            self.jobs_used = run_trace(self._run)
            if self.jobs_used == layout.OUT_OF_PEOPLE:
                people = 4 * self._people
            elif self.jobs_used == layout.OUT_OF_CHECKS:
                self._make_room_for_checks()
            else:
                self.worked = worked.transpose(2, 0, 1)
                if rush := self.network.department.rush:
                    hurry(rush, self.left, self.fates, self.seen(), self.trace.patients)
                return

    def _make_room_for_checks(self) -> None:
        if len(self.states) == layout.MOST_JOBS:
            raise InputError(
                "waiting makes more checks than can be simulated",
                "Make 'every' longer, or add staff so that the queue stops growing.",
                path=("while_waiting",),
            )
        self._allocate(4 * (len(self.states) - len(self.trace.ops)))

    def seen(self) -> Ints:
        """When each patient was seen, or -1 for one who never was."""
        seen = np.empty(len(self.left), np.int64)
        tally.find_seen(self.history, seen)
        return seen

    def done(self) -> Ints:
        """Which jobs are the finished tasks, delays and stays in rooms of the patients who count.

        A join is marked done too, but its job is never written.
        """
        ops, counted = self.trace.ops, self.trace.counted
        done = np.flatnonzero(self.states[: self.jobs_used] == layout.DONE)
        is_job = np.append(ops["kind"] <= layout.DELAY, True)  # or a check
        done = done[is_job[np.minimum(done, len(ops))]]
        patients = self.jobs["patient"][done]
        return done[(patients >= counted.start) & (patients < counted.stop)]

    def done_jobs(self) -> Table:
        return self.jobs[self.done()]
