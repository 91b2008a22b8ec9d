"""What `beds` answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from wardplan.model.ward import Ward
from wardplan.planners.result import Result
from wardplan.simulation.ward.simulator import WardRun

Method = Literal["exact", "formula"]
Judge = Literal["exact", "approximation", "formula", "simulation"]
Verdict = Literal["confirmed", "missed", "too close to call", "too rare to confirm", "no patients"]


@dataclass(frozen=True)
class BedOption:
    """A number of beds with its reserves, and what is calculated for them."""

    beds: int
    reserves: Mapping[str, int]
    """For each type of patient, the last beds that are closed to it."""
    refused: Mapping[str, float]
    """The chance of refusal, for steady admissions and exponential stays."""
    distribution: tuple[float, ...] = field(repr=False)
    """The share of the time for which 0, 1, ... beds are taken."""
    exact: bool
    """False where the figures come from the formula or an approximation, and so may be off."""
    simulated: WardRun | None = field(default=None, repr=False)
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    """What the simulation says of each type's limit."""

    @property
    def reserve(self) -> int:
        """The beds closed to the least urgent patients."""
        return max(self.reserves.values())

    @property
    def checked(self) -> bool:
        """Whether its figures are exact, or else the simulation could test every limit."""
        return self.exact or (
            self.simulated is not None and "too rare to confirm" not in self.verdicts.values()
        )

    @property
    def beds_in_use(self) -> float:
        return sum(taken * chance for taken, chance in enumerate(self.distribution))

    @property
    def occupancy(self) -> float:
        """The mean share of the beds that are taken."""
        return self.beds_in_use / self.beds


@dataclass(frozen=True)
class ReserveCurve:
    """Each type's chance of refusal as the reserve against the least urgent varies."""

    reserves: tuple[int, ...]
    refused: Mapping[str, tuple[float, ...]]
    exact: bool


@dataclass(frozen=True)
class ReserveRange:
    """With these beds, the more urgent need a reserve of `least`, and the least urgent can bear `most`."""

    beds: int
    least: int
    most: int


@dataclass(frozen=True)
class Survey:
    """The plans round the answer."""

    curve: ReserveCurve
    formula: ReserveCurve | None
    """The paper's curve, where it is not exact."""
    at_fewest: ReserveCurve | None
    """The curve for the fewest beds, where the ward has fewer."""
    formula_at_fewest: ReserveCurve | None
    simulated: tuple[BedOption, ...]
    """Nearby reserves, where the ward is not what the calculation assumes."""
    ranges: tuple[ReserveRange, ...]
    ranges_by: Judge


@dataclass(frozen=True, kw_only=True, repr=False)
class BedPlan(Result):
    """The answer for a ward. For several wards it is the answer pooled, and `wards` has each apart."""

    question: ClassVar[str] = "beds"

    ward: Ward = field(repr=False)
    method: Method
    basis: Literal["calculation", "simulation"]
    """What chose the plans: the simulation does where it cannot confirm the calculation's."""
    met: bool
    plan: BedOption
    """The reserve asked about, or else the smallest that works, or else the nearest."""
    fewest: BedOption
    smallest: BedOption | None
    """With the plan's beds, the smallest reserve that meets every limit."""
    safest: BedOption | None
    """With the plan's beds, the reserve that meets every limit and refuses the fewest urgent patients."""
    refused_by: Mapping[Method, Mapping[str, float]]
    """The plan's chances of refusal by each method."""
    fewest_by: Mapping[Method, BedOption]
    """The fewest beds by each method's calculation alone."""
    unreserved: int | None = None
    """The fewest beds with no reserve, if admissions are steady. It is exact whatever the stays."""
    survey: Survey | None = field(default=None, repr=False)
    wards: Mapping[str, "BedPlan"] = field(default_factory=dict)

    @property
    def beds(self) -> int:
        return self.plan.beds

    @property
    def reserve(self) -> int:
        return self.plan.reserve

    @property
    def refused(self) -> Mapping[str, float]:
        return self.plan.refused

    @property
    def occupancy(self) -> float:
        return self.plan.occupancy

    @property
    def simulated(self) -> WardRun | None:
        return self.plan.simulated
