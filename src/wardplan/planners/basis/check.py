"""The check before every answer: the model, on the rota that was worked, beside what the records show."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wardplan.model.arrivals import Arrivals
from wardplan.model.calibration import Figures, Observed, Verdict
from wardplan.model.clock import DAY, repeated
from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.model.shifts import Shift
from wardplan.model.staff import PERSONAL_KEYS
from wardplan.model.targets import Target
from wardplan.planners.basis.closeness import STAY_TOLERANCE, compared, overall, share_tolerance
from wardplan.planners.basis.variants import quick_run
from wardplan.simulation.settings import Settings

if TYPE_CHECKING:
    from wardplan.simulation.department.outcome import Outcome

_PATIENTS = 60_000
_FEWEST_VISITS, _FEWEST_DAYS = 100, 5
_ERRORS = 2.5  # standard errors: a right model is seldom called wrong


@dataclass(frozen=True)
class Check:
    verdict: Verdict
    observed: Observed
    predicted: Figures
    left_out: bool = False
    """Whether it is the calibration's own, on weeks that were left out of the fit."""
    reasons: tuple[str, ...] = ()
    endless: bool = False
    """Whether the model's queue grows without end, so that its stays mean little."""


def fingerprint(department: Department) -> str:
    """Of what calibration settles. Arrivals, rotas, wages and targets are the user's to change."""
    working = {group for _, step in department.steps() for group in step.groups}
    habits = (*PERSONAL_KEYS, "interruptions", "at_shift_end")
    data = department.to_data()
    settled = {
        "patients": {
            name: {key: item for key, item in kind.items() if key not in ("share", "arrivals", "admitted")}
            for name, kind in data["patients"].items()
        },
        "staff": {name: [data["staff"][name].get(key) for key in habits] for name in working},
        "rules": [
            data.get(key) for key in ("queue", "seen", "rooms", "waiting_room", "while_waiting", "rush")
        ],
    }
    return hashlib.sha256(json.dumps(settled, sort_keys=True).encode()).hexdigest()[:12]


def is_as_calibrated(department: Department) -> bool:
    return department.calibration is not None and department.calibration.fingerprint == fingerprint(
        department
    )


def staffing_worked(department: Department, observed: Observed) -> Staffing | None:
    """The rota behind the records, or today's where they do not say. `None` if a group has neither."""
    staffing: dict[str, Sequence[int] | Sequence[Shift]] = {}
    for name, group in department.staff.items():
        shifts = observed.rota.get(name, None if name in observed.on_duty else department.rota.get(name))
        counts = observed.on_duty.get(name, group.on_duty)
        if shifts is not None:
            staffing[name] = shifts
        elif counts is not None and name not in department.per_person:
            staffing[name] = repeated(counts, max(len(counts), DAY))
        elif any(name in step.groups for _, step in department.steps()):
            return None
        else:
            staffing[name] = ()
    return staffing


def _as_recorded(department: Department, observed: Observed) -> Department | None:
    """With the volume and variation of the records, whatever growth or forecast it is planned for."""
    rates, minutes = department.arrival_rates(), department.interval
    per_day = sum(department.arrivals_a_day().values())
    if not per_day:
        return None
    scale = observed.visits / observed.days / per_day * minutes / 60
    own = {
        name: {"share": None, "arrivals": Arrivals.model_construct(every=minutes, counts=counts)}
        for name, given in rates.items()
        if (counts := tuple(rate * scale for rate in given))
    }
    shared = Arrivals.model_construct(per_day=0.0, daily_variation=observed.daily_variation)
    target = Target.model_construct(within=observed.within, share=1.0)
    return department.with_types(own).model_copy(update={"arrivals": shared, "target": (target,)})


def _figures(outcome: "Outcome") -> Figures:
    hours = outcome.stays_by_hour
    counts = np.array([hour.count for hour in hours]).reshape(-1, DAY)

    def by_hour(values: list[float]) -> tuple[float, ...]:
        totals = (counts * np.reshape(values, counts.shape)).sum(axis=0)
        return tuple((totals / np.maximum(counts.sum(axis=0), 1)).tolist())

    return Figures.model_construct(
        share=outcome.share.estimate,
        stay=outcome.stays.stay.estimate,
        wait_to_be_seen=outcome.wait_to_be_seen.estimate,
        left_unseen=outcome.gave_up.estimate + outcome.turned_away.estimate,
        share_by_hour=by_hour([hour.within.estimate for hour in hours]),
        stay_by_hour=by_hour([hour.stay.estimate for hour in hours]),
    )


def _simulated(department: Department, observed: Observed, settings: Settings) -> Check | None:
    staffing = staffing_worked(department, observed)
    if staffing is None or department.exact_arrivals or not (recorded := _as_recorded(department, observed)):
        return None
    outcome = quick_run(recorded, staffing, _PATIENTS, settings)
    predicted = _figures(outcome)
    # Where the records do not say who left unseen, those patients pass for short stays.
    hidden = (predicted.left_unseen or 0.0) if observed.left_unseen is None else 0.0
    verdict = overall(
        compared(seen, simulated, _ERRORS * error + (simulated.high - simulated.low) / 2, tolerance)
        for seen, simulated, error, tolerance in (
            (observed.share, outcome.share, observed.share_error, share_tolerance(observed.share) + hidden),
            (
                observed.stay,
                outcome.stays.stay,
                observed.stay_error,
                (STAY_TOLERANCE + hidden) * observed.stay,
            ),
        )
    )
    if observed.visits < _FEWEST_VISITS or observed.days < _FEWEST_DAYS:
        verdict = "cannot tell"
    elif outcome.endless:
        verdict = "not close"
    return Check(verdict, observed, predicted, endless=outcome.endless)


def check(department: Department, settings: Settings) -> Check | None:
    """`None` where there are no records with stays, or no rota to set against them."""
    calibration, own = department.calibration, None
    # No edit clears a rota that cannot have done the work: the totals agree by construction.
    if calibration and (calibration.verdict == "not close" or is_as_calibrated(department)):
        own = Check(
            calibration.verdict, calibration.observed, calibration.predicted, True, calibration.reasons
        )
        others = department.observed and department.observed.source != calibration.observed.source
        if own.verdict == "not close" or not others:
            return own
    observed = department.observed or (calibration.observed if calibration else None)
    found = _simulated(department, observed, settings) if observed else None
    return own if own and not (found and found.verdict == "not close") else found
