"""What a calibration finds. Times are minutes, and shares are fractions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from wardplan.model.calibration import Figures, Observed, Verdict
from wardplan.planners.basis.ceiling import Ceiling
from wardplan.planners.basis.closeness import Comparison
from wardplan.planners.basis.spread import Range
from wardplan.planners.fit.delays import Part

STANDARDS = (0.82, 0.9, 0.95, 0.98)
"""Usual targets for the share in time, of which a file without one takes the next within reach."""

Unit = Literal["minutes", "share", "number"]
Source = Literal["measured", "calibrated", "assumed"]


@dataclass(frozen=True)
class Parameter:
    """A number of the model, and the range that should hold it 4 times in 5.

    One that is `assumed` was open to the fit, but the records hardly moved it from where it began.
    """

    name: str
    patients: str | None
    """The type, or `None` for all."""
    unit: Unit
    value: float
    low: float
    high: float
    source: Source


@dataclass(frozen=True)
class Judgement:
    """A model beside the weeks that it was not fitted to."""

    verdict: Verdict
    reasons: tuple[str, ...]
    comparisons: Mapping[str, Comparison]
    """By the name of the figure in `Figures`."""
    hourly_error: float
    """The typical relative miss in an hour's mean wait, or stay if there are no waits, beyond chance."""
    hourly_tolerance: float


@dataclass(frozen=True)
class Calibrated:
    """How a model was made to agree with the records, and how far it can be trusted."""

    judgement: Judgement
    observed: Observed
    """In the weeks left out of the fit."""
    predicted: Figures
    """For the arrivals of those weeks, by a model that had not seen them."""
    weeks: int
    weeks_left_out: int
    seen_by: tuple[str, ...]
    """The first is planned. Every other group keeps its rota."""
    per_person: bool
    """Whether doctors with their own patients and habits did better on those weeks than a head count."""
    parameters: tuple[Parameter, ...]
    share: float
    """Within the target on today's rota, in the long run, with the file's arrivals."""
    share_range: Range | None
    ceiling: Ceiling
    time_goes: tuple[Part, ...]
    """In the model."""
    notes: tuple[str, ...]

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def reasons(self) -> tuple[str, ...]:
        return self.judgement.reasons
