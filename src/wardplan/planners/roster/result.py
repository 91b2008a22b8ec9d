"""A roster, and what is known of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, ClassVar

from wardplan.model.roster.assignments import Assignment
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.instance import Instance
from wardplan.model.roster.problem import Duty
from wardplan.planners.result import Result
from wardplan.planners.roster.build import Setup
from wardplan.simulation.estimate import Estimate

if TYPE_CHECKING:
    from wardplan.planners.basis import Grounds


@dataclass(frozen=True)
class Gap:
    """A shift with too few people. `start` and `hours` are hours."""

    date: date
    staff: str
    start: float
    hours: float
    missing: int
    wanted: int
    causes: Mapping[str, int]
    """For each rule, how many of the group it keeps from this shift. `working` have a shift that day."""
    free: tuple[str, ...] = ()
    """Those who could take it without breaking a rule."""
    harm: Estimate | None = None
    """How many fewer patients would miss the target if one more person worked it."""
    patient_hours: Estimate | None = None
    """How much less time all patients would then spend in the department."""


@dataclass(frozen=True)
class BrokenRule:
    """`date` is that of the shift that breaks it, or `None` for a total."""

    person: str
    date: date | None
    rule: str
    text: str


@dataclass(frozen=True)
class PersonTotals:
    """What one person works in the whole roster. Each `fair_` pair is the range that is their even share."""

    name: str
    staff: tuple[str, ...]
    shifts: int
    hours: float
    nights: int
    weekends: int
    most_hours: float
    fair_hours: tuple[float, float]
    fair_nights: tuple[int, int]
    fair_weekends: tuple[int, int]
    wishes: int
    refused: tuple[date, ...]
    """The days that they wished to have off, and do not."""
    lone_days: int


@dataclass(frozen=True)
class Change:
    """A day that differs from the previous roster's, with the shift's times or `off`."""

    person: str
    date: date
    was: str
    now: str


@dataclass(frozen=True)
class Posts:
    """More people of one group, with no leave, with whom the search closed its gaps."""

    staff: str
    posts: int
    hours_per_week: float | None


@dataclass(frozen=True)
class Patients:
    """The department's first target, under the roster as it stands and with every gap filled."""

    share: Estimate
    share_without_gaps: Estimate
    extra_misses: Estimate
    """The patients who miss the target because of the gaps, over the whole roster."""
    runs: int
    grounds: "Grounds"


@dataclass(frozen=True, repr=False)
class Roster(Result):
    """Who works which shift. With a department, `gaps` are in order of harm, and otherwise of date."""

    question: ClassVar[str] = "roster"

    rostering: Rostering
    setup: Setup = field(compare=False)
    duties: tuple[tuple[Duty, ...], ...]
    assignments: tuple[Assignment, ...]
    gaps: tuple[Gap, ...]
    broken: tuple[BrokenRule, ...]
    people: tuple[PersonTotals, ...]
    changes: tuple[Change, ...]
    spare: int
    """Shifts worked beyond what the rota asks for."""
    penalty: int
    bound: int = 0
    """No roster has a lower penalty."""
    posts: tuple[Posts, ...] = ()
    patients: Patients | None = None
    checked: bool = False
    """Whether it was given, not made."""
    stopped: bool = False
    """Whether Ctrl-C cut the work short."""

    @property
    def met(self) -> bool:
        return not self.gaps and not self.broken

    @property
    def missing(self) -> int:
        """Shifts that nobody works."""
        return sum(gap.missing for gap in self.gaps)


@dataclass(frozen=True, repr=False)
class InstanceRoster(Result):
    """The answer to a benchmark instance: each person's duties."""

    question: ClassVar[str] = "roster_instance"

    instance: Instance = field(compare=False)
    duties: tuple[tuple[Duty, ...], ...]
    penalty: int
    bound: int
    stopped: bool = False
