"""Kinds of patient, and the steps that each goes through."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from pydantic import Field, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted, suggest
from wardplan.model.arrivals import Arrivals
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.times import Time
from wardplan.model.units import PositiveMinutes, Share


class Again(Frozen):
    """A chance of going back after a step. Written `20%`, it repeats the step itself."""

    chance: Share
    task: Name | None = None
    """The task to go back to."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if not isinstance(value, Mapping):
            return value if isinstance(value, Again) else {"chance": value}
        if len(value) == 1 and not {"chance", "task"} & set(value):
            ((task, chance),) = value.items()
            return {"task": task, "chance": chance}
        return {"task" if key in ("to", "from") else key: item for key, item in value.items()}

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if self.chance > limits.CHANCE_OF_REPEAT:
            raise InputError(
                "patients would hardly ever leave", f"Use a chance of {limits.CHANCE_OF_REPEAT:.0%} or less."
            )
        return self


class Step(Frozen):
    """A task, some steps side by side (`together`), or some steps in a row (`steps`), perhaps in a room."""

    task: Name | None = None
    time: Time | None = None
    by: OneOrMore[Name] = ()
    """The staff group, or groups in order of preference. Without it the task is a plain delay."""
    team: int = Field(1, ge=1, le=limits.TEAM)
    """How many people it takes at once, all from one group."""
    interrupts: bool = False
    """Whether it takes people away from other patients."""
    together: "tuple[Step, ...] | None" = Field(None, min_length=1)
    room: Name | None = Field(None, alias="in")
    """A room that is held through `steps`, waits included."""
    steps: "tuple[Step, ...] | None" = Field(None, min_length=1)
    chance: Share = 1.0
    if_any: OneOrMore[Name] = ()
    """Only for patients who have had one of these earlier tasks."""
    unless: OneOrMore[Name] = ()
    """Not for patients who have had one of these earlier tasks."""
    again: Again | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = [key for key in ("task", "together", "steps") if getattr(self, key) is not None]
        if len(kinds) != 1:
            raise InputError(
                f"this step has {' and '.join(kinds) or 'no task'}",
                "Give one of 'task', 'together' or 'steps'.",
            )
        if self.task and self.time is None:
            raise InputError(f"the task {quoted(self.task)} has no time", "Add one, such as 'time: 10 min'.")
        if self.time and self.time.average + 5 * self.time.variance**0.5 > limits.LONGEST_TASK:
            raise InputError(
                "this time could run to years",
                f"Check its unit. The mean and five sds may come to {limits.LONGEST_TASK // 1440} days.",
                path=("time",),
            )
        if not self.task and (self.time or self.by):
            raise InputError("only a task has 'time' and 'by'", "Move them to the tasks inside this step.")
        if not self.by and (self.team > 1 or self.interrupts):
            raise InputError("'team' and 'interrupts' need staff", "Add 'by', with the group that does it.")
        if len(set(self.by)) < len(self.by):
            raise InputError("a group is named twice", "Name each once.", path=("by",))
        return self

    @property
    def inner(self) -> "tuple[Step, ...]":
        return self.together or self.steps or ()

    def task_names(self) -> set[str]:
        """The tasks in this step, at any depth."""
        return {step.task for _, step in walk([self]) if step.task}


def walk(steps: Sequence[Step], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Step]]:
    """Every step at any depth, in the order written, with the keys that lead to it."""
    for index, step in enumerate(steps):
        yield (*path, index), step
        yield from walk(step.inner, (*path, index, "together" if step.together else "steps"))


def return_point(steps: Sequence[Step], index: int) -> int | None:
    """Where in a row of steps the `again` of step `index` leads: the latest one that holds its task."""
    again = steps[index].again
    if again is None or again.task is None:
        return index
    return next((at for at in range(index, -1, -1) if again.task in steps[at].task_names()), None)


def _check_references(steps: Sequence[Step], earlier: set[str], path: KeyPath, *, in_a_row: bool) -> None:
    earlier, reachable = set(earlier), set[str]()
    for index, step in enumerate(steps):
        for key in ("if_any", "unless"):
            for task in getattr(step, key):
                if task not in earlier:
                    raise InputError(
                        f"{quoted(task)} is not an earlier task of this pathway",
                        suggest(task, sorted(earlier)),
                        path=(*path, index, key),
                    )
        if not in_a_row:
            reachable.clear()
        reachable |= step.task_names()
        if step.again and step.again.task and step.again.task not in reachable:
            raise InputError(
                f"{quoted(step.again.task)} is not this step or an earlier one in the same list",
                f"{suggest(step.again.task, sorted(reachable))} To go back out of a room or a 'together', "
                "put 'again' on that whole step.",
                path=(*path, index, "again"),
            )
        if step.inner:
            key = "together" if step.together else "steps"
            _check_references(step.inner, earlier, (*path, index, key), in_a_row=not step.together)
        if in_a_row:
            earlier |= step.task_names()


class WaitingCheck(Frozen):
    """Work that waiting makes: a short task each time a patient has waited for so long."""

    task: Name = "check while waiting"
    by: OneOrMore[Name] = Field(min_length=1)
    time: Time
    every: PositiveMinutes


class PatientType(Frozen):
    """Patients who share a pathway."""

    share: Share | None = None
    """Of the department's arrivals."""
    arrivals: Arrivals | None = None
    """Its own arrivals, in place of a share."""
    priority: int | None = Field(None, ge=0, le=1_000_000)
    """1 goes first. Types without one are equal, and go after those with one."""
    pathway: tuple[Step, ...] = Field(min_length=1, max_length=limits.STEPS)
    leaves_after: Time | None = None
    """Patience: they leave unseen if no staff have started with them by then."""
    while_waiting: WaitingCheck | None = None
    """Replaces the department's check on those who wait."""
    admitted: Share = 0.0
    """The share who go on to a ward bed, for the efficiency goal of `budget`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.share is not None and self.arrivals is not None:
            raise InputError("this type has a share and its own arrivals", "Keep one.", path=("share",))
        _check_references(self.pathway, set(), ("pathway",), in_a_row=True)
        return self
