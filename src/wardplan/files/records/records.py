"""What an export says, as arrays, with an account of every row that could not be used."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
import polars as pl

from wardplan.files.records.chooser import Kind
from wardplan.files.tables.dates import EPOCH
from wardplan.files.tables.table import rows_text
from wardplan.theory.arrays import Flags, Floats, Ints

_ROWS_LISTED = 100


def day_of(number: float) -> date:
    return EPOCH + timedelta(days=int(number))


@dataclass(frozen=True)
class Unusable:
    """Rows that could not be used, or not in full, for one reason."""

    reason: str
    effect: str
    count: int
    rows: tuple[int, ...]
    """The first hundred."""

    def __str__(self) -> str:
        rows = "1 row" if self.count == 1 else f"{self.count:,} rows"
        return f"In {rows} {self.reason}: {self.effect} ({rows_text(self.rows, self.count)})."


@dataclass
class Account:
    """What the reader has to own up to. `notes` are choices, and `warnings` need the user's eye."""

    unusable: list[Unusable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def set_aside(self, rows: Ints, reason: str, effect: str = "left out") -> None:
        if len(rows):
            listed = tuple(np.sort(rows)[:_ROWS_LISTED].tolist())
            self.unusable.append(Unusable(reason, effect, len(rows), listed))


@dataclass(frozen=True, eq=False)
class Milestones:
    """What happened within each visit. `None` stands for what the export does not tell.

    Times are minutes since arrival, and NaN where they are missing or impossible.
    """

    triaged: Floats | None = None
    seen: Floats | None = None
    decided: Floats | None = None
    """The decision to admit, or else the end of treatment, which those who go home have too."""
    admitted: Flags | None = None
    unseen: Flags | None = None
    """Those who left before being seen. Their stay is how long they were willing to wait."""
    acuity: Ints | None = None
    acuity_names: tuple[str, ...] = ()
    """The most urgent first."""

    def of(self, visits: Flags) -> "Milestones":
        kept: dict[str, Any] = {
            name: found[visits] for name, found in vars(self).items() if isinstance(found, np.ndarray)
        }
        return replace(self, **kept)


@dataclass(frozen=True, eq=False)
class Records:
    """One entry for each visit, or for each row of counts. Times are minutes."""

    name: str
    kind: Kind
    columns: Mapping[str, tuple[str, ...]]
    account: Account
    arrived: Floats
    """On the hospital's clock, since a Monday at 00:00: that of `EPOCH`, unless this is a profile."""
    types: Ints
    type_names: tuple[str, ...]
    """Empty where the export tells no types apart."""
    chosen: Flags
    """Which lie in the days asked for. The others only show how far the records reach."""
    counts: Floats | None = None
    step: int = 0
    """The minutes that each entry stands for: none for a visit with its own time, 1,440 for a bare date."""
    spans: Floats | None = None
    """Each entry's own minutes, where they are bands of the day. `step` is then the longest."""
    stays: Floats | None = None
    """NaN where not known."""
    whole_days: bool = False
    """Whether the stays count only midnights, and so say nothing of hours."""
    by_departure: bool = False
    """Whether the rows were chosen by discharge. Early admissions are then moved to the last weeks."""
    events: pl.DataFrame | None = None
    """The tasks of chosen visits: visit (a place in these arrays), task, staff, start, end, minutes, team."""
    milestones: Milestones | None = None
    """For a list of visits."""

    @property
    def short_name(self) -> str:
        """Without its folders, which mean nothing to those who are sent a report."""
        return PureWindowsPath(self.name).name  # which knows both kinds of slash

    @property
    def widths(self) -> Floats | int:
        """The minutes after `arrived` within which each entry's patients came."""
        return self.step if self.spans is None else self.spans

    def spread_out(self, chance: np.random.Generator) -> Floats:
        """`arrived`, with rounded times spread by chance, or everybody in an hour would come at once."""
        return self.arrived + self.widths * chance.random(len(self.arrived))

    @property
    def weights(self) -> Floats:
        """The arrivals of each entry in the days asked for."""
        return self.chosen.astype(float) if self.counts is None else self.counts * self.chosen
