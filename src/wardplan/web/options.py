"""Each question's options. They are the flags of its command, and their schemas become forms."""

from typing import Annotated, Any, Literal

from pydantic import Field

from wardplan import limits
from wardplan.model.base import Frozen, OneOrMore
from wardplan.model.units import PositiveMinutes, Share


def _labelled(label: str, **marks: Any) -> Any:
    return Field(json_schema_extra={"label": label, **marks})


Effort = Annotated[Literal["quick", "normal", "thorough"], _labelled("Effort")]
Weeks = Annotated[int | None, _labelled("Weeks to simulate")]


class NoOptions(Frozen):
    pass


class Computing(NoOptions):
    threads: Annotated[
        int | None, Field(ge=1, le=limits.THREADS), _labelled("Cores to use", advanced=True)
    ] = None
    """All of them, unless given."""


class Simulating(Computing):
    seed: Annotated[int, Field(ge=0, lt=2**63), _labelled("Seed", advanced=True)] = 1
    """The same seed gives the same answer."""


class StaffOptions(Simulating):
    effort: Effort = "normal"
    """A longer search may find a cheaper rota."""
    method: Literal["search", "square-root", "pro-rata", "erlang"] = "search"
    """The search finds the cheapest rota. The others are rules to compare it with."""
    budget: float | None = None
    """Wages for a day, or a week of a weekly rota. With this, the answer is the best that they buy."""


class SimulateOptions(Simulating):
    weeks: Weeks = None
    """Leave blank to run until the answer is precise."""
    against: Annotated[bool, _labelled("Check against the export")] = False
    """Replay its real arrivals on today's rota, and compare the stays with what happened."""
    precision: Annotated[Share | None, _labelled("Precision", advanced=True)] = None
    """Run until the share is known to within this; 0.1% unless given."""
    log: Annotated[bool, _labelled("Log every task", advanced=True)] = False
    """Also give a table with a row for each simulated task."""


class ShiftsOptions(Computing):
    hours: Annotated[OneOrMore[int] | None, _labelled("Shift lengths in hours")] = None
    """7, 8, 9 and 10, unless given."""
    patterns: Annotated[int | None, _labelled("Most different shifts")] = None
    """For each staff group; 4 unless given."""
    over: Annotated[float, _labelled("Penalty for a spare hour")] = 1
    under: Annotated[float, _labelled("Penalty for a missing hour")] = 2
    cover: Annotated[bool, _labelled("Never go below the need")] = False
    starts: Annotated[OneOrMore[str] | None, _labelled("Start times", advanced=True)] = None
    """Such as 08:00, 14:00. Any hour, unless given."""
    fixed: Annotated[OneOrMore[str] | None, _labelled("Only these shifts", advanced=True)] = None
    """Such as 08:00-20:00, 20:00-08:00."""
    leave: Annotated[Share, _labelled("Paid time spent away", advanced=True)] = 0.2
    hours_per_week: Annotated[float, _labelled("Hours of a whole-time post", advanced=True)] = 37.5
    minimum: Annotated[dict[str, int], _labelled("Fewest on duty", advanced=True)] = Field(default={})
    maximum: Annotated[dict[str, int], _labelled("Most on duty", advanced=True)] = Field(default={})


class FitOptions(NoOptions):
    model: Annotated[Literal["auto", "department", "ward"], _labelled("These are the records of")] = "auto"
    """With auto, the lengths of the stays decide."""
    within: Annotated[PositiveMinutes, _labelled("Limit on stays")] = 240
    """Report the share of stays that are no longer than this."""


class BedsOptions(Simulating):
    method: Literal["exact", "formula"] = "exact"
    """The published formula can understate how often urgent patients are refused."""
    simulated: Annotated[int | None, _labelled("Patients to simulate", advanced=True)] = None
    """The size of the simulated check; 0 skips it."""


class CountersOptions(Simulating):
    weight: Annotated[float, _labelled("Weight on waiting")] = 0.5
    """From 0, where only wages count, to 1, where only waiting does."""
    effort: Effort = "normal"
    """How much to simulate."""
    every: Annotated[int | None, _labelled("Count the export's arrivals every", advanced=True)] = None
    """In minutes: 10, 15, 30 or 60."""
    fluid: Annotated[Literal["multi-server", "one-server"], _labelled("Fluid model", advanced=True)] = (
        "multi-server"
    )
    """The formula that proposes the staff. A simulation confirms them either way."""


class EfficiencyOptions(Computing):
    inputs: Annotated[OneOrMore[str], _labelled("What the units use", column=True)] = ()
    """Such as staff, beds or cost."""
    outputs: Annotated[OneOrMore[str], _labelled("What they deliver", column=True)] = ()
    """Such as patients treated."""
    returns: Annotated[Literal["constant", "variable"], _labelled("Returns to scale")] = "constant"
    """With variable returns, a unit is compared only with others of its size."""
    orientation: Literal["input", "output"] = "input"
    """Input asks how much less would do; output asks how much more could be done."""
    names: Annotated[str | None, _labelled("Column of names", column=True, advanced=True)] = None


class CompareOptions(Simulating):
    effort: Effort = "normal"
    """How hard to plan, and how long to simulate."""
    weeks: Weeks = None
    """For each scenario. The effort decides, unless given."""


class ConsultationReading(Frozen):
    """How to read a clinic's export."""

    column: Annotated[str, _labelled("Consultation times")]
    unit: Literal["s", "min", "h"] | None = None
    """Where the column holds bare numbers."""
    sheet: Annotated[str | None, _labelled("Sheet", advanced=True)] = None
    """The sheet of a workbook."""
