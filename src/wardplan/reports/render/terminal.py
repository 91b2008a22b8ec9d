"""A document's first screen, for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from wardplan.reports import words
from wardplan.reports.document import Document, Table
from wardplan.reports.render.escape import safe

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


def _show_table(table: Table, console: Console) -> None:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False)
    for column in table.columns:
        grid.add_column(
            safe(column.label), justify="left" if column.format == "text" else "right", overflow="fold"
        )
    for row in table.rows[:_MOST_ROWS]:
        cells = zip(row, table.columns, strict=True)
        grid.add_row(*(safe(words.cell(value, column.format)) for value, column in cells))
    console.print()
    console.print(safe(table.title, "bold"), soft_wrap=True)
    console.print(grid)
    if len(table.rows) > _MOST_ROWS:
        console.print(f"  and {len(table.rows) - _MOST_ROWS:,} more rows, in the report and the workbook")
    if table.note:
        console.print(safe(table.note, "dim"), soft_wrap=True)
