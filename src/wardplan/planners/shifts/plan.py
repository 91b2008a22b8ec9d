"""The `shifts` question: the shift programme alone, on a table of needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from wardplan import limits
from wardplan.errors import InputError, check_kind, check_known, quoted
from wardplan.model.base import Frozen
from wardplan.model.clock import WEEK, repeated
from wardplan.model.needs import Needs
from wardplan.model.rota import Rota
from wardplan.model.shifts import STEP, STEPS_AN_HOUR, People, Shift, ShiftRules, as_hours, on_duty
from wardplan.model.units import Share
from wardplan.planners.result import Result
from wardplan.planners.shifts.fitting import ShiftFit, fit_shifts
from wardplan.simulation.settings import DEFAULT, Settings, in_threads
from wardplan.theory.arrays import Ints
from wardplan.theory.posts import whole_time_equivalents

_PAPER_HOURS, _PAPER_PATTERNS = (7, 8, 9, 10), 4


class Terms(Frozen):
    """The options of `shifts`, checked."""

    over: float = Field(ge=0, le=1000)
    under: float = Field(ge=0, le=1000)
    cover: bool
    minimum: dict[str, People]
    maximum: dict[str, People]
    leave: Annotated[Share, Field(le=0.9)]
    hours_per_week: float = Field(ge=1, le=WEEK)


@dataclass(frozen=True)
class GroupShifts:
    """One group's part of a plan. Hours are those of the cycle."""

    needs: tuple[int, ...]
    fit: ShiftFit
    no_shift: tuple[int, ...]
    """Hours that want someone, but that no allowed shift covers."""
    above_maximum: tuple[int, ...]
    whole_time_equivalents: float

    @property
    def met(self) -> bool:
        return not (self.no_shift or self.above_maximum or self.fit.uncovered)

    @property
    def hours(self) -> float:
        return _staff_hours(self._on_duty)

    @property
    def spare(self) -> float:
        return _staff_hours(self._on_duty - np.repeat(self.needs, STEPS_AN_HOUR))

    @property
    def short(self) -> float:
        return _staff_hours(np.repeat(self.needs, STEPS_AN_HOUR) - self._on_duty)

    @property
    def _on_duty(self) -> Ints:
        return np.array(on_duty(self.fit.shifts, len(self.needs)))


def _staff_hours(people: Ints) -> float:
    """From the people in each five minutes, where they are more than none."""
    return as_hours(STEP * int(np.maximum(people, 0).sum()))


@dataclass(frozen=True)
class ShiftPlan(Result):
    """Shifts for each group. `groups` has the detail."""

    question: ClassVar[str] = "shifts"

    needs: Needs
    rules: ShiftRules
    terms: Terms
    groups: Mapping[str, GroupShifts]

    @property
    def rota(self) -> Rota:
        return Rota({name: group.fit.shifts for name, group in self.groups.items()})

    @property
    def shifts(self) -> dict[str, tuple[Shift, ...]]:
        """The `rota` as a plain dictionary."""
        return dict(self.rota)

    @property
    def levels(self) -> dict[str, tuple[int, ...]]:
        return {name: group.fit.levels for name, group in self.groups.items()}

    @property
    def penalty(self) -> float:
        return sum(group.fit.penalty for group in self.groups.values())

    @property
    def met(self) -> bool:
        """False where the allowed shifts or a limit put a need out of reach."""
        return all(group.met for group in self.groups.values())

    @property
    def proven(self) -> bool:
        """Whether no allowed shifts can have a lower penalty."""
        return all(group.fit.proven for group in self.groups.values())


def shifts(
    needs: Needs,
    *,
    hours: Sequence[float | str] | None = None,
    starts: Sequence[str] | None = None,
    fixed: Sequence[str] | None = None,
    no_starts: str | None = None,
    patterns: int | None = None,
    over: float = 1,
    under: float = 2,
    cover: bool = False,
    minimum: int | Mapping[str, int] | None = None,
    maximum: int | Mapping[str, int] | None = None,
    leave: float = 0.2,
    hours_per_week: float = 37.5,
    settings: Settings = DEFAULT,
) -> ShiftPlan:
    """The shifts with the least penalty: `over` for each spare staff hour, and `under` for each missing one.

    Each group gets at most `patterns` distinct shifts (4 unless given), of `hours` (7 to 10 unless given)
    from `starts` (such as "08:00"). Or `fixed` lists the only shifts allowed, such as "08:00-20:00".
    None starts strictly within `no_starts`, such as "00:00-06:00". Times go in steps of five minutes.
    `cover` never goes below the needs. `minimum` and `maximum` hold in every hour, for all groups or by
    name. `leave` and `hours_per_week` turn hours into whole-time posts.
    """
    check_kind(needs, Needs, "read_needs(path)")
    if not fixed:
        hours, patterns = (
            _PAPER_HOURS if hours is None else hours,
            _PAPER_PATTERNS if patterns is None else patterns,
        )
    rules = ShiftRules.from_data(
        {"hours": hours, "starts": starts, "fixed": fixed, "no_starts": no_starts, "patterns": patterns}
    )
    terms = Terms.from_data(
        {
            "over": over,
            "under": under,
            "cover": cover,
            "minimum": _by_group(needs, minimum, "minimum"),
            "maximum": _by_group(needs, maximum, "maximum"),
            "leave": leave,
            "hours_per_week": hours_per_week,
        }
    )
    _check(terms)
    found = in_threads(
        lambda name: _plan(needs, name, rules, terms), needs.staff, settings, "Choosing shifts"
    )
    return ShiftPlan(needs, rules, terms, dict(zip(needs.staff, found, strict=True)))


def _by_group(needs: Needs, limit: int | Mapping[str, int] | None, option: str) -> Mapping[str, int]:
    if not isinstance(limit, Mapping):
        return {} if limit is None else dict.fromkeys(needs.staff, limit)
    for name in limit:
        check_known(name, needs.staff, "a staff group", option)
    return limit


def _check(terms: Terms) -> None:
    if not (terms.under or terms.cover):
        raise InputError(
            "with no penalty for being short, nobody would work", "Use more than 0.", path=("under",)
        )
    if 0 < min(terms.over, terms.under) < 1e-4 * max(terms.over, terms.under):
        raise InputError(
            "one penalty is over 10,000 times the other",
            "To rule out being short, use 'cover'.",
            path=("over",),
        )
    for name, fewest in terms.minimum.items():
        if fewest > terms.maximum.get(name, fewest):
            raise InputError(
                f"the minimum for {quoted(name)} is above its maximum",
                "Change one of them.",
                path=("minimum",),
            )


def _plan(needs: Needs, name: str, rules: ShiftRules, terms: Terms) -> GroupShifts:
    cycle, allowed = needs.cycle, rules.allowed()
    wanted = np.ceil(np.round(repeated(needs.staff[name], cycle), 9)).astype(int)
    fewest, most = terms.minimum.get(name, 0), terms.maximum.get(name, limits.ON_DUTY)
    floor = np.clip(wanted * terms.cover, fewest, most)
    fit = fit_shifts(
        wanted,
        allowed,
        rules.patterns,
        over=terms.over,
        under=terms.under,
        floor=floor,
        ceiling=most,
        exact=True,
    )
    reached = Rota({name: [Shift.of(*pattern) for pattern in allowed]}).levels(cycle)[name]
    return GroupShifts(
        needs=tuple(wanted.tolist()),
        fit=fit,
        no_shift=tuple(hour for hour in range(cycle) if (wanted[hour] or fewest) and not reached[hour]),
        above_maximum=tuple(np.flatnonzero(wanted > most).tolist()),
        whole_time_equivalents=whole_time_equivalents(
            Rota({name: fit.shifts}).hours(cycle) * WEEK / cycle, terms.hours_per_week, terms.leave
        ),
    )
