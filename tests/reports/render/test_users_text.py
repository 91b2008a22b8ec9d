"""Whatever a user calls something, it stays text in every kind of output."""

import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest
from rich.console import Console

from wardplan import Estimate
from wardplan.reports import document as doc
from wardplan.reports.render.html import page
from wardplan.reports.render.svg import svg
from wardplan.reports.render.terminal import show
from wardplan.reports.render.xlsx import workbook

NAMES = [
    "<script>alert(1)</script>",
    '" onload="x',
    "it's a \\ & b",
    "=1+1",
    "{=A1}",
    "<r>&</r>",
    "[bold]x[/red] :smile:",
    "{{ 7 * 7 }}",
    "mailto:a",
    "constructor",
    "__proto__",
    "toString",
    "hasOwnProperty",
    "datum.x",
]
CONTROL = "a\x1b[2J\x1b]0;b\x07\x9b\u202ec\x00\udc80"


def figures(names):
    axis = doc.Axis(names[0])
    series = [doc.Series(name, [0, 1], [at, at + 1]) for at, name in enumerate(names)]
    spans = [doc.Span(name, 0, 24, name, name) for name in names]
    return [
        doc.Chart(names[0], axis, axis, series, [doc.Rule(names[1], 1)]),
        doc.Bars(names[1], axis, [doc.Bar(name, Estimate(2, 1, 3), name) for name in names]),
        doc.Timeline(names[2], spans, 24),
        doc.Map(
            names[3], names[0], names[1], [doc.Tile(at, at, name) for at, name in enumerate(names)], names
        ),
    ]


def report(names, blocks=()):
    tables = [doc.Table(name, [doc.Column(name)], [[name]], name) for name in names]
    return doc.Document(
        title=names[0],
        subject=names[1],
        headline=names[2],
        facts=[doc.Fact(name, name, name) for name in names],
        summary=[*names, *tables],
        sections=[doc.Section(names[0], blocks)],
        warnings=names,
        assumptions=names,
    )


@pytest.mark.parametrize("figure", figures([*NAMES, CONTROL]), ids=lambda figure: type(figure).__name__)
def test_charts_show_every_name(figure):
    drawn = ElementTree.fromstring(svg(figure))
    assert {element.text for element in drawn.iter()} >= set(NAMES)
    assert not [element for element in drawn.iter() if "script" in element.tag or "onload" in element.attrib]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.marks, self.texts = set(), set()
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.marks |= {tag, *dict(attrs)}

    def handle_data(self, data):
        self.texts.add(data)


def test_the_page_shows_every_name_and_fetches_nothing():
    parsed = Page(page(report(NAMES, figures(NAMES)[:2])))
    assert parsed.texts >= set(NAMES)
    assert not parsed.marks & {"script", "onload", "r", "src", "href", "link"}


def test_the_workbook_holds_no_formula_or_link():
    book = openpyxl.load_workbook(io.BytesIO(workbook(report([*NAMES, CONTROL], figures(NAMES)))))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {str(cell.value).strip() for cell in cells} >= set(NAMES)
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


@pytest.mark.parametrize("width", [40, 200])
def test_the_terminal_gets_no_markup_or_control_codes(width):
    screen = io.StringIO()
    show(report([*NAMES, CONTROL]), Console(file=screen, width=width, force_terminal=False))
    assert all(screen.getvalue().count(name) >= 7 for name in NAMES)
    assert not set(screen.getvalue()) & set("\x1b\x07\x9b\u202e\x00\udc80")


def test_an_error_shows_a_name_as_it_was_typed(cli, write):
    ran = cli("check", write({"staff": {}, "[red]\x1b[2J": 1}))
    assert "'[red]\\x1b[2J' is not a known key" in ran.err
