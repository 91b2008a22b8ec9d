"""The numbers that records leave out, with what is believed of each before the records are asked."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit, logit

from wardplan.files.records.observed import means
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.measured import Measured

LOAD = "load"
"""The work that all who come would make, over the time that the staff have for it."""

_OWN_NUMBERS = 150  # a type with fewer visits takes those of its neighbour


@dataclass(frozen=True)
class Unknown:
    """A normal prior on some scale, its bounds, and the step over which a slope is taken."""

    centre: float
    spread: float
    step: float
    low: float
    high: float
    scale: Literal["log", "odds", "plain", "whole"] = "plain"

    def value(self, at: float) -> float:
        return math.exp(at) if self.scale == "log" else float(expit(at)) if self.scale == "odds" else at


def _positive(centre: float, spread: float, step: float, low: float, high: float) -> Unknown:
    return Unknown(math.log(min(max(centre, low), high)), spread, step, math.log(low), math.log(high), "log")


def _odds(centre: float, spread: float) -> Unknown:
    return Unknown(float(logit(centre)), spread, 0.35, -4.0, 4.5, "odds")


HABITS = {
    "review": _positive(0.3, 0.6, 0.3, 0.03, 1.5),  # as a part of the mean first contact
    "caseload": Unknown(4, 2, 1, 2, 10, "whole"),
    "last_new": Unknown(35, 25, 15, 0, 120),
    "breaks": Unknown(25, 15, 15, 0, 75),
    "handover": Unknown(3, 3, 4, 0, 15),
    "fresh": Unknown(0, 0.2, 0.15, -0.6, 0.9),  # the logarithm of the extra pace in a shift's first hour
    "tiring": Unknown(0.01, 0.02, 0.015, -0.05, 0.12),  # the pace lost in each hour
}
"""Those of a department that is simulated person by person."""


def stand_ins(history: History) -> list[int]:
    """For each type, itself, or the nearest that has enough visits for numbers of its own."""
    counts = np.bincount(history.kinds, minlength=len(history.types))
    own = np.flatnonzero((counts >= _OWN_NUMBERS) | (counts == counts.max()))
    return [int(own[np.abs(own - kind).argmin()]) if history.ranked or kind in own else int(counts.argmax())
            for kind in range(len(counts))]  # fmt: skip


def _care(history: History) -> np.ndarray:
    """Roughly, the minutes from being seen until the staff are done, for a place to start from."""
    visits = history.visits
    stay = visits.full_stay
    if visits.admitted is not None and not visits.admitted.all():
        stay = np.where(visits.admitted, np.nan if visits.decided is None else visits.decided, stay)
    care = 0.55 * stay if visits.seen is None else stay - visits.seen
    return 0.55 * visits.full_stay if np.isnan(care).all() else care


def _later_waits(history: History, measured: Measured, care: float) -> dict[str, Unknown]:
    visits, found = history.visits, {"leaving": _positive(10, 0.9, 0.4, 0.5, 240)}
    if measured.bed_wait:
        return found | {"referral": _positive(2, 1.2, 0.7, 0.5, 480)}
    longer = 0.8 * care
    if measured.admitted is None:
        found["delayed"] = _odds(0.25, 0.7)
    elif visits.admitted is not None and any(measured.admitted):
        home, ward = np.nan_to_num(means(visits.full_stay, visits.admitted.astype(np.int64), 2))
        longer = max(ward - home, 20)
    else:
        return found
    return found | {
        "bed": _positive(longer, 0.6, 0.15, 1, 4320),
        "bed spread": _positive(0.9, 0.3, 0.2, 0.2, 2.5),
        "bed at night": Unknown(0.2, 0.4, 0.2, -1.5, 1.5),
        "bed at dawn": Unknown(0, 0.3, 0.2, -1.5, 1.5),
    }


def _weights(history: History, usual: int) -> np.ndarray:
    visits, types = history.visits, len(history.types)
    if visits.seen is None:
        return np.exp(history.ranked * (usual - np.arange(types)))
    waits = np.maximum(
        np.nan_to_num(means(visits.seen, history.kinds, types), nan=float(np.nanmean(visits.seen))) - 5, 2
    )
    return (waits[usual] / waits) ** 1.5


def unknowns(history: History, measured: Measured, *, personal: bool) -> dict[str, Unknown]:
    """By name. One for a single type is a difference from the commonest type's, and ends in its number."""
    types, care = len(history.types), _care(history)
    usual, each = int(np.bincount(history.kinds).argmax()), 0.6 * history.staff_minutes
    tests = max(float(np.nanquantile(care, 0.8)) - each - 10, 15)
    tested = np.clip((np.nan_to_num(means(care, history.kinds, types)) - each - 10) / tests, 0.1, 0.9)
    found = {
        LOAD: _positive(0.8, 1.0, 0.025, 0.05, 2.0),
        "assessment spread": _positive(0.6, 0.35, 0.2, 0.15, 1.8),
        "tests": _positive(tests, 0.6, 0.12, 2, 2880),
        "tests spread": _positive(0.55, 0.4, 0.2, 0.1, 2.5),
        "tested": _odds(tested[usual], 1.2),
        **_later_waits(history, measured, float(np.nanmean(care))),
    }
    if measured.triage is None:
        found["lead-in"] = _positive(10, 0.7, 0.3, 0.5, 180)
    elif measured.slow_to_call:
        found["lead-in"] = _positive(4, 1.2, 0.5, 0.5, 180)
    if any(measured.patience):
        found["patience"] = _positive(1, 0.2 if history.visits.seen is not None else 0.6, 0.08, 0.2, 5)
    if measured.rush:
        found |= {"rush": _odds(0.7, 1.2), "rush reach": _positive(45, 0.8, 0.3, 5, 480)}
    weights = _weights(history, usual)
    for kind in sorted(set(stand_ins(history)) - {usual}):
        found |= {
            f"effort {kind}": Unknown(0.25 * history.ranked * (usual - kind), 0.45, 0.15, -2, 2),
            f"tested {kind}": Unknown(float(logit(tested[kind]) - logit(tested[usual])), 1.2, 0.35, -6, 6),
            f"tests {kind}": Unknown(0, 0.2, 0.12, -2, 2),
        }
        if measured.priorities is None:
            found[f"weight {kind}"] = Unknown(math.log(weights[kind]), 1.0, 0.3, -7, 7)
    return found | (HABITS if personal else {})
