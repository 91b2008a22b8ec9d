"""A plan for a bad day: one on-call shift, called in when the queue is long at a set time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift, on_duty
from wardplan.planners.prospects.counting import misses, share_of
from wardplan.planners.waiting import Waiting
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.schedule import Schedule, schedule
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.estimate import Estimate, ratio
from wardplan.simulation.settings import in_threads
from wardplan.theory.arrays import Flags, Floats, Ints

NOTICE = 60
"""The minutes from the call to the start of the shift"""
MOST_OFTEN = 1 / 7
"""A shift that is needed on more days than this belongs in the rota."""

_CHOOSING_OPS, _CONFIRMING_OPS, _MOST_OPS = 8e5, 1.5e6, 1e7
_FEWEST_DAYS, _MOST_DAYS = 168, 2912
_GROUPS_TRIED, _TIMES_TRIED = 3, 3
_HOURS_APART = 2


@dataclass(frozen=True)
class Rule:
    """Call one more of `group` for `shift` if, `NOTICE` before it, at least so many wait for that group."""

    group: str
    shift: Shift
    waiting: int

    @property
    def call_minute(self) -> int:
        return (self.shift.start_minute - NOTICE) % 1440


@dataclass(frozen=True)
class OnCall:
    """The best rule, and how it did on patients who played no part in choosing it."""

    rule: Rule
    days_called: Estimate
    """As a share of all days"""
    gain: Estimate
    """In the first target's share"""
    saved_a_call: float
    """Patients who would have missed that target"""
    cost_a_call: float
    days: int


def best_on_call(simulator: Simulator, rota: Rota, outcome: Outcome) -> OnCall | None:
    """Shortlist by the queues that a shift meets, choose by simulation, and confirm on fresh patients."""
    if outcome.share.estimate == 1 or _FEWEST_DAYS * simulator.ops_a_day > _MOST_OPS:
        return None
    choosing = _Days(simulator, rota, outcome.warm_up_days)
    shortlists = sorted(filter(None, map(choosing.shortlist, rota)), key=lambda rules: -rules[0][0])
    tried = {rules[0][1]: choosing.first_try(rules[0][1]) for rules in shortlists[:_GROUPS_TRIED]}
    if not tried:
        return None
    group = min(tried, key=tried.__getitem__).group
    (others,) = (rules[1:_TIMES_TRIED] for rules in shortlists if rules[0][1].group == group)
    tried |= {rule: choosing.first_try(rule) for _, rule in others}
    rule = min(tried, key=tried.__getitem__)
    del choosing
    return confirmed(simulator, rota, rule, outcome.warm_up_days)


def confirmed(simulator: Simulator, rota: Rota, rule: Rule, warm_up: int) -> OnCall:
    fresh, usual = _sample(simulator, rota, "on call, confirmed", _CONFIRMING_OPS, warm_up, blocks=16)

    def followed(block: Block) -> tuple[Floats, int, Floats]:
        tried = _Block(simulator, usual, block, fresh.stream, [rule.group])
        return tried.misses, *tried.follow(rule)

    found = in_threads(followed, fresh.blocks, simulator.settings, "")
    without, calls, with_it = (np.array(part) for part in zip(*found, strict=True))
    saved, days = without[:, 1] - with_it[:, 1], [block.days for block in fresh.blocks]
    return OnCall(
        rule=rule,
        days_called=ratio(calls, days, ceiling=1),
        gain=ratio(saved, without[:, 0], floor=-1),
        saved_a_call=float(saved.sum() / max(calls.sum(), 1)),
        cost_a_call=simulator.department.cost_a_day(Rota({rule.group: [rule.shift]})),
        days=int(sum(days)),
    )


def _shifts(department: Department, rota: Rota, group: str) -> list[Shift]:
    """The shortest shift allowed at each start, if it keeps the group within its maximum."""
    now = np.array(on_duty(rota[group], department.cycle))
    most = np.repeat(department.maximum(group), len(now) // department.cycle)
    shortest = dict(sorted(department.shift_rules(group).allowed(), reverse=True))
    shifts = (Shift.of(start, hours, 1, None) for start, hours in sorted(shortest.items()))
    return [shift for shift in shifts if (now + on_duty([shift], department.cycle) <= most).all()]


class _Block:
    """Some days' patients, and how they fare with and without a rule. The rule holds in the warm-up too."""

    def __init__(
        self, simulator: Simulator, usual: Schedule, block: Block, stream: int, groups: Sequence[str]
    ) -> None:
        self._simulator, self._usual = simulator, usual
        self.runner = partial(simulator.passing_runner, block, stream)
        """The patients are drawn again for each use, since to hold every block's would fill the memory."""
        with self.runner() as run:
            run.run(usual)
            first = int(run.trace.spans["hour_from"][0]) // DAY
            self.misses = misses(simulator, run)[0]
            self._queues = {group: Waiting(run, group) for group in groups}
        self._days = np.arange(first - block.warm_up, first + block.days + block.cool_down)
        self.counted: Flags = (self._days >= first) & (self._days < first + block.days)

    def waiting(self, group: str, minutes: Ints) -> Ints:
        """[day, minute of the day], with nobody called in."""
        return self._queues[group].at(1440 * self._days[:, None] + minutes)

    def calls(self, rule: Rule) -> Flags:
        return self.waiting(rule.group, np.array([rule.call_minute]))[:, 0] >= rule.waiting

    def misses_with(self, run: Runner, rule: Rule, called: Flags) -> Floats:
        """With the shift on these days."""
        starts = 1440 * self._days[called] + rule.call_minute + NOTICE
        group = self._simulator.network.resources.index(rule.group)
        run.run(self._usual.with_one_more(group, starts, rule.shift.minutes))
        return misses(self._simulator, run)[0]

    def first_try(self, rule: Rule) -> Floats:
        with self.runner() as run:
            return self.misses_with(run, rule, self.calls(rule))

    def follow(self, rule: Rule) -> tuple[int, Floats]:
        """The calls and the misses when each day's queue decides.

        A call changes later queues, so the days are run again until their calls stand. Each run settles at
        least the first call that was wrong, since nothing later can change it.
        """
        called, found = self.calls(rule), self.misses
        with self.runner() as run:
            for _ in range(len(called) * called.any()):
                found = self.misses_with(run, rule, called)
                due = Waiting(run, rule.group).at(1440 * self._days + rule.call_minute) >= rule.waiting
                if (due == called).all():
                    break
                called = due
        return int(called[self.counted].sum()), found


def _sample(
    simulator: Simulator, rota: Rota, name: str, ops: float, warm_up: int, blocks: int
) -> tuple[Sample, Schedule]:
    """Some patients, and a rota laid out so that any of their days can have a shift more."""
    days = int(np.clip(simulator.days_for(ops), _FEWEST_DAYS, _MOST_DAYS))
    sample = simulator.sample(name, days, warm_up, blocks=blocks)
    longest = max(block.warm_up + block.days + block.cool_down for block in sample.blocks)
    return sample, schedule(simulator.department, rota, laid_out=longest + 14)  # a block keeps its weekday


class _Days:
    """The patients on whom many rules are tried."""

    def __init__(self, simulator: Simulator, rota: Rota, warm_up: int) -> None:
        self._simulator, self._rota = simulator, rota
        sample, usual = _sample(simulator, rota, "on call", _CHOOSING_OPS, warm_up, blocks=4)
        one = partial(_Block, simulator, usual, stream=sample.stream, groups=list(rota))
        self.blocks = list(in_threads(one, sample.blocks, simulator.settings, ""))

    def shortlist(self, group: str) -> list[tuple[float, Rule]]:
        """A group's rules at different times, best first, by the waiting that the shift would meet."""
        found: list[tuple[float, Rule]] = []
        for shift in _shifts(self._simulator.department, self._rota, group):
            rule = Rule(group, shift, 0)
            minutes = rule.call_minute + np.arange(0, NOTICE + shift.minutes, 60)
            waiting = np.concatenate([block.waiting(group, minutes)[block.counted] for block in self.blocks])
            least = int(np.quantile(waiting[:, 0], 1 - MOST_OFTEN, method="higher")) + 1
            if (called := waiting[:, 0] >= least).any():
                found.append((float(waiting[called, 1:].sum()), replace(rule, waiting=least)))
        apart: list[tuple[float, Rule]] = []
        for hours, rule in sorted(found, key=lambda pair: -pair[0]):
            gaps = (abs((rule.shift.start - other.shift.start + 12) % DAY - 12) for _, other in apart)
            if min(gaps, default=DAY) >= _HOURS_APART:
                apart.append((hours, rule))
        return apart

    def first_try(self, rule: Rule) -> float:
        """The share who miss, if calls go by the queues that there were without any."""
        found = in_threads(lambda block: block.first_try(rule), self.blocks, self._simulator.settings, "")
        return 1 - float(share_of(np.sum(list(found), axis=0)))
