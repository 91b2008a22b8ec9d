"""What the drawings that are not charts share."""

from html import escape

from wardplan.files.spreadsheets import xml_safe

INK, SOFT, ACCENT, WARM = "#1c2733", "#55626f", "#005a8f", "#a23a08"


def text(words: str, x: float, y: float, colour: str = SOFT, *, bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}"{weight}>{escape(xml_safe(words))}</text>'


def image(width: float, height: float, markup: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="Arial, Helvetica, sans-serif" font-size="12">'
        f"{markup}</svg>"
    )
