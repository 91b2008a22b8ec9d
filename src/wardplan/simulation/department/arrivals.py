"""Drawing when patients come: Poisson arrivals, at times that are busier or quieter than their rates.

A week has a level, a day a factor, and each part of a day another. Each has a mean of exactly 1, and none is
shared between blocks, so that blocks stay independent and their intervals honest.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wardplan.model.arrivals import Arrivals
from wardplan.model.clock import DAY, WEEK, repeated
from wardplan.model.department import Department
from wardplan.simulation.compiled import helper, kernel
from wardplan.simulation.department.chance import (
    FULL,
    branch,
    exponential,
    gamma,
    normal,
    numbered_keys,
    uniform,
)
from wardplan.simulation.department.kernel import HOUR
from wardplan.simulation.times import LEAST_SPREAD
from wardplan.theory.variation import STRETCH

DAYS = np.dtype([("key", "u8"), ("level", "f8"), ("run", "f8")])

# Uses of a day's key. Those below are its slots, and the daily factors that have no runs.
_LEVEL, _SEASON, _RUN, _PHASE, _STRETCHES = range(1 << 20, (1 << 20) + 5)


@dataclass(frozen=True)
class Block:
    """Some days of one endless stream of patients, with days before and after them that do not count.

    The days before and after come from a stream of the block's own, so blocks are independent.
    """

    first_day: int
    days: int
    warm_up: int = 0
    cool_down: int = 0
    levels: tuple[float, ...] = ()
    """The level of each seven days, in place of those drawn from the forecast"""
    joins: int = 0
    """The length of the shorter blocks whose very patients this one has, if it stands for several"""


@kernel
def _draw_days(
    days: Any, first: int, last: int, seasons: Any, error: float, spread: float, runs: float
) -> None:
    """Give a level and a factor with runs to the days that count, `first` to `last`, and those around them.

    Each seven days draw a level: one of `seasons`, times a lognormal `error`. The factor is lognormal too,
    and its logarithm a stationary first-order autoregression, which looks the same backwards.
    """
    for at in range(len(days)):
        key = days[first + (min(max(at, first), last - 1) - first) // 7 * 7].key
        season = seasons[int(uniform(branch(key, _SEASON)) * len(seasons))]
        days[at].level = season * math.exp(error * normal(branch(key, _LEVEL)) - error**2 / 2)
    fresh, start = math.sqrt(1 - runs**2), normal(branch(days[first].key, _RUN))
    for step in (1, -1):
        at, state = first, start
        while 0 <= at < len(days):
            if at != first:
                state = runs * state + fresh * normal(branch(days[at].key, _RUN))
            days[at].run = math.exp(spread * state - spread**2 / 2)
            at += step


@helper
def _within_day(parts: Any, key: Any, variation: float, rates: Any, first_slot: int) -> None:
    """Fill `parts` with a factor for each slot of a day. Together they leave its expected total as it is."""
    an_hour, phase = len(parts) // DAY, int(uniform(branch(key, _PHASE)) * STRETCH)
    weighted, total, off = 0.0, 1e-300, 0.0
    for part in range(len(parts)):
        if part == 0 or (part + phase * an_hour) % (STRETCH * an_hour) == 0:
            off = variation * normal(branch(key, _STRETCHES + part))
        parts[part] = off
        for rate in rates[(first_slot + part) % len(rates)]:
            weighted, total = weighted + rate * off, total + rate
    for part in range(len(parts)):
        parts[part] = max(1 + parts[part] - weighted / total, 0.0)


@kernel
def _draw_arrivals(
    patients: Any, rates: Any, variation: Any, source: Any, within_day: Any, weights: Any, parts: Any,
    days: Any, first_slot: int, slot_ticks: int,
) -> int:  # fmt: skip
    """Fill `patients` with Poisson arrivals, and return how many.

    `rates[slot, type]` is the mean number in each slot of a week. Types with one `source` share a daily
    factor without runs, whose coefficient of variation is `variation[type]`; where that is zero they take
    the day's `run`. `weights` is scratch space, and `parts` has a 1 for each slot of a day. Where
    `within_day` is `None`, its code is not compiled.
    """
    count, kinds, slots_a_day = 0, rates.shape[1], len(parts)
    factors, running = weights[0], weights[1]
    for at in range(len(days)):
        day = days[at]
        for kind in range(kinds):
            factors[kind] = day.level * day.run
            if variation[kind] > 0:
                spread, key = variation[kind] ** 2, branch(day.key, slots_a_day + source[kind])
                factors[kind] = day.level * (spread * gamma(1 / spread, key))
        if within_day is not None:
            _within_day(parts, day.key, within_day, rates, first_slot + at * slots_a_day)
        for part in range(slots_a_day):
            slot, total = first_slot + at * slots_a_day + part, 0.0
            for kind in range(kinds):
                total += rates[slot % len(rates), kind] * factors[kind] * parts[part]
                running[kind] = total
            slot_key, elapsed, index = branch(day.key, part), 0.0, 0
            while total > 0:
                key = branch(slot_key, index)
                elapsed += exponential(key)
                if elapsed >= total:
                    break
                if count == len(patients):
                    return FULL
                patient, pick, chosen = patients[count], uniform(branch(key, 0)) * total, 0
                for kind in range(kinds - 1):
                    chosen += pick >= running[kind]
                patient.arrival = slot * slot_ticks + int(elapsed / total * slot_ticks)
                patient.key, patient.kind = key, chosen
                count += 1
                index += 1
    return count


def log_spread(variation: float) -> float:
    """The standard deviation of the logarithm of a lognormal factor with this coefficient of variation."""
    return math.sqrt(math.log1p(variation**2))


class ArrivalStream:
    """The arrivals of one department."""

    def __init__(self, department: Department) -> None:
        self._slots_an_hour = 60 // department.interval
        slots = WEEK * self._slots_an_hour
        rates = [repeated(values, slots) for values in department.arrival_rates().values()]
        self.rates = np.array(rates).T.copy() / self._slots_an_hour
        shared = department.arrivals or Arrivals(per_day=0)
        own = np.array(
            [kind.arrivals.daily_variation if kind.arrivals else 0.0 for kind in department.patients.values()]
        )
        self._variation = np.where(own > 0, own, 0.0 if shared.runs else shared.daily_variation)
        self._variation[self._variation < LEAST_SPREAD] = 0
        self._source = np.where(own > 0, np.arange(len(own)) + 1, 0).astype(np.int64)
        self._within_day = shared.within_day_variation
        forecast = shared.forecast
        self._seasons = np.array(forecast.by_day) / forecast.per_day if forecast else np.ones(1)
        self._error = log_spread(forecast.error) if forecast else 0.0
        self._runs = (log_spread(shared.daily_variation) if shared.runs else 0.0, shared.runs)

    def days(self, block: Block, stream: int) -> NDArray[np.void]:
        """What `fill` needs to know of each day of a block, with its warm-up and cool-down."""
        own = int(numbered_keys(stream ^ 0xB10C, block.first_day, 1)[0])
        days = np.ones(block.warm_up + block.days + block.cool_down, DAYS)
        days["key"] = np.concatenate(
            [
                numbered_keys(own, 0, block.warm_up)[::-1],
                numbered_keys(stream, block.first_day, block.days),
                numbered_keys(own, 1 << 32, block.cool_down),
            ]
        )
        end, length = block.warm_up + block.days, block.joins or max(block.days, 1)
        all_alike = not (self._error or self._runs[0]) and (self._seasons == 1).all()
        for first in () if all_alike else range(block.warm_up, end, length):
            start = first if first > block.warm_up else 0
            counted = (first - start, min(first + length, end) - start)
            _draw_days(days[start:], *counted, self._seasons, self._error, *self._runs)
        if block.levels:
            weeks = (np.arange(len(days)) - block.warm_up) // 7
            days["level"] = np.take(block.levels, weeks, mode="clip")
        return days

    def fill(self, patients: NDArray[np.void], days: NDArray[np.void], first_hour: int) -> int:
        """Fill `patients` with the arrivals of `days`, and return how many, or `FULL`."""
        tables = (self.rates, self._variation, self._source, self._within_day or None)
        scratch = (np.empty((2, len(self._source))), np.ones(DAY * self._slots_an_hour))
        grid = (first_hour * self._slots_an_hour, HOUR // self._slots_an_hour)
        return _draw_arrivals(patients, *tables, *scratch, days, *grid)
