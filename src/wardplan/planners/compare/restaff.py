"""A scenario's change of staff, made to head counts or to shifts."""

from collections import Counter
from collections.abc import Sequence

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.changes import RotaChange, parse_rota_changes
from wardplan.model.clock import DAY, WEEK, Period, hours_text, repeated
from wardplan.model.department import Department
from wardplan.model.rota import are_shifts, cycle_of, levels_of
from wardplan.model.shifts import STEP, STEPS_AN_HOUR, Shift, on_duty, stretches

Duty = Sequence[Shift] | Sequence[int]


def restaffed(department: Department, group: str, before: Duty, text: str) -> Duty:
    """A group that is simulated person by person gains or loses whole shifts."""
    changes = parse_rota_changes(text)
    cycle = max(department.cycle, cycle_of({group: before}), *(change.cycle for change in changes))
    if group in department.per_person and are_shifts(before):
        after: Duty = _with_shifts(before, changes, cycle)
    else:
        after = _with_counts(department, _by_step(before, cycle), changes, text)
    if max(levels_of({group: after})[group]) > limits.ON_DUTY:
        raise InputError("this puts too many on duty", f"The limit is {limits.ON_DUTY:,}.")
    return after


def _by_step(duty: Duty, cycle: int) -> list[int]:
    if are_shifts(duty):
        return list(on_duty(duty, cycle))
    return [count for count in levels_of({"": duty}, cycle)[""] for _ in range(STEPS_AN_HOUR)]


def _with_counts(department: Department, counts: list[int], changes: Sequence[RotaChange], text: str) -> Duty:
    cycle = len(counts) // STEPS_AN_HOUR
    is_open = repeated(department.open_hours(), cycle)
    for change in changes:
        period = change.period or Period(0, 1440)
        for day in change.days or range(cycle // DAY):
            for minute in range(1440 * day + period.start, 1440 * day + period.end, STEP):
                if period.length < 1440 or is_open[minute // 60 % cycle]:
                    counts[minute // STEP % len(counts)] += change.people
    if short := [step // STEPS_AN_HOUR for step, count in enumerate(counts) if count < 0]:
        raise InputError(
            f"{quoted(text)} takes off more than are on duty ({hours_text(short, cycle)})",
            "Take off fewer, or name other hours.",
        )
    hourly = tuple(counts[::STEPS_AN_HOUR])
    return hourly if counts == _by_step(hourly, cycle) else tuple(stretches(counts, STEPS_AN_HOUR))


def _with_shifts(before: Sequence[Shift], changes: Sequence[RotaChange], cycle: int) -> tuple[Shift, ...]:
    every_day = range(7) if cycle == WEEK else [None]
    people: Counter[tuple[Period, int | None]] = Counter()
    for shift in before:
        for day in every_day if shift.day is None else [shift.day]:
            people[shift.period, day] += shift.count
    worked = ", ".join(dict.fromkeys(str(shift.period) for shift in before))
    for change in changes:
        if not change.people:
            continue
        if change.period is None:
            raise InputError(
                "this group is simulated person by person, so a change must name a shift",
                f"Add its hours, as in '{change.people:+d} {before[0].period if before else '08:00-16:00'}'.",
            )
        for day in change.days or every_day:
            people[change.period, day] += change.people
            if people[change.period, day] < 0:
                raise InputError(
                    f"this takes off more than work the shift {change.period}",
                    f"This group is simulated person by person, so take off whole shifts: {worked}.",
                )
    return tuple(Shift.of(it.start / 60, it.length / 60, n, day) for (it, day), n in people.items() if n)
