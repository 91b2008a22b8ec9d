"""What every queue formula returns, and the checks on what it is given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from wardplan.errors import InputError

Mix = Sequence[tuple[float, float]]
"""For each kind of case, its share of arrivals and its mean time."""


@dataclass(frozen=True, kw_only=True)
class Waits:
    """The long-run figures of one queue. Shares are of all who arrive."""

    servers: int
    utilisation: float
    """The share of the servers' time that is busy. If unstable, the work asked of them: 1 or more."""
    delayed: float
    """The chance of finding every server busy, whether one then waits or is turned away."""
    wait: float
    """The mean wait of all who are let in, counting those who do not wait and those who give up."""
    share: float
    """The share whose service starts within the time asked about."""
    turned_away: float = 0.0
    left_unseen: float = 0.0
    stable: bool = True
    exact: bool = True
    """False where `delayed`, `wait` or `share` comes from an approximation."""

    @property
    def lost(self) -> float:
        return self.turned_away + self.left_unseen


def whole(count: float, name: str = "servers") -> int:
    """A count as an `int`, since `numpy.ceil` and its like give whole numbers as floats."""
    if not 0 <= count < math.inf or count != int(count):
        raise InputError(f"{name} is {count}", "Use a whole number, zero or more.")
    return int(count)


def check(*, times: Sequence[float] = (), **others: float) -> None:
    """Refuse what would otherwise come back as a plausible but meaningless number."""
    for name, value in others.items():
        if not 0 <= value < math.inf:
            raise InputError(f"{name} is {value}", "Use a finite number, zero or more.")
    if not all(0 < time < math.inf for time in times):
        raise InputError("a mean time is zero, negative or not finite", "Use times above zero.")


def moments(mix: Mix) -> tuple[float, float]:
    """The mean and standard deviation of a mix of exponential times."""
    if not math.isclose(sum(share for share, _ in mix), 1) or any(share < 0 for share, _ in mix):
        raise InputError("the shares of a mix do not add up to 1", "Give (share, mean time) for each case.")
    mean = math.fsum(share * time for share, time in mix)
    return mean, math.sqrt(2 * math.fsum(share * time**2 for share, time in mix) - mean**2)
