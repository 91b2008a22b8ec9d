"""Who works which shift, within the rules?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, overload

from wardplan.errors import InputError, check_kind, quoted
from wardplan.model.roster.assignments import Assignment, Assignments
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.instance import Instance
from wardplan.model.roster.problem import OFF as OFF
from wardplan.model.roster.problem import Duty as Duty
from wardplan.model.roster.problem import Problem as Problem
from wardplan.model.roster.team import Origin
from wardplan.planners.effort import Effort, check_effort
from wardplan.planners.roster.build import GAP_HOUR as GAP_HOUR
from wardplan.planners.roster.build import WEIGHTS as WEIGHTS
from wardplan.planners.roster.build import Setup, set_up
from wardplan.planners.roster.describe import described
from wardplan.planners.roster.result import InstanceRoster, Roster
from wardplan.planners.roster.search import Found as Found
from wardplan.planners.roster.search import NoLegalLine as NoLegalLine
from wardplan.planners.roster.search import Work as Work
from wardplan.planners.roster.search import solve as solve
from wardplan.simulation.settings import DEFAULT, Settings

_TIMES = {"quick": 0.2, "normal": 1, "thorough": 5}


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
    check_kind(problem, (Rostering, Instance), "wardplan.load(path)")
    check_effort(effort)
    from wardplan.planners.roster import make  # the solver is slow to import, and a check needs none

    if isinstance(problem, Instance):
        return make.for_instance(problem, _TIMES[effort], settings)
    result = make.for_team(_set_up(problem), _TIMES[effort], settings)
    if result.stopped:
        return result
    try:
        result = _simulated(result, effort, settings)
        return make.with_posts(result, _TIMES[effort], settings)
    except KeyboardInterrupt:
        return replace(result, stopped=True)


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
    check_kind(problem, Rostering, "wardplan.load(path)")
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
        with origin.locating(at):
            items.append(item if isinstance(item, Assignment) else Assignment.from_data(item))
    return Assignments(tuple(items), origin)
