"""How much work a problem is given, and the search's answer passed through the checker."""

from dataclasses import replace

from wardplan.errors import InputError, quoted
from wardplan.model.roster.instance import Instance
from wardplan.model.roster.problem import OFF, Duty, Problem
from wardplan.planners.roster import check
from wardplan.planners.roster.build import GAP_HOUR, WEIGHTS, Setup
from wardplan.planners.roster.describe import described
from wardplan.planners.roster.posts import more_posts
from wardplan.planners.roster.result import InstanceRoster, Roster
from wardplan.planners.roster.search import Found, NoLegalLine, Work, solve
from wardplan.simulation.settings import Settings

# At normal effort. A step is about a nanosecond, and a move about two hundred.
_INSTANCE_STEPS, _COVER_STEPS, _POSTS_STEPS = 3.2e10, 6e9, 1e9
_MOVES_A_DAY, _MOST_MOVES = 6_000, 200_000_000
_ORDINARY_SIZE = 4_000
"""People times days. Larger problems are given more steps, by the square root of their size."""


def _size(problem: Problem) -> int:
    return len(problem.workers) * problem.days


def _steps(problem: Problem, ordinary: float) -> float:
    return ordinary * max(_size(problem) / _ORDINARY_SIZE, 1) ** 0.5


def _checked(problem: Problem, work: Work, settings: Settings) -> Found:
    found = solve(problem, work, settings)
    for worker, duties in zip(problem.workers, found.duties, strict=True):
        if broken := check.breaches(problem, worker, duties):
            raise RuntimeError(f"The search broke a rule, which is a fault in wardplan: {broken[0]}")
    return found


def for_team(setup: Setup, times: float, settings: Settings) -> Roster:
    """`times` scales the work."""
    problem = setup.problem
    moves = int(times * min(_MOVES_A_DAY * _size(problem), _MOST_MOVES))
    worthwhile = WEIGHTS.change if problem.workers[0].previous else GAP_HOUR
    try:
        found = _checked(problem, Work(_steps(problem, times * _COVER_STEPS), moves, worthwhile), settings)
    except NoLegalLine as error:
        raise _bad_pin(setup, error.person) from None
    return replace(described(setup, found.duties), bound=found.bound, stopped=found.stopped)


def with_posts(roster: Roster, times: float, settings: Settings) -> Roster:
    steps = _steps(roster.setup.problem, times * _POSTS_STEPS)
    return replace(roster, posts=tuple(more_posts(roster.setup, roster.duties, steps, settings)))


def for_instance(instance: Instance, times: float, settings: Settings) -> InstanceRoster:
    problem = instance.problem
    try:
        found = _checked(problem, Work(_steps(problem, times * _INSTANCE_STEPS)), settings)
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
