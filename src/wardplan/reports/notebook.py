"""A result as a programmer meets it: a few lines at a prompt, a page in a notebook, and data frames."""

import textwrap
from collections.abc import Collection

import polars as pl

from wardplan.planners.result import Result
from wardplan.reports import words
from wardplan.reports.document import Cell, Table
from wardplan.reports.publish import to_document
from wardplan.reports.render.escape import printable
from wardplan.reports.render.figure_tables import flat_tables

_FACTS_SHOWN, _LONGEST_HEADLINE, _LONGEST_FACT = 6, 500, 100


def short_text(result: Result) -> str:
    document = to_document(result)
    lines = [f"{type(result).__name__}: {textwrap.shorten(document.headline, _LONGEST_HEADLINE)}"]
    lines += [
        f"  {textwrap.shorten(f'{fact.label}: {fact.value}', _LONGEST_FACT)}"
        for fact in document.facts[:_FACTS_SHOWN]
    ]
    if document.warnings:
        lines.append(f"  {words.plural(len(document.warnings), 'warning')}: see to_json(result)['warnings']")
    return printable("\n".join(lines))


def html(result: Result) -> str:
    from wardplan.reports.render.html import fragment

    return fragment(to_document(result))


def _column(name: str, cells: list[Cell]) -> pl.Series:
    given = [cell for cell in cells if cell is not None]
    if any(isinstance(cell, str) for cell in given):
        return pl.Series(name, [None if cell is None else words.cell(cell) for cell in cells], pl.String)
    return pl.Series(name, cells, strict=False)


def _frame(table: Table) -> pl.DataFrame:
    names: list[str] = []
    for column in table.columns:
        names.append(_unused(column.label, names))
    return pl.DataFrame([_column(name, [row[at] for row in table.rows]) for at, name in enumerate(names)])


def _unused(name: str, taken: Collection[str]) -> str:
    names = (name if copy == 1 else f"{name} ({copy})" for copy in range(1, len(taken) + 2))
    return next(one for one in names if one not in taken)


def tables(result: Result) -> dict[str, pl.DataFrame]:
    """The report's tables, and the figures behind its charts, as polars frames by title.

    Times are minutes and shares are fractions. The ends of an interval have columns of their own.
    """
    frames: dict[str, pl.DataFrame] = {}
    blocks = sorted(to_document(result).blocks(), key=lambda block: not isinstance(block, Table))
    for table in flat_tables(blocks):
        frames[_unused(table.title, frames)] = _frame(table)
    return frames
