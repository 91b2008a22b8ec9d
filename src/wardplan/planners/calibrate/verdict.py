"""Whether a calibrated model can be planned on.

A fit will match the overall figures on almost any rota, by making the staff quicker or slower. So the rota
itself is questioned first, and the pattern through the day counts as much as the totals.
"""

from collections.abc import Callable, Sequence

import numpy as np

from wardplan.files.records.observed import Visits, means
from wardplan.model.calibration import Verdict
from wardplan.model.clock import DAY, hour_text, hours_text
from wardplan.planners.basis.closeness import STAY_TOLERANCE, Comparison, compared, share_tolerance
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.result import Judgement
from wardplan.simulation.estimate import mean
from wardplan.theory.arrays import Flags, Floats

_FEWEST_WEEKS = 6
_VAGUEST = 0.12  # a check that chance could move by more confirms nothing
_ERRORS = 3.0  # four figures are checked, and a false alarm costs the user their plan
_FEWEST_VISITS = 1_000
# Minutes on duty for each patient. Nobody keeps up six an hour, through the quiet hours too; and a rota that
# gives under twenty has more likely lost some of its people, so it must fit more closely.
_FEWEST_MINUTES, _TIGHT, _LAVISH = 10.0, 20.0, 100.0
_AT_ONCE = 2.0  # minutes within which one person does not start on two patients
_NOBODY_THERE, _GRACE = 0.02, 30.0
_WAITS_BY_HOUR, _STAYS_BY_HOUR = 0.20, 0.06
_SHORT_WAIT = 30.0  # misses in shorter mean waits are set against this
_NAMES = {
    "share": "the share in time",
    "stay": "the mean stay",
    "wait_to_be_seen": "the wait to be seen",
    "left_unseen": "the share who leave unseen",
}


def _doubts_about_the_rota(history: History) -> list[str]:
    """Why the rota cannot have done the recorded work."""
    visits, found = history.visits, []
    starts, ends = np.sort(history.shifts[:, 0]), np.sort(history.shifts.sum(axis=1))
    # Without times of being seen, somebody must have been there at some point of the stay.
    first, last = (0 * visits.full_stay, visits.full_stay) if visits.seen is None else (visits.seen,) * 2
    known = ~np.isnan(first)
    first, last = (visits.arrived + first)[known], (visits.arrived + last)[known]
    alone = np.searchsorted(starts, last + _GRACE) == np.searchsorted(ends, first - _GRACE)
    if alone.mean() > _NOBODY_THERE:
        hours = np.bincount((first[alone] // 60).astype(np.int64) % DAY, minlength=DAY)
        when = hours_text(np.flatnonzero(hours > 0.2 * hours.max()).tolist())
        found.append(
            f"the rota cannot have done the work, as {alone.mean():.0%} of patients were seen while it has "
            f"nobody on duty (mostly {when})"
        )
    if history.staff_minutes < _FEWEST_MINUTES:
        found.append(
            f"the rota cannot have done the work, as it gives each patient only {history.staff_minutes:.1f} "
            "minutes of the time of those who see them"
        )
    return found


def rota_warnings(history: History) -> list[str]:
    """What a fit cannot show to be wrong, but is unusual."""
    if _TIGHT <= history.staff_minutes <= _LAVISH or history.staff_minutes < _FEWEST_MINUTES:
        return []
    check = (
        "it lists everyone who sees" if history.staff_minutes < _TIGHT else "all who are counted see these"
    )
    return [
        f"The rota has {history.staff_minutes:.0f} minutes of the time of those who see patients for each "
        f"patient, which is unusual. Check that {check} patients: if not, every plan will be wrong."
    ]


def _crowded(visits: Visits, history: History) -> float:
    """The share of patients who were seen together with more others than there were people to see them."""
    assert visits.seen is not None
    called = np.sort((visits.arrived + visits.seen)[~np.isnan(visits.seen)]).round()
    together = np.arange(len(called)) + 1 - np.searchsorted(called, called - _AT_ONCE, side="right")
    starts, ends = np.sort(history.shifts[:, 0]), np.sort(history.shifts.sum(axis=1))
    on_duty = np.searchsorted(starts, called + _AT_ONCE) - np.searchsorted(ends, called - _AT_ONCE)
    return float((together > on_duty).mean()) if len(called) else 0.0


def _too_few_people(history: History, replay: Visits) -> list[str]:
    """Half the people, at twice the speed, give much the same waits, but cannot start so many at once."""
    if history.visits.seen is None or history.staff_minutes >= _TIGHT:
        return []
    if (crowded := _crowded(history.visits, history)) < 2 * _crowded(replay, history) + 0.003:
        return []
    return [
        f"the rota cannot have done the work, as it gives each patient only {history.staff_minutes:.0f} "
        f"minutes, and for {crowded:.1%} of them more were seen at once than it has people on duty"
    ]


def _hourly_error(observed: Floats, runs: Sequence[Floats], visits: Visits) -> tuple[float, Floats]:
    """The root mean square miss in the hours' means, less what chance gives; and each hour's miss."""
    own, counts = means(observed, visits.hours, DAY), np.bincount(visits.hours, minlength=DAY)
    simulated = np.array([means(run, visits.hours, DAY) for run in runs])
    known = ~np.isnan(own) & ~np.isnan(simulated).any(axis=0)
    misses, chance = np.where(known, simulated.mean(axis=0) - own, 0), simulated.var(axis=0, ddof=1)
    squares = counts[known] @ (misses**2 - chance * (1 + 1 / len(runs)))[known] / max(counts[known].sum(), 1)
    return float(np.sqrt(max(squares, 0))), misses


def _comparisons(
    history: History, runs: Sequence[Visits], weeks: Flags, within: float
) -> dict[str, Comparison]:
    figures: dict[str, tuple[Callable[[Visits], Floats | Flags | None], Callable[[float], float]]] = {
        "share": (lambda it: it.in_time(within), lambda share: min(share_tolerance(share), 0.03)),
        "stay": (lambda it: it.full_stay, lambda stay: STAY_TOLERANCE * stay),
        "wait_to_be_seen": (lambda it: it.seen, lambda wait: max(0.15 * wait, 5.0)),
        "left_unseen": (lambda it: it.unseen, lambda share: max(share / 3, 0.015)),
    }
    found, chosen = {}, weeks[history.weeks]
    for name, (of, tolerance) in figures.items():
        if (
            of(history.visits) is None
            or np.isnan((own := np.asarray(of(history.visits), float))[chosen]).all()
        ):
            continue
        simulated = np.array([of(run) for run in runs], float)
        counts, level = (~np.isnan(simulated[:, chosen])).sum(axis=1), float(np.nanmean(own[chosen]))
        each = np.nansum(simulated[:, chosen], axis=1) / np.maximum(counts, 1)
        # Real weeks may differ from their replays by more than replays do from each other.
        weekly = [means(values, history.weeks, len(weeks)) for values in (own, *simulated)]
        misses = weekly[0] - np.mean(weekly[1:], axis=0)
        spread = misses[~np.isnan(misses)].std(ddof=1) if (~np.isnan(misses)).sum() > 1 else 0.0
        error = max(spread * (1 / weeks.sum() + 1 / max((~weeks).sum(), 1)) ** 0.5, each.std(ddof=1))
        found[name] = compared(level, mean(each, floor=0), _ERRORS * error, tolerance(level))
    return found


def _miss(name: str, found: Comparison) -> str:
    simulated = found.simulated.estimate
    both = f"{simulated:.1%} against {found.observed:.1%}"
    if name in ("stay", "wait_to_be_seen"):
        both = f"{simulated:.0f} min against {found.observed:.0f}"
    return f"in the weeks left out it misses {_NAMES[name]} ({both})"


def judge(history: History, runs: Sequence[Visits], weeks: Flags, within: float) -> Judgement:
    """`runs` are replays of the whole history, by a model that was not fitted to these `weeks`."""
    visits, comparisons = history.visits, _comparisons(history, runs, weeks, within)
    impossible = _doubts_about_the_rota(history) or _too_few_people(history, runs[0])
    reasons = impossible + [
        _miss(name, found) for name, found in comparisons.items() if found.verdict == "not close"
    ]

    # The pattern is judged on all weeks: a few would hide it in noise, and no fit can hide a wrong one.
    key, tolerance = ("full_stay", _STAYS_BY_HOUR) if visits.seen is None else ("seen", _WAITS_BY_HOUR)
    observed = getattr(history.visits, key)
    tolerance /= 2 if history.staff_minutes < _TIGHT else 1
    error, misses = _hourly_error(observed, [getattr(run, key) for run in runs], history.visits)
    error /= max(float(np.nanmean(observed)), _SHORT_WAIT)
    if error > tolerance:
        slow, quick = hour_text(int(misses.argmax())), hour_text(int(misses.argmin()))
        reasons.append(
            f"it misses the {'stays' if visits.seen is None else 'waits'} through the day by {error:.0%}, "
            f"being too slow for arrivals at {slow} and too quick at {quick}, so the rota may not be the "
            "one that was worked"
        )

    verdict: Verdict = "not close" if reasons else "close"
    days, count, gap = float(history.days.sum()), len(history.kinds), comparisons["share"].difference
    if (days < 7 * _FEWEST_WEEKS - 1 or count < _FEWEST_VISITS) and not impossible:
        verdict = "cannot tell"
        reasons = [
            f"{count:,} visits in {days:.0f} days are too few to judge the model on: it takes "
            f"{_FEWEST_WEEKS} weeks and {_FEWEST_VISITS:,} visits at the least, and half a year is best"
        ]
    elif not reasons and gap.high - gap.estimate > _VAGUEST:
        verdict = "cannot tell"
        reasons = ["the weeks left out vary too much to confirm the share in time, so export more weeks"]
    return Judgement(verdict, tuple(reasons), comparisons, error, tolerance)
