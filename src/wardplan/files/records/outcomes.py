"""Who was admitted and who left before being seen, from words, flags or codes."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from wardplan.errors import quoted, suggest
from wardplan.files.records import names
from wardplan.files.records.patient_types import restored
from wardplan.files.tables import Table
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags

Outcome = Literal["admitted", "unseen", "walked out", "other"]
"""One who walked out may or may not have been seen first."""

_MOST_VALUES = 500
_NEARLY_ALL, _FEWEST_ROWS = 0.9, 5
_YES, _NO = "1|y|yes|true|t|x|ja|oui|si", "0|n|no|false|f|nein|non"
_WORDS: tuple[tuple[Outcome, str], ...] = (
    (
        "unseen",
        r"lwbs|lbbs|lwot|dnw|(did ?n.?t|did not|not) wait|unseen|not seen|no answer"
        r"|(without|before|prior to|w o) (being |initial )?(seen|assess\w*|triage\w*|treated|exam\w*)"
        r"|left .*after (initial assessment|triage)",
    ),
    ("walked out", r"left|eloped?|abscond\w*|walk\w* ?out|self discharg\w*|l?ama|lbtc|against|own risk"),
    ("other", r"(not|non|no) ?(admit|admis|hospitali)\w*|(an)?other (hospital|provider|trust|facility)|home"),
    (
        "admitted",
        r"admit\w*|admis\w*|adm|inpatient|in patient|hospitali[sz]\w*|ward|icu|itu|hdu|ccu|amu|theatre"
        r"|(intensive|critical|coronary) care|high dependency|observation|stationar\w*|aufnahme|aufgenommen",
    ),
    (
        "other",
        r"discharg\w*|transfer\w*|refer\w*|died|dead|death|deceased|expired|other|treat\w*|gp|stream\w*",
    ),
)
_ENGLAND: dict[Outcome, str] = {
    "admitted": "306706006 1066331000000109 1066361000000104 1066371000000106 1066381000000108 "
    "1066391000000105 1066401000000108 1874161000000104",
    "unseen": "1066301000000103 1066311000000101",
    "walked out": "1066321000000107",
    "other": "306689006 306691003 306694006 306705005 50861005 19712007 183919006 305398007 182992009 "
    "63238001 75004002 1066341000000100 1066351000000102",
}
"""The discharge destinations and statuses of England's emergency care data set."""
_CODES = {code: outcome for outcome, codes in _ENGLAND.items() for code in codes.split()}


@dataclass(frozen=True)
class Outcomes:
    """`None` where no row has that outcome, so that the column may not record it."""

    admitted: Flags | None = None
    unseen: Flags | None = None
    doubts: tuple[str, ...] = ()


def _meaning(column: str, value: str) -> Outcome | None:
    if value in _CODES:
        return _CODES[value]
    text = names.plain(value)
    for outcome in ("admitted", "unseen"):
        if re.fullmatch(names.FLAGS[outcome], names.plain(column)) and re.fullmatch(f"{_YES}|{_NO}", text):
            return outcome if re.fullmatch(_YES, text) else "other"
    return next((outcome for outcome, words in _WORDS if re.search(rf"\b({words})\b", text)), None)


def _given(table: Table, reading: Reading, values: set[str]) -> dict[str, Outcome]:
    """The meanings that the user gave. A value that no row has is refused, as it is likely a slip."""
    given: dict[str, Outcome] = {}
    known = {value.casefold() for value in values}
    for outcome in ("admitted", "unseen"):
        for text in getattr(reading, outcome):
            for value in [text] if text.casefold() in known else map(str.strip, text.split(",")):
                if value.casefold() not in known:
                    hint = suggest(value, sorted(values)) if values else "Name its column with --outcome."
                    raise table.error(f"no outcome is {quoted(value)}, as --{outcome} has it", hint)
                given[value.casefold()] = outcome
    return given


def _by_milestones(rows: Flags, was_seen: Flags | None, to_admit: Flags | None) -> Outcome | None:
    """What a code must mean, from what was recorded for the visits that have it."""
    if rows.sum() < _FEWEST_ROWS:
        return None
    if to_admit is not None and to_admit[rows].mean() >= _NEARLY_ALL:
        return "admitted"
    if was_seen is not None and was_seen[rows].mean() <= 1 - _NEARLY_ALL < was_seen.mean() / 2:
        return "unseen"
    return "other" if to_admit is not None and to_admit[rows].mean() <= 1 - _NEARLY_ALL else None


def _spellings(cells: pl.Series) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for cell in cells.drop_nulls().value_counts(sort=True).to_series().head(_MOST_VALUES).sort():
        if cell.casefold() not in names.NOTHING:
            found.setdefault(restored(cell, _CODES), []).append(cell)
    return found


def read_outcomes(
    table: Table, columns: tuple[str, ...], reading: Reading, was_seen: Flags | None, to_admit: Flags | None
) -> Outcomes:
    """`was_seen` and `to_admit` mark the rows with those milestones, where the export has them."""
    values = {column: _spellings(table.cells[column]) for column in columns}
    given = _given(table, reading, {value for found in values.values() for value in found})
    admitted, unseen, doubts = np.zeros(len(table), bool), np.zeros(len(table), bool), []
    for column, spellings in values.items():
        unknown: list[str] = []
        untold = 0
        for value, cells in spellings.items():
            rows = table.cells[column].is_in(cells).fill_null(False).to_numpy()
            meaning = given.get(value.casefold()) or _meaning(column, value)
            if meaning is None and not reading.admitted:
                meaning = _by_milestones(rows, was_seen, to_admit)
                if meaning is None:
                    unknown, untold = [*unknown, value], untold + rows.sum()
            if meaning == "admitted":
                admitted |= rows
            elif meaning == "unseen":
                unseen |= rows
            elif meaning == "walked out" and was_seen is not None:
                unseen |= rows & ~was_seen
        if untold > 0.02 * len(table):
            # A column with very many values may be free text, which stays out of reports.
            shown = f" ({', '.join(map(quoted, unknown[:6]))})" if len(spellings) <= 30 else ""
            doubts.append(
                f"{untold / len(table):.0%} of the outcomes in {quoted(column)} cannot be told{shown}. "
                "Say which mean admitted with --admitted, and which left before being seen with --unseen."
            )
    return Outcomes(
        admitted & ~unseen if admitted.any() else None, unseen if unseen.any() else None, tuple(doubts)
    )
