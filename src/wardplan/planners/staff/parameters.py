"""Every tuning number of the planner. Work is counted in simulated steps of patients, never by the clock."""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.planners.effort import Effort


class AnnealingRun(NamedTuple):
    price: float
    """A multiple of the going price of misses"""
    caution: float = 0.2
    """The share by which the surrogate's harms are raised and its gains lowered"""
    radius: float = inf
    """The trust region: the most staff hours a day that may change"""
    length: float = 1
    """A multiple of the usual moves"""
    people: int = 0
    """Those that it may take from other pools under a shared total, or must give to them"""
    scouting: bool = False
    """Whether it starts from a neighbour far from the incumbent"""


@dataclass(frozen=True, kw_only=True)
class Parameters:
    # What an effort buys.
    screening: float = 5e5
    """Steps for each rota that a formula tries, and for each side question of the report"""
    confirming: float = 2.4e7
    """The most steps for one confirmation. More narrows the interval, and so the margin that costs wages"""
    searching: float = 6e7
    """Steps for all rounds of the search together, where one group is planned and must be simulated"""
    rounds: int = 6
    """The surrogate holds only near the incumbent, so it is measured afresh this many times"""
    longer: float = 1.8
    """Times the rounds, where they are cheap for having few groups, or where each hour has its own target"""
    hourly: float = 1.2
    """Times the screening and confirming, where each hour has few patients and an interval of its own"""
    few_groups: int = 4
    """The most that count as few"""
    moves: int = 6_000
    """For the average group, in one annealing run"""
    fitting: float = 0.25
    """Of the usual search for shifts that follow a formula's needs, since a plan makes some hundred fits"""

    # Evaluating and confirming.
    fewest_days: int = 28
    """Fewer give too few blocks for an interval"""
    busiest: float = 0.985
    """Of a group's hours. Beyond this, queues take months to settle"""
    margin: float = 1.6
    """A rota aims this many half-widths past its target, so that most confirmations pass"""
    looks: tuple[float, ...] = (1 / 8, 1 / 3, 1)
    """The parts of the longest confirmation after which it may stop"""
    early_pass: float = 1.7
    """Half-widths to spare for an early pass: 3.3 standard errors, after Haybittle and Peto"""
    futility: float = 0.55
    """Half-widths by which the rest of a run would have to improve on it for a pass: a chance of 1 in 7"""
    brief: float = 0.14
    """Of a confirmation's steps, for a rota that only starts the search or is shown beside its answer"""
    attempts: int = 5
    """Confirmations before the search gives up. Each is another chance of a lucky pass"""
    selecting: float = 0.22
    """Of a confirmation's steps, for each rota that might be sent to one"""
    selection_steps: int = 3
    """The most rotas that are evaluated for one"""
    trust: float = 0.6
    """What the days behind a prediction are worth beside new ones, since luck helped to choose it"""
    worth_confirming: float = 0.001
    """The least share of its cost that must be saved on a rota that has passed"""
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
    first_stride: int = 10
    """Settings between the first two that are tried. It doubles until the target is bracketed"""
    look_below: int = 2
    """Fitted shifts do not rise smoothly, so a lower setting can pass where the one above fails"""
    steps_above: tuple[int, ...] = (1, 2, 3, 4, 6, 9, 14, 22, 40)
    """The settings tried after a failed confirmation, ever further apart"""

    # The rounds.
    round_growth: float = 1.2
    """Each round has this much more work than the last, since the differences left are smaller"""
    sharing: float = 0.4
    """Each of n simulated groups gets n to this power fewer steps, so that a large department stays quick"""
    probing: float = 0.45
    """Of a round's simulation, for the surrogate. The race has the rest"""
    fewest_probes: int = 24
    """A pool with fewer is measured as if it had this many, since it has little to choose from"""
    first_heat: float = 0.35
    """Of a race's work"""
    entrants: int = 15
    """Neighbours in a race, for the average group"""
    finalists: int = 7
    """Those that go on to its second heat"""
    comparing: float = 0.06
    """Of a confirmation's steps, for the rota that a round would step to"""
    friction: float = 0.15
    """Coming onto the target, from either side, costs this much more than the going price"""
    first_price: float = 0.07
    """Of the wages, for a miss ratio of 1. Each round corrects it"""
    price_spread: tuple[float, ...] = (1, 0.6, 1.7, 0.3, 3)
    """Neighbours are ranked at these multiples of the price, to keep cheaper and safer ones"""

    # Replays.
    recording: float = 0.08
    """Of a round's steps, for the run that is recorded. It is then replayed some hundred times"""
    longest_recording: float = 5e6
    """Steps. Two are held at once, each with 16 bytes for a task and 8 more for each target"""
    replayed_probing: float = 0.3
    """Of that run, for the next round's surrogate. The rest can join that round's second heat"""
    alike: float = 0.01
    """It does so if the cost of the rota has changed by less than this share"""
    replayed_entrants: int = 40
    replayed_finalists: int = 15
    """In place of `entrants` and `finalists`. Sixteen rotas take no longer to replay than one"""
    trusted_change: float = 0.2
    """In the miss ratio. A check of a replay on smaller changes is mostly noise, and so counts for less"""
    rescaling_rounds: int = 2
    """Those in which a replay is checked against the simulator. Later neighbours are too alike for that"""
    blur: float = 0.1
    """Of a target's time on each side of it, over which a replayed patient turns into a miss"""
    room_waits: float = 0.2
    """Of the waits for staff. Where waits for rooms are more, a replay would miss too much"""

    # The surrogate.
    look_back: int = 8
    """A change in one hour is felt by those who came in this many hours before it, and for a day from then"""
    smoothing: float = 0.7
    """The weight of misses blurred at the time limit, whose differences are less noisy than true ones"""
    least_exposure: float = 0.1
    """Of the mean, added to every hour's"""
    factors: tuple[float, float] = (0.1, 50)
    """The least and most by which one person may scale an hour's misses, so that noise cannot run away"""
    weekday_pooling: float = 0.6
    """Each weekday has a seventh of the evidence, so it borrows this much from those staffed alike"""
    memory: float = 0.8
    """The weight of the last round's evidence, in hours whose staff have not changed"""

    # Annealing.
    runs: tuple[AnnealingRun, ...] = (
        AnnealingRun(1, 0.2), AnnealingRun(1, 0.12), AnnealingRun(1, 0.06, 10, 0.5),
        AnnealingRun(1, 0, 6, 0.5), AnnealingRun(1, 0, 3, 0.25),
        AnnealingRun(1, 0.15, scouting=True), AnnealingRun(1, 0, 4, 0.25, scouting=True),
        AnnealingRun(0.6, people=-1), AnnealingRun(1.7, people=1),
        AnnealingRun(0.4, 0.03, 3, 0.25), AnnealingRun(2, 0.03, 3, 0.25),
    )  # fmt: skip
    """Bold and careful runs, for cheaper and for safer rotas, and small steps for the last adjustments"""
    replayed_runs: tuple[AnnealingRun, ...] = (
        AnnealingRun(1, 0.06), AnnealingRun(1, 0), AnnealingRun(1, 0, 12),
        AnnealingRun(1, 0.05, scouting=True),
    )  # fmt: skip
    """Bolder ones as well, where a replay makes it cheap to find out that they were wrong"""
    frontier_runs: tuple[AnnealingRun, ...] = (
        AnnealingRun(0.4, length=0.5), AnnealingRun(0.2, 0.15, 10, 0.5), AnnealingRun(0.5, 0.15, 3, 0.25),
        AnnealingRun(2, 0.15, 4, 0.25), AnnealingRun(3, 0.15, 12, 0.5), AnnealingRun(6, length=0.5),
    )  # fmt: skip
    """For the chart of cost against share. Most keep near, where the surrogate holds"""
    far: float = 6
    """The staff hours a day by which a neighbour must differ for scouting runs to start from it"""
    kept: int = 10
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
    far_below: float = 0.06
    """Charts stop this far below the target"""


EFFORTS: dict[Effort, Parameters] = {
    "quick": Parameters(
        screening=2.5e5, confirming=4e6, searching=2e7, rounds=4, moves=3_000, fitting=0.1,
        longer=1, hourly=2, brief=0.3, selecting=0.35, comparing=0.15,
    ),
    "normal": Parameters(),
    "thorough": Parameters(
        screening=7e5, confirming=1e8, searching=3e8, rounds=13, round_growth=1.15, moves=20_000,
        fitting=0.4, longer=1.4, hourly=2, brief=0.05, selecting=0.15, comparing=0.04, recording=0.11,
    ),
}  # fmt: skip


def parameters_for(effort: Effort, department: Department, *, searching: bool) -> Parameters:
    found = EFFORTS[effort]
    if not searching:  # the formula's rota is the answer, and not just a start
        found = replace(found, screening=3 * found.screening, fitting=min(4 * found.fitting, 1))
    if department.cycle > DAY:  # seven times the choices, and each simulated day informs only one day's
        found = replace(found, searching=3 * found.searching, moves=5 * found.moves // 2)
    hourly = any(target.every_hour for target in department.target)
    if hourly or (len(department.staff) <= found.few_groups and not department.per_person):
        found = replace(
            found,
            rounds=round(found.longer * found.rounds),
            searching=found.longer * found.searching,
            round_growth=found.round_growth ** (1 / found.longer),
        )
    if hourly:
        found = replace(
            found, screening=found.hourly * found.screening, confirming=found.hourly * found.confirming
        )
    if (targets := len(department.target)) > 2:  # a recorded task takes 16 bytes, and 8 for each target
        found = replace(found, longest_recording=found.longest_recording * 32 / (16 + 8 * targets))
    if department.per_person:  # each step takes two or three times as long
        found = replace(found, searching=0.6 * found.searching, confirming=0.6 * found.confirming)
    return found
