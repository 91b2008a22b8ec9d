"""What a department is asked to achieve."""

from typing import Self

from pydantic import model_validator

from wardplan.errors import InputError
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.units import Minutes, Share


class Target(Frozen):
    """A share of patients whose stay, or whose wait for a task, is within a time."""

    within: Minutes
    share: Share
    task: Name | None = None
    """Judge each wait for this task, in place of the whole stay."""
    patients: OneOrMore[Name] = ()
    """Judge only these types of patient."""
    every_hour: bool = False
    """Meet it for the patients of each hour of arrival, not just overall."""

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.share == 0:
            raise InputError("a target of 0% asks for nothing", "Use a share such as 95%.", path=("share",))
        return self
