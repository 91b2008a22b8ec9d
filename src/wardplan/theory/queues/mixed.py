"""The M/H/c queue: a mix of cases, each with its own exponential time, solved as a Markov chain.

A state is the number of each case in service; a level is the number of patients present. Levels below the
number of servers are folded in one by one from the bottom. Those above it repeat, so the chain there is a
quasi-birth-and-death process, and the wait has a matrix-exponential distribution.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from wardplan.theory import erlang
from wardplan.theory.arrays import Floats, Ints
from wardplan.theory.queues.simple import general_queue
from wardplan.theory.queues.waits import Mix, Waits, check, moments, whole

MOST_STATES = 400
"""The widest level that is solved exactly: enough for two cases and about 1,500 servers."""
_MOST_LOAD = 2_500  # the levels to fold in grow with its square root
_SPREADS = 7  # counts further than this many standard deviations from their mean are left out
_NO_DELAY = 1e-9
_KEPT_LEVELS = 64


def mixed_queue(servers: int, rate: float, mix: Mix, *, within: float = 0.0) -> Waits:
    """M/H/c: a `mix` of (share, mean time), each time exponential, first come first served.

    Exact, unless the chain is too large (many kinds of case with many servers): then the result is that of
    `general_queue`, with `exact` false.
    """
    return MixedQueue(rate, mix).waits(whole(servers), within)


@dataclass(frozen=True)
class _Level:
    """A level of the chain with all those below it folded in."""

    states: Ints
    returns: Floats
    """The rate of leaving each state downwards and next coming back to each other."""
    mass: Floats
    """The time spent in this level and below, for each unit of time in each state."""


class MixedQueue:
    """One stream of mixed cases. Trying several numbers of servers on it shares most of the work."""

    def __init__(self, rate: float, mix: Mix, most_states: int = MOST_STATES) -> None:
        check(times=[time for _, time in mix], rate=rate)
        self._rate, self._most_states = rate, most_states
        self._mean, self._sd = moments(mix)
        merged: dict[float, float] = defaultdict(float)
        for share, time in mix:
            if share:
                merged[time] += share
        self._shares, self._speeds = np.array(list(merged.values())), 1 / np.array(list(merged))
        loads = rate * self._shares / self._speeds
        self._low = np.maximum(loads - _SPREADS * np.sqrt(loads), 0).astype(np.int64)
        self._high = (loads + _SPREADS * np.sqrt(loads) + 12).astype(np.int64)
        load = rate * self._mean
        self._bottom = max(int(load - _SPREADS * math.sqrt(load)), int(self._low.sum()))
        self._levels: dict[int, _Level] = {}

    def waits(self, servers: int, within: float = 0.0) -> Waits:
        rough = general_queue(servers, self._rate, self._mean, self._sd, within=within)
        if not rough.stable or len(self._shares) == 1:
            return rough
        if erlang.erlang_c(servers, self._rate * self._mean) < _NO_DELAY:
            return replace(rough, exact=True)  # nobody waits, by either method
        level = self._level(servers)
        if level is None:
            return replace(rough, exact=False)
        delayed, wait, late = self._solve(level, within)
        if not (0 <= late <= delayed + 1e-9 <= 1 + 1e-6 and 0 < wait < math.inf):
            return replace(rough, exact=False)  # times so far apart that rounding has swamped the chain
        return replace(rough, delayed=min(delayed, 1.0), wait=wait, share=max(1 - late, 0.0), exact=True)

    def _states(self, present: int) -> Ints | None:
        """Every likely way to divide `present` patients among the cases, or `None` if there are too many."""
        states = np.zeros((1, 0), np.int64)
        for case, (low, high) in enumerate(zip(self._low, self._high, strict=True)):
            left = present - states.sum(axis=1)
            first = np.maximum(low, left - self._high[case + 1 :].sum())
            sizes = np.minimum(high, left - self._low[case + 1 :].sum()) - first + 1
            if not 0 < sizes.sum() <= self._most_states:
                return None
            counts = np.arange(sizes.sum()) + np.repeat(first - (sizes.cumsum() - sizes), sizes)
            states = np.column_stack([np.repeat(states, sizes, axis=0), counts])
        return states

    def _level(self, present: int) -> _Level | None:
        if self._rate * self._mean > _MOST_LOAD or self._states(present) is None:
            return None
        start = max((known for known in self._levels if known <= present), default=None)
        level = None if start is None else self._levels[start]
        for count in range(self._bottom if start is None else start + 1, present + 1):
            if (states := self._states(count)) is None:
                return None
            size = len(states)
            level = (
                self._above(level, states) if level else _Level(states, np.zeros((size, size)), np.ones(size))
            )
            if count > self._rate * self._mean:
                self._levels[count] = level
                if len(self._levels) > _KEPT_LEVELS:  # thin them out, but keep the lowest to restart from
                    self._levels = {n: self._levels[n] for n in sorted(self._levels)[::2]}
        return level

    def _above(self, below: _Level, states: Ints) -> _Level:
        up, down = np.zeros((len(below.states), len(states))), np.zeros((len(states), len(below.states)))
        for case, step in enumerate(np.eye(len(self._shares), dtype=np.int64)):
            lower, upper = _matches(below.states + step, states)
            up[lower, upper] = self._rate * self._shares[case]
            down[upper, lower] = states[upper, case] * self._speeds[case]
        stay = np.linalg.solve(_outflow(below.returns, up.sum(axis=1)).T, down.T).T
        return _Level(states, stay @ up, 1 + stay @ below.mass)

    def _replacements(self, states: Ints) -> Floats:
        """The rates at which one case leaves and the next in the queue takes its place."""
        rates, steps = np.zeros((len(states), len(states))), np.eye(len(self._shares), dtype=np.int64)
        for leaves, speed in enumerate(self._speeds):
            for starts, share in enumerate(self._shares):
                if starts != leaves:
                    before, after = _matches(states - steps[leaves] + steps[starts], states)
                    rates[before, after] = states[before, leaves] * speed * share
        return rates + np.diag(states @ self._speeds - rates.sum(axis=1))

    def _solve(self, level: _Level, within: float) -> tuple[float, float, float]:
        """The chance of delay, the mean wait and the chance of waiting longer than `within`."""
        replaced = self._replacements(level.states)
        departing = replaced.sum(axis=1)
        back = self._rate * _first_return(self._rate, replaced)
        balance = _outflow(level.returns + back, np.zeros(len(departing)))
        balance[:, int(np.argmin(level.mass))] = 1
        full = np.linalg.solve(balance.T, np.eye(len(departing))[int(np.argmin(level.mass))])

        # `ageing` drives the phases as the first in the queue waits; all that follows is read from it.
        ageing = self._rate * np.linalg.solve(_outflow(back, departing), replaced) - np.diag(departing)
        served_later = np.linalg.solve(-ageing, departing)
        full /= full @ (level.mass - 1 + served_later)
        delayed, wait = float(full @ served_later), float(full @ np.linalg.solve(-ageing, served_later))
        if within == 0:
            return delayed, wait, delayed
        from scipy.linalg import expm  # slow to import, and only a share needs it

        return delayed, wait, max(float(full @ expm(ageing * within) @ served_later), 0.0)


def _matches(wanted: Ints, states: Ints) -> tuple[Ints, Ints]:
    """Which rows of `wanted` are among `states`, and where."""
    index = {state: at for at, state in enumerate(map(tuple, states.tolist()))}
    found = np.array([index.get(state, -1) for state in map(tuple, wanted.tolist())])
    return np.flatnonzero(found >= 0), found[found >= 0]


def _outflow(rates: Floats, exits: Floats) -> Floats:
    """Minus the generator with these rates and exits. Its diagonal is a sum, so nothing cancels."""
    between = rates - np.diag(np.diag(rates))
    return np.diag(between.sum(axis=1) + exits) - between


def _first_return(rate: float, down: Floats) -> Floats:
    """The state in which the queue is first one shorter, by cyclic reduction.

    Shifting the known eigenvalue of 1 to 0 keeps this quick and accurate at any load below 100%.
    """
    size = len(down)
    shift = np.full((size, size), 1 / size)
    local = rate * shift - np.diag(rate + down.sum(axis=1))
    first = down - down @ shift
    lower, middle, upper, reduced = first, local, rate * np.eye(size), local
    for _ in range(64):
        through_lower, through_upper = np.hsplit(np.linalg.solve(middle, np.hstack([lower, upper])), 2)
        change = upper @ through_lower
        reduced, middle = reduced - change, middle - change - lower @ through_upper
        if np.abs(change).max() <= 1e-16 * rate:
            break
        lower, upper = -lower @ through_lower, -upper @ through_upper
    return shift - np.linalg.solve(reduced, first)
