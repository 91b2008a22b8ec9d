"""Each question's options. They are made from the flags of its command, and their schemas become forms."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema, create_model

from wardplan import limits
from wardplan.model.base import Frozen, listed
from wardplan.web.commands import Flag, command

ON_REQUEST = ("log",)
"""Outputs that change the run, so that they are options. All others are always written."""

# A label, and a hint where the flag's own help speaks of the terminal. A flag not named here still appears.
_WORDS: dict[str, tuple[str, ...]] = {
    "against": ("Check against the export", "Replay its real arrivals on today's rota."),
    "beds": ("Beds to judge",),
    "budget": ("Budget for wages",),
    "check": ("A roster to check",),
    "cover": ("Never go below the need", ""),
    "every": ("Count the export's arrivals every", "In minutes: 5, 10, 15, 20, 30 or 60."),
    "fixed": ("Only these shifts", "Such as 08:00-20:00, 20:00-08:00."),
    "fluid": ("Fluid model",),
    "hours": ("Shift lengths in hours",),
    "hours_per_week": ("Hours of a whole-time post", ""),
    "inputs": ("What the units use", "Such as staff, beds or cost."),
    "largest_group": ("Largest group to recommend", ""),
    "leave": ("Paid time spent away", ""),
    "log": ("Log every task", "Also give a table with a row for each simulated task."),
    "maximum": ("Most on duty", ""),
    "minimum": ("Fewest on duty", ""),
    "model": ("These are the records of", "With auto, the lengths of the stays decide."),
    "names": ("Column of names",),
    "outputs": ("What they deliver", "Such as patients treated."),
    "over": ("Penalty for a spare hour", ""),
    "patients": ("Appointments to book",),
    "patterns": ("Most different shifts",),
    "previous": ("An earlier roster",),
    "reserve": ("Reserve to judge",),
    "returns": ("Returns to scale",),
    "seen_by": ("Who sees patients",),
    "share": ("Target share",),
    "simulated": ("Patients to simulate",),
    "starts": ("Start times",),
    "threads": ("Cores to use",),
    "under": ("Penalty for a missing hour", ""),
    "weeks": ("Weeks to simulate",),
    "weight": ("Weight on waiting",),
    "within": ("Target time",),
}
_ADVANCED = {
    *("seed", "threads", "precision", "log", "starts", "fixed", "leave", "hours_per_week"),
    *("minimum", "maximum", "simulated", "every", "fluid", "names"),
}
_COLUMNS = ("inputs", "outputs", "names")


def _joined(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, list) else value


def _pairs(value: Any) -> Any:
    return [f"{name}={n}" for name, n in value.items()] if isinstance(value, Mapping) else listed(value)


_BY_GROUP = Annotated[
    list[str],
    BeforeValidator(_pairs),
    WithJsonSchema({"type": "object", "additionalProperties": {"type": "integer"}}),
]
_TYPES: dict[str, Any] = {
    "seed": Annotated[int, Field(ge=0, lt=2**63)],
    "threads": Annotated[int | None, Field(ge=1, le=limits.THREADS)],
    "model": Literal["auto", "department", "ward"],
    "minimum": _BY_GROUP,
    "maximum": _BY_GROUP,
}


def words_for(flag: Flag) -> tuple[str, str]:
    """Its label and its hint."""
    label, *hint = _WORDS.get(flag.key, (flag.key.replace("_", " ").capitalize(),))
    return label, hint[0] if hint else flag.help


def _type_of(flag: Flag) -> Any:
    kinds = (flag.type, *get_args(flag.type))
    if flag.role != "option":
        return bool
    if flag.key in _TYPES:
        return _TYPES[flag.key]
    if list[str] in kinds:
        return Annotated[flag.type, BeforeValidator(listed)]
    return Annotated[flag.type, BeforeValidator(_joined)] if str in kinds else flag.type


def _field(flag: Flag) -> tuple[Any, Any]:
    label, hint = words_for(flag)
    marks: dict[str, Any] = {
        "label": label,
        "advanced": flag.key in _ADVANCED,
        "column": flag.key in _COLUMNS,
    }
    default = flag.default if flag.role == "option" else False
    return _type_of(flag), Field(default, alias=flag.key, description=hint, json_schema_extra=marks)


@cache
def options_of(name: str) -> type[Frozen]:
    """A flag for a second use of the export, such as `--against`, becomes a switch."""
    fields: dict[str, Any] = {
        flag.parameter: _field(flag)
        for flag in command(name).flags.values()
        if flag.role == "option"
        or flag.key in ON_REQUEST
        or (flag.role == "export" and flag.key != "arrivals")
    }
    return create_model(f"{name.capitalize()}Options", __base__=Frozen, **fields)


class NoOptions(Frozen):
    pass


class ConsultationReading(Frozen):
    """How to read a clinic's export."""

    column: str = Field(json_schema_extra={"label": "Consultation times"})
    unit: Literal["s", "min", "h"] | None = None
    """Where the column holds bare numbers."""
    sheet: str | None = Field(None, json_schema_extra={"label": "Sheet", "advanced": True})
    """The sheet of a workbook."""
