"""Kinds of patient, and the steps that each goes through."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted, suggest, under
from wardplan.model.arrivals import Arrivals
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.clock import DAY, WEEK
from wardplan.model.times import TaskTime, Time
from wardplan.model.units import PositiveMinutes, Ratio, Share

Team = Annotated[int, Field(ge=1, le=limits.TEAM)]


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
    time: TaskTime | None = None
    by: OneOrMore[Name] = ()
    """The staff group, or groups in order of preference. Without it the task is a plain delay.
    A mixed team is `{doctor: 1, nurse: 2}`, which is short for `by`, `team` and `with`."""
    team: Team = 1
    """How many people it takes at once, all from one group."""
    helpers: dict[Name, Team] | None = Field(None, alias="with")
    """People of other groups that it takes at the same time."""
    same_as: Name | None = None
    """An earlier task. Whoever did that does this too, ahead of new patients."""
    by_hour: tuple[Annotated[Ratio, Field(le=1000)], ...] | None = None
    """Scales `time` by the hour in which the task starts: 24 factors from midnight, or 168 from Monday."""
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

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if not isinstance(value, Mapping) or not isinstance(team := value.get("by"), Mapping):
            return value
        for key in {"team", "with"} & set(value):
            raise InputError(f"'by' already counts the team, so '{key}' clashes", "Remove it.", path=(key,))
        for group, count in team.items():
            if not re.fullmatch(r"[0-9]{1,9}", str(count)) or not 1 <= int(count) <= limits.TEAM:
                remedy = f"Give a whole number from 1 to {limits.TEAM}."
                raise InputError(f"{quoted(count)} is not a number of people", remedy, path=("by", group))
        if not team:
            raise InputError("this team is empty", "Write {doctor: 1, nurse: 2}.", path=("by",))
        (lead, count), *others = team.items()
        return {**value, "by": lead, "team": count, "with": dict(others) or None}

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
        if not self.task and (self.time or self.by):
            raise InputError("only a task has 'time' and 'by'", "Move them to the tasks inside this step.")
        for key in ("same_as", "by_hour"):
            if not self.task and getattr(self, key) is not None:
                raise InputError(
                    f"only a task has '{key}'", "Move it to a task inside this step.", path=(key,)
                )
        if not (self.by or self.same_as) and (self.team > 1 or self.interrupts or self.helpers):
            keys = "'with' needs" if self.helpers else "'team' and 'interrupts' need"
            raise InputError(f"{keys} staff", "Add 'by', with the group that does it.")
        if len(set(self.groups)) < len(self.groups):
            raise InputError("a group is named twice", "Name each once.", path=("by",))
        if self.same_as and self.interrupts:
            raise InputError(
                "a task cannot both wait for one person and interrupt whoever is there",
                "Keep 'same_as' or 'interrupts'.",
                path=("same_as",),
            )
        if self.by_hour is not None and len(self.by_hour) not in (DAY, WEEK):
            raise InputError(
                f"there are {len(self.by_hour)} factors",
                "Give 24 from midnight, or 168 from Monday 00:00.",
                path=("by_hour",),
            )
        return self

    @property
    def groups(self) -> tuple[str, ...]:
        """Every group that may work on it."""
        return (*self.by, *(self.helpers or ()))

    @property
    def needs(self) -> tuple[tuple[tuple[str, ...], int], ...]:
        """For each part of its team, the groups that could fill it and how many people it takes."""
        helpers = (((group,), count) for group, count in (self.helpers or {}).items())
        return ((self.by, self.team), *helpers) if self.by else ()

    @property
    def inner(self) -> "tuple[Step, ...]":
        return self.together or self.steps or ()

    @property
    def inner_key(self) -> str:
        return "together" if self.together else "steps"

    def with_tasks(self, change: "Callable[[Step], Step]") -> "Step":
        """With each task in it, at any depth, replaced by `change(task)`. Nothing is checked."""
        if not self.inner:
            return change(self)
        return self.model_copy(update={self.inner_key: tuple(one.with_tasks(change) for one in self.inner)})

    def task_names(self) -> set[str]:
        """The tasks in this step, at any depth."""
        return {step.task for _, step in walk([self]) if step.task}


def walk(steps: Sequence[Step], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Step]]:
    """Every step at any depth, in the order written, with the keys that lead to it."""
    for index, step in enumerate(steps):
        yield (*path, index), step
        yield from walk(step.inner, (*path, index, step.inner_key))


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
            _check_references(step.inner, earlier, (*path, index, step.inner_key), in_a_row=not step.together)
        if in_a_row:
            earlier |= step.task_names()


def _staffed_as_before(steps: Sequence[Step], earlier: Sequence[Step], *, in_a_row: bool) -> tuple[Step, ...]:
    """The steps, with each `same_as` checked against the `earlier` tasks and given their groups."""
    done: list[Step] = []
    for index, step in enumerate(steps):
        before = [*earlier, *(one for _, one in walk(done) if in_a_row and one.task)]
        if step.same_as:
            with under(index, "same_as"):
                step = step.model_copy(update={"by": _groups_of_same(step, before)})
        elif step.inner:
            with under(index, step.inner_key):
                inner = _staffed_as_before(step.inner, before, in_a_row=not step.together)
            step = step.model_copy(update={step.inner_key: inner})
        done.append(step)
    return tuple(done)


def _groups_of_same(step: Step, earlier: Sequence[Step]) -> tuple[str, ...]:
    name = quoted(step.same_as)
    if not (firsts := [one for one in earlier if one.task == step.same_as]):
        known = [one.task for one in earlier if one.task and one.by]
        raise InputError(f"{name} is not an earlier task of this pathway", suggest(str(step.same_as), known))
    if not all(one.by for one in firsts):
        raise InputError(f"nobody does {name}: it is a plain delay", "Name a task that has 'by'.")
    theirs = tuple(dict.fromkeys(group for one in firsts for group in one.by))
    if step.by and not set(step.by) & set(theirs):
        raise InputError(
            f"{name} is led by {' or '.join(theirs)}, but this task by {' or '.join(step.by)}",
            "Give both the same 'by', with the same group first in a mixed team; or remove 'same_as'.",
        )
    if not step.by and set(step.groups) & set(theirs):
        raise InputError("a group is named twice", "Use 'team' for more people of the same group.")
    return step.by or theirs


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
    weight: float | None = Field(None, ge=1e-6, le=1e6)
    """With `queue: weighted wait`, how much a minute of its waiting counts. 1 unless given."""
    pathway: tuple[Step, ...] = Field(min_length=1, max_length=limits.STEPS)
    leaves_after: Time | None = None
    """Patience: they leave if they have not been seen this long after they came."""
    while_waiting: WaitingCheck | None = None
    """Replaces the department's check on those who wait."""
    admitted: Share = 0.0
    """The share who go on to a ward bed, for the efficiency goal of `budget`."""

    @field_validator("pathway")
    @classmethod
    def _followed_up(cls, pathway: tuple[Step, ...]) -> tuple[Step, ...]:
        if any(step.same_as for _, step in walk(pathway)):
            return _staffed_as_before(pathway, (), in_a_row=True)
        return pathway

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.share is not None and self.arrivals is not None:
            raise InputError("this type has a share and its own arrivals", "Keep one.", path=("share",))
        _check_references(self.pathway, set(), ("pathway",), in_a_row=True)
        return self
