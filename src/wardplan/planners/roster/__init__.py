"""Who works which shift, within the rules?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, overload

from wardplan.errors import InputError, quoted
from wardplan.model.roster.assignments import Assignment, Assignments
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.instance import Instance
from wardplan.model.roster.problem import OFF, Duty, Problem
from wardplan.model.roster.team import Origin
from wardplan.planners.effort import Effort, check_effort
from wardplan.planners.roster import check
from wardplan.planners.roster.build import GAP_HOUR, WEIGHTS, Setup, set_up
from wardplan.planners.roster.describe import described
from wardplan.planners.roster.gaps import more_posts
from wardplan.planners.roster.result import InstanceRoster, Roster
from wardplan.planners.roster.search import Found, NoLegalLine, Work, solve
from wardplan.simulation.settings import DEFAULT, Settings

_TIMES = {"quick": 0.2, "normal": 1, "thorough": 5}
# At normal effort. A step is about a nanosecond, and a move about a hundred.
_INSTANCE_STEPS, _COVER_STEPS, _POSTS_STEPS = 3.2e10, 6e9, 1e9
_MOVES_A_DAY, _MOST_MOVES = 6_000, 200_000_000
_ORDINARY_SIZE = 4_000
"""People times days. Larger problems are given more work, by the square root of their size."""


@overload
def roster(problem: Rostering, *, effort: Effort = ..., settings: Settings = ...) -> Roster: ...
@overload
def roster(problem: Instance, *, effort: Effort = ..., settings: Settings = ...) -> InstanceRoster: ...
def roster(
    problem: Rostering | Instance, *, effort: Effort = "normal", settings: Settings = DEFAULT
) -> Roster | InstanceRoster:
    """The best legal roster that the search finds. What cannot be covered is left as gaps.

    Ctrl-C gives the best so far, marked `stopped`.
    """
    check_effort(effort)
    if isinstance(problem, Instance):
        return _for_instance(problem, effort, settings)
    setup = _set_up(problem)
    times, workers = _times(setup.problem, effort), setup.problem.workers
    moves = int(_TIMES[effort] * min(_MOVES_A_DAY * len(workers) * setup.problem.days, _MOST_MOVES))
    worthwhile = WEIGHTS.change if workers[0].previous else GAP_HOUR
    try:
        found = _checked_search(setup.problem, Work(times * _COVER_STEPS, moves, worthwhile), settings)
    except NoLegalLine as error:
        raise _bad_pin(setup, error.person) from None
    result = replace(described(setup, found.duties), bound=found.bound, stopped=found.stopped)
    try:
        if not result.stopped:
            result = _simulated(result, effort, settings)
        if result.gaps and not result.stopped:
            result = replace(
                result, posts=tuple(more_posts(setup, found.duties, times * _POSTS_STEPS, settings))
            )
    except KeyboardInterrupt:
        return replace(result, stopped=True)
    return result


def check_roster(
    problem: Rostering,
    assignments: Assignments | Iterable[Assignment | Mapping[str, Any]] | str | PathLike[str],
    *,
    simulate: bool = True,
    effort: Effort = "normal",
    settings: Settings = DEFAULT,
) -> Roster:
    """Judge a roster made or changed by hand: its `broken` rules, its gaps and each person's totals.

    `assignments` are a table's path, a roster's own, or dictionaries as in its JSON. If the problem has a
    department, the roster is simulated in it unless `simulate` is false.
    """
    check_effort(effort)
    setup = _set_up(problem, _as_assignments(assignments))
    result = replace(described(setup, setup.given), checked=True)
    return _simulated(result, effort, settings) if simulate else result


def _set_up(problem: object, given: Assignments | None = None) -> Setup:
    if not isinstance(problem, Rostering):
        remedy = "Give load(path), or read_instance(path)."
        raise InputError(f"{quoted(problem)} is not a roster file", remedy)
    setup = set_up(problem, given)
    if setup.department:
        from wardplan.planners.roster.harm import check_department

        check_department(setup.department)
    return setup


def _simulated(result: Roster, effort: Effort, settings: Settings) -> Roster:
    if result.setup.department is None:
        return result
    from wardplan.planners.roster.harm import simulated  # the simulator is slow to import

    return simulated(result, _TIMES[effort], settings)


def _as_assignments(given: Assignments | Iterable[Any] | str | PathLike[str]) -> Assignments:
    if isinstance(given, str | PathLike):
        from wardplan.files.roster.assignments import read_assignments

        return read_assignments(given)
    if isinstance(given, Assignments):
        return given
    items, origin = [], Origin("assignments")
    for at, item in enumerate(given):
        try:
            items.append(item if isinstance(item, Assignment) else Assignment.from_data(item))
        except InputError as error:
            raise origin.error(at, error.cause, error.remedy, *map(str, error.path)) from None
    return Assignments(tuple(items), origin)


def _times(problem: Problem, effort: Effort) -> float:
    return _TIMES[effort] * max(len(problem.workers) * problem.days / _ORDINARY_SIZE, 1) ** 0.5


def _checked_search(problem: Problem, work: Work, settings: Settings) -> Found:
    found = solve(problem, work, settings)
    for worker, duties in zip(problem.workers, found.duties, strict=True):
        if broken := check.breaches(problem, worker, duties):
            raise RuntimeError(f"The search broke a rule, which is a fault in wardplan: {broken[0]}")
    return found


def _for_instance(instance: Instance, effort: Effort, settings: Settings) -> InstanceRoster:
    problem = instance.problem
    try:
        found = _checked_search(problem, Work(_times(problem, effort) * _INSTANCE_STEPS), settings)
    except NoLegalLine as error:
        name = quoted(problem.workers[error.person].name)
        cause = f"no line of shifts {'keeps' if error.proven else 'was found that keeps'} the rules of {name}"
        raise InputError(
            cause, "Lower their least minutes, or loosen another rule.", file=instance.name
        ) from None
    return InstanceRoster(
        instance, found.duties, check.penalty(problem, found.duties), found.bound, found.stopped
    )


def _bad_pin(setup: Setup, person: int) -> InputError:
    """Without pins, days off would always do. So the fault is laid at the first pin that breaks a rule."""
    worker = setup.problem.workers[person]
    pins = sorted(Duty(day, shift) for day, shift in worker.pinned.items() if shift != OFF)
    broken = check.breaches(setup.problem, worker, pins)
    # Other shifts could mend these, so they are blamed only if nothing else is wrong.
    mendable = ("rest_after_nights", "rest_after_longest_run", "shortest_run", "shortest_break")
    breach = min(broken, key=lambda breach: breach.rule in mendable, default=None)
    day = next((pin.day for pin in pins if breach and pin.day == breach.day), pins[-1].day)
    origin, at = setup.pins[person, day]
    why = breach.text if breach else "no legal line of shifts was found round it"
    return origin.error(
        at,
        f"keeping {quoted(worker.name)} on this shift of {setup.date(day)} breaks a rule: {why}",
        "Move or remove the shift, or change the rule.",
    )
