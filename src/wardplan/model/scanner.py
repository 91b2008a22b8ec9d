"""A scanner that takes patients in groups, to save setting it up for each one."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.base import Frozen, InputFile, Name
from wardplan.model.times import Time
from wardplan.model.units import Share

GroupSize = Annotated[int, Field(ge=1, le=limits.SCAN_GROUP)]


class Scan(Frozen):
    """One kind of scan."""

    gap: Time
    """The time from one request to the next, counting only the hours when the scanner is open."""
    setup: Time = Time.from_data({"fixed": "0 min"})
    """The time to prepare the scanner, once for each group."""
    time: Time
    """The time to scan one patient."""
    group: GroupSize = 1
    """Today's group size."""
    largest_group: GroupSize | None = None
    """The largest group that may be recommended for this kind."""
    weight: float = Field(1.0, ge=1e-6, le=1e6)
    """How much each patient of this kind counts in the mean lead time."""

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        for key in ("gap", "time"):
            if getattr(self, key).average < 1 / 60:
                raise InputError("this time is zero, or nearly so", "Use at least 1 s.", path=(key,))
        return self


class Scanner(InputFile):
    """One scanner, and the kinds of scan that share it."""

    availability: Share = 1.0
    """The share of open hours in which it can work, after breaks, meetings and faults."""
    largest_group: GroupSize | None = None
    """The largest group that may be recommended for any kind."""
    scans: dict[Name, Scan] = Field(min_length=1, max_length=limits.KINDS_OF_SCAN)

    @model_validator(mode="after")
    def _works(self) -> Self:
        if self.availability < 0.001:
            raise InputError(
                "this scanner is never available", "Use a share such as 85%.", path=("availability",)
            )
        return self
