"""A document's first screen, for the terminal."""

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text

from wardplan.reports import words
from wardplan.reports.document import Cell, Document, Format, Table
from wardplan.reports.render.escape import safe
from wardplan.simulation.estimate import Estimate

_MOST_ROWS = 40


def show(document: Document, console: Console) -> None:
    console.print(safe(document.headline, "bold"), soft_wrap=True)
    if document.facts:
        console.print()
    for fact in document.facts:
        detail = f" ({fact.detail})" if fact.detail else ""
        console.print(safe(f"  {fact.label}: {fact.value}{detail}"), soft_wrap=True)
    for block in document.summary:
        if isinstance(block, str):
            console.print()
            console.print(safe(block), soft_wrap=True)
        elif isinstance(block, Table) and block.rows:
            _show_table(block, console)


def _grid(table: Table, *, narrow: bool) -> RichTable:
    """A `narrow` grid puts each interval under its estimate, and wraps only text and headings."""

    def text(value: Cell, kind: Format) -> Text:
        if narrow and isinstance(value, Estimate) and (ends := words.interval(value, kind)):
            return safe(words.cell(value.estimate, kind)).append("\n" + ends, "dim")
        return safe(words.cell(value, kind))

    rows = [
        [text(value, column.format) for value, column in zip(row, table.columns, strict=True)]
        for row in table.rows[:_MOST_ROWS]
    ]
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0 if narrow else 1, 0, 1))
    for at, column in enumerate(table.columns):
        width = None
        if narrow and column.format != "text":
            lines = [line for row in rows for line in row[at].plain.splitlines()]
            width = max(map(cell_len, [*lines, *column.label.split(), " "]))
        justify: JustifyMethod = "left" if column.format == "text" else "right"
        grid.add_column(safe(column.label), justify=justify, overflow="fold", width=width)
    for row in rows:
        grid.add_row(*row)
    return grid


def _show_table(table: Table, console: Console) -> None:
    grid = _grid(table, narrow=False)
    if console.measure(grid, options=console.options.update_width(10_000)).maximum > console.width:
        grid = _grid(table, narrow=True)
    console.print()
    console.print(safe(table.title, "bold"), soft_wrap=True)
    console.print(grid)
    if len(table.rows) > _MOST_ROWS:
        console.print(f"  and {len(table.rows) - _MOST_ROWS:,} more rows, in the report and the workbook")
    if table.note:
        console.print(safe(table.note, "dim"), soft_wrap=True)
