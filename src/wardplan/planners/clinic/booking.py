"""Appointment times: the usual rules, and a search for the least cost on simulated sessions."""

import itertools
from collections.abc import Iterator

import numpy as np

from wardplan.model.clinic import Clinic
from wardplan.simulation.session import Pricer, draw_sessions
from wardplan.simulation.settings import Settings, report_progress
from wardplan.theory.arrays import Floats

_CONSULTATIONS = 400_000  # drawn for one search
_LISTS = 4_000  # tried in one search
_LEAST_SESSIONS, _PLENTY = 100, 2_000
_UNPUNCTUAL = 5  # how many times fewer sessions are drawn for the slower kernel


def sessions_for(clinic: Clinic, patients: int, draws: float) -> int:
    """How many sessions take about so many random consultations and interruptions."""
    return max(round(draws / (max(patients, 8) * max(clinic.interruptions_each, 1))), _LEAST_SESSIONS)


def on_grid(clinic: Clinic, times: Floats) -> Floats:
    """The nearest times on the grid that are before the end of the session."""
    last = (clinic.session.length - 1) // clinic.grid
    return np.clip(np.floor(times / clinic.grid + 0.5), 0, last) * clinic.grid


def evenly(clinic: Clinic, patients: int, at_start: int = 1) -> Floats:
    """The session cut into equal slots. Extra patients at the start leave the last slots empty."""
    return on_grid(clinic, (np.arange(patients) - at_start + 1) * clinic.session.length / patients)


def least_cost(clinic: Clinic, patients: int, settings: Settings, effort: float = 1.0) -> Floats:
    """The cheapest list found. `effort` scales the work, which is bounded by counts."""
    draws = _CONSULTATIONS * effort / (1 if clinic.punctuality.on_time else _UNPUNCTUAL)
    count = sessions_for(clinic, patients, draws)

    def pricer(stage: str) -> Pricer:
        return Pricer(clinic, draw_sessions(clinic, patients, count, settings, stage))

    price = pricer("search")
    start = min(_starts(clinic, patients), key=price)
    found = descend(clinic, start, price, settings, round(_LISTS * effort))
    # A long list is searched on few sessions, and may have been fitted to their accidents.
    return found if count >= _PLENTY else min((found, start), key=pricer("second opinion"))


def _starts(clinic: Clinic, patients: int) -> Iterator[Floats]:
    """Lists with one gap throughout, near the work that an appointment brings."""
    yield evenly(clinic, patients)
    yield evenly(clinic, patients, 2)
    if len(clinic.booked) == patients:
        yield on_grid(clinic, np.array(clinic.booked, float))
    stretch = clinic.interruptions.stretch if clinic.interruptions else 1
    work = clinic.consultation.average * stretch * (1 - clinic.no_show)
    late = clinic.late_start.average if clinic.late_start else 0
    for factor, first in itertools.product((0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2, 1.4), (late, 0, -work)):
        yield on_grid(clinic, first + np.arange(patients) * work * factor)


def descend(clinic: Clinic, start: Floats, price: Pricer, settings: Settings, tries: int = _LISTS) -> Floats:
    """Move runs of neighbouring appointments by one step, for as long as that lowers the cost.

    Runs that reach an end of the list, and single appointments, do most of the good, so they go first.
    """
    count, step, length = len(start), clinic.grid, clinic.session.length
    runs = list(itertools.combinations(range(count + 1), 2))
    simple = [(first, end) for first, end in runs if first == 0 or end in (count, first + 1)]
    best, least, tried = start, price(start), 0
    for moves in (simple, runs):
        failures = 0
        for (first, end), shift in itertools.cycle(itertools.product(moves, (step, -step))):
            if failures == 2 * len(moves) or tried == tries:
                break
            failures += 1
            before, after = best[first - 1] if first else 0, best[end] if end < count else length - 1
            if best[first] + shift < before or best[end - 1] + shift > after:
                continue
            moved = best.copy()
            moved[first:end] += shift
            tried += 1
            if (cost := price(moved)) < least - 1e-9 * abs(least):
                best, least, failures = moved, cost, 0
            if tried % 50 == 0:
                report_progress(settings, "Searching for appointment times", tried / tries)
    return best
