"""The twin's staff: who is on duty, who is free, and which of them takes a job."""

from dataclasses import dataclass
from functools import cache

from wardplan.model.shifts import Shift
from wardplan.simulation.department.kernel import HOUR, MINUTE

DAY = 24 * HOUR
NEVER = float("inf")


def ticks(minutes):
    return round((minutes or 0) * MINUTE)


@dataclass(eq=False)
class Person:
    """One shift worked."""

    group: str
    start: int
    end: int
    number: int = 0
    break_due: float = NEVER
    back: float | None = None
    stays: bool = False


@cache
def _shifts_near(shifts, day):
    """The start and end of each person's shift, from the day before to the day after."""
    return [
        (start, start + ticks(shift.minutes))
        for near in (day - 1, day, day + 1)
        for shift in shifts
        for start in [near * DAY + ticks(shift.start_minute)] * shift.count
        if shift.day in (None, near % 7)
    ]


class Staff:
    def __init__(self, day, staffing, opens, shuts):
        self.day, self.department, self.staffing, self.shuts = day, day.department, staffing, shuts
        self.personal = self.department.per_person
        self.changed, self.on_duty, self.numbered, self.levels, self.paid = None, [], 0, {}, {}
        self.opens = opens

    def _shifts(self, group):
        given = self.staffing[group]
        return (
            _shifts_near(tuple(given), self.day.now // DAY)
            if not given or isinstance(given[0], Shift)
            else None
        )

    def _level(self, group):
        if group in self.department.rooms:
            return self.department.room(group).count
        if (shifts := self._shifts(group)) is not None:
            return sum(start <= self.day.now < end for start, end in shifts)
        return self.staffing[group][self.day.now // HOUR % len(self.staffing[group])]

    def next_change(self):
        if self.changed is None:
            return self.opens
        times = [(self.changed // HOUR + 1) * HOUR]
        times += [time for group in self.staffing for shift in self._shifts(group) or () for time in shift]
        times += [one.break_due for one in self.on_duty]
        ends_of_breaks = [one.back for one in self.on_duty if one.back is not None]
        return min([time for time in times if time > self.changed] + ends_of_breaks)

    def change(self):
        """After closing nobody comes or goes, though the rota may stop paying for them."""
        now, first = self.day.now, self.changed is None
        for group in [*self.department.staff, *self.department.rooms]:
            if now < self.shuts:
                self.levels[group] = self.paid[group] = self._level(group)
            self.paid[group] = min(self.paid[group], self._level(group))
        coming = [
            Person(group, start, end)
            for group in self.personal
            for start, end in self._shifts(group)
            if now < self.shuts and (start <= now < end if first else start == now != self.changed)
        ]
        for one in sorted(coming, key=lambda one: (one.start, one.end)):
            self.numbered += 1
            one.number, breaks, middle = self.numbered, self._rules(one).breaks, (one.start + one.end) // 2
            if breaks and one.end - one.start > ticks(breaks.after) and middle >= now:
                one.break_due = middle
            self.on_duty.append(one)
        self.changed = now

    def end_shifts(self):
        now = self.day.now
        for one in list(self.on_duty):
            one.back = None if one.back == now else one.back
            if one.end == now and now >= self.shuts:
                one.stays, one.break_due = True, NEVER
                self.day.note("stayed after closing")
            elif one.end == now:
                self.on_duty.remove(one)
                job = self._job_of(one)
                self.day.note("finished their own", job)
                if job and job.ends > now and self._rules(one).at_shift_end == "hand over":
                    self.day.pause(job, "handed over")

    def start_a_break(self):
        for one in sorted(self.on_duty, key=lambda one: (one.break_due, one.number)):
            if one.break_due <= self.day.now and self.is_free(one):
                colleagues = [other for other in self.on_duty if other.group == one.group]
                if sum(other.back is not None for other in colleagues) < max(len(colleagues) // 3, 1):
                    end = NEVER if one.stays else one.end
                    one.break_due, one.back = (
                        NEVER,
                        min(self.day.now + ticks(self._rules(one).breaks.time), end),
                    )
                    self.day.note("break")
                    return True
                self.day.note("break put off")
        return False

    def _rules(self, one):
        return self.department.staff[one.group]

    def _job_of(self, one):
        return next((job for job in self.day.working if one in job.people), None)

    def _load(self, one):
        return sum(patient.carried_by(one) for patient in self.day.patients)

    def is_free(self, one):
        return one.back is None and self._job_of(one) is None

    def _free_people(self, group):
        return [one for one in self.on_duty if one.group == group and self.is_free(one)]

    def free(self, group):
        """Below zero where more of a head count are busy than on duty."""
        if group in self.personal:
            return len(self._free_people(group))
        return self.levels[group] - self.day.busy(group)

    def unpaid(self, group):
        if group in self.personal:
            late = [one for job in self.day.working for one in job.people if one not in self.on_duty]
            return sum(one.group == group for one in late + [one for one in self.on_duty if one.stays])
        return max(-self.free(group), 0) + self.levels[group] - self.paid[group]

    def _may_take(self, one, job):
        rules = self._rules(one)
        if job.follows:
            return True
        if not one.stays and self.day.now >= one.end - ticks(rules.last_new):
            self.day.note("too late for a new one")
            return False
        if job.kind == "check" or not rules.caseload or self._load(one) < rules.caseload:
            return True
        self.day.note("full, but theirs" if job.patient.carried_by(one) else "full")
        return job.patient.carried_by(one)

    def able(self, group, job):
        if group in self.personal:
            return sum(self._may_take(one, job) for one in self._free_people(group))
        return self.free(group)

    def would_give(self, running, group, job):
        """How many of a group could leave a running job for another."""
        if group in self.personal:
            return sum(
                one.group == group and one in self.on_duty and self._may_take(one, job)
                for one in running.people
            )
        return running.parts().get(group, 0)

    def awaited(self, job):
        owner = job.follows and job.case.owner
        return owner if owner in self.on_duty and owner.group in job.by else None

    def choose(self, job, group):
        """Its people, the one who leads first. Head counts have none."""
        owner, chosen = self.awaited(job), []
        for name, count in job.parts(group).items():
            able = [one for one in self._free_people(name) if self._may_take(one, job)]
            chosen += sorted(able, key=lambda one: (one is not owner, self._load(one), -one.number))[:count]
        return chosen

    def slowness(self, one):
        if one is None:
            return 1.0
        rules = self._rules(one)
        pace = rules.pace or (1.0,)
        return 1 / ((rules.speed or 1.0) * pace[min((self.day.now - one.start) // HOUR, len(pace) - 1)])
