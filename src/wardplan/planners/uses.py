"""Which keys of a department file each question does not use, and which only its simulation uses.

Several questions read one department file, and none may pass over a key in silence. Every other kind of file
has one question, which uses all its keys. A test fails for a key that is neither here nor known to be used.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from wardplan.errors import KeyPath
from wardplan.model.base import Frozen
from wardplan.model.department import Department

PLANNERS = ("staff", "counters", "budget")
QUESTIONS = ("simulate", "against", "compare", *PLANNERS)


@dataclass(frozen=True)
class Use:
    """The questions that use a key."""

    by: tuple[str, ...]
    misleads: tuple[str, ...] = ()
    """The other questions that a user may expect to obey it, whose answers warn that they do not."""
    only_with: tuple[str, ...] = ()
    """Keys beside it, without one of which no question uses it."""


_RULE = Use(PLANNERS)
_FREE_SHIFTS = Use(("staff", "counters"), misleads=("budget",))
_NOT_IN_A_REPLAY = Use(("simulate", "compare", *PLANNERS))
_POSTS = Use(("simulate", "staff"))
_RECORDS = Use(("simulate", "against", "compare", "staff"), misleads=("counters", "budget"))

USES = {
    "Department.arrivals": _NOT_IN_A_REPLAY,
    "Arrivals.reading": Use(QUESTIONS, misleads=QUESTIONS, only_with=("file", "records")),
    "Department.target": Use(("simulate", "against", "compare", "staff")),
    "Department.shifts": _RULE,
    "Department.goals": Use(("budget",), misleads=QUESTIONS),
    "Department.totals": Use(("staff", "budget"), misleads=QUESTIONS),
    "Department.beds": Use(("budget",), misleads=QUESTIONS),
    "Department.doctors": Use(("budget",), misleads=QUESTIONS),
    "Department.waiting_cost_per_hour": Use(("counters",), misleads=QUESTIONS),
    "Department.premium": _NOT_IN_A_REPLAY,
    "Department.leave": _POSTS,
    "Department.hours_per_week": _POSTS,
    "Department.observed": _RECORDS,
    "Department.calibration": _RECORDS,
    "Department.measured_from": Use(_RECORDS.by),
    "StaffGroup.cost_per_hour": _NOT_IN_A_REPLAY,
    "StaffGroup.minimum": _RULE,
    "StaffGroup.maximum": _RULE,
    "StaffGroup.shift_rules": _RULE,
    "StaffGroup.keep_rota": Use(("simulate", "against", "compare", "staff"), misleads=PLANNERS),
    "StaffGroup.beta": Use(("staff",)),
    "Breaks.paid": _NOT_IN_A_REPLAY,
    "ShiftRules.hours": _FREE_SHIFTS,
    "ShiftRules.starts": _FREE_SHIFTS,
    "ShiftRules.patterns": _FREE_SHIFTS,
    "ShiftRules.fixed": _RULE,
    "ShiftRules.no_starts": _RULE,
    **{
        f"Target.{key}": _NOT_IN_A_REPLAY
        for key in ("share", "from", "every_hour", "staff", "patients_each", "in")
    },
    "PatientType.admitted": Use(("budget",)),
}


@dataclass(frozen=True)
class Gap:
    """What a key describes, where the formulas of `counters` and `budget` have no place for it."""

    what: str
    questions: tuple[str, ...] = ("counters", "budget")
    when: Callable[[Any], bool] = bool


_WHO_TAKES_WHOM = Gap("who may take which patient")
_VARIATION = Gap("variation between and within days")
_TEAMS = Gap("the need for a whole team to be free at once")
_ORDER = Gap("priority")

GAPS = {
    "Step.by": Gap("help from stand-ins", ("budget",), when=lambda groups: len(groups) > 1),
    "Step.team": _TEAMS,
    "Step.with": _TEAMS,
    "Step.interrupts": Gap("interrupting by urgent tasks"),
    "Step.in": Gap("the number of rooms"),
    "Room.turnover": Gap("the number of rooms"),
    "Step.by_hour": Gap("times that change with the hour"),
    "Step.same_as": _WHO_TAKES_WHOM,
    "StaffGroup.caseload": _WHO_TAKES_WHOM,
    "StaffGroup.last_new": _WHO_TAKES_WHOM,
    "StaffGroup.handover": _WHO_TAKES_WHOM,
    "StaffGroup.breaks": Gap("breaks"),
    "StaffGroup.pace": Gap("the change of pace through a shift"),
    "Department.queue": _ORDER,
    "PatientType.priority": _ORDER,
    "PatientType.weight": _ORDER,
    "PatientType.leaves_after": Gap("leaving unseen", ("budget",)),
    "Department.waiting_room": Gap("the size of the waiting room", ("budget",), when=lambda _: True),
    "Department.while_waiting": Gap("the work of checking on those who wait"),
    "PatientType.while_waiting": Gap("the work of checking on those who wait"),
    "Arrivals.daily_variation": _VARIATION,
    "Arrivals.runs": _VARIATION,
    "Arrivals.within_day_variation": _VARIATION,
}


def key_name(part: Frozen, path: KeyPath) -> str:
    return f"{type(part).__name__}.{path[-1]}"


def unused(department: Department, questions: Collection[str]) -> dict[KeyPath, Use]:
    """The keys given that none of these questions uses, without those that lie inside another such key."""
    found: dict[KeyPath, Use] = {}
    for path, part, _ in department.given():
        use = USES.get(key_name(part, path))
        if use is None or any(path[: len(outer)] == outer for outer in found):
            continue
        alone = use.only_with and not any(getattr(part, key) for key in use.only_with)
        if alone or set(use.by).isdisjoint(questions):
            found[path] = use
    return found


def only_simulated(department: Department, question: str) -> dict[str, list[str]]:
    """What a question's formula leaves to its simulation, each with the keys that give it."""
    found: dict[str, dict[str, None]] = {}
    for path, part, value in department.given():
        if (gap := GAPS.get(key_name(part, path))) and question in gap.questions and gap.when(value):
            found.setdefault(gap.what, {})[str(path[-1])] = None
    return {what: list(keys) for what, keys in found.items()}
