"""Adding up the time that each group is busy, on overtime and on duty, hour by hour.

Each sum is kept less its present rate times the time, so that it need change only when its rate does.
"""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.layout import HOUR
from wardplan.simulation.intrinsics import most


@helper
def _rates(run: Any, group: Any) -> tuple[int, int, int]:
    """Those who stay after closing go home once the last patient has."""
    over = most(-group.free, 0)
    staying = 0 if run.clock.emptied else group.staying
    return group.level - group.free + group.beyond, over + group.beyond + staying, group.level - group.staying


@branchy
def restaff(run: Any, group: Any, level: int, free: int, beyond: int, staying: int) -> None:
    """Add to a group's numbers."""
    busy, overtime, duty = _rates(run, group)
    group.level += level
    group.free += free
    group.beyond += beyond
    group.staying += staying
    rates, now = _rates(run, group), run.clock.now
    group.busy += (busy - rates[0]) * now
    group.overtime += (overtime - rates[1]) * now
    group.duty += (duty - rates[2]) * now


@helper
def send_home(run: Any) -> None:
    for at in range(run.rules.resources):
        run.groups[at].overtime += run.groups[at].staying * run.clock.now
    run.clock.emptied = True


@branchy
def close_hour(run: Any, span: Any) -> None:
    """Add to `worked[hour of the cycle, group, busy | overtime | on duty]`, and move on to the next hour.

    Time after closing goes to the last open hour.
    """
    clock, now = run.clock, run.clock.now
    counts = (
        span.open_ended | (now > span.shuts) | ((span.hour_from <= clock.hour) & (clock.hour < span.hour_to))
    )
    for at in range(run.rules.resources - 1):  # all but the one for delays
        group, cell = run.groups[at], 3 * (clock.column * (run.rules.resources - 1) + at)
        busy, overtime, duty = _rates(run, group)
        if counts:
            run.worked[cell] += group.busy + busy * now
            run.worked[cell + 1] += group.overtime + overtime * now
            run.worked[cell + 2] += group.duty + duty * now
        group.busy, group.overtime, group.duty = -busy * now, -overtime * now, -duty * now
    clock.hour += 1
    if clock.hour * HOUR < span.shuts:
        clock.column = clock.column + 1 if clock.column + 1 < run.rules.cycle else 0
