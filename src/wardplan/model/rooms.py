"""Cubicles and bays."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from wardplan import limits
from wardplan.model.base import Frozen
from wardplan.model.times import TaskTime, Time

Places = Annotated[int, Field(ge=1, le=limits.BEDS)]


def _fixed_unless_spread(value: Any) -> Any:
    if isinstance(value, Mapping | Time):
        return value
    return {"fixed": value} if Time.from_data(value) else value


class Room(Frozen):
    """Rooms of one kind. Without `turnover`, the count alone will do."""

    count: Places
    turnover: Annotated[TaskTime, BeforeValidator(_fixed_unless_spread)] | None = None
    """How long one stays out of use after a patient. A plain `10 min` is always just that."""


RoomOrCount = Annotated[
    Annotated[Places, Tag("<count>")] | Annotated[Room, Tag("<room>")],
    Discriminator(lambda value: "<room>" if isinstance(value, Mapping | Room) else "<count>"),
]
