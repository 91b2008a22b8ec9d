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
from wardplan.planners.budget.posts import Post

_NOT_DOCTORS = re.compile(
    r"nurs|midwi|sister|clerk|reception|porter|assistant|technician|cashier|pharmac|radiographer|therapist"
    r"|phlebot|paramedic|cleaner|\b(rn|hca|enp|anp)s?\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Bound:
    """A limit on the sum of the people in some posts."""

    kind: Literal["maximum", "beds", "at_least", "at_most"]
    staff: tuple[str, ...]
    hours: tuple[int, ...]
    """When it applies; empty for a total over the day."""
    limit: int
    posts: tuple[int, ...]

    @property
    def sign(self) -> int:
        return -1 if self.kind == "at_least" else 1

    def total(self, counts: Sequence[int]) -> int:
        return sum(counts[post] for post in self.posts)

    def is_broken(self, counts: Sequence[int]) -> bool:
        return self.sign * (self.total(counts) - self.limit) > 0


def doctors_of(department: Department) -> tuple[str, ...]:
    if department.doctors is not None:
        return department.doctors
    return tuple(name for name in department.staff if not _NOT_DOCTORS.search(name))


def bounds_of(department: Department, posts: Sequence[Post]) -> tuple[Bound, ...]:
    own = (Bound("maximum", (post.staff,), post.hours, post.maximum, (at,)) for at, post in enumerate(posts))
    return (*own, *_beds(department, posts), *_totals(department, posts))


def _beds(department: Department, posts: Sequence[Post]) -> Iterator[Bound]:
    doctors = doctors_of(department)
    if department.beds is None or not doctors:
        return
    together: dict[tuple[int, ...], list[int]] = {}
    for minute in range(0, 1440, STEP):
        working = tuple(
            at for at, post in enumerate(posts) if post.staff in doctors and post.duty.holds(minute)
        )
        together.setdefault(working, []).append(minute // 60)
    for working, hours in together.items():
        yield Bound("beds", doctors, tuple(dict.fromkeys(hours)), department.beds, working)


def _totals(department: Department, posts: Sequence[Post]) -> Iterator[Bound]:
    for index, total in enumerate(department.totals):
        staff = total.staff or tuple(department.staff)
        counted = tuple(at for at, post in enumerate(posts) if post.staff in staff)
        for kind in ("at_least", "at_most"):
            limit = getattr(total, kind)
            if isinstance(limit, str):
                today = sum(_today(department, posts[at], ("totals", index, kind)) for at in counted)
                people = round(today * share_of_today(limit), 9)
                limit = math.ceil(people) if kind == "at_least" else math.floor(people)
            if limit is not None:
                yield Bound(kind, staff, (), limit, counted)


def _today(department: Department, post: Post, path: tuple[str | int, ...]) -> float:
    """Those who work a post's shift today, or else the mean number on duty in its hours."""
    levels, listed = department.staff[post.staff].today, department.rota.get(post.staff, ())
    if levels is None:
        raise InputError(
            f"this total is tied to today's staff, but {quoted(post.staff)} has no rota",
            "Give that group 'on_duty' or a list of 'shifts', or write the total as a number.",
            path=path,
        )
    fixed = department.shift_rules(post.staff).fixed or ()
    if listed and all(shift.period in fixed for shift in listed):
        listed = tuple(shift for shift in listed if shift.period == post.shift)
    people = (
        on_duty(listed, WEEK) if post.staff in department.rota else np.resize(levels, WEEK).repeat(60 // STEP)
    )
    minutes = np.add.outer(
        np.multiply(post.weekdays or range(7), 1440), range(post.duty.start, post.duty.end, STEP)
    )
    return float(np.take(people, minutes // STEP, mode="wrap").mean())
