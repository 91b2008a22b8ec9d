"""Today's rota as shifts, whichever way the file gives it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift


def todays_rota(department: Department) -> Rota:
    """Of the groups that have one. Counts by hour become the longest shifts that give just those counts."""
    shifts = dict(department.rota)
    for name, group in department.staff.items():
        if group.on_duty and len(group.on_duty) == 1:
            shifts[name] = as_shifts([group.on_duty[0] * is_open for is_open in department.open_hours()])
        elif group.on_duty:
            shifts[name] = as_shifts(group.on_duty)
    return Rota({name: shifts[name] for name in department.staff if name in shifts})


def kept_rota(department: Department) -> Rota:
    """Of the groups that are not to be planned."""
    return Rota(
        {name: it for name, it in todays_rota(department).items() if department.staff[name].keep_rota}
    )


def as_shifts(levels: Sequence[int]) -> tuple[Shift, ...]:
    """Shifts of up to a day that put `levels` on duty, for 24 or 168 hours."""
    cycle, quietest = len(levels), list(levels).index(min(levels))
    found: Counter[tuple[int, int]] = Counter()
    steps = sorted({0, *levels})
    for below, level in pairwise(steps):
        length = 0
        for hour in range(quietest, quietest + cycle + 1):
            on = hour < quietest + cycle and levels[hour % cycle] >= level
            if length and (not on or length == DAY):
                found[(hour - length) % cycle, length] += level - below
                length = 0
            length += on
    return tuple(
        Shift.of(start % DAY, hours, count, start // DAY if cycle > DAY else None)
        for (start, hours), count in sorted(found.items())
    )
