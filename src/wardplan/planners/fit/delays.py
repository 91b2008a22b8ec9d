"""Where patients' time goes, and whether they are hurried out just before the target."""

from dataclasses import dataclass

import numpy as np

from wardplan.files.records.observed import Visits
from wardplan.files.yaml_text import duration
from wardplan.theory.arrays import Floats

TRIAGE, QUEUE, CARE, BED = "triage", "waiting to be seen", "tests and treatment", "waiting for a bed"

_WINDOW = 10
_SURE = 4.0  # standard errors
_FEWEST = 30
_DROP = 1.2  # stays thin out with length, but not by this factor from one window to the next


@dataclass(frozen=True)
class Part:
    """Mean minutes in one part of the stay, among those who were seen."""

    part: str
    minutes: float
    late: float | None
    """The same among those who missed the target."""


@dataclass(frozen=True)
class Rush:
    """Far more stays end just within the `limit` than just beyond it."""

    limit: float
    window: float
    before: int
    after: int
    """The stays that end in the `window` before the limit, and in the one after it."""
    share: float
    """The excess in the last two windows, as a share of all who were seen."""

    def __str__(self) -> str:
        limit, window = (duration(minutes) for minutes in (self.limit, self.window))
        return (
            f"There is a rush of departures just before {limit}: {self.before:,} stays end in the last "
            f"{window}, and {self.after:,} in the next. At least {self.share:.1%} of patients are in time "
            "only because of it. That is hurrying, or how times are recorded, and not speed."
        )


def time_goes(visits: Visits, within: float) -> tuple[Part, ...]:
    """As many parts as the milestones tell apart, for the visits that have them all. One alone is none."""
    stay, ends = visits.full_stay, {}
    if visits.seen is not None:
        if visits.triaged is not None and np.isnan(visits.triaged).mean() < 0.5:
            ends[TRIAGE] = np.minimum(visits.triaged, visits.seen)
        ends[QUEUE] = visits.seen
    if visits.decided is not None and visits.admitted is not None:
        ends[CARE if ends else f"{QUEUE}, {CARE}"] = np.where(visits.admitted, visits.decided, stay)
        ends[BED] = stay
    else:
        ends[CARE if visits.admitted is not None and not visits.admitted.any() else "after being seen"] = stay
    minutes = np.diff(np.array(list(ends.values())), axis=0, prepend=0)
    known = ~np.isnan(minutes).any(axis=0)
    if len(ends) < 2 or known.sum() < _FEWEST:
        return ()
    late = known & (stay > within + 1e-9)
    return tuple(
        Part(name, float(spent[known].mean()), float(spent[late].mean()) if late.any() else None)
        for name, spent in zip(ends, minutes, strict=True)
    )


def rush(stays: Floats, limit: float) -> Rush | None:
    """`None` unless the last minutes before the limit are far busier than those on both sides of them."""
    stays = stays[~np.isnan(stays)]
    # Stays that are rounded pile up on the limit itself, so a window holds whole steps of the rounding.
    window = next((step for step in (60, 30, 15) if (stays % step == 0).mean() > 0.5), _WINDOW)

    def count(start: int, end: int) -> int:
        return int(((stays > limit + start * window + 1e-9) & (stays <= limit + end * window + 1e-9)).sum())

    before, after = count(-1, 0), count(0, 1)
    usual = min(count(-2, -1), count(-3, -2))
    drops = before - _DROP * after > _SURE * np.sqrt(before + _DROP**2 * after)
    if not drops or before < _FEWEST or before - usual < _SURE / 2 * np.sqrt(before + usual):
        return None
    return Rush(limit, window, before, after, (count(-2, 0) - 2 * usual) / len(stays))
