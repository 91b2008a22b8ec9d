"""From a user's table to the units that `efficiency` compares."""

import math
import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, in_file, quoted
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.table import rows_text
from wardplan.files.tables.totals import is_total, sum_rows
from wardplan.model.peers import Units

_AVERAGE = re.compile(
    r"\b(average|avg|mean|median|durchschnitt|mittelwert|moyenne|promedio)\W*$", re.IGNORECASE
)
_WITHHELD, _FEW = 0.05, 8


def read_units(
    path: str | PathLike[str],
    *,
    inputs: str | Sequence[str],
    outputs: str | Sequence[str],
    names: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Units:
    """Read a CSV file or workbook that has a row for each unit.

    `inputs` and `outputs` are column names, as a list or with commas between. The units are named by the
    column `names`, or else by as many of the first labelling columns as it takes to tell them apart.
    """
    table = read_table(Path(path), sheet=sheet, encoding=encoding)
    if len(table) > limits.UNITS:
        raise table.error(f"there are {len(table):,} units", f"The limit is {limits.UNITS:,}.")
    sides = {"inputs": _columns(table, inputs, "inputs"), "outputs": _columns(table, outputs, "outputs")}
    measures = [*sides["inputs"], *sides["outputs"]]
    table, notes = _only_units(table, measures)
    labels = _names(table, names, measures)
    figures = {side: {name: _figures(table, name, labels) for name in sides[side]} for side in sides}
    title = Path(table.name).name[: limits.NAME_LENGTH]
    with in_file(table.name):
        return Units.from_data({"name": title, "names": labels, "notes": [*table.notes, *notes], **figures})


def _columns(table: Table, wanted: str | Sequence[str], key: str) -> list[str]:
    columns = []
    for text in [wanted] if isinstance(wanted, str) else wanted:
        parts = [text] if text in table.columns else text.split(",")  # a column's own name may hold a comma
        columns += [table.column(part) for part in parts if part.strip()]
    if not columns:
        raise InputError(f"no {key} are named", f"Choose from: {', '.join(table.columns[:30])}.", path=(key,))
    return list(dict.fromkeys(columns))


def _only_units(table: Table, measures: Sequence[str]) -> tuple[Table, list[str]]:
    """Without the rows that sum or average the others, each of which would be scored as one more unit."""
    figures = np.column_stack([table.numbers_or_nan(column) for column in measures])
    texts = [
        table.text(column) for column in table.columns if np.isnan(table.numbers_or_nan(column)).mean() > 0.5
    ]
    labels = [[text[at] for text in texts[:3] if text[at]] for at in range(len(table))]
    known = np.nan_to_num(figures)
    rest = known.sum(axis=0) - known
    # A small unit's figures are often withheld, and then the total is a little more than those shown.
    nearly = (np.abs(known - rest) <= _WITHHELD * known).all(axis=1) & (len(table) > _FEW)
    called = np.array([any(map(is_total, label)) for label in labels]) & (known >= rest).any(axis=1)
    # Among round figures, 100 + 200 = 300 is no more of a coincidence than 1 + 2 = 3.
    steps = np.where((known % 1).any(axis=0), 1, np.gcd.reduce(known.clip(0, 1e15).astype(np.int64)).clip(1))
    sums = sum_rows(figures / steps) | nearly | called
    averages = np.array([any(map(_AVERAGE.search, label)) for label in labels])
    notes = [
        f"Left out as {what} of the other units, not a unit: {rows_text(table.rows[found].tolist())}."
        for what, found in (("a sum", sums), ("an average", averages & ~sums))
        if found.any()
    ]
    return table.where(~(sums | averages)), notes


def _names(table: Table, chosen: str | None, measures: Sequence[str]) -> Sequence[str]:
    if chosen is not None:
        for index, name in enumerate(table.text(chosen)):
            if not name:
                raise table.error("this unit has no name", "Fill it in.", index=index, column=chosen)
        return table.text(chosen)
    labels: list[tuple[str, ...]] = []
    for at, column in enumerate(table.columns):
        # A later column of numbers is an unused measure, not a label.
        if column not in measures and (at == 0 or math.isnan(table.numbers_or_nan(column)[0])):
            labels.append(table.text(column))
            joined = [", ".join(filter(None, parts)) for parts in zip(*labels, strict=True)]
            if all(joined) and len(set(joined)) == len(joined):
                return joined
    first = labels[0] if labels else [""] * len(table)
    return [
        f"{name} (row {row})" if name else f"row {row}" for name, row in zip(first, table.rows, strict=True)
    ]


def _figures(table: Table, column: str, names: Sequence[str]) -> list[float]:
    figures = table.numbers_or_nan(column).tolist()
    if len(signs := sorted(set(re.findall("[£$€¥]", "".join(table.text(column)))))) > 1:
        remedy = "Convert every amount to one currency."
        raise table.error(f"the currencies are mixed: {' and '.join(signs)}", remedy, column=column)
    for index, (name, text, figure) in enumerate(zip(names, table.text(column), figures, strict=True)):
        if not figure >= 0:
            has = f"has {quoted(text)}, which is {'negative' if figure < 0 else 'not a number'}"
            raise table.error(
                f"unit {quoted(name)} {has if text else 'has no figure'}",
                "Give an amount of zero or more, or leave the unit out.",
                index=index,
                column=column,
            )
    return figures
