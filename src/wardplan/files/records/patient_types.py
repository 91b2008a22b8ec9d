"""Types of patient from a column of an export, whatever a spreadsheet has done to their codes."""

import re
from collections.abc import Iterable

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.files.records import names
from wardplan.files.tables import Table
from wardplan.theory.arrays import Ints

_UNKNOWN = "not recorded"
_URGENCY = (
    r"immediate.*|resus.*|critical|red|rot",
    r"very urgent.*|emergent|emergency|very high|orange",
    r"high.*|majors?",
    r"urgent.*|medium|moderate|amber|yellow|gelb",
    r"(less|semi) ?urgent.*|standard.*|minors?|green|grun",
    r"(non|not) ?urgent.*|low.*|routine|blue|blau|white",
)


def patient_types(table: Table, column: str | None, cells: pl.Series) -> tuple[Ints, tuple[str, ...]]:
    """A code for each cell, and the names in order. Spellings that differ only in case are one type."""
    if column is None:
        return np.zeros(len(cells), np.int64), ()
    counted = (
        cells.fill_null(_UNKNOWN)
        .rename("cell")
        .value_counts()
        .sort("count", "cell", descending=[True, False])
    )
    if len(counted) > limits.PATIENT_TYPES:
        raise table.error(
            f"there are {len(counted):,} types of patient",
            f"The limit is {limits.PATIENT_TYPES}. Name another column with --type, or write --type none.",
            column=column,
        )
    spellings: dict[str, str] = {}
    for cell in counted["cell"]:
        spellings.setdefault(_type_key(cell), _type_name(cell))
    ordered = sorted(spellings, key=_type_order)
    codes = {cell: ordered.index(_type_key(cell)) for cell in counted["cell"]}
    coded = cells.fill_null(_UNKNOWN).replace_strict(codes, return_dtype=pl.Int64).to_numpy()
    return coded, tuple(spellings[key] for key in ordered)


def by_urgency(codes: Ints, levels: tuple[str, ...]) -> tuple[Ints, tuple[str, ...]]:
    """Types again, with the most urgent first. Numbers and England's codes are in that order already."""
    ranks = [
        next((rank for rank, words in enumerate(_URGENCY) if re.fullmatch(words, names.plain(name))), None)
        for name in levels
    ]
    order = sorted(range(len(levels)), key=lambda at: len(_URGENCY) if ranks[at] is None else ranks[at] or 0)
    return np.argsort(order)[codes], tuple(levels[at] for at in order)


def _type_name(cell: str) -> str:
    return restored(cell, names.ACUITY)[: limits.NAME_LENGTH - 20]


def restored(cell: str, codes: Iterable[str]) -> str:
    """Without the harm done by programs that take codes for numbers."""
    name = re.sub(r"^(\d+)[.,]0{1,2}$|^(\d+)[.,]0{4,}$", r"\1\2", " ".join(cell.split()))
    if re.fullmatch(r"1(\D\d{3}){5}", name):
        name = re.sub(r"\D", "", name)
    if re.fullmatch(r"1[.,]\d{4,15}[eE]\+?15|\d{15}0", name):
        value = float(name.replace(",", "."))
        rounded = (
            code for code in codes if value in (float(f"{int(code):.6g}"), int(code), int(code) // 10 * 10)
        )
        name = next(rounded, name)
    return name


def _type_key(cell: str) -> str:
    return _type_name(cell).casefold()


def _type_order(name: str) -> tuple[bool, int, str]:
    acuity = list(names.ACUITY).index(name) if name in names.ACUITY else len(names.ACUITY)
    return name == _UNKNOWN, acuity, re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
