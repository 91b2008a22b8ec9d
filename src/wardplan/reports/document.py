"""The neutral document that every question's report is made of. All of its text is plain, never markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from wardplan.simulation.estimate import Estimate

Format = Literal["text", "count", "number", "hours", "share", "chance", "minutes", "money", "change"]
"""How a number is shown. `hours` keep their halves, `chance` is a share that may be tiny, `minutes` picks its
own unit, and a `change` carries its sign."""

Cell = str | int | float | bool | Estimate | None
Style = Literal["line", "step", "area", "bars", "points"]


@dataclass(frozen=True)
class Column:
    label: str
    format: Format = "text"


@dataclass(frozen=True)
class Table:
    """Cells stay numbers, so that a workbook gets numbers. A `folded` table starts closed on screen."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    folded: bool = False


Shade = Literal["early", "day", "late", "night", "away", "fault"]


@dataclass(frozen=True)
class Grid(Table):
    """A name, then a column for each of `dates`, then totals. `shades` colour the dates' cells."""

    dates: Sequence[date] = ()
    shades: Sequence[Sequence[Shade | None]] = ()


@dataclass(frozen=True)
class Axis:
    """`hour` counts hours from midnight, or from Monday 00:00 where the values span more than two days.

    A `date` is a day's ordinal, as `date.toordinal` gives it.
    """

    label: str
    format: Literal["number", "count", "share", "chance", "hour", "date"] = "number"
    log: bool = False
    zero: bool = True
    """Whether a linear axis must reach zero."""


@dataclass(frozen=True)
class Series:
    """Points with an optional interval. A `step` or `area` holds each value until the next x."""

    name: str
    x: Sequence[float]
    y: Sequence[float | None]
    style: Style = "line"
    low: Sequence[float | None] | None = None
    high: Sequence[float | None] | None = None

    @classmethod
    def of(cls, name: str, x: Sequence[float], estimates: Sequence[Estimate | None], style: Style) -> Self:
        """Estimates with their intervals. `None` leaves a gap."""
        y, low, high = ([getattr(one, end, None) for one in estimates] for end in ("estimate", "low", "high"))
        return cls(name, x, y, style, low, high)


@dataclass(frozen=True)
class Rule:
    """A labelled line across a chart, such as a target."""

    label: str
    value: float
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class Chart:
    """Series against a numeric axis. `small` charts stand two to a row."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    rules: Sequence[Rule] = ()
    note: str = ""
    small: bool = False


@dataclass(frozen=True)
class Bar:
    """Bars with one `label` are stacked by `part`. An estimate is drawn with its interval."""

    label: str
    value: float | Estimate
    part: str = ""


@dataclass(frozen=True)
class Bars:
    """Horizontal bars, in the order given."""

    title: str
    axis: Axis
    bars: Sequence[Bar]
    rules: Sequence[Rule] = ()
    note: str = ""


@dataclass(frozen=True)
class Span:
    """A labelled stretch of one row of a timeline, in hours. Rows of one `group` share a colour."""

    row: str
    start: float
    end: float
    text: str = ""
    group: str = ""


@dataclass(frozen=True)
class Timeline:
    title: str
    spans: Sequence[Span]
    end: float
    note: str = ""


@dataclass(frozen=True)
class Tile:
    """A place on a map, and the name of its class."""

    x: int
    y: int
    value: str


@dataclass(frozen=True)
class Map:
    """Tiles on a grid. Classes are told apart by shape as well as colour."""

    title: str
    x: str
    y: str
    tiles: Sequence[Tile]
    classes: Sequence[str]
    """In a fixed order. The first is the good one, and stands out."""
    note: str = ""


@dataclass(frozen=True)
class Stage:
    """A task in a flow, or a frame round `inner` stages. `wait` is the mean minutes before it starts."""

    title: str
    lines: Sequence[str] = ()
    wait: float | None = None
    staffed: bool = True
    inner: Sequence["Stage"] = ()
    side_by_side: bool = False


@dataclass(frozen=True)
class Route:
    name: str
    stages: Sequence[Stage]

    def every_stage(self) -> Iterator[Stage]:
        """At any depth, in order."""
        for stage in self.stages:
            yield stage
            yield from Route(self.name, stage.inner).every_stage()


@dataclass(frozen=True)
class Flow:
    """A diagram of the stages that each kind of patient goes through."""

    title: str
    routes: Sequence[Route]
    note: str = ""


@dataclass(frozen=True)
class Lane:
    """One staff group in each frame of a film."""

    name: str
    on_duty: Sequence[int]
    waiting: Sequence[int]


@dataclass(frozen=True)
class Panel:
    name: str
    lanes: Sequence[Lane]


@dataclass(frozen=True)
class Film:
    """Queues through a day, in panels side by side. `minutes` after midnight gives each frame's time."""

    title: str
    minutes: Sequence[int]
    panels: Sequence[Panel]
    note: str = ""


Figure = Chart | Bars | Timeline | Map | Flow | Film
Block = str | Table | Figure
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Fact:
    """A key figure under the headline."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Document:
    """A report. The terminal shows the headline, facts, summary and warnings; files hold all of it."""

    title: str
    subject: str
    """The user's name for the department, ward or table."""
    headline: str
    """The answer, in a sentence that a ward manager understands."""
    met: bool = True
    """False where no plan meets the target: the command then exits with 1."""
    facts: Sequence[Fact] = ()
    summary: Sequence[Block] = ()
    sections: Sequence[Section] = ()
    """Those with no blocks are dropped."""
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    concern: bool = False
    """The answer is bad news, though the command succeeds."""
    check: Sequence[Chart] = ()
    """The model beside the records. It goes before the warnings, so that it is on the first screen."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sections", [section for section in self.sections if section.blocks])

    def blocks(self) -> list[Block]:
        return [*self.check, *self.summary, *(block for section in self.sections for block in section.blocks)]
