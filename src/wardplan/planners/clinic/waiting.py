"""Days to an appointment, and the sessions that a target needs."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clinic import Clinic, WaitingList
from wardplan.model.clock import DAY_MINUTES
from wardplan.planners.clinic.result import ListPlan, Week
from wardplan.simulation import estimate
from wardplan.simulation.settings import Settings, in_threads, stream
from wardplan.simulation.waiting_list import WORKING_DAYS, days_waited, draw_referrals
from wardplan.theory.arrays import Floats
from wardplan.theory.erlang import fewest

_BLOCKS = 20
_LEAST_WEEKS, _MOST_WEEKS = 2_000, 20_000  # in a block
_WARM_UP = 0.1


def spread(today: Sequence[int], count: int) -> tuple[int, ...]:
    """Sessions on each day: today's, with some added on weekdays or taken away, to leave the evenest week."""
    week = list(today)
    step = 1 if count > sum(week) else -1
    while sum(week) != count:
        days = [day for day in range(7) if (day < WORKING_DAYS if step > 0 else week[day])]
        best = min(days, key=lambda day: _unevenness([n + step * (d == day) for d, n in enumerate(week)]))
        week[best] += step
    return tuple(week)


def _unevenness(week: list[int]) -> tuple[int, int]:
    """How bunched the sessions are; then the days from each weekday to the next session."""
    ahead = (next((gap for gap in range(1, 8) if week[(day + gap) % 7]), 0) for day in range(WORKING_DAYS))
    return sum(count**2 for count in week), sum(ahead)


def plan_list(clinic: Clinic, listed: WaitingList, settings: Settings) -> ListPlan:
    """The load gives the fewest sessions that keep up, and simulation finds those a target needs."""
    demand = listed.referrals_per_week / (1 - clinic.no_show * listed.rebooked)
    today = spread(
        [listed.sessions.count(day) for day in range(7)], listed.sessions_per_week or len(listed.sessions)
    )
    least = math.floor(demand / clinic.patients * (1 + 1e-9)) + 1
    if least > limits.SESSIONS_A_WEEK:
        raise InputError(
            f"these referrals need over {limits.SESSIONS_A_WEEK:,} sessions a week",
            "Check the figure, or plan one service at a time.",
            path=("waiting_list", "referrals_per_week"),
        )

    @functools.cache
    def week(count: int, stage: str = "Confirming the waiting list") -> Week:
        return _simulate(clinic, listed, demand, spread(today, count), stage, settings)

    def meets(tried: Week) -> bool:
        if listed.target is None:
            return True
        return tried.settled and tried.share is not None and tried.share.low >= listed.target.share

    # With this many, nobody is turned away from the next working day, so more cannot help.
    daily = demand / WORKING_DAYS
    each_day = math.ceil((daily + 6 * math.sqrt(daily) + 3) / clinic.patients)
    ample = sum(today) + sum(max(each_day - count, 0) for count in today[:WORKING_DAYS])
    found = fewest(lambda count: meets(week(count, "Searching the waiting list")), least, ample)
    count = next((n for n in range(found or ample, ample + 1) if meets(week(n))), None)
    needed = count or fewest(lambda n: _nearly(week(n), week(ample)), least, ample) or ample
    around = {*range(max(needed - 2, least - 1, 1), needed + 3), sum(today)} - {0}
    return ListPlan(
        current=week(sum(today)) if any(today) else None,
        needed=week(needed),
        met=count is not None,
        options=tuple(week(n) for n in sorted(around)),
        demand=demand,
    )


def _nearly(week: Week, best: Week) -> bool:
    return bool(week.share and best.share and week.share.estimate >= best.share.estimate - 0.005)


def _simulate(
    clinic: Clinic,
    listed: WaitingList,
    demand: float,
    sessions: tuple[int, ...],
    stage: str,
    settings: Settings,
) -> Week:
    slots = [count * clinic.patients for count in sessions]
    week = Week(sessions, demand / sum(slots))
    if week.load > 1 - 1e-9:
        return week
    relaxation = 2 * demand / (sum(slots) - demand) ** 2  # in weeks, from the Brownian limit
    weeks = round(min(max(2 * relaxation / _WARM_UP, _LEAST_WEEKS), _MOST_WEEKS))

    def block(index: int) -> Floats:
        referrals = draw_referrals(demand, weeks, stream(settings, stage, index))
        return days_waited(referrals, slots, round(weeks * _WARM_UP) * 7)

    blocks = list(in_threads(block, range(_BLOCKS), settings, stage))
    days = np.arange(max(map(len, blocks)))
    counts = np.array([np.pad(waited, (0, len(days) - len(waited))) for waited in blocks])
    patients, target = counts.sum(axis=1), listed.target
    return replace(
        week,
        wait=estimate.ratio(counts @ days, patients) * DAY_MINUTES,
        nine_in_ten=float(np.searchsorted(counts.sum(axis=0).cumsum(), 0.9 * patients.sum()) * DAY_MINUTES),
        share=estimate.share(counts @ (days * DAY_MINUTES <= target.within), patients) if target else None,
        settled=relaxation <= weeks * _WARM_UP,
    )
