"""What wardplan offers today, as lines of text that a later release must still give.

At a release, store them with the examples and a workspace: python -m tests.compatibility.interface 0.3
"""

import dataclasses
import inspect
import json
import os
import shlex
import shutil
import sys
import typing
from contextlib import chdir
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import typer
from typer.testing import CliRunner

import wardplan
from tests.compatibility import defaults, workspace
from tests.support import EXAMPLES
from wardplan.cli.app import app
from wardplan.files.load import KINDS
from wardplan.files.schema import schema_text
from wardplan.web.app import create_app

HERE = Path(__file__).parent

QUESTIONS = {
    "staff": "staff minor-injuries.yaml --method square-root --effort quick",
    "simulate": "simulate department.yaml --weeks 8",
    "against": "simulate minor-injuries.yaml --against visits.csv",
    "shifts": "shifts needs.csv",
    "fit": "fit visits.csv",
    "beds": "beds wards.yaml --simulated 20000",
    "counters": "counters counters.yaml --effort quick",
    "budget": "budget budget.yaml",
    "efficiency": "efficiency hospitals.csv --inputs doctors,nurses --outputs outpatients,inpatients",
    "clinic": "clinic clinic.yaml --patients 4",
    "scanner": "scanner scanner.yaml --largest-group 2",
    "queue": "queue --per-hour 10 --time '15 min' --staff 3 --within '20 min'",
    "compare": "compare minor-injuries.yaml busier.yaml --weeks 8",
    "check": "check ward.yaml",
    "calibration": "fit attendances.csv --rota rota.csv --to 2025-02-03",
    "calibrated": "staff calibrated.yaml --method square-root --effort quick",
    "forecast": "simulate forecast.yaml --weeks 8",
    "roster": "roster roster.yaml --effort quick",
    "roster --check": "roster roster.yaml --check rostered.csv",
    "instance": "roster instance.txt",
}
WRITERS = (
    "fit attendances.csv --rota rota.csv --out calibrated.yaml",
    "staff minor-injuries.yaml --arrivals two-years.csv --out forecast.yaml --rota-out plan.csv",
    "roster roster.yaml --csv rostered.csv",
)
"""Commands whose files users keep."""
TABLES = {
    "rota.csv": lambda path: _shifts(wardplan.read_rota(path)),
    "plan.csv": lambda path: _shifts(wardplan.read_rota(path)),
    "team.csv": lambda path: [person.to_data() for person in wardplan.read_team(path).people],
}
_INSTANCE = """\
SECTION_HORIZON
7
SECTION_SHIFTS
D,480,
SECTION_STAFF
A,D=7,2400,960,5,1,1,1
B,D=7,2400,960,5,1,1,1
SECTION_DAYS_OFF
A,0
SECTION_SHIFT_ON_REQUESTS
B,2,D,2
SECTION_SHIFT_OFF_REQUESTS
A,3,D,1
SECTION_COVER
""" + "".join(f"{day},D,1,100,1\n" for day in range(7))
_PROBLEM_METHODS = ("from_data", "to_data", "revised")


def _arguments(name, function):
    for place, found in enumerate(inspect.signature(function).parameters.values(), 1):
        default = "" if found.default is found.empty else f"={found.default!r}".partition("(")[0]
        if found.kind != found.KEYWORD_ONLY:
            yield f"{name}(#{place}{default})"
        if found.kind != found.POSITIONAL_ONLY:
            yield f"{name}({found.name}{default})"
        if typing.get_origin(found.annotation) is typing.Literal:
            yield from (f"{name}({found.name}: {choice})" for choice in typing.get_args(found.annotation))


def _attributes(kind):
    fields = [field.name for field in dataclasses.fields(kind)]
    properties = [name for name, found in vars(kind).items() if isinstance(found, property | cached_property)]
    return [name for name in fields + properties if not name.startswith("_")]


def python_names():
    formulas = {f"formulas.{name}": getattr(wardplan.formulas, name) for name in wardplan.formulas.__all__}
    for name, found in ({name: getattr(wardplan, name) for name in wardplan.__all__} | formulas).items():
        yield name
        if hasattr(found, "model_fields"):
            yield from (
                f"{name}.{key}"
                for key in (*found.model_fields, *_PROBLEM_METHODS)
                if hasattr(found, key) or key in found.model_fields
            )
        elif callable(found):
            yield from _arguments(name, found)
            result = found if isinstance(found, type) else typing.get_type_hints(found).get("return")
            if dataclasses.is_dataclass(result):
                yield from (f"{name}().{attribute}" for attribute in _attributes(result))


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield name
        for option in command.params:
            yield from (f"{name} {flag}" for flag in option.opts if flag.startswith("--"))


def _properties(schemas):
    return (f"{name}.{key}" for name, schema in schemas.items() for key in schema.get("properties", ()))


def routes():
    described = create_app().openapi()
    yield from (
        f"{method.upper()} {path}" for path, methods in described["paths"].items() for method in methods
    )
    yield from _properties(described["components"]["schemas"])


def file_keys():
    for kind in KINDS:
        schema = json.loads(schema_text(kind.name))
        parts = {name: part.get("anyOf", [part])[0] for name, part in schema.get("$defs", {}).items()}
        yield from _properties({kind.name: schema} | parts)


def _paths(value, path):
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _paths(item, f"{path}.{key}")
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        yield from _paths(value[0], f"{path}[]")


def _answer(command, files):
    with chdir(files):
        ran = CliRunner().invoke(app, [*shlex.split(command), "--json"], catch_exceptions=False)
    assert ran.exit_code in (0, 1), ran.stderr
    return json.loads(ran.stdout)


def json_keys(question, files):
    return _paths(_answer(QUESTIONS[question], files), question)


def _shifts(rota):
    return {name: [[it.day, it.start, it.hours, it.count] for it in shifts] for name, shifts in rota.items()}


def meaning(path):
    return TABLES[path.name](path) if path.suffix == ".csv" else wardplan.load(path).to_data()


def _two_years():
    """Made-up hourly counts, with busier winters."""
    random, days = np.random.default_rng(0), [date(2023, 1, 2) + timedelta(day) for day in range(728)]
    return "hour,arrivals\n" + "".join(
        f"{day} {hour:02}:00,{random.poisson(4.5 if day.month in (12, 1, 2) else 4)}\n"
        for day in days
        for hour in range(8, 20)
    )


LISTS = {"python": python_names, "flags": flags, "routes": routes, "file keys": file_keys}


def store(release):
    files = HERE / release / "files"
    shutil.copytree(EXAMPLES, files, ignore=shutil.ignore_patterns("make"))
    (files / "busier.yaml").write_text("scenarios:\n  busier: {arrivals: +10%}\n", encoding="utf-8")
    (files / "instance.txt").write_text(_INSTANCE, encoding="utf-8")
    (files / "two-years.csv").write_text(_two_years(), encoding="utf-8")
    for command in WRITERS:
        _answer(command, files)
    (files / "two-years.csv").unlink()
    workspace.store(kept := files.with_name("workspace"))
    offered = {name: sorted(set(lines())) for name, lines in LISTS.items()}
    offered["workspace"] = workspace.opened(kept)
    offered["json"] = {question: sorted(set(json_keys(question, files))) for question in QUESTIONS}
    stored = sorted([*files.parent.rglob("*.yaml"), *(files / name for name in TABLES)])
    meanings = {Path(os.path.relpath(path, files)).as_posix(): meaning(path) for path in stored}
    (files.parent / "offered.json").write_text(json.dumps(offered, indent=1) + "\n", encoding="utf-8")
    rows = ",\n".join(f"{json.dumps(name)}: {json.dumps(data)}" for name, data in meanings.items())
    (files.parent / "meanings.json").write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    store(sys.argv[1])
    defaults.store(sys.argv[1])
