"""How much simulation each effort buys, counted in steps of patients and never by the clock."""

from dataclasses import dataclass, replace

from wardplan.model.clock import DAY
from wardplan.planners.effort import Effort


@dataclass(frozen=True)
class Work:
    screening: float
    """For each rota on a formula's ladder, and each side question of the report"""
    confirming: float
    """The most for one check on fresh patients"""
    searching: float
    """For all rounds of the search together"""
    rounds: int
    annealing: int
    """Moves in one run on the fitted response"""


_DAILY: dict[Effort, Work] = {
    "quick": Work(screening=8e5, confirming=1.1e7, searching=1.2e8, rounds=4, annealing=14_000),
    "normal": Work(screening=2e6, confirming=5e7, searching=7e8, rounds=7, annealing=35_000),
    "thorough": Work(screening=8e6, confirming=2e8, searching=3e9, rounds=12, annealing=100_000),
}


def work_for(effort: Effort, cycle: int) -> Work:
    """A weekly rota has seven times the choices, and each day of simulation informs only one day's."""
    work = _DAILY[effort]
    return work if cycle == DAY else replace(work, searching=4 * work.searching, annealing=4 * work.annealing)
