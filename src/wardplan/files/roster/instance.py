"""The text format of the nurse rostering benchmark of Curtois and Qu."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, in_file, quoted, suggest
from wardplan.files.text import decode, read_bytes
from wardplan.model.clock import DAY_MINUTES
from wardplan.model.roster.instance import Instance
from wardplan.model.roster.problem import DAY_OFF, Cover, Problem, Request, ShiftType, Worker
from wardplan.model.roster.rules import Rules, Weekends

_FIELDS = {
    "HORIZON": 1,
    "SHIFTS": 3,
    "STAFF": 8,
    "DAYS_OFF": None,
    "SHIFT_ON_REQUESTS": 4,
    "SHIFT_OFF_REQUESTS": 4,
    "COVER": 5,
}
_NEEDED = ("HORIZON", "SHIFTS", "STAFF", "COVER")
_HEADING = re.compile(r"^[ \t]*SECTION_[A-Z_]+\s*$", re.MULTILINE)
_LARGE = 10**9


@dataclass(frozen=True)
class _Row:
    line: int
    fields: list[str]

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, line=self.line)

    def number(self, text: str, what: str, most: int, least: int = 0) -> int:
        if not (re.fullmatch(r"[-+]?[0-9]{1,10}", text.strip()) and least <= int(text) <= most):
            raise self.error(
                f"{quoted(text)} cannot be {what}", f"Use a whole number from {least} to {most:,}."
            )
        return int(text)

    def known(self, text: str, names: Mapping[str, int], what: str) -> int:
        if text.strip() not in names:
            raise self.error(f"{quoted(text)} is not {what}", suggest(text, names))
        return names[text.strip()]


def _text(path: Path) -> str:
    return decode(read_bytes(path, limits.ROSTER_INSTANCE_BYTES), str(path))


def is_instance(path: Path) -> bool:
    """Whether a file has the benchmark's section headings."""
    return _HEADING.search(_text(path)) is not None


def read_instance(path: str | PathLike[str]) -> Instance:
    """Read an instance of the nurse rostering benchmark of Curtois and Qu."""
    with in_file(str(path)):
        return Instance(Path(path).stem, _problem(_sections(_text(Path(path)))))


def _sections(text: str) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    section = ""
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        content = line.partition("#")[0].strip()
        row = _Row(number, [field.strip() for field in content.split(",")])
        if content.startswith("SECTION_"):
            section = content.removeprefix("SECTION_")
            if section not in _FIELDS:
                raise row.error(f"{quoted(content)} is not a section", suggest(section, _FIELDS))
            if section in sections:
                raise row.error(f"{content} comes twice", "Join the two.")
            sections[section] = []
        elif content and not section:
            raise row.error("this comes before any section", "Start with SECTION_HORIZON.")
        elif content:
            if _FIELDS[section] not in (None, len(row.fields)):
                raise row.error(
                    f"there are {len(row.fields)} fields",
                    f"A row of SECTION_{section} has {_FIELDS[section]}.",
                )
            sections[section].append(row)
    for name in _NEEDED:
        if not sections.get(name):
            raise InputError(f"SECTION_{name} is missing or empty", "Add it.")
    return defaultdict(list, sections)


def _ids(rows: list[_Row], what: str, most: int, first: int) -> dict[str, int]:
    ids: dict[str, int] = {}
    for row in rows:
        name = row.fields[0]
        if name in ids or not 0 < len(name) <= limits.NAME_LENGTH:
            raise row.error(
                f"{quoted(name)} cannot name one of the {what}", "Give each a short id of its own."
            )
        if len(ids) == most:
            raise row.error(f"there are {len(rows):,} {what}", f"The limit is {most:,}.")
        ids[name] = first + len(ids)
    return ids


def _items(text: str) -> Iterator[str]:
    return filter(str.strip, text.split("|"))


def _problem(sections: dict[str, list[_Row]]) -> Problem:
    horizon, *more = sections["HORIZON"]
    if more:
        raise more[0].error("the horizon is given twice", "Keep one.")
    days = horizon.number(horizon.fields[0], "the horizon", 7 * limits.ROSTER_WEEKS, 1)
    shift_ids = _ids(sections["SHIFTS"], "shifts", limits.ROSTER_SHIFTS, 1)
    people = _ids(sections["STAFF"], "staff", limits.ROSTER_PEOPLE, 0)
    shifts = [
        ShiftType(
            row.fields[0],
            0,
            row.number(row.fields[1], "a shift's minutes", DAY_MINUTES, 1),
            bars=frozenset(row.known(name, shift_ids, "a shift") for name in _items(row.fields[2])),
        )
        for row in sections["SHIFTS"]
    ]
    leave: dict[int, set[int]] = defaultdict(set)
    for row in sections["DAYS_OFF"]:
        listed = (row.number(day, "a day", days - 1) for day in row.fields[1:] if day)
        leave[row.known(row.fields[0], people, "one of the staff")].update(listed)
    requests: dict[int, list[Request]] = defaultdict(list)
    for section, wanted in (("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False)):
        for row in sections[section]:
            person, day, shift, weight = row.fields
            requests[row.known(person, people, "one of the staff")].append(
                Request(
                    row.number(day, "a day", days - 1),
                    row.known(shift, shift_ids, "a shift"),
                    wanted,
                    row.number(weight, "a weight", limits.ROSTER_WEIGHT),
                )
            )
    if any(sum(one.weight for one in own) > 1000 * limits.ROSTER_WEIGHT for own in requests.values()):
        raise InputError(
            "somebody's requests weigh too much", f"Keep their sum within {1000 * limits.ROSTER_WEIGHT:,}."
        )
    workers = tuple(
        replace(_worker(row, shift_ids, days), leave=frozenset(leave[at]), requests=tuple(requests[at]))
        for at, row in enumerate(sections["STAFF"])
    )
    return Problem((DAY_OFF, *shifts), workers, _cover(sections["COVER"], shift_ids, days))


def _worker(row: _Row, shift_ids: dict[str, int], days: int) -> Worker:
    name, limited, most, least, longest, shortest, rested, weekends = row.fields
    most_of = {}
    for item in _items(limited):
        shift, _, count = item.partition("=")
        most_of[row.known(shift, shift_ids, "a shift")] = row.number(count, "a number of shifts", _LARGE)
    binds = row.number(longest, "the longest run", _LARGE, 1) < days
    rules = Rules.model_construct(
        days_in_a_row=row.number(longest, "the longest run", limits.ROSTER_RUN) if binds else None,
        shortest_run=row.number(shortest, "the shortest run", limits.ROSTER_RUN) or None,
        shortest_break=row.number(rested, "the shortest run off", limits.ROSTER_RUN) or None,
        weekends=Weekends(row.number(weekends, "a number of weekends", _LARGE)),
    )
    most_minutes = row.number(most, "the most minutes", _LARGE)
    least_minutes = row.number(least, "the least minutes", most_minutes)
    return Worker(name, rules, frozenset(shift_ids.values()), most_minutes, least_minutes, most_of)


def _cover(rows: list[_Row], shift_ids: dict[str, int], days: int) -> Cover:
    wanted, under, over, steeper = np.zeros((4, days, len(shift_ids) + 1), np.int64)
    seen: dict[tuple[int, int], int] = {}
    for row in rows:
        at = row.number(row.fields[0], "a day", days - 1), row.known(row.fields[1], shift_ids, "a shift")
        if seen.setdefault(at, row.line) != row.line:
            raise row.error(f"this day and shift are already on line {seen[at]}", "Keep one.")
        wanted[at] = row.number(row.fields[2], "a number of people", limits.ON_DUTY)
        under[at], over[at] = (row.number(text, "a weight", limits.ROSTER_WEIGHT) for text in row.fields[3:])
    return Cover(wanted, under, over, steeper)
