"""How long a department takes to forget its empty start, or whether it ever does."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from wardplan import limits
from wardplan.theory.arrays import Floats

_LONGEST = 1024
_OPS_IN_A_WARM_UP = 250_000
_NEGLIGIBLE = 0.005


@dataclass(frozen=True)
class Settling:
    days: int
    """The warm-up to use."""
    verdict: Literal["settles", "grows", "unsure"] = "settles"


def pilots(ops_a_day: float) -> range:
    """Each ends on the day of the week after the one before. More are run where they are cheap."""
    return range(28 if ops_a_day < 5_000 else 14)


def settling(
    inside_after: Callable[[int], Floats], least: int, ops_a_day: float, seats: int, overworked: bool
) -> Settling:
    """Pilot runs follow the same patients from two empty starts, one four times as far back, and the span
    doubles from `least` days until the earlier start leaves no more patients inside.

    `inside_after(days)` counts them in each pilot. A queue is no sign of growth while it fits in `seats`.
    `overworked` says that some group has more work than hours on duty, so a longer search is not worth while.
    """
    fits = max(min(_LONGEST, int(limits.TASKS_IN_A_BLOCK / ops_a_day / 8)), 1)
    most = min(max(int(_OPS_IN_A_WARM_UP / ops_a_day), 16 * least), fits)
    inside, days = cache(inside_after), min(least, most)
    if days * ops_a_day > limits.TASKS_IN_A_BLOCK / 16:  # too large for pilots; the run itself shows growth
        return Settling(days, "settles" if days == least else "unsure")
    while True:
        near, far = inside(days), inside(4 * days)
        gain, long_enough = far - near, days >= min(8 * least, most)
        if gain.sum() <= _NEGLIGIBLE * far.sum():
            # So few pilots can agree by luck, which matters where the queue is what takes time to settle.
            return Settling(min(2 * days, fits) if days >= 4 * least else days)
        # Steady growth gives four times as many in every pilot. A queue that only wanders gives twice as
        # many at best, and a spread as large as the gain.
        steady = far.sum() > 2.5 * near.sum() and gain.mean() > 3 * gain.std() + 5
        if days >= 8 * least and steady and far.mean() > 2 * seats:
            return Settling(days, "grows")
        if days == most or (long_enough and overworked and far.sum() > 2 * near.sum()):
            doubtful = overworked or gain.mean() > 0.02 * far.mean() + gain.std() / len(gain) ** 0.5
            return Settling(days, "unsure" if doubtful else "settles")
        days = min(2 * days, most)
