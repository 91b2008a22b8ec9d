"""A calculator for one steady queue: its waits, the fewest staff for a target, and the gain from pooling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar

from wardplan import limits
from wardplan.errors import InputError, check_kind
from wardplan.model.queue import Queue
from wardplan.planners.result import Result
from wardplan.theory import erlang
from wardplan.theory.queues import Waits, general_queue, limited_queue
from wardplan.theory.queues.mixed import MixedQueue
from wardplan.theory.queues.priority import by_priority

USUAL_SHARE = 0.8
"""The target where staff are to be found and only a time is given."""
_NEARBY = range(-2, 5)


@dataclass(frozen=True)
class Pooling:
    """Separate queues, set against one queue that they all share."""

    separate: tuple[Waits, ...]
    together: Waits
    """The figures of the separate queues, over all their patients and staff."""
    fewest: int
    """The fewest on the shared queue who meet the target or, with no target, do as well as `together`."""

    @property
    def saved(self) -> int:
        return self.together.servers - self.fewest


@dataclass(frozen=True)
class QueueResult(Result):
    """The figures of a queue, in minutes and fractions. Several queues are pooled into one."""

    question: ClassVar[str] = "queue"

    problem: Queue
    waits: Waits
    load: float
    """How many people the work would keep busy all the time."""
    met: bool
    """Whether these staff meet the target; true where there is none."""
    fewest: int
    """The fewest staff who meet the target or, with no target, who can keep up with the work."""
    nearby: tuple[Waits, ...]
    """The figures with a few more and a few fewer staff."""
    cases: tuple[Waits, ...]
    """The figures of each priority, if there are priorities."""
    pooling: Pooling | None
    warnings: tuple[str, ...]


def queue(problem: Queue) -> QueueResult:
    """The waits of a queue with its staff or, where none are given, with the fewest who meet its target."""
    check_kind(problem, Queue, "Queue(**keys)")
    warnings = []
    if not problem.staff and problem.within is not None and not problem.has_target:
        problem = problem.model_copy(update={"share": USUAL_SHARE})
        warnings.append(f"No share was given with the time, so the target is taken as {USUAL_SHARE:.0%}.")
    shared = _Calculator(problem, sum(problem.per_hour))
    fewest = shared.fewest_for_target()
    staff = sum(problem.staff) if problem.staff else fewest
    waits = shared.waits(staff)
    counts = {count + step for count in (staff, fewest) for step in _NEARBY}
    return QueueResult(
        problem=problem,
        waits=waits,
        load=shared.load,
        met=not problem.has_target or _meets(problem, waits),
        fewest=fewest,
        nearby=tuple(shared.waits(count) for count in sorted(counts) if count > 0 or count == staff),
        cases=shared.cases(staff) if problem.priorities else (),
        pooling=_pooling(problem, shared, fewest) if len(problem.per_hour) > 1 else None,
        warnings=tuple(warnings),
    )


class _Calculator:
    """The formula that suits a problem, at one arrival rate."""

    def __init__(self, problem: Queue, per_hour: float) -> None:
        self._problem, self._rate, self._within = problem, per_hour / 60, problem.within or 0.0
        self._mixed = MixedQueue(self._rate, problem.mix)
        self._first_come = cache(self._first_come_waits)
        self.load = self._rate * problem.mean_time

    def waits(self, staff: int) -> Waits:
        waits = self._first_come(staff)
        if not (self._problem.priorities and waits.stable):
            return waits
        over_all = _combined(self.cases(staff), [share for share, _ in self._problem.mix])
        return replace(over_all, servers=staff)

    def cases(self, staff: int) -> tuple[Waits, ...]:
        return by_priority(self._first_come(staff), self._problem.mix, self._within)

    def _first_come_waits(self, staff: int) -> Waits:
        problem, time = self._problem, self._problem.mean_time
        if problem.loses_patients:
            room, patience = problem.waiting_room, problem.patience
            waits = limited_queue(
                staff, self._rate, time, waiting_room=room, patience=patience, within=self._within
            )
            exponential = problem.sd in (None, time) and len({mean for _, mean in problem.mix}) == 1
            return replace(waits, exact=exponential or room == 0)
        if problem.sd is not None:
            return general_queue(staff, self._rate, time, problem.sd, within=self._within)
        return self._mixed.waits(staff, self._within)

    def fewest_for_target(self) -> int:
        if not self._problem.has_target:
            return erlang.least_stable(self.load)
        return self.fewest(lambda waits: _meets(self._problem, waits))

    def fewest(self, enough: Callable[[Waits], bool]) -> int:
        least = erlang.least_stable(self.load)
        if self._problem.loses_patients:
            least = min(least, 1)
        found = erlang.fewest(lambda staff: enough(self.waits(staff)), least, limits.SERVERS)
        if found is None:
            raise InputError(f"over {limits.SERVERS:,} staff would be needed", "Ease the target.")
        return found


def _meets(problem: Queue, waits: Waits) -> bool:
    ceilings = ((waits.wait, problem.mean_wait), (waits.delayed, problem.delayed), (waits.lost, problem.lost))
    return (
        waits.stable
        and _at_most(problem.share or 0, waits.share)
        and all(most is None or _at_most(value, most) for value, most in ceilings)
    )


def _at_most(value: float, most: float) -> bool:
    return value <= most * (1 + 1e-12)  # a target that is met exactly must not be lost to rounding


def _combined(parts: Sequence[Waits], patients: Sequence[float]) -> Waits:
    """The figures over all the patients and staff of some queues."""

    def mean(figure: str, weights: Sequence[float]) -> float:
        if not any(weights):
            return getattr(parts[0], figure)
        pairs = zip(parts, weights, strict=True)
        return sum(getattr(part, figure) * weight for part, weight in pairs if weight) / sum(weights)

    let_in = [count * (1 - part.turned_away) for part, count in zip(parts, patients, strict=True)]
    return Waits(
        servers=sum(part.servers for part in parts),
        utilisation=mean("utilisation", [part.servers for part in parts]),
        delayed=mean("delayed", patients),
        wait=mean("wait", let_in),
        share=mean("share", patients),
        turned_away=mean("turned_away", patients),
        left_unseen=mean("left_unseen", patients),
        stable=all(part.stable for part in parts),
        exact=all(part.exact for part in parts),
    )


def _pooling(problem: Queue, shared: _Calculator, fewest: int) -> Pooling:
    queues = {rate: _Calculator(problem, rate) for rate in problem.per_hour}
    staff = problem.staff or [queues[rate].fewest_for_target() for rate in problem.per_hour]
    separate = tuple(queues[rate].waits(count) for rate, count in zip(problem.per_hour, staff, strict=True))
    together = _combined(separate, problem.per_hour)
    if problem.staff and not problem.has_target:
        fewest = shared.fewest(
            lambda waits: _at_most(waits.wait, together.wait) and _at_most(waits.lost, together.lost)
        )
    return Pooling(separate, together, fewest)
