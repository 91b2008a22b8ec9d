"""The rules of the simulation, stated slowly and plainly, to check the compiled kernel against.

It shares only the drawn trace with the kernel: who came when, which tasks they need and how long those take.
Everything else is read from the department. There is one list of who waits and one of who is being served,
and both are searched afresh at every event. Task names must be unique. Times are the kernel's ticks.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from tests.simulation.twin_patients import Job, read_patients
from tests.simulation.twin_staff import Staff, ticks
from wardplan.simulation.department.kernel import HOUR, MINUTE

STAFF_CHANGE, COMPLETION, TIMER, ARRIVAL = range(4)  # the order at one instant


@dataclass
class History:
    patients: list
    done: list = field(default_factory=list)
    busy: Counter = field(default_factory=Counter)
    overtime: Counter = field(default_factory=Counter)
    crowded: int = 0
    """The time for which a target on `patients_each` was missed."""
    happened: Counter = field(default_factory=Counter)
    """How often each of the rarer rules applied."""


class Day:
    """One stretch from empty: a day of a department that shuts, or the whole run of one that does not."""

    def __init__(self, department, staffing, patients, history, opens, shuts):
        self.department, self.history, self.patients, self.now = department, history, patients, opens
        self.waiting, self.working, self.in_rooms, self.turning_over = [], [], [], []
        self.staff, self.tickets = Staff(self, staffing, opens, shuts), count()

    def note(self, rule, applied=True):
        self.history.happened[rule] += bool(applied)

    def busy(self, group):
        return sum(job.parts().get(group, 0) for job in self.working + self.in_rooms + self.turning_over)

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
        yield self.staff.next_change(), STAFF_CHANGE, 0, self.change_staff, None
        for job in self.working:
            yield job.ends, COMPLETION, job.place, self.complete, job
        for job in self.turning_over:
            yield job.ends, COMPLETION, job.place, self.turning_over.remove, job
        waiters = self.waiters()
        for patient in self.patients:
            if patient.entered is None:
                yield max(patient.arrival, self.now), ARRIVAL, patient.number, self.arrive, patient
                continue
            if patient.left is None and patient.seen is None and patient.gives_up_after is not None:
                limit = patient.entered + patient.gives_up_after
                yield limit, TIMER, (patient.number, 0), self.give_up, patient
            if patient in waiters and patient.check and not patient.open_check:
                due = self.now + patient.check_due - patient.waited
                yield due, TIMER, (patient.number, 1), self.ask_for_check, patient

    def pass_time(self, until):
        assert until >= self.now
        elapsed = until - self.now
        for patient in self.waiters():
            patient.waited += elapsed
        for group in [*self.department.staff, *self.department.rooms] if elapsed else ():
            self.history.busy[group] += self.busy(group) * elapsed
            self.history.overtime[group] += self.staff.unpaid(group) * elapsed
        for target in self.department.target if elapsed else ():
            if target.patients_each:
                inside = [one for one in self.patients if one.entered is not None and one.left is None]
                present = [job for job in self.in_rooms if job.name == target.room] if target.room else inside
                allowed = target.patients_each * self.staff.levels[target.staff]
                self.history.crowded += elapsed * (len(present) > allowed)
        self.now = until

    # What can happen. Each returns the patient who has moved on, if any.

    def change_staff(self, _):
        self.staff.change()
        for name, group in self.department.staff.items():
            if group.at_shift_end == "hand over" and name not in self.department.per_person:
                ending = sum(job.parts().get(name, 0) for job in self.working if job.ends == self.now)
                while self.staff.free(name) + ending < 0:
                    self.pause(
                        self.least_urgent(job for job in self.working if name in job.parts()), "handed over"
                    )
        self.staff.end_shifts()

    def arrive(self, patient):
        patient.entered = self.now
        patient.check_due = ticks(patient.check.every) if patient.check else 0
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
        check, every = patient.check, ticks(patient.check.every)

        def done():
            patient.open_check = None
            patient.check_due += every
            while patient.check_due < patient.waited:
                patient.check_due += every
                self.note("check skipped")

        times = dict.fromkeys(check.by, patient.check_time)
        patient.open_check = Job(patient, "check", check.task, check.by, times, (1, next(self.tickets)), done)
        self.join(patient.open_check, self.now)

    def depart(self, patient, fate):
        """Whatever they wait for or hold is let go, but a check that has begun is finished."""
        patient.left, patient.fate = self.now, fate
        self.note(fate)
        for job in [job for job in self.in_rooms if job.patient is patient]:
            self.vacate(job)
        for job in self.working:
            if job.patient is patient and job.kind == "task":
                job.ends = self.now
                self.history.done.append(job)
                self.note("left during a task")
        for jobs in (self.waiting, self.working):
            jobs[:] = [
                job for job in jobs if job.patient is not patient or (job.kind == "check" and job.group)
            ]

    def has_no_seat(self, patient):
        seats, unplaced = self.department.waiting_room, {one for one in self.waiters() if not one.placed}
        return seats is not None and patient in unplaced and len(unplaced) > seats

    # A patient's way.

    def follow(self, patient, plan, then, since=None):
        """`since` is when they began to wait for the room that they have just been given."""
        if not plan:
            return then()
        job, rest = plan[0], lambda: self.follow(patient, plan[1:], then)
        if isinstance(job, tuple):  # branches side by side
            unfinished = list(job)

            def branch_done():
                unfinished.pop()
                if not unfinished:
                    rest()

            for branch in job:
                self.follow(patient, branch, branch_done, since)
            return None

        def leave_room():
            self.vacate(job)
            rest()

        job.then = (
            (lambda: self.follow(patient, job.inner, leave_room, job.since)) if job.kind == "room" else rest
        )
        return self.join(job, self.now if since is None else since)

    def vacate(self, job):
        self.in_rooms.remove(job)
        job.ends = self.now + job.turnover
        self.turning_over += [job] if job.turnover else []
        self.note("turnover", job.turnover)

    def join(self, job, since):
        job.ticket, job.queued, job.since = next(self.tickets), self.now, since
        self.waiting.append(job)
        if not job.by:
            self.start(job, None)

    # Who is served next.

    def urgency(self, job):
        return not job.interrupts, not job.follows, job.patient.priority

    def turn(self, job):
        since = job.patient.number if self.department.queue == "longest stay" else 0
        claim = (
            job.patient.weight * (self.now - job.queued) if self.department.queue == "weighted wait" else 0
        )
        return self.urgency(job), job.to_do is None, -claim, since, job.ticket

    def serve(self):
        while self.staff.start_a_break() or self.start_one():
            pass

    def start_one(self):
        kept = Counter()  # people kept for a team further up the queue
        for job in sorted(self.waiting, key=self.turn):
            owner = self.staff.awaited(job)
            if owner and not self.staff.is_free(owner):
                self.note("waited for their own")
                continue
            groups = [owner.group] if owner else job.by
            for group in groups:
                parts = job.parts(group).items()
                if all(min(self.staff.free(g) - kept[g], self.staff.able(g, job)) >= n for g, n in parts):
                    self.start(job, group)
                    return True
                self.note("line held", kept[group] and self.staff.free(group) > 0)
            if job.interrupts and self.interrupt(job, kept):
                return True
            if job.team > 1 or job.helpers:
                kept |= Counter(dict.fromkeys(job.by, job.team) | job.helpers)
        return False

    def interrupt(self, job, kept):
        """Pause just enough work for a job to start, unless other work ends at this very instant."""

        def to_be_had(name):
            others = (other for other in self.working if other.ends == self.now or not other.interrupts)
            return {other: n for other in others if (n := self.staff.would_give(other, name, job))}

        for group in job.by:
            parts = job.parts(group)
            if any(
                kept[g] or self.staff.able(g, job) + sum(to_be_had(g).values()) < n for g, n in parts.items()
            ):
                continue
            if any(other.ends == self.now for name in parts for other in to_be_had(name)):
                return False
            past_their_shift = {name: max(-self.staff.free(name), 0) for name in parts}
            self.note("interrupted in overtime", any(past_their_shift.values()))
            for name, wanted in parts.items():
                while self.staff.able(name, job) + past_their_shift[name] < wanted:
                    self.pause(self.least_urgent(to_be_had(name)), "interrupted")
            self.start(job, group)
            return True
        return False

    def least_urgent(self, jobs):
        unfinished = (job for job in jobs if job.ends > self.now)
        return max(unfinished, key=lambda job: (self.urgency(job), job.queued, job.place))

    def pause(self, job, why):
        job.to_do = job.ends - self.now
        self.working.remove(job)
        self.waiting.append(job)
        self.note(why)

    def start(self, job, group):
        self.waiting.remove(job)
        job.people = self.staff.choose(job, group)
        job.group, lead = group, next((one for one in job.people if one.group == group), None)
        length = job.to_do
        if length is None:
            factor = self.staff.slowness(lead) * job.by_hour[self.now // HOUR % len(job.by_hour)]
            length, job.started = int(job.times[group] * factor + 0.5), self.now
        if job.follows and job.case.owner is not lead:
            length += ticks(self.department.staff[group].handover)
            self.note("fell to somebody else")
        if job.case:
            job.case.owner = lead
        job.ends = self.now + length
        self.working.append(job)
        if job.sees and job.patient.seen is None:
            job.patient.seen = self.now
        job.patient.placed |= job.kind in ("task", "room")
        self.note("stand-in" if job.by[:1] not in ((), (group,)) else job.kind)
        self.note("mixed team", job.helpers)


def run(network, trace, staffing, until):
    """The history of a trace's patients, each day followed up to `until` ticks after it starts."""
    department, patients = network.department, read_patients(network, trace)
    history = History(patients)
    if not department.open:
        Day(department, staffing, patients, history, 0, float("inf")).run(until)
        return history
    to_come = patients
    for week in count(-1):
        for period in department.openings(168):
            opens, closes = ((168 * week + hour) * HOUR for hour in (period.hours.start, period.hours.stop))
            today = [patient for patient in to_come if patient.arrival < closes]
            shuts = 168 * week * HOUR + period.end * MINUTE
            Day(department, staffing, today, history, opens, shuts).run(opens + until)
            if not (to_come := to_come[len(today) :]):
                return history
    return history
