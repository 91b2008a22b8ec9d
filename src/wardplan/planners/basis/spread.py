"""How far the real share may be from a calibrated model's.

Two doubts are added, as variances of the log odds. One is the spread of the other models that fit the
records. The other is that all of them have the wrong form, which tells more as the rota moves away from
the one that was worked.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from wardplan.model.calibration import Calibration
from wardplan.model.clock import WEEK, repeated
from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.model.shifts import Shift, hours_worked
from wardplan.planners.basis.check import staffing_worked
from wardplan.planners.basis.variants import as_alternative, quick_share
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import Settings
from wardplan.theory.arrays import Floats
from wardplan.theory.variation import FOUR_IN_FIVE

_PATIENTS = 25_000
_EDGE = 0.002
_NORMALS = np.array([NormalDist().inv_cdf((at + 0.5) / 45) for at in range(45)])


@dataclass(frozen=True)
class Range:
    low: float
    high: float

    def in_reality(self, shares: Floats, modelled: float) -> Floats:
        """`shares` that vary about the `modelled` one, moved to each of some equally likely truths."""
        low, high = _log_odds(self.low), _log_odds(self.high)
        errors = (low + high) / 2 - _log_odds(modelled) + (high - low) / 2 / FOUR_IN_FIVE * _NORMALS
        return _share(np.add.outer(errors, _log_odds(shares)))


@dataclass(frozen=True)
class Doubt:
    """Standard deviations of the log odds, checked by `benchmarks/calibration_accuracy.py`."""

    always: float
    """Half a year of records can be three points from the long run, with nothing in them to show it."""
    of_change: float
    """For each unit by which the model says that the log odds differ from those of the worked rota."""
    of_hours: float
    """For staff hours added, removed or moved, as a share of those worked."""
    of_lengths: float
    """For each unit of change in the logarithm of the mean length of shift."""


_WITH_MILESTONES = Doubt(0.12, 0.08, 0.1, 0.25)
_STAYS_ALONE = Doubt(0.14, 0.25, 0.3, 0.5)
_UNCONFIRMED = 2.0  # times as much, where the weeks left out could not confirm the model
_HIDDEN_LEAVERS = 0.3  # of the log odds: those who left unseen may be passing for short stays


def _log_odds(share: float | Floats) -> Any:
    return np.log((share + _EDGE) / (1 - share + _EDGE))


def _share(log_odds: float | Floats) -> Any:
    return np.clip((1 + 2 * _EDGE) / (1 + np.exp(-log_odds)) - _EDGE, 0.0, 1.0)


def _distance(calibration: Calibration, worked: Staffing, staffing: Staffing) -> tuple[float, float]:
    """The share of the staff hours that differ, and the change in the mean length of a shift."""

    def weekly(rota: Staffing) -> tuple[np.ndarray, float]:
        hours, starts = np.zeros(WEEK), 0
        for given in (rota[name] for name in calibration.seen_by if name in rota):
            shifts = [one for one in given if isinstance(one, Shift)]
            hours += np.array(
                hours_worked(shifts, WEEK) if len(shifts) == len(given) else repeated(given, WEEK)
            )
            starts += sum(shift.count * len(list(shift.starts_in(WEEK))) for shift in shifts)
        return hours, hours.sum() / starts if starts else 0.0

    (before, was), (after, now) = weekly(worked), weekly(staffing)
    return np.abs(after - before).sum() / max(before.sum(), 1), abs(math.log(now / was)) if now * was else 0.0


def share_range(department: Department, staffing: Staffing, share: Estimate, settings: Settings) -> Range:
    """Where the real share under `staffing` should fall 4 times in 5, given the model's own `share`."""
    calibration = department.calibration
    assert calibration is not None
    worked = staffing_worked(department, calibration.observed) or staffing

    def run(model: Department, rota: Staffing) -> float:
        return _log_odds(quick_share(model, rota, _PATIENTS, settings))

    own, per_day = run(department, staffing), sum(department.arrivals_a_day().values())
    others = [
        run(as_alternative(department, other, calibration.seen_by), staffing)
        for other in calibration.alternatives
    ]
    as_recorded = department.with_demand(calibration.per_day / per_day)
    doubt = _WITH_MILESTONES if "seen" in calibration.recorded else _STAYS_ALONE
    hours, lengths = _distance(calibration, worked, staffing)
    form = math.hypot(
        doubt.always,
        doubt.of_change * (own - run(as_recorded, worked)),
        doubt.of_hours * hours,
        doubt.of_lengths * lengths,
    )
    chance = (_log_odds(share.high) - _log_odds(share.low)) / 4
    fitting = float(np.std(others)) if len(others) > 1 else 0.0
    half = FOUR_IN_FIVE * math.hypot(
        fitting, form * (1 if calibration.verdict == "close" else _UNCONFIRMED), chance
    )
    centre, hidden = _log_odds(share.estimate), 0 if "unseen" in calibration.recorded else _HIDDEN_LEAVERS
    return Range(float(_share(centre - half - hidden)), float(_share(centre + half)))
