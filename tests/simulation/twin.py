"""The rules of the simulation, stated slowly and plainly, to check the compiled kernel against.

It shares only the drawn trace with the kernel: who came when, which tasks they need and how long those take.
Everything else is read from the department. There is one list of who waits and one of who is being served,
and both are searched afresh at every event. Task names must be unique. Times are the kernel's ticks.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from wardplan.simulation.department import kernel
from wardplan.simulation.department.kernel import HOUR, MINUTE

LEVEL_CHANGE, COMPLETION, TIMER, ARRIVAL = range(4)  # the order at one instant


@dataclass(eq=False)
class Patient:
    number: int
    arrival: int
    priority: float
    plan: list
    gives_up_after: int | None
    check: object
    check_time: int
    entered: int | None = None
    left: int | None = None
    fate: str = "inside"
    seen: bool = False
    placed: bool = False
    waited: int = 0
    check_due: int = 0
    open_check: "Job | None" = None


@dataclass(eq=False)
class Job:
    patient: Patient
    kind: str
    name: str
    by: tuple
    times: dict
    """How long it takes each group, or `None` for nobody, as their interruptions differ."""
    place: tuple
    """Settles ties between completions: earlier patients, steps in the order written, and checks last."""
    then: Callable = lambda: None
    team: int = 1
    interrupts: bool = False
    ticket: int = 0
    queued: int = 0
    started: int | None = None
    ends: int = 0
    to_do: int | None = None
    group: str | None = None


@dataclass
class History:
    patients: list
    done: list = field(default_factory=list)
    busy: Counter = field(default_factory=Counter)
    beyond_level: Counter = field(default_factory=Counter)
    happened: Counter = field(default_factory=Counter)
    """How often each of the rarer rules applied."""


class Day:
    """One stretch from empty: a day of a department that shuts, or the whole run of one that does not."""

    def __init__(self, department, levels, patients, history, opening, closing):
        self.department, self.levels, self.history, self.closing = department, levels, history, closing
        self.patients, self.now, self.hour = patients, opening * HOUR, opening
        self.waiting, self.working, self.in_rooms, self.tickets = [], [], [], count()

    def on_duty(self, group):
        if group in self.department.rooms:
            return self.department.rooms[group]
        return self.levels[group][min(self.hour, self.closing - 1) % len(self.levels[group])]

    def busy(self, group):
        return sum(job.team for job in self.working + self.in_rooms if job.group == group)

    def free(self, group):
        return self.on_duty(group) - self.busy(group)

    def waiters(self):
        return {job.patient for job in self.waiting if job.kind != "check"}

    def run(self, until):
        while any(patient.left is None for patient in self.patients):
            when, _, _, action, subject = min(self.events(), key=lambda event: event[:3])
            if when > until:
                return
            self.pass_time(when)
            moved = action(subject)
            self.serve()
            if moved and self.has_no_seat(moved):
                self.depart(moved, "turned away")
                self.serve()

    def events(self):
        yield (self.hour + 1) * HOUR, LEVEL_CHANGE, 0, self.change_levels, None
        for job in self.working:
            yield job.ends, COMPLETION, job.place, self.complete, job
        waiters = self.waiters()
        for patient in self.patients:
            if patient.entered is None:
                yield max(patient.arrival, self.now), ARRIVAL, patient.number, self.arrive, patient
                continue
            if patient.left is None and not patient.seen and patient.gives_up_after is not None:
                yield (
                    patient.entered + patient.gives_up_after,
                    TIMER,
                    (patient.number, 0),
                    self.give_up,
                    patient,
                )
            if patient in waiters and patient.check and not patient.open_check:
                due = self.now + patient.check_due - patient.waited
                yield due, TIMER, (patient.number, 1), self.ask_for_check, patient

    def pass_time(self, until):
        assert until >= self.now
        elapsed, self.now = until - self.now, until
        for patient in self.waiters():
            patient.waited += elapsed
        for group in [*self.department.staff, *self.department.rooms]:
            self.history.busy[group] += self.busy(group) * elapsed
            self.history.beyond_level[group] += max(-self.free(group), 0) * elapsed

    # What can happen. Each returns the patient who has moved on, if any.

    def change_levels(self, _):
        self.hour += 1
        for name, group in self.department.staff.items():
            if group.at_shift_end == "hand over":
                self.pause_until(name, 0, lambda job: True)

    def arrive(self, patient):
        patient.entered = self.now
        patient.check_due = round(patient.check.every * MINUTE) if patient.check else 0
        self.follow(patient, patient.plan, lambda: self.depart(patient, "finished"))
        return patient

    def complete(self, job):
        self.working.remove(job)
        (self.in_rooms if job.kind == "room" else self.history.done).append(job)
        job.then()
        return None if job.kind == "check" else job.patient

    def give_up(self, patient):
        self.depart(patient, "gave up")

    def ask_for_check(self, patient):
        check, every = patient.check, round(patient.check.every * MINUTE)

        def done():
            patient.open_check = None
            patient.check_due += every
            while patient.check_due < patient.waited:
                patient.check_due += every
                self.history.happened["check skipped"] += 1

        times = dict.fromkeys(check.by, patient.check_time)
        patient.open_check = Job(patient, "check", check.task, check.by, times, (1, next(self.tickets)), done)
        self.join(patient.open_check)

    def depart(self, patient, fate):
        """Whatever they wait for or hold is let go, but a check that has begun is finished."""
        patient.left, patient.fate = self.now, fate
        self.history.happened[fate] += 1
        for jobs in (self.waiting, self.working, self.in_rooms):
            jobs[:] = [
                job for job in jobs if job.patient is not patient or (job.kind == "check" and job.group)
            ]

    def has_no_seat(self, patient):
        seats, unplaced = self.department.waiting_room, {one for one in self.waiters() if not one.placed}
        return seats is not None and patient in unplaced and len(unplaced) > seats

    # A patient's way.

    def follow(self, patient, plan, then):
        if not plan:
            return then()
        (kind, what, inner), rest = plan[0], lambda: self.follow(patient, plan[1:], then)
        if kind == "together":
            unfinished = list(inner)

            def branch_done():
                unfinished.pop()
                if not unfinished:
                    rest()

            for branch in inner:
                self.follow(patient, branch, branch_done)
            return None

        def vacate():
            self.in_rooms.remove(job)
            rest()

        job = Job(patient, kind, **what)
        job.then = (lambda: self.follow(patient, inner, vacate)) if kind == "room" else rest
        return self.join(job)

    def join(self, job):
        job.ticket, job.queued = next(self.tickets), self.now
        self.waiting.append(job)
        if not job.by:
            self.start(job, None)

    # Who is served next.

    def urgency(self, job):
        return not job.interrupts, job.patient.priority

    def turn(self, job):
        since = job.patient.number if self.department.queue == "longest stay" else 0
        return self.urgency(job), job.to_do is None, since, job.ticket

    def serve(self):
        while self.start_one():
            pass

    def start_one(self):
        kept = set()  # groups kept for a patient further up the queue
        for job in sorted(self.waiting, key=self.turn):
            groups = [group for group in job.by if group not in kept]
            if job.interrupts and not any(self.free(group) >= job.team for group in groups):
                any(self.pause_until(group, job.team, lambda other: not other.interrupts) for group in groups)
            for group in groups:
                if self.free(group) >= job.team:
                    self.start(job, group)
                    return True
                self.history.happened["line held"] += self.free(group) > 0
            kept.update(job.by)
        return False

    def pause_until(self, group, wanted, may_pause):
        """Pause work until so many are free, if that can be done. Work that ends this instant is left to."""
        theirs = [job for job in self.working if job.group == group]
        ending = sum(job.team for job in theirs if job.ends == self.now)
        victims = [job for job in theirs if job.ends > self.now and may_pause(job)]
        if self.free(group) + ending + sum(job.team for job in victims) < wanted:
            return False
        victims.sort(key=lambda job: (self.urgency(job), job.queued, job.place))
        while self.free(group) + ending < wanted:
            job = victims.pop()
            job.to_do = job.ends - self.now
            self.working.remove(job)
            self.waiting.append(job)
            self.history.happened["interrupted" if wanted else "handed over"] += 1
        return True

    def start(self, job, group):
        self.waiting.remove(job)
        self.working.append(job)
        job.group, job.ends = group, self.now + (job.times[group] if job.to_do is None else job.to_do)
        job.started = self.now if job.started is None else job.started
        job.patient.seen |= job.kind == "task"
        job.patient.placed |= job.kind in ("task", "room")
        self.history.happened["stand-in" if job.by[:1] not in ((), (group,)) else job.kind] += 1


def read_plan(network, trace, at):
    """A patient's ops, from `at` to the end of their room, branch or pathway, as nested lists."""
    steps, plan = {step.task: step for _, step in network.department.steps()}, []
    while True:
        row, work = trace.ops["step"][at], int(trace.ops["work"][at])
        kind, name = network.steps["kind"][row], network.step_names[row]
        if kind == kernel.FORK:
            first, at = read_plan(network, trace, at + 1)
            others, at = read_plan(network, trace, at + 1)
            plan.append(("together", None, [first, others]))
        elif kind == kernel.ROOM:
            what = {"name": name, "by": (name,), "times": {name: 0}, "place": (0, at)}
            inner, at = read_plan(network, trace, at + 1)
            plan.append(("room", what, inner))
        elif kind in (kernel.TASK, kernel.DELAY):
            step = steps[name]
            lengths = trace.stretched[at].tolist() or [work] * len(step.by)
            times = dict(zip(step.by, lengths, strict=False)) or {None: work}
            what = {"name": name, "by": step.by, "times": times, "place": (0, at)}
            what |= {"team": step.team, "interrupts": step.interrupts}
            plan.append(("task" if step.by else "delay", what, None))
        else:
            return plan, at
        at += 1


def run(network, trace, levels, until):
    """The history of a trace's patients, each day followed up to `until` ticks after it starts."""
    department, patients = network.department, []
    for number, drawn in enumerate(trace.patients):
        kind = list(department.patients.values())[drawn["kind"]]
        patients.append(
            Patient(
                number,
                int(drawn["arrival"]),
                float("inf") if kind.priority is None else kind.priority,
                read_plan(network, trace, int(drawn["first_op"]))[0],
                int(drawn["patience"]) if drawn["patience"] >= 0 else None,
                kind.while_waiting or department.while_waiting,
                int(drawn["check"]),
            )
        )
    history = History(patients)
    if not department.open:
        Day(department, levels, patients, history, 0, float("inf")).run(until)
        return history
    hours, day, to_come = department.open.hours, -1, patients
    while to_come:
        opening, closing = 24 * day + hours.start, 24 * day + hours.stop
        today = [patient for patient in to_come if patient.arrival < closing * HOUR]
        Day(department, levels, today, history, opening, closing).run(opening * HOUR + until)
        day, to_come = day + 1, to_come[len(today) :]
    return history
