"""The people needed in each hour, for `shifts`."""

from typing import Annotated

from pydantic import AfterValidator, Field

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.base import InputFile, Name
from wardplan.model.clock import DAY, WEEK


def _day_or_week(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) not in (DAY, WEEK):
        raise InputError(
            f"there are {len(values)} values", "Give 24 from midnight, or 168 from Monday 00:00."
        )
    return values


Hourly = Annotated[tuple[Annotated[float, Field(ge=0, le=limits.ON_DUTY)], ...], AfterValidator(_day_or_week)]


class Needs(InputFile):
    """Hourly needs. Read a table with `wardplan.read_needs`, or build them with `Needs.from_data`."""

    staff: dict[Name, Hourly] = Field(min_length=1, max_length=limits.STAFF_GROUPS)
    """For each group, the people needed: 24 values from midnight, or 168 from Monday 00:00."""
    notes: tuple[str, ...] = ()
    """What was set aside or filled in when the table was read. Reports repeat these."""

    @property
    def cycle(self) -> int:
        return max(map(len, self.staff.values()))
