"""The search for a problem's best roster: cover first, and then what only annealing can weigh."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wardplan.model.roster.problem import OFF, Duty, Problem, Weights
from wardplan.planners.roster.search.annealing import annealed
from wardplan.planners.roster.search.cover import improve
from wardplan.planners.roster.search.state import Search, Work
from wardplan.planners.roster.search.sweeps import NoLegalLine, first_lines
from wardplan.planners.roster.search.tables import Lines, tables_of
from wardplan.simulation.settings import Settings, report_progress, stream

__all__ = ["Found", "NoLegalLine", "Work", "solve"]

_HOT, _COLD = 0.5, 0.01  # in units of the penalty for unfairness
_ALONE = 2


@dataclass(frozen=True)
class Found:
    """Each person's duties, and a penalty that no roster can beat."""

    duties: tuple[tuple[Duty, ...], ...]
    bound: int
    stopped: bool


def _duties(lines: Lines) -> tuple[tuple[Duty, ...], ...]:
    return tuple(tuple(Duty(*duty) for duty in enumerate(line) if duty[1] != OFF) for line in lines.tolist())


def cover_only(problem: Problem) -> Problem:
    """Without fairness, or the wishes and patterns that rank below it. No penalty is higher in it."""
    if not problem.weights.unfair:
        return problem
    workers = tuple(replace(worker, requests=(), shares=None) for worker in problem.workers)
    return replace(problem, workers=workers, weights=Weights(change=problem.weights.change))


def solve(problem: Problem, work: Work, settings: Settings) -> Found:
    """Ctrl-C gives the best so far, once there is one. Raises `NoLegalLine` if no line suits somebody."""
    state = Search(tables_of(cover_only(problem)), work, settings)
    hint = np.zeros_like(state.lines)
    for line, worker in zip(hint, problem.workers, strict=True):
        line[list(worker.previous)] = list(worker.previous.values())
    try:
        first_lines(state, hint)
        improve(state)
        if work.moves:
            _even_out(problem, state, work.moves, settings)
    except KeyboardInterrupt:
        if math.isinf(state.penalty):
            raise
        return Found(_duties(state.lines), state.bound, stopped=True)
    return Found(_duties(state.lines), state.bound, stopped=False)


def _even_out(problem: Problem, state: Search, moves: int, settings: Settings) -> None:
    """Anneal under the whole penalty. A gap or a change costs far more than any heat can pay for."""
    hot, cold, least = _HOT * problem.weights.unfair, _COLD * problem.weights.unfair, 0
    rng = stream(settings, "roster", 1)
    for lines, gained, done in annealed(tables_of(problem), state.lines, moves, hot, cold, _ALONE, rng):
        if gained <= least:
            state.lines, least = lines, gained
        report_progress(settings, "Sharing out nights, weekends and wishes", done)
