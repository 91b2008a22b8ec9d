"""A JSON Schema for each kind of input file, with which editors complete keys and mark mistakes.

A model's own schema has only the long form of each value. The short forms that its validators expand are
added here, so that an editor passes what `wardplan check` passes.
"""

import json
from typing import Any, get_args

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from wardplan.errors import check_known
from wardplan.files.load import KINDS
from wardplan.model.base import InputFile, listed
from wardplan.model.goals import Aim, Goal
from wardplan.model.pathway import Again
from wardplan.model.shifts import Shift
from wardplan.model.staff import listed_premiums
from wardplan.model.times import Time

_SHARE = {"type": ["string", "number"], "examples": ["20%"]}
_SHARES = {"type": "object", "additionalProperties": _SHARE}
_SHORT_MODELS: dict[type, list[JsonSchemaValue]] = {
    Time: [{"type": "string", "examples": ["10 min"]}],
    Again: [_SHARE, _SHARES | {"maxProperties": 2}],
    Goal: [{"enum": list(get_args(Aim))}],
}
_SHORT_KEYS: dict[tuple[str, str], JsonSchemaValue] = {
    ("Reading", "where"): {"type": "object"},
    ("Step", "by"): {"type": "object", "additionalProperties": {"type": "integer", "minimum": 1}},
    ("Shift", "day"): {"type": "array", "items": {"type": "string"}},
    ("WaitingList", "sessions"): {"type": "integer"},
}


class _ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number"]}  # a ward may be called 7

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        long, function = super().function_before_schema(schema), schema["function"]["function"]
        if function is listed:
            return {"anyOf": [long["items"], long]}
        if function is listed_premiums:
            return {"anyOf": [long["items"], long, _SHARES]}
        return long

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        long, model = super().model_schema(schema), schema["cls"]
        for key, found in long["properties"].items():
            extra = _SHORT_KEYS.get((model.__name__, key))
            if issubclass(model, InputFile) and found.get("default") in ([], {}):
                extra = {"type": "null"}
            if extra:
                long["properties"][key] = _either(found, [extra])
        if model is Shift:
            long["properties"]["end"] = long["properties"]["start"] | {"description": "In place of `hours`."}
            long["required"].remove("hours")
        short = [form for kind, forms in _SHORT_MODELS.items() if issubclass(model, kind) for form in forms]
        if not (short or "required" in long or issubclass(model, InputFile)):
            long["type"] = ["object", "null"]
        return _either(long, short) if short else long


def _either(long: JsonSchemaValue, short: list[JsonSchemaValue]) -> JsonSchemaValue:
    """Editors show the description of the whole, so it moves out of the long form."""
    about = {key: long.pop(key) for key in ("title", "description", "default") if key in long}
    return about | {"anyOf": [long, *short]}


def schema_text(kind: str) -> str:
    """The schema of a kind of file, such as `department`."""
    kinds = {known.name: known for known in KINDS}
    check_known(kind, sorted(kinds), "a kind of file")
    schema = kinds[kind].model_class().model_json_schema(schema_generator=_ForEditors)
    return json.dumps({"$schema": _ForEditors.schema_dialect} | schema, indent=2) + "\n"
