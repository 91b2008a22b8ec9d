"""What the stages of one search share: the best lines, the bound, the prices and the count of work."""

import math
from dataclasses import dataclass

import numpy as np

from wardplan.planners.roster.search.pricing import Pricer
from wardplan.planners.roster.search.tables import Lines, Tables
from wardplan.simulation.settings import Settings, report_progress, stream

_SLIP = 1e-6


@dataclass(frozen=True)
class Work:
    """How long to search: `steps` of about a nanosecond for cover, and then `moves` of annealing."""

    steps: float
    moves: int = 0
    worthwhile: int = 1
    """The least gain in cover that is worth a search."""
    ceiling: float = math.inf
    """The search ends once every roster is known to have a higher penalty than this."""


class Search:
    def __init__(self, tables: Tables, work: Work, settings: Settings) -> None:
        self.tables, self.budget, self.worthwhile = tables, work.steps, work.worthwhile
        self.pricer, self.rng = Pricer(tables), stream(settings, "roster")
        self._settings, self._ceiling = settings, work.ceiling
        self.lines: Lines = np.zeros(tables.allowed.shape[:2], np.int16)
        self.penalty: float = math.inf
        self.bound = 0
        self.prices = np.zeros(tables.wanted.shape)
        """What one more person on each shift is thought to add to the penalty: mostly less than nothing."""
        wanted = tables.under[tables.wanted > 0]
        self.point = max(float(wanted.mean()) if len(wanted) else 0, 1) / 100
        """A hundredth of a gap's penalty, in which step sizes and temperatures are given."""

    @property
    def work(self) -> int:
        return self.pricer.work

    @property
    def cutoff(self) -> float:
        """Rosters whose bound is above this are not worth a search."""
        return min(self.penalty - self.worthwhile, self._ceiling) + _SLIP

    @property
    def solved(self) -> bool:
        return self.bound > self.cutoff

    def after(self, share: float) -> float:
        """The count of work once so much more of the budget is spent."""
        return min(self.work + share * self.budget, self.budget)

    def goes_on(self, until: float = math.inf) -> bool:
        """Whether there is work to do before a count. Progress is reported here, so Ctrl-C may come here."""
        report_progress(self._settings, "Covering the shifts", self.work / self.budget)
        return not self.solved and self.work < min(until, self.budget)

    def offer(self, lines: Lines) -> int:
        """Keep legal lines if they are no worse than the best, and give their penalty."""
        penalty = self.tables.penalty(lines)
        if penalty <= self.penalty:
            self.lines, self.penalty = lines.copy(), penalty
        return penalty

    def prove(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = math.ceil(min(bound, self.penalty) - _SLIP)
