import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wardplan.files.examples import example
from wardplan.files.yaml_edit import rewritten
from wardplan.files.yaml_source import Source

FILE = """\
# Title
a: 1   # one
b:
  # about c
  c: [x, y]
  d: {e: f}  # two
steps: &shared
  - task: first   # three
    time: 5 min
  - {task: second}
other: *shared
"""


def edited(change, text=FILE):
    data = Source(text, "").data
    change(data)
    return rewritten(text, data)


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (lambda d: d.update(a="08:00"), "a: 1 ", 'a: "08:00" '),
        (lambda d: d["b"]["d"].update(g="no"), "{e: f}", '{e: f, g: "no"}'),
        (lambda d: d["b"].pop("d"), "  d: {e: f}  # two\n", ""),
        (lambda d: d["b"].update(h=["1"]), "# two\n", "# two\n  h: [1]\n"),
        (lambda d: d.update(b={"k": d["b"]["c"], "d": d["b"]["d"]}), "  c: [", "  k: ["),
        (lambda d: d["other"].pop(0), "other: *shared", "other: [{task: second}]"),
        (lambda d: [d[key].insert(1, "x") for key in ("steps", "other")], "5 min\n", "5 min\n  - x\n"),
    ],
)
def test_touches_only_what_changed(change, old, new):
    assert edited(change) == FILE.replace(old, new)


def test_an_alias_does_not_follow_a_change_to_its_anchor():
    text = edited(lambda data: data["steps"][0].update(time="9 min"))
    assert [Source(text, "").data[key][0]["time"] for key in ("steps", "other")] == ["9 min", "5 min"]
    assert all(comment in text for comment in ("# Title", "# one", "# about c", "# two", "# three"))


def test_merged_keys_survive():
    text = edited(lambda data: data["b"].update(y="3"), "a: &a {x: 1}  # kept\nb: {<<: *a, y: 2}\n")
    assert text == "a: &a {x: 1}  # kept\nb: {x: 1, y: 3}\n"


WORDS = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\u00a0"), max_size=6)
WORDS |= st.sampled_from(
    ["null", "~", "- a", "a: b", "a #b", "*a", "&a", "'", '"', "\\", "[", "...", "-", "%"]
)
KEYS = WORDS.map(str.strip).filter(lambda key: key != "<<")
VALUES = st.recursive(
    WORDS | st.none(), lambda v: st.lists(v, max_size=3) | st.dictionaries(KEYS, v, max_size=3)
)


@settings(max_examples=60)
@given(st.data())
def test_any_edit_comes_back_exactly(draw):
    text = draw.draw(st.sampled_from([FILE, FILE.replace("\n", "\r\n"), example("ward")]))
    holder = data = Source(text, "").data
    while True:
        key = draw.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], dict | list) or draw.draw(st.booleans()):
            break
        holder = holder[key]
    holder[key] = draw.draw(VALUES)
    if draw.draw(st.booleans()):
        moved = holder.pop(key)
        holder.append(moved) if isinstance(holder, list) else holder.update({draw.draw(KEYS): moved})
    assert json.dumps(Source(rewritten(text, data), "").data) == json.dumps(data)
