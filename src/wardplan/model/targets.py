"""What a department is asked to achieve."""

from typing import Literal, Self

from pydantic import Field, model_validator

from wardplan.errors import InputError
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.units import Minutes, Share


class Target(Frozen):
    """A share of patients whose stay, or whose wait for a task, is within a time. Or, with `patients_each`,
    a share of the time in which a group has no more than so many patients each."""

    within: Minutes | None = None
    share: Share
    task: Name | None = None
    """Judge each wait for this task, in place of the whole stay."""
    since: Literal["queue", "arrival"] = Field("queue", alias="from")
    """With `arrival`, judge the time from the door to the first start of `task`."""
    patients: OneOrMore[Name] = ()
    """Judge only these types of patient."""
    every_hour: bool = False
    """Meet it for the patients of each hour of arrival, not just overall."""
    staff: Name | None = None
    """The group that `patients_each` is for."""
    patients_each: float | None = Field(None, gt=0, le=1_000_000)
    """The most patients present for each of `staff` on duty, in place of `within`."""
    room: Name | None = Field(None, alias="in")
    """With `patients_each`, count only the patients in this kind of room."""

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.share == 0:
            raise InputError("a target of 0% asks for nothing", "Use a share such as 95%.", path=("share",))
        if self.patients_each is None:
            self._check_time()
            return self
        if self.staff is None:
            raise InputError("'staff' is missing", "Add the group that has the patients.", path=("staff",))
        for key, given in (("within", self.within), ("task", self.task)):
            if given is not None:
                raise InputError(f"'{key}' and 'patients_each' clash", "Make them two targets.", path=(key,))
        if self.since == "arrival":
            raise InputError("'from' and 'patients_each' clash", "Remove 'from'.", path=("from",))
        return self

    def _check_time(self) -> None:
        for key, given in (("staff", self.staff), ("in", self.room)):
            if given:
                raise InputError(f"'{key}' goes with 'patients_each'", "Add that, or remove it.", path=(key,))
        if self.within is None:
            raise InputError("'within' is missing", "Add it.", path=("within",))

    @property
    def stay_limit(self) -> float | None:
        """The minutes allowed, if it is a target on whole stays."""
        return None if self.task else self.within
