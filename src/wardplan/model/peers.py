"""Wards, shifts or hospitals to compare, with what each uses and what each delivers."""

import math
from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, Name

Figures = tuple[Annotated[float, Field(allow_inf_nan=True)] | None, ...]
_WIDEST_RANGE = 1e8


class Units(Frozen):
    """A table for `wardplan.efficiency`. Build one with `Units.from_data`, or read one with `read_units`."""

    name: Name | None = None
    """The title of reports."""
    names: tuple[Name, ...] = Field(min_length=1, max_length=limits.UNITS)
    """The units."""
    inputs: dict[Name, Figures] = Field(min_length=1, max_length=limits.MEASURES)
    """What the units use, where less is better: for each measure, a figure for each unit."""
    outputs: dict[Name, Figures] = Field(min_length=1, max_length=limits.MEASURES)
    """What the units deliver, where more is better."""
    notes: tuple[str, ...] = ()
    """What was set aside in reading the table, such as a row of totals. Reports repeat it."""

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        name, times = Counter(self.names).most_common(1)[0]
        if times > 1:
            raise InputError(f"{times} units are called {quoted(name)}", "Give each a name of its own.")
        if both := [column for column in self.inputs if column in self.outputs]:
            raise InputError(f"{quoted(both[0])} is both an input and an output", "Keep it as one of them.")
        for column, figures in (self.inputs | self.outputs).items():
            self._check_column(column, figures)
        for kind, columns in (("input", self.inputs), ("output", self.outputs)):
            for name, *figures_of_unit in zip(self.names, *columns.values(), strict=True):
                if not any(figures_of_unit):
                    raise InputError(
                        f"unit {quoted(name)} has zero for every {kind} ({', '.join(map(quoted, columns))})",
                        "Correct its figures, or leave the unit out.",
                    )
        return self

    def _check_column(self, column: str, figures: Figures) -> None:
        if len(figures) != len(self.names):
            raise InputError(
                f"column {quoted(column)} has {len(figures):,} figures for {len(self.names):,} units",
                "Give one for each unit.",
            )
        for name, figure in zip(self.names, figures, strict=True):
            if figure is None or not math.isfinite(figure):
                raise InputError(
                    f"unit {quoted(name)} has no figure in column {quoted(column)}",
                    "Fill it in, or leave the unit or the column out.",
                )
            if figure < 0:
                raise InputError(
                    f"unit {quoted(name)} has a negative figure, {figure:g}, in column {quoted(column)}",
                    "Inputs and outputs are amounts of zero or more.",
                )
        used = sorted((figure, name) for figure, name in zip(figures, self.names, strict=True) if figure)
        if not used:
            raise InputError(f"column {quoted(column)} is zero for every unit", "Leave it out.")
        if used[-1][0] > _WIDEST_RANGE * used[0][0]:
            raise InputError(
                f"in column {quoted(column)}, unit {quoted(used[-1][1])} has over {_WIDEST_RANGE:,.0f} times "
                f"as much as unit {quoted(used[0][1])}",
                "Check that both are in the same units; write 0 for none.",
            )
