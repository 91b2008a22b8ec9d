import pytest

from tests.support import EXAMPLES, ROOT
from wardplan.files.examples import example, example_file_name, example_names

# A stored file, so that the lines named below never move.
EMERGENCY = (ROOT / "tests/compatibility/0.1/files/checkout/emergency.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["check", "staff", "simulate"])
@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("per_year", "per_yaer", 9, "'per_yaer' is not a known key. Did you mean 'per_year'?"),
        ("by: nurse,", "by: nurze,", 30, "'nurze' is not a group under 'staff'. Did you mean 'nurse'?"),
        ("12 min", "12", 30, "'12' has no unit"),
        ("57%", "47%", 42, "the shares add up to 90%"),
        ("87000", "1e15", 9, "The limit is 10,000 an hour"),
    ],
)
def test_bad_input_names_its_line_and_cause(cli, write, command, old, new, line, cause):
    ran = cli(command, write(EMERGENCY.replace(old, new, 1)), "--json")
    assert (ran.status, ran.out) == (2, "")
    assert f"input.yaml, line {line}," in ran.err
    assert cause in ran.err


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("87000", "87,000", 9, "no commas"),
        ("time: 12 min", "time:12 min", 30, "a space and a value after the colon"),
        ("{within: 4 h, share: 98%}", "4 h", 45, "keys from: within, share"),
        ("  minor:", "  <minor>:\n    sahre: 1", 23, "patients.<minor>.sahre"),
        ("  by_hour", "\tby_hour", 10, "there is a tab here"),
        ("  radiologist:", "  doctor:", 18, "already given on line 15"),
        ("pathway: *major", "pathway: *majr", 43, "refers to nothing"),
        ("format: 1", "format: 2", 5, "upgrade wardplan"),
    ],
)
def test_slips_of_typing_are_explained(cli, write, old, new, line, cause):
    ran = cli("check", write(EMERGENCY.replace(old, new, 1)))
    assert ran.status == 2
    assert f"line {line}" in ran.err
    assert cause in ran.err


NEEDS = {"simulate": "department", "beds": "ward", "clinic": "clinic", "scanner": "scanner"}
FILES = {"emergency": "department", "budget": "department"} | {
    kind: kind for kind in ("ward", "clinic", "scanner", "scenarios")
}


@pytest.mark.parametrize(
    ("command", "name"),
    [(command, name) for command in NEEDS for name in FILES if NEEDS[command] != FILES[name]],
)
def test_the_wrong_kind_of_file_is_called_that(cli, command, name):
    ran = cli(command, EXAMPLES / f"{name}.yaml")
    assert ran.status == 2
    assert f"this is a {FILES[name]} file, but a {NEEDS[command]} file is needed" in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_is_read_as_windows_saves_it(cli, tmp_path, encoding):
    """PowerShell's > writes UTF-16, and older editors write the code page."""
    text = cli("example", "emergency").out.replace("by: nurse,", "by: infirmière,").replace("\n", "\r\n")
    (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
    line = text[: text.index("infirmière")].count("\n") + 1
    assert f"line {line}, patients.minor.pathway[6].by: 'infirmière'" in cli("check", "mine.yaml").err


@pytest.mark.parametrize("name", example_names())
def test_starters_are_valid_and_survive_any_code_page(cli, write, name):
    assert example(name).isascii()
    if example_file_name(name).endswith(".yaml"):
        assert cli("check", write(cli("example", name).out), "--json").json["valid"]


def test_examples_are_listed_and_a_misspelt_one_is_refused(cli):
    assert "scenarios" in cli("example").out
    ran = cli("example", "emergancy")
    assert (ran.status, ran.out) == (2, "")
    assert "Did you mean 'emergency'?" in ran.err


@pytest.mark.parametrize("name", ["absent.yaml", ".", "a" * 5000])
def test_a_file_that_cannot_be_read(cli, name):
    assert "cannot be read" in cli("check", name).err
