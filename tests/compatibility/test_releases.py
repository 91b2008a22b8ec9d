"""Everything that a release offered is still offered, and every file stored with it still means the same."""

import json
import shutil

import pytest

from tests.compatibility import defaults, interface, workspace
from wardplan.planners.calibrate import search

RELEASES = sorted(path.parent.name for path in interface.HERE.glob("*/offered.json"))


def stored(release, name):
    return json.loads((interface.HERE / release / f"{name}.json").read_bytes())


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("kind", interface.LISTS)
def test_nothing_offered_is_gone(release, kind):
    assert set(stored(release, "offered")[kind]) - set(interface.LISTS[kind]()) == set()


@pytest.mark.parametrize(
    ("release", "question"), [(it, question) for it in RELEASES for question in stored(it, "offered")["json"]]
)
def test_no_json_key_is_gone(release, question, monkeypatch):
    monkeypatch.setattr(search, "WORK", search.Work(1, 1, 2, 1, 30))  # a rough fit has the same keys
    promised = set(stored(release, "offered")["json"][question])
    assert promised - set(interface.json_keys(question, interface.HERE / release / "files")) == set()


@pytest.mark.parametrize("release", RELEASES)
def test_no_default_has_changed(release):
    promised, now = json.loads(defaults.record_of(release).read_bytes()), defaults.defaults()
    assert {name: now.get(name, "gone") for name in promised} == promised


@pytest.mark.parametrize("release", RELEASES)
def test_stored_files_open_whole(release):
    meanings = stored(release, "meanings")
    assert {
        name: interface.meaning(interface.HERE / release / "files" / name) for name in meanings
    } == meanings


@pytest.mark.parametrize("release", [it for it in RELEASES if "workspace" in stored(it, "offered")])
def test_a_stored_workspace_opens_whole(release, tmp_path):
    """`tests/web/test_page.py` opens it in the page too."""
    folder = shutil.copytree(interface.HERE / release / "workspace", tmp_path / "workspace")
    assert workspace.opened(folder) == stored(release, "offered")["workspace"]
