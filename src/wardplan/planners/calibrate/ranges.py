"""What the records leave open: a range for each number, and the other models that a file keeps."""

from collections.abc import Sequence

import numpy as np

from wardplan.files.records.observed import means
from wardplan.model.calibration import BED_WAIT, Alternative
from wardplan.planners.calibrate.form import TRIAGE, Form, Numbers
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.result import Parameter, Source, Unit
from wardplan.planners.calibrate.unknowns import LOAD
from wardplan.theory.arrays import Floats
from wardplan.theory.variation import FOUR_IN_FIVE

_KEPT = (LOAD, "review", "tests", "leaving", "bed", "patience", "breaks", "last_new")
"""The unknowns in which a file's alternatives differ."""
_ALTERNATIVES = 10
_LEARNT = 0.8  # a range this part of the prior's, or more, shows that the records said little
_UNITS: dict[str, Unit] = {
    "tested": "share",
    "rush": "share",
    "admitted": "share",
    "weight": "number",
    "caseload": "number",
}


def _ends(found: Sequence[Numbers], key: tuple[str, str]) -> Floats:
    return np.quantile([numbers[key] for numbers in found], [0.1, 0.9])


def _parameter(key: tuple[str, str], value: float, low: float, high: float, source: Source) -> Parameter:
    unit = _UNITS.get(key[0], "minutes")
    return Parameter(key[0], key[1] or None, unit, value, min(low, value), max(high, value), source)


def _measured(form: Form) -> list[Parameter]:
    history, measured, found = form.history, form.measured, []
    for name, delay in ((TRIAGE, measured.triage), (BED_WAIT, measured.bed_wait)):
        if delay:
            half = FOUR_IN_FIVE * delay.error
            found.append(_parameter((name, ""), delay.mean, delay.mean - half, delay.mean + half, "measured"))
    for at, share in enumerate(measured.admitted or ()):
        half = FOUR_IN_FIVE * (share * (1 - share) / max((history.kinds == at).sum(), 1)) ** 0.5
        key = ("admitted", history.types[at])
        found.append(_parameter(key, share, max(share - half, 0), min(share + half, 1), "measured"))
    return found


def parameters(
    form: Form, point: Floats, steps: Floats, chance: np.random.Generator
) -> tuple[Parameter, ...]:
    """`steps` lead from the fitted point to others that would have done as well."""

    def numbers(points: Floats) -> list[Numbers]:
        return [form.numbers(form.whole(one)) for one in np.clip(points, form.lows, form.highs)]

    after, before = numbers(point + steps), numbers(point + chance.normal(size=steps.shape) * form.spreads)
    found = []
    for key, value in form.numbers(point).items():
        ends = _ends(after, key)
        learnt = np.ptp(ends) < _LEARNT * np.ptp(_ends(before, key)) or not np.ptp(ends)
        found.append(
            _parameter(key, value, float(ends[0]), float(ends[1]), "calibrated" if learnt else "assumed")
        )
    return (*_measured(form), *found)


def _volume_error(history: History) -> float:
    """The relative standard error of the arrivals a day. Weeks show runs of busy days; days are more."""
    counts = np.bincount(history.weeks, minlength=len(history.days))
    by_week = ((counts - history.per_day * history.days) ** 2).sum() * len(counts) / max(len(counts) - 1, 1)
    days, each = np.unique(history.visits.arrived // 1440, return_counts=True)
    weekdays = days.astype(np.int64) % 7
    by_day = ((each - means(each.astype(float), weekdays, 7)[weekdays]) ** 2).sum()
    return float(np.sqrt(max(by_week, by_day, counts.sum())) / counts.sum())


def alternatives(
    form: Form, point: Floats, steps: Floats, slope: Floats, chance: np.random.Generator
) -> tuple[Alternative, ...]:
    """A few models with exactly the covariance of many. `slope` is that of the share, on each unknown."""
    kept, load = np.isin(form.names, _KEPT), form.names.index(LOAD)
    steps, dropped = steps * kept, steps * ~kept
    if slope[load] < 0:  # what the other unknowns did to the share is done by the load in their place
        steps[:, load] += np.clip(dropped @ slope / slope[load], -0.5, 0.5)
    values, vectors = np.linalg.eigh(np.cov(steps[:, kept].T))
    draws = chance.normal(size=(_ALTERNATIVES, kept.sum() + 1))
    units = np.linalg.qr(draws - draws.mean(axis=0))[0] * _ALTERNATIVES**0.5
    own, tasks, found = form.numbers(point), form.department(point).task_names(), []
    for unit in units:
        moved = point.copy()
        moved[kept] += vectors @ (np.sqrt(np.maximum(values, 0)) * unit[1:])
        other = form.numbers(np.clip(moved, form.lows, form.highs))
        factors = {
            name: round(min(max(other[name, kind] / value, 0.05), 5), 3)
            for (name, kind), value in own.items()
            if value
        }
        found.append(
            Alternative(
                arrivals=round(float(np.exp(_volume_error(form.history) * unit[0])), 4),
                times={task: factors[task] for task in tasks if factors.get(task, 1) != 1},
                **{key: factors[key] for key in ("patience", "breaks", "last_new") if key in factors},
            )
        )
    return tuple(found)
