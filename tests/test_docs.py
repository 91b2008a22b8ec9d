"""The manual is run as a reader would follow it: each page's blocks in order, in a folder of its own.

`sh` and `python` blocks are run, and a block with `title="NAME"` is saved under that name. `console` blocks
are for commands that are slow or need the reader's own data.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import wardplan
from tests.support import EXAMPLES, ROOT
from wardplan import limits
from wardplan.cli.app import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
COMMANDS = typer.main.get_command(app).commands


def text(page):
    return page.read_text(encoding="utf-8")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def flags(command):
    return {flag for option in COMMANDS[command].params for flag in option.opts if flag.startswith("--")}


def run_line(cli, line):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "wardplan"
    saved = Path(arguments[-1]) if arguments[-2:-1] == [">"] else None
    ran = cli(*(arguments[:-2] if saved else arguments))
    assert ran.status in (0, 1) and ran.out, f"{line}\n{ran.err}"
    if saved:
        saved.write_text(ran.out, encoding="utf-8")


@each([page for page in PAGES if re.search("^```(sh|python)$", text(page), re.MULTILINE)])
def test_every_command_and_snippet_runs(cli, page):
    shutil.copytree(EXAMPLES, "examples")
    names = {}
    for language, title, code in BLOCK.findall(text(page)):
        if title:
            Path(title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.strip() and not line.startswith("#"):
                    run_line(cli, line)


@each(PAGES)
def test_commands_that_are_only_shown_use_real_flags(page):
    for command, rest in re.findall(r"\bwardplan (\w+) ([^`\n|]*)", text(page)):
        if command in COMMANDS:
            assert set(re.findall(r"--[a-z-]+", rest)) <= flags(command) | {"--help"}, f"{command} {rest}"


@each(PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text(page))):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_reference(command):
    reference = text(ROOT / "docs" / "command-line.md")
    assert f"`{command}" in reference
    assert [flag for flag in flags(command) if not re.search(rf"{flag}(?![\w-])", reference)] == []


def test_every_export_is_in_the_reference():
    reference = text(ROOT / "docs" / "python.md")
    assert [name for name in wardplan.__all__ if not re.search(rf"`{name}\b", reference)] == []


def test_the_page_of_limits_gives_every_limit_as_it_is():
    rows = re.findall(r"\| ([\d,.e-]+) \| `(\w+)` \|", text(ROOT / "docs" / "limits.md"))
    stated = {name: float(value.replace(",", "")) for value, name in rows}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}
