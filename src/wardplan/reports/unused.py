"""The keys of its files that an answer does not use, or uses only in its simulated check."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from wardplan.errors import KeyPath
from wardplan.model.base import InputFile
from wardplan.model.department import Department
from wardplan.planners import uses
from wardplan.planners.result import Result
from wardplan.reports import words
from wardplan.reports.document import Document

_COMMANDS = {"against": "simulate --against"}
_HINTS = {"beds": " To make patients wait for a bed, list the beds under 'rooms'."}


def _unused(result: Result, problems: Sequence[InputFile]) -> dict[KeyPath, uses.Use]:
    if result.question not in uses.QUESTIONS:
        return {}
    questions = (result.question, *getattr(result, "also_asks", ()))
    departments = [problem for problem in problems if isinstance(problem, Department)]
    return {path: use for one in departments for path, use in uses.unused(one, questions).items()}


def keys(result: Result, problems: Sequence[InputFile]) -> list[str]:
    """For the JSON, each with the keys that lead to it."""
    return [".".join(map(str, path)) for path in _unused(result, problems)]


def named_in(document: Document, result: Result, problems: Sequence[InputFile]) -> Document:
    """With a warning for the keys that a user may expect to count, and an assumption for the others."""
    found = {str(path[-1]): use for path, use in _unused(result, problems).items()}
    misleading = {key: use for key, use in found.items() if result.question in use.misleads}
    command, warnings = _COMMANDS.get(result.question, result.question), []
    if misleading:
        each = (f"'{key}' ({_purpose(use)})" for key, use in misleading.items())
        hints = "".join(_HINTS.get(key, "") for key in misleading)
        warnings.append(f"This answer takes no account of {words.joined(each, 'or')}.{hints}")
    rest = [key for key in found if key not in misleading]
    assumptions = [f"The file gives {_quoted(rest)}, on which 'wardplan {command}' does not act."] * bool(
        rest
    )
    return replace(
        document, warnings=[*document.warnings, *warnings], assumptions=[*document.assumptions, *assumptions]
    )


def _purpose(use: uses.Use) -> str:
    if use.only_with:
        return f"which goes with '{use.only_with[0]}'"
    return f"which is for {words.joined(name for name in use.by if name in uses.PLANNERS)}"


def formula_gaps(department: Department, question: str) -> str:
    """What a formula leaves out, as the object of a sentence; or nothing."""
    gaps = uses.only_simulated(department, question)
    return words.joined(
        f"'{what}'" if given == [what] else f"{what} ({_quoted(given)})" for what, given in gaps.items()
    )


def _quoted(names: Iterable[str]) -> str:
    return words.joined(f"'{name}'" for name in names)
