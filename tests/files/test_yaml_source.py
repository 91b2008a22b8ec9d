import tracemalloc

import pytest

from wardplan import InputError
from wardplan.files import yaml_text
from wardplan.files.yaml_source import Source


def test_scalars_stay_as_typed_and_tags_do_nothing():
    text = "a: 007\nb: no\nc: 08:00\nd: 1.10\ne: 'null'\nf:\ng: !!python/name:os.getcwd x"
    expected = {"a": "007", "b": "no", "c": "08:00", "d": "1.10", "e": "null", "f": None, "g": "x"}
    assert Source(text, "f").data == expected


def test_own_keys_win_over_merged_ones_and_keep_their_lines():
    source = Source("a: &a {x: 1, y: 2}\nb:\n  <<: *a\n  y: 3\n", "f")
    assert source.data["b"] == {"x": "1", "y": "3"}
    assert [source.line(("b", key)) for key in ("x", "y", "absent")] == [1, 4, 2]


def chain(template, links):
    return "a0: &a0 {k: x}\n" + "".join(
        f"a{n + 1}: &a{n + 1} {template.replace('@', f'*a{n}')}\n" for n in range(links)
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (chain("[@, @, @, @, @, @, @, @, @]", 30), "too many values"),
        (chain("{<<: [@, @, @, @, @, @, @, @, @]}", 30), "too many values"),
        (chain("[@]", 2000), "nested too deeply"),
        ("a: " + "[" * 100, "nested too deeply"),
        ("a:\n" + "- " * 5000 + "x", "nested too deeply"),
        ("a: &a [*a]", "refers to nothing"),
        ("a: 1\n---\nb: 2", "second document"),
        ("a: " + "x" * 1_000_000, "too big"),
    ],
    ids=lambda value: value[:20],
)
def test_bombs_are_refused_in_little_memory(text, words):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            Source(text, "f")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("digits", [1, 9, 40, 200])
def test_a_long_list_that_is_written_over_several_lines_reads_back(digits):
    values = [f"{number:0{digits}}" for number in range(168)]
    assert Source(yaml_text.document({"k": values}), "f").data == {"k": values}
