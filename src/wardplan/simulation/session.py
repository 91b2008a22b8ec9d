"""A clinic's sessions: draw what happens in each, then run any list of appointments through them.

The doctor takes the earliest-booked patient who is there, and so never waits for a late one while another
sits ready. A wait counts from the appointment, or from arrival if that is later. The doctor stays until the
last patient is done, and until the time of any no-show. Times are minutes from the session's start.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wardplan.model.clinic import Clinic
from wardplan.model.times import Interruptions
from wardplan.simulation.compiled import compiled
from wardplan.simulation.settings import Settings, stream
from wardplan.simulation.times import draw_times
from wardplan.theory.arrays import Floats

LONG_WAIT = 30.0
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sessions:
    """What chance decides. Tables have a row for each place in the list and a column for each session."""

    late_start: Floats
    came: Floats
    """1, or 0 for a no-show."""
    lateness: Floats
    """Negative for a patient who is early."""
    work: Floats
    """Consultations with their interruptions, and 0 for a no-show."""


@dataclass(frozen=True)
class Outcome:
    """`waits` by place and session, 0 for a no-show; the others by session."""

    waits: Floats
    finish: Floats
    idle: Floats
    overtime: Floats

    @property
    def long_waits(self) -> Floats:
        return (self.waits > LONG_WAIT + _ROUNDING).sum(axis=0)


def interrupt(tasks: Floats, interruptions: Interruptions, rng: np.random.Generator) -> Floats:
    """Tasks with their interruptions added, each one drawn. Nested ones are drawn a generation at a time."""
    total = tasks.flatten()
    owner, exposed = np.arange(total.size), tasks.ravel()
    while len(owner):
        counts = rng.poisson(exposed / interruptions.every)
        owner, counts = owner[counts > 0], counts[counts > 0]
        lengths = draw_times(interruptions.time, rng, int(counts.sum()))
        exposed = np.add.reduceat(lengths, counts.cumsum() - counts)
        total[owner] += exposed
        if not interruptions.nested:
            break
    return total.reshape(tasks.shape)


def draw_sessions(
    clinic: Clinic, patients: int, count: int, settings: Settings, stage: str, block: int = 0
) -> Sessions:
    def source(name: str) -> np.random.Generator:
        return stream(settings, f"{stage}: {name}", block)

    shape, habit = (patients, count), clinic.punctuality
    came = (source("no-shows").random(shape) >= clinic.no_show).astype(float)
    work = draw_times(clinic.consultation, source("consultations"), shape) * came
    if clinic.interruptions:
        work = interrupt(work, clinic.interruptions, source("interruptions"))
    late = (
        draw_times(clinic.late_start, source("late starts"), count) if clinic.late_start else np.zeros(count)
    )
    spread = source("punctuality").normal(0, habit.sd, shape) if habit.sd else np.zeros(shape)
    return Sessions(late, came, spread + (habit.late - habit.early), work)


def run_sessions(sessions: Sessions, appointments: ArrayLike, length: float) -> Outcome:
    """Run one list, in order of time, through every session."""
    times = np.array(appointments, float)
    waits, finish = np.zeros_like(sessions.work), sessions.late_start.copy()
    _run(times, sessions.came, sessions.lateness, sessions.work, waits, finish, np.empty(len(times)))
    idle, overtime = finish - sessions.late_start - sessions.work.sum(axis=0), finish - length
    return Outcome(waits, finish, *(np.where(part > _ROUNDING, part, 0.0) for part in (idle, overtime)))


@compiled
def _run(
    times: Floats,
    came: Floats,
    lateness: Floats,
    work: Floats,
    waits: Floats,
    finish: Floats,
    arrives: Floats,
) -> None:
    places = len(times)
    for session in range(len(finish)):
        free, last_missed, earliest, unseen = finish[session], 0.0, 0.0, 0
        for place in range(places):
            if came[place, session]:
                arrives[place] = times[place] + lateness[place, session]
                earliest = min(earliest, lateness[place, session])
                unseen += 1
            else:
                arrives[place], last_missed = np.inf, times[place]
        head = 0
        for _ in range(unseen):
            while arrives[head] == np.inf:  # seen, or never coming
                head += 1
            chosen, start = head, max(free, arrives[head])
            for place in range(head + 1, places):
                if start == free or times[place] + earliest >= start:
                    break
                if arrives[place] < start:
                    chosen, start = place, max(free, arrives[place])
            waits[chosen, session] = max(start - max(times[chosen], arrives[chosen]), 0.0)
            free, arrives[chosen] = start + work[chosen, session], np.inf
        finish[session] = max(free, last_missed)


class Pricer:
    """The mean cost of any list on one set of sessions, for a search that tries thousands of lists."""

    def __init__(self, clinic: Clinic, sessions: Sessions) -> None:
        self._clinic, self._sessions = clinic, sessions
        self._punctual = clinic.punctuality.on_time
        self._busy_until = float(sessions.late_start.sum() + sessions.work.sum())
        self._waits = np.zeros_like(sessions.late_start if self._punctual else sessions.work)

    def __call__(self, times: Floats) -> float:
        drawn, rates = self._sessions, self._clinic.rates
        finish = drawn.late_start.copy()
        if self._punctual:
            self._waits[:] = 0
            _run_punctual(times, drawn.came, drawn.work, self._waits, finish)
        else:
            _run(times, drawn.came, drawn.lateness, drawn.work, self._waits, finish, np.empty(len(times)))
        idle = finish.sum() - self._busy_until
        overtime = np.maximum(finish - self._clinic.session.length, 0).sum()
        total = rates.waiting * self._waits.sum() + rates.idle * idle + rates.overtime * overtime
        return float(total / 60 / len(finish))


@compiled
def _run_punctual(times: Floats, came: Floats, work: Floats, waited: Floats, finish: Floats) -> None:
    """Punctual patients keep their order, so the processor can run several sessions in one instruction."""
    for place in range(len(times)):
        due, here, takes = times[place], came[place], work[place]
        for session in range(len(finish)):
            start = finish[session] if finish[session] > due else due
            waited[session] += (start - due) * here[session]
            finish[session] = start + takes[session]
