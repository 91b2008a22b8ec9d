"""What every argument, flag, file key and field of a request means when it is left out.

A release's defaults are kept in its folder. Those of 0.1, whose folder may not be edited, lie beside it.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import typer
from pydantic import BaseModel

import wardplan
from wardplan.cli.app import app
from wardplan.files.load import KINDS
from wardplan.web.app import create_app


def _flat(name, value):
    """A default that has parts gives a line for each, so that it may gain more."""
    if dataclasses.is_dataclass(value) or isinstance(value, BaseModel):
        for part, item in vars(value).items():
            yield from _flat(f"{name}.{part}", item)
    else:
        yield name, repr(value)


def _arguments():
    for module in (wardplan, wardplan.formulas):
        for name in module.__all__:
            found = getattr(module, name)
            if callable(found) and not hasattr(found, "model_fields"):
                for argument in inspect.signature(found).parameters.values():
                    if argument.default is not argument.empty:
                        yield from _flat(f"{module.__name__}.{name}({argument.name})", argument.default)


def _flags():
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            yield from ((f"{name} {flag}", repr(option.default)) for flag in option.opts if "--" in flag)


def _schema_defaults(schemas):
    for name, schema in schemas.items():
        for key, found in schema.get("properties", {}).items():
            if "default" in found:
                yield from _leaves(f"{name}.{key}", found["default"])


def _leaves(name, value):
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from _leaves(f"{name}.{key}", item)
    else:
        yield name, json.dumps(value)


def _keys():
    exported = (getattr(wardplan, name) for name in wardplan.__all__)
    models = {kind.model_class() for kind in KINDS} | {it for it in exported if hasattr(it, "model_fields")}
    for model in models:
        schema = model.model_json_schema()
        yield from _schema_defaults({model.__name__: schema} | schema.get("$defs", {}))
    yield from _schema_defaults(create_app().openapi()["components"]["schemas"])


def defaults():
    return dict(sorted([*_arguments(), *_flags(), *_keys()]))


def record_of(release):
    return Path(__file__).parent / ("0.1-defaults.json" if release == "0.1" else f"{release}/defaults.json")


def store(release):
    record_of(release).write_text(json.dumps(defaults(), indent=1) + "\n", encoding="utf-8")
