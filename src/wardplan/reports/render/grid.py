"""A coloured grid of rows by date: its colours, and its sheet in a workbook."""

from datetime import date
from typing import Any

from wardplan.files.spreadsheets import write_text
from wardplan.reports.document import Grid, Shade

COLOURS: dict[Shade, tuple[str, str]] = {
    "early": ("#fff0b3", "#1c2733"),
    "day": ("#c9ead9", "#1c2733"),
    "late": ("#bcd9f2", "#1c2733"),
    "night": ("#2f3f73", "#ffffff"),
    "away": ("#e3e6ea", "#55626f"),
    "fault": ("#b3400b", "#ffffff"),
}
"""The fill and the text."""

_WEEKEND = "#f3f5f7"
_DAYS_ON_A_PAGE = 91
_HEADER = 2
_A4, _A3 = 9, 8


def write_grid(book: Any, sheet: Any, grid: Grid, subject: str) -> None:
    """Under a title and the key. It prints across one page, for up to 13 weeks."""
    styles: dict[str, Any] = {}

    def style(**look: Any) -> Any:
        return styles.get(str(look)) or styles.setdefault(str(look), book.add_format(look))

    def day_style(day: date, shade: Shade | None, **more: Any) -> Any:
        fill, text = COLOURS[shade] if shade else (_WEEKEND if day.weekday() >= 5 else "#ffffff", "#1c2733")
        edges = {
            "border": 1,
            "border_color": "#c9d1d9",
            "left_color": "#c9d1d9" if day.weekday() else "#1c2733",
        }
        return style(bg_color=fill, font_color=text, align="center", **edges, **more)

    days, last = len(grid.dates), len(grid.columns) - 1
    write_text(sheet, 0, 0, subject or grid.title, style(bold=True, font_size=14))
    sheet.merge_range(1, 0, 1, min(last, _DAYS_ON_A_PAGE), "")
    write_text(sheet, 1, 0, grid.note, style(text_wrap=True, valign="top"))
    sheet.set_row(1, 15 * (1 + len(grid.note) // (30 + 4 * min(days, _DAYS_ON_A_PAGE))))
    sheet.set_row(_HEADER, 76)
    for at, column in enumerate(grid.columns):
        if 1 <= at <= days:
            heading = day_style(grid.dates[at - 1], None, num_format="ddd d mmm", rotation=90, bold=True)
            sheet.write_datetime(_HEADER, at, grid.dates[at - 1], heading)
        else:
            write_text(sheet, _HEADER, at, column.label, style(bold=True, rotation=90 if at else 0))
    for row, (cells, shades) in enumerate(zip(grid.rows, grid.shades, strict=True), _HEADER + 1):
        for at, cell in enumerate(cells):
            in_days = 1 <= at <= days
            look = day_style(grid.dates[at - 1], shades[at - 1], shrink=True) if in_days else style(bottom=4)
            if cell in ("", None):
                sheet.write_blank(row, at, None, look)
            elif isinstance(cell, str):
                write_text(sheet, row, at, cell, look)
            else:
                sheet.write_number(row, at, cell, look)
    sheet.set_column(0, 0, min(max(len(str(row[0])) for row in grid.rows), 30) + 3)
    sheet.set_column(1, days, 3.3)
    sheet.set_column(days + 1, last, 6)
    sheet.freeze_panes(_HEADER + 1, 1)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(_A4 if days <= 56 else _A3)
    sheet.set_margins(0.3, 0.3, 0.4, 0.4)
    sheet.fit_to_pages(-(-days // _DAYS_ON_A_PAGE), 0)
    sheet.repeat_rows(0, _HEADER)
    sheet.repeat_columns(0)
