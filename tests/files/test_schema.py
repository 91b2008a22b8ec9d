import json
from functools import cache

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from tests.departments import EVERY_KEY, SMALL, VISIT
from tests.support import ROOT, YAML_EXAMPLES
from wardplan import load
from wardplan.files.load import KINDS, kind_of
from wardplan.files.schema import schema_text


@cache
def validator(kind):
    return Draft202012Validator(json.loads(schema_text(kind)))


@pytest.mark.parametrize("kind", [kind.name for kind in KINDS])
def test_the_published_copies_are_current(cli, kind):
    printed = cli("check", "--schema", kind).json
    Draft202012Validator.check_schema(printed)
    stored = json.loads((ROOT / "schemas" / f"{kind}.json").read_bytes())
    assert stored == printed, "run: python schemas/refresh.py"


@pytest.mark.parametrize("path", YAML_EXAMPLES, ids=lambda path: path.stem)
def test_every_example_passes_as_an_editor_reads_it(path):
    """An editor reads YAML 1.2 with its types, where wardplan reads every value as text."""
    problem = load(path)
    editor = validator(kind_of(type(problem)).name)
    editor.validate(YAML(typ="safe", pure=True).load(path))
    editor.validate(problem.to_data())


def test_short_forms_pass():
    validator("department").validate(EVERY_KEY)
    arrivals = {"file": "visits.csv", "reading": {"where": {"site": 1}}}
    validator("department").validate(SMALL | {"arrivals": arrivals, "staff": {"nurse": None}, "rooms": None})


@pytest.mark.parametrize(
    "step",
    [VISIT | {"time": 10}, VISIT | {"tme": "1 min"}, VISIT | {"team": 0}, VISIT | {"time": {"men": "1 h"}}],
)
def test_mistakes_are_marked(step):
    assert not validator("department").is_valid(SMALL | {"patients": {"all": {"pathway": [step]}}})


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--schema", "wrad"], "Did you mean 'ward'"),
        ([], "either"),
        (["a.yaml", "--schema", "ward"], "either"),
    ],
)
def test_bad_requests_exit_with_2(cli, arguments, words):
    ran = cli("check", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
