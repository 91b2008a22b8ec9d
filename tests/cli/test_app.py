import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.departments import SMALL, VISIT
from wardplan.cli.app import _keep_every_letter, app

ROSTERED = SMALL | {"staff": {"nurse": {"on_duty": 1}}}


def run_apart(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_help_loads_nothing_heavy():
    imported = run_apart("-X", "importtime", "-m", "wardplan", "--help").stderr.decode()
    packages = set(re.findall(r"\| +(\w+)\s*$", imported, re.MULTILINE))
    assert "typer" in packages
    assert not packages & {"numpy", "scipy", "numba", "pydantic", "polars", "rich", "jinja2", "fastapi"}


@pytest.mark.parametrize("command", [[], *([found.name] for found in app.registered_commands)])
def test_switches_are_not_shown_with_a_value(cli, command):
    shown = cli(*command, "--help").out
    assert re.search(r"--help {2,}Show", shown)
    assert "<bool" not in shown


def test_a_code_page_without_a_letter_does_not_stop_the_answer(write):
    data = ROSTERED | {"patients": {"all": {"pathway": [VISIT | {"task": "診察 é"}]}}}
    ran = run_apart("-m", "wardplan", "simulate", write(data), "--weeks", 1, PYTHONIOENCODING="cp437")
    assert ran.returncode == 0
    assert "\\u8a3a\\u5bdf é" in ran.stdout.decode("cp437")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_files_are_written_though_nobody_reads_the_answer(write, tmp_path, flags):
    export = write("hour,arrivals\n" + "".join(f"{hour},5\n" for hour in range(24)), "hours.csv")
    files = [tmp_path / "mine.yaml", tmp_path / "mine.xlsx"]
    command = [sys.executable, "-m", "wardplan", "fit", export, "--out", files[0], "--xlsx", files[1], *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as running:
        running.stdout.close()
    assert running.returncode == 0 and all(file.exists() for file in files)


def test_a_file_or_pipe_gets_utf_8_whatever_the_code_page(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    _keep_every_letter(stream)
    stream.write("Łucja")
    assert stream.buffer.getvalue().decode() == "Łucja"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--report", "input.html"], "is an input"),
        (["--xlsx", "sub/../input.html"], "is an input"),
        (["--report", "link.html"], "is an input"),
        (["--report", "other.yaml"], "looks like an input"),
        (["--report", "out", "--xlsx", "out"], "two outputs"),
        (["--report", "out.pdf"], "print as a PDF"),
        (["--report", "sub"], "folder"),
        (["--report", "absent/out.html"], "folder is missing"),
        (["--report", "a" * 5000], "cannot be written"),
        (["--seed", -1], "out of range"),
        (["--threads", 0], "0 threads"),
    ],
)
def test_bad_outputs_and_settings_are_refused_before_any_work(cli, write, tmp_path, flags, words):
    path = write(ROSTERED, "input.html")
    before = path.read_bytes()
    (tmp_path / "sub").mkdir()
    (tmp_path / "link.html").hardlink_to(path)
    ran = cli("simulate", path, *flags)
    assert (ran.status, ran.out, path.read_bytes()) == (2, "", before)
    assert words in ran.err


@pytest.fixture
def read_only(monkeypatch):
    """Call it to make every folder as Windows shows a protected one: said to be writable, but not so."""

    def deny(path, *_, **__):
        raise PermissionError(13, "Access is denied", str(path))

    def protect():
        monkeypatch.setattr(os, "access", lambda *_, **__: True)
        for method in ("touch", "write_bytes", "mkdir"):
            monkeypatch.setattr(Path, method, deny)

    return protect


def test_a_protected_folder_is_refused_before_any_work(cli, write, read_only):
    path = write(ROSTERED)
    read_only()
    ran = cli("simulate", path, "--report", "out.html")
    assert (ran.status, ran.out) == (2, "")
    assert "read-only" in ran.err


def test_compare_needs_no_folder_to_write_in(cli, write, read_only):
    files = write(ROSTERED), write({"scenarios": {"busier": {"arrivals": "+5%"}}}, "what-if.yaml")
    read_only()
    assert len(cli("compare", *files, "--weeks", 1, "--json").json["scenarios"]) == 2
