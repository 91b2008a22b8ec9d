"""Every tuning number of the planner. Work is counted in simulated steps of patients, never by the clock."""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from wardplan.model.clock import DAY
from wardplan.planners.effort import Effort


class AnnealingRun(NamedTuple):
    price: float
    """A multiple of the going price of misses"""
    caution: float = 0.25
    """The share by which the surrogate's harms are raised and its gains lowered"""
    radius: float = inf
    """The trust region: the most staff hours a day that may change"""


@dataclass(frozen=True, kw_only=True)
class Parameters:
    # What an effort buys.
    screening: float = 2e6
    """Steps for each rota that a formula tries, and for each side question of the report"""
    confirming: float = 5e7
    """The most steps for one confirmation. More narrows the interval, and so the margin that costs wages"""
    searching: float = 7e8
    """Steps for all rounds of the search together"""
    rounds: int = 7
    """The surrogate holds only near the incumbent, so it is measured afresh this many times"""
    moves: int = 35_000
    """For each group, in one annealing run"""

    # Evaluating and confirming.
    fewest_days: int = 28
    """Fewer give too few blocks for an interval"""
    busiest: float = 0.985
    """Of a group's hours. Beyond this, queues take months to settle"""
    margin: float = 1.5
    """A rota aims this many half-widths past its target, so that most confirmations pass"""
    shortest_confirmation: float = 1 / 6
    """Of the longest, for a rota that is far from its target"""
    attempts: int = 5
    """Confirmations before the search gives up. Each is another chance of a lucky pass"""
    selecting: float = 0.4
    """Of a confirmation's steps, for each rota that might be sent to one"""
    selection_steps: int = 4
    """Rotas tried for each confirmation"""
    tightening: float = 0.004
    """How much higher the search aims after a failure, times the square of the attempt"""

    # Targets out of reach.
    workable_beta: float = 1.0
    """Staffs the groups that are not to blame when another's queue grows"""
    eased_by: float = 1.02
    """A plan may miss this much more than the fullest rota, or it would buy endless staff for the last few"""
    eased_at_most: float = 0.003
    """The most that is added to that share of misses"""
    rarest: float = 0.0005
    """A share of misses that a short run cannot tell from none"""

    # The formulas.
    look_below: int = 2
    """Fitted shifts do not rise smoothly, so a lower setting can pass where the one above fails"""
    steps_above: tuple[int, ...] = (1, 2, 3, 4, 6, 9, 14, 22, 40)
    """The settings tried after a failed confirmation, ever further apart"""

    # The rounds.
    round_growth: float = 1.25
    """Each round has this much more work than the last, since the differences left are smaller"""
    probing: float = 0.45
    """Of a round's work, for the surrogate. The race has the rest"""
    first_heat: float = 0.35
    """Of a race's work"""
    entrants: int = 12
    """Neighbours for each group in a race's first heat"""
    finalists: int = 5
    """And in its second"""
    combinations: int = 3
    """Whole rotas evaluated in a round, since the pools' effects do not quite add up"""
    first_price: float = 0.1
    """Of the wages, for a miss ratio of 1. Each round corrects it"""
    price_spread: tuple[float, ...] = (1, 0.6, 1.7)
    """Neighbours are ranked at these multiples of the price, to keep cheaper and safer ones"""

    # The surrogate.
    smoothing: float = 0.7
    """The weight of misses blurred at the time limit, whose differences are less noisy than true ones"""
    weekday_pooling: float = 0.6
    """Each weekday has a seventh of the evidence, so it borrows this much from those staffed alike"""
    memory: float = 0.8
    """The weight of the last round's evidence, in hours whose staff have not changed"""

    # Annealing.
    runs: tuple[AnnealingRun, ...] = (
        AnnealingRun(1, 0.3), AnnealingRun(1, 0.1, 8), AnnealingRun(1, 0.18), AnnealingRun(1, 0.03, 3),
        AnnealingRun(0.6), AnnealingRun(1.7), AnnealingRun(1, 0.15, 16),
        AnnealingRun(0.5, 0.05, 2), AnnealingRun(2, 0.05, 2),
    )  # fmt: skip
    """Bold and careful runs, for cheaper and for safer rotas, and small steps for the last adjustments"""
    frontier_runs: tuple[AnnealingRun, ...] = (
        AnnealingRun(0.4), AnnealingRun(0.2, radius=10), AnnealingRun(0.4, radius=5),
        AnnealingRun(0.6, radius=2), AnnealingRun(2, radius=4), AnnealingRun(3, radius=12), AnnealingRun(6),
    )  # fmt: skip
    """For the chart of cost against share. Most keep near, where the surrogate holds"""
    kept: int = 6
    """The best states of a run that become neighbours"""
    spare_patterns: int = 4
    """Patterns that a group may gain, where the rules set no limit"""
    temperatures: tuple[float, float] = (2.0, 0.03)
    """At the start and the end of a run, in hours of wages"""
    breach_penalty: float = 3.0
    """Hours of wages for each staff hour outside the limits, so that a run can cross them but not stay"""
    unevenness_penalty: float = 0.4
    """The same for each person by which a shift differs from the day before, or noise would shape the week"""

    # The evidence.
    baseline_confirming: float = 0.4
    """Of a confirmation's steps, for a formula that is only shown beside the plan"""
    beta_steps: tuple[float, ...] = (-0.6, -0.4, -0.25, -0.12, 0, 0.12, 0.25, 0.4, 0.6, 0.9)
    """The points of the chart of β, around the square-root rota's"""
    far_below: float = 0.06
    """Charts stop this far below the target: worse rotas are slow to simulate, and flatten the rest"""


EFFORTS: dict[Effort, Parameters] = {
    "quick": Parameters(screening=8e5, confirming=1.1e7, searching=1.2e8, rounds=4, moves=14_000),
    "normal": Parameters(),
    "thorough": Parameters(screening=8e6, confirming=2e8, searching=3e9, rounds=12, moves=100_000),
}


def parameters_for(effort: Effort, cycle: int) -> Parameters:
    """A weekly rota has seven times the choices, and each day of simulation informs only one day's."""
    daily = EFFORTS[effort]
    return daily if cycle == DAY else replace(daily, searching=4 * daily.searching, moves=4 * daily.moves)
