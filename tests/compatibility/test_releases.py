"""Everything that a release offered is still offered, and every file stored with it still means the same."""

import json

import pytest

import wardplan
from tests.compatibility import defaults, interface

RELEASES = sorted(path.parent for path in interface.HERE.glob("*/offered.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def stored(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


@pytest.mark.parametrize("kind", interface.LISTS)
def test_nothing_offered_is_gone(release, kind):
    assert set(stored(release, "offered")[kind]) - set(interface.LISTS[kind]()) == set()


@pytest.mark.parametrize("question", interface.QUESTIONS)
def test_no_json_key_is_gone(release, question):
    promised = set(stored(release, "offered")["json"].get(question, ()))
    assert promised - set(interface.json_keys(question, release / "files")) == set()


def test_no_default_has_changed(release):
    promised, now = json.loads(defaults.record_of(release.name).read_bytes()), defaults.defaults()
    assert {name: now.get(name, "gone") for name in promised} == promised


def test_stored_files_open_whole(release):
    meanings = stored(release, "meanings")
    assert {name: wardplan.load(release / "files" / name).to_data() for name in meanings} == meanings
