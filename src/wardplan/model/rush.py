"""The habit of hurrying patients out just before they would miss a target."""

from typing import Self

from pydantic import model_validator

from wardplan.errors import InputError
from wardplan.model.base import Frozen
from wardplan.model.units import PositiveMinutes, Share


class Rush(Frozen):
    """Some who would stay a little too long leave just in time. The staff do no less work for it."""

    before: PositiveMinutes
    """The stay that they are hurried to be within."""
    window: PositiveMinutes = 10.0
    """They leave in this last stretch of it, and must have been seen by its start."""
    chance: Share
    """For a patient who would only just miss."""
    reach: PositiveMinutes
    """Missing by this much more makes it e times less likely."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.window > self.before:
            raise InputError("the window is longer than the stay", "Shorten it.", path=("window",))
        return self
