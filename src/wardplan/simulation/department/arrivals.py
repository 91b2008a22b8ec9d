"""Drawing when patients come: Poisson arrivals, on days that are busier or quieter than their rates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wardplan.model.clock import WEEK, repeated
from wardplan.model.department import Department
from wardplan.simulation.compiled import kernel
from wardplan.simulation.department.chance import FULL, branch, exponential, gamma, numbered_keys, uniform
from wardplan.simulation.department.kernel import HOUR
from wardplan.simulation.times import LEAST_SPREAD


@dataclass(frozen=True)
class Block:
    """Some days of one endless stream of patients, with days before and after them that do not count.

    The days before and after come from a stream of the block's own, so blocks are independent.
    """

    first_day: int
    days: int
    warm_up: int = 0
    cool_down: int = 0


@kernel
def _draw_arrivals(
    patients: Any,
    rates: Any,
    variation: Any,
    source: Any,
    weights: Any,
    days: Any,
    first_slot: int,
    slot_ticks: int,
) -> int:
    """Fill `patients` with Poisson arrivals, and return how many.

    `rates[slot, type]` is the mean number in each slot of a week, and `days` holds a key for each day.
    Types with one `source` share a daily factor, whose coefficient of variation is `variation[type]`.
    `weights` is scratch space.
    """
    count, kinds, slots_a_day = 0, rates.shape[1], len(rates) // 7
    factors, running = weights[0], weights[1]
    for day in range(len(days)):
        for kind in range(kinds):
            spread = variation[kind] ** 2
            key = branch(days[day], slots_a_day + source[kind])
            factors[kind] = spread * gamma(1 / spread, key) if spread > 0 else 1.0
        for part in range(slots_a_day):
            slot, total = first_slot + day * slots_a_day + part, 0.0
            for kind in range(kinds):
                total += rates[slot % len(rates), kind] * factors[kind]
                running[kind] = total
            slot_key, elapsed, index = branch(days[day], part), 0.0, 0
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


class ArrivalStream:
    """The arrivals of one department."""

    def __init__(self, department: Department) -> None:
        self._slots_an_hour = 60 // department.interval
        slots = WEEK * self._slots_an_hour
        rates = [repeated(values, slots) for values in department.arrival_rates().values()]
        self.rates = np.array(rates).T.copy() / self._slots_an_hour
        shared = department.arrivals.daily_variation if department.arrivals else 0.0
        own = np.array(
            [kind.arrivals.daily_variation if kind.arrivals else 0.0 for kind in department.patients.values()]
        )
        self._variation = np.where(own > 0, own, shared)
        self._variation[self._variation < LEAST_SPREAD] = 0
        self._source = np.where(own > 0, np.arange(len(own)) + 1, 0).astype(np.int64)

    def days(self, block: Block, stream: int) -> NDArray[Any]:
        """What `fill` needs to know of each day of a block, with its warm-up and cool-down."""
        own = int(numbered_keys(stream ^ 0xB10C, block.first_day, 1)[0])
        return np.concatenate(
            [
                numbered_keys(own, 0, block.warm_up)[::-1],
                numbered_keys(stream, block.first_day, block.days),
                numbered_keys(own, 1 << 32, block.cool_down),
            ]
        )

    def fill(self, patients: NDArray[np.void], days: NDArray[Any], first_hour: int) -> int:
        """Fill `patients` with the arrivals of `days`, and return how many, or `FULL`."""
        grid = (first_hour * self._slots_an_hour, HOUR // self._slots_an_hour)
        scratch = np.empty((2, len(self._source)))
        return _draw_arrivals(patients, self.rates, self._variation, self._source, scratch, days, *grid)
