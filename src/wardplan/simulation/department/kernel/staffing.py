"""Following the schedule. `clock.entry` is its next entry, whose time is counted from `clock.lap`."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.hours import restaff
from wardplan.simulation.department.kernel.layout import HOUR
from wardplan.simulation.department.kernel.pausing import hand_over
from wardplan.simulation.department.kernel.shifts import come_on, rouse
from wardplan.simulation.intrinsics import least, most


@helper
def rewind(run: Any) -> None:
    """Go back far enough to take in every shift that is under way now."""
    clock, table = run.clock, run.timetable
    since = clock.now - 24 * HOUR
    clock.lap = clock.entry = 0
    if since < table.begins or since >= table.ends:
        clock.lap = (since - table.ends + table.period) // table.period * table.period
        clock.entry = table.first_repeated


@helper
def next_change(run: Any) -> int:
    return least(run.clock.lap + run.entries[run.clock.entry].at, run.clock.rouse)


@branchy
def change_staff(run: Any, span: Any) -> int:
    """Make every change that is due. Returns the pools to serve.

    After closing nobody comes or goes, but those whom the rota no longer pays for are `staying`.
    """
    clock, table, pools = run.clock, run.timetable, 0
    shut = clock.now >= span.shuts
    while clock.lap + run.entries[clock.entry].at <= clock.now:
        entry = run.entries[clock.entry]
        group, at = run.groups[entry.group], clock.lap + entry.at
        if run.detailed and group.personal:
            if not shut and at + entry.length > clock.now:
                come_on(run, entry, at)
        else:
            change = 0 if shut else entry.count - group.level
            staying = most(group.level - entry.count - group.staying, 0) if shut else 0
            restaff(run, group, change, change, 0, staying)
            pools |= 1 << group.pool
        clock.entry += 1
        if clock.entry == table.entries:
            clock.entry, clock.lap = table.first_repeated, clock.lap + table.period
    for at in range(run.rules.resources if run.rules.hands_over else 0):
        if run.groups[at].hand_over:
            hand_over(run, at)
    if run.detailed:
        rouse(run, span)
        return (1 << run.rules.resources) - 1
    return pools
