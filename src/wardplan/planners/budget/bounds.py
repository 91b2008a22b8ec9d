"""Limits that tie several shifts or groups together: totals of staff, and doctors against beds."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wardplan.errors import InputError, quoted
from wardplan.model.clock import WEEK
from wardplan.model.department import Department
from wardplan.model.goals import share_of_today
from wardplan.model.shifts import STEP, on_duty
from wardplan.planners.budget.slots import Slot

_NOT_DOCTORS = re.compile(
    r"nurs|midwi|sister|clerk|reception|porter|assistant|technician|cashier|pharmac|radiographer|therapist"
    r"|phlebot|paramedic|cleaner|\b(rn|hca|enp|anp)s?\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Bound:
    """A limit on the sum of the people in some slots."""

    kind: Literal["maximum", "beds", "at_least", "at_most"]
    staff: tuple[str, ...]
    hours: tuple[int, ...]
    """When it applies; empty for a total over the day."""
    limit: int
    slots: tuple[int, ...]

    @property
    def sign(self) -> int:
        return -1 if self.kind == "at_least" else 1

    def total(self, counts: Sequence[int]) -> int:
        return sum(counts[slot] for slot in self.slots)

    def is_broken(self, counts: Sequence[int]) -> bool:
        return self.sign * (self.total(counts) - self.limit) > 0


def doctors_of(department: Department) -> tuple[str, ...]:
    if department.doctors is not None:
        return department.doctors
    return tuple(name for name in department.staff if not _NOT_DOCTORS.search(name))


def bounds_of(department: Department, slots: Sequence[Slot]) -> tuple[Bound, ...]:
    own = (Bound("maximum", (slot.staff,), slot.hours, slot.maximum, (at,)) for at, slot in enumerate(slots))
    return (*own, *_beds(department, slots), *_totals(department, slots))


def _beds(department: Department, slots: Sequence[Slot]) -> Iterator[Bound]:
    doctors = doctors_of(department)
    if department.beds is None or not doctors:
        return
    together: dict[tuple[int, ...], list[int]] = {}
    for minute in range(0, 1440, STEP):
        working = tuple(
            at for at, slot in enumerate(slots) if slot.staff in doctors and slot.duty.holds(minute)
        )
        together.setdefault(working, []).append(minute // 60)
    for working, hours in together.items():
        yield Bound("beds", doctors, tuple(dict.fromkeys(hours)), department.beds, working)


def _totals(department: Department, slots: Sequence[Slot]) -> Iterator[Bound]:
    for index, total in enumerate(department.totals):
        staff = total.staff or tuple(department.staff)
        counted = tuple(at for at, slot in enumerate(slots) if slot.staff in staff)
        for kind in ("at_least", "at_most"):
            limit = getattr(total, kind)
            if isinstance(limit, str):
                today = sum(_today(department, slots[at], ("totals", index, kind)) for at in counted)
                people = round(today * share_of_today(limit), 9)
                limit = math.ceil(people) if kind == "at_least" else math.floor(people)
            if limit is not None:
                yield Bound(kind, staff, (), limit, counted)


def _today(department: Department, slot: Slot, path: tuple[str | int, ...]) -> float:
    """Those who work a slot's shift today, or else the mean number on duty in its hours."""
    levels, listed = department.staff[slot.staff].today, department.rota.get(slot.staff, ())
    if levels is None:
        raise InputError(
            f"this total is tied to today's staff, but {quoted(slot.staff)} has no rota",
            "Give that group 'on_duty' or a list of 'shifts', or write the total as a number.",
            path=path,
        )
    fixed = department.shift_rules(slot.staff).fixed or ()
    if listed and all(shift.period in fixed for shift in listed):
        listed = tuple(shift for shift in listed if shift.period == slot.shift)
    people = (
        on_duty(listed, WEEK) if slot.staff in department.rota else np.resize(levels, WEEK).repeat(60 // STEP)
    )
    minutes = np.add.outer(
        np.multiply(slot.weekdays or range(7), 1440), range(slot.duty.start, slot.duty.end, STEP)
    )
    return float(np.take(people, minutes // STEP, mode="wrap").mean())
