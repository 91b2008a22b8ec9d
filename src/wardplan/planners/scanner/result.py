"""What the scanner question answers. Times are minutes of the scanner's open hours."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from wardplan.model.scanner import Scanner
from wardplan.planners.result import Result
from wardplan.simulation.estimate import Estimate


@dataclass(frozen=True)
class Phases:
    """The parts of a lead time: the group fills, waits for the scanner, is set up, and is scanned."""

    gathering: float
    queueing: float
    setup: float
    scanning: float

    @property
    def total(self) -> float:
        return self.gathering + self.queueing + self.setup + self.scanning


@dataclass(frozen=True)
class Grouping:
    """A group size for each kind of scan, and the lead times that follow.

    Where the sizes overload the scanner, the formula's times are infinite and nothing is simulated.
    A kind too rare to fill several groups in each run has no simulated figures of its own.
    """

    groups: Mapping[str, int]
    load: float
    phases: Mapping[str, Phases]
    """By formula."""
    mean_lead_time: float
    """By formula, over all patients with their weights."""
    simulated: Estimate | None
    """The mean lead time with the queue simulated, on patients that the search never saw."""
    simulated_lead_time: Mapping[str, Estimate]
    simulated_phases: Mapping[str, Phases]

    @property
    def lead_time(self) -> Mapping[str, float]:
        """From request to the end of the scan, by formula."""
        return {name: phases.total for name, phases in self.phases.items()}


@dataclass(frozen=True)
class Candidate:
    """One of the best few sets of sizes, as the simulation judged it on patients that all of them met."""

    groups: Mapping[str, int]
    load: float
    mean_lead_time: float
    """By formula."""
    simulated: Estimate
    gain: Estimate
    """Simulated minutes saved against the formula's best."""


@dataclass(frozen=True)
class ScannerPlan(Result):
    """Today's group sizes beside the best ones."""

    question: ClassVar[str] = "scanner"

    scanner: Scanner
    current: Grouping
    best: Grouping
    """The recommendation: `formula_best`, unless the simulation shows other sizes to be better."""
    formula_best: Grouping
    proven: bool
    """Whether `formula_best` is proven to beat all other whole sizes by formula, or is the best found."""
    continuous: Mapping[str, float]
    """The formula's best sizes if a group could hold part of a patient."""
    shortlist: tuple[Candidate, ...]
    """The formula's best few in its order, then today's sizes if they are allowed."""
    same_size: Mapping[int, Estimate]
    """The simulated mean lead time where every kind has one size, for a few sizes."""
    saving: Estimate | None
    """Simulated minutes that `best` takes off today's mean lead time, on the same patients."""
    largest: Mapping[str, int]
    """The largest group that was allowed."""
    settled: bool
    """False where the load is so near 100% that the simulated queue had not reached its long-run length."""
