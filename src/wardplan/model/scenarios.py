"""What-if questions: named changes to a department. A list of values gives a scenario for each."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeVar, get_args

from pydantic import Field, JsonValue, model_validator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, InputFile, Name, OneOrMore
from wardplan.model.changes import CountChange, Factor, StaffChange, TimeChange
from wardplan.model.department import QueueOrder

T = TypeVar("T")

BASELINE = "as it is"
"""What reports call the unchanged department."""

Choices = Annotated[OneOrMore[T], Field(min_length=1)]
Key = Literal["arrivals", "patients", "times", "staff", "rooms", "queue", "priorities", "plan"]
_LABELS: dict[Key, str] = {
    "arrivals": "arrivals {value}",
    "patients": "{name} arrivals {value}",
    "times": "{name} {value}",
    "staff": "{name} {value}",
    "rooms": "{name} {value}",
    "queue": "queue by {value}",
    "priorities": "{name} priority {value}",
}


@dataclass(frozen=True)
class Change:
    """One value of one key of a scenario. `name` is the task, group, type or room that it is for."""

    key: Key
    name: str
    value: Any

    def __str__(self) -> str:
        if self.key == "plan":
            return "planned afresh" if self.value else "same rota"
        return _LABELS[self.key].format(name=self.name, value=self.value)


class Scenario(Frozen):
    """Changes that are made together. Lists of values are tried in every combination."""

    arrivals: Choices[Factor] | None = None
    """A change in the number of all patients, such as +10%."""
    patients: dict[Name, Choices[Factor]] = Field(default={})
    """For a type of patient, a change in its number alone, such as -15%."""
    times: dict[Name, Choices[TimeChange]] = Field(default={})
    """For a task, a change in its time (-20%, or -5 min) or a new mean (12 min). Its shape is kept."""
    staff: dict[Name, Choices[StaffChange]] = Field(default={})
    """For a group, people added or taken off: +1, or +1 16:00-24:00, or -1 08:00-16:00 Sunday."""
    rooms: dict[Name, Choices[CountChange]] = Field(default={})
    """For a kind of room, how many more or fewer, such as +2."""
    queue: Choices[QueueOrder] | None = None
    """The order among patients of equal priority."""
    priorities: dict[Name, Choices[Annotated[int, Field(ge=0, le=1_000_000)]]] = Field(default={})
    """For a type of patient, its new priority. 1 goes first."""
    plan: Choices[bool] | None = None
    """True plans a new rota for this scenario. False keeps the department's rota."""
    overlay: dict[str, JsonValue] = Field({}, alias="set")
    """Any other keys of the department file, laid over it. A key with no value is removed."""
    departments: OneOrMore[Name] = ()
    """The departments that this is for. All of them, unless given."""

    def axes(self) -> list[list[Change]]:
        """The alternatives for each thing that changes."""
        found = []
        for key in get_args(Key):
            given = getattr(self, key)
            for name, values in (given if isinstance(given, Mapping) else {"": given}).items():
                if values:
                    found.append([Change(key, name, value) for value in dict.fromkeys(values)])
        return found


@dataclass(frozen=True)
class Variant:
    """One point of a scenario's grid."""

    name: str
    scenario: str
    changes: tuple[Change, ...]
    plan: bool
    overlay: Mapping[str, Any]


class Scenarios(InputFile):
    """A scenarios file. Load one with `wardplan.load`, or build one with `Scenarios.from_data`."""

    scenarios: dict[Name, Scenario] = Field(min_length=1)
    """Each is compared with the department as it is."""
    plan: bool = False
    """Whether scenarios are planned afresh, where they do not say."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        total = 0
        for name, scenario in self.scenarios.items():
            if name == BASELINE:
                raise InputError(
                    f"{quoted(name)} is the unchanged department, which is always included",
                    "Remove or rename this scenario.",
                    path=("scenarios", name),
                )
            total += math.prod(map(len, scenario.axes()))
            if total > limits.SCENARIOS:
                raise InputError(
                    "the lists make too many scenarios",
                    f"The limit is {limits.SCENARIOS:,}. Shorten a list, or split the file.",
                    path=("scenarios", name),
                )
        return self

    def variants(self) -> Iterator[Variant]:
        """Every scenario, with its lists expanded. The name of each says which values it takes."""
        for name, scenario in self.scenarios.items():
            axes = scenario.axes()
            for changes in itertools.product(*axes):
                varied = [str(change) for change, axis in zip(changes, axes, strict=True) if len(axis) > 1]
                yield Variant(
                    f"{name}: {', '.join(varied)}" if varied else name,
                    name,
                    tuple(change for change in changes if change.key != "plan"),
                    next((change.value for change in changes if change.key == "plan"), self.plan),
                    scenario.overlay,
                )
