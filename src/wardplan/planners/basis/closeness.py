"""How near a model must come to the records. The tolerances are wardplan's own rule of thumb."""

from collections.abc import Iterable
from dataclasses import dataclass

from wardplan.model.calibration import Verdict
from wardplan.simulation.estimate import Estimate

STAY_TOLERANCE, HOURLY_TOLERANCE = 0.10, 0.15


def share_tolerance(share: float) -> float:
    """A fifth of the breaches, but from 1 to 5 points."""
    return min(max(0.2 * min(share, 1 - share), 0.01), 0.05)


@dataclass(frozen=True)
class Comparison:
    """One figure, observed and simulated. The model may miss by `tolerance` and still be close."""

    observed: float
    simulated: Estimate
    difference: Estimate
    """Simulated less observed. Its interval comes from the weeks or days of the records."""
    tolerance: float

    @property
    def verdict(self) -> Verdict:
        gap, noise = abs(self.difference.estimate), (self.difference.high - self.difference.low) / 2
        if gap > self.tolerance:
            return "not close" if gap > noise else "cannot tell"
        return "close" if noise <= 2 * self.tolerance else "cannot tell"


def overall(comparisons: Iterable[Comparison]) -> Verdict:
    verdicts = {one.verdict for one in comparisons}
    return "not close" if "not close" in verdicts else "close" if verdicts == {"close"} else "cannot tell"


def compared(observed: float, simulated: Estimate, noise: float, tolerance: float) -> Comparison:
    """`noise` is how far apart chance could put the two, were the model right."""
    gap = simulated.estimate - observed
    return Comparison(observed, simulated, Estimate(gap, gap - noise, gap + noise), tolerance)
