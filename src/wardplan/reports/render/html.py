"""A document as one self-contained HTML file, with no scripts and nothing fetched."""

from dataclasses import replace
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from wardplan import __version__
from wardplan.reports import words
from wardplan.reports.document import Document, Film, Grid, Table
from wardplan.reports.render.grid import COLOURS
from wardplan.reports.render.svg import svg
from wardplan.simulation.estimate import Estimate


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("wardplan.reports.render", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"words": words, "colours": COLOURS, "svg": lambda figure: Markup(svg(figure))}
    templates.tests["table"] = lambda block: isinstance(block, Table)
    templates.tests["dated"] = lambda block: isinstance(block, Grid)
    templates.tests["film"] = lambda block: isinstance(block, Film)
    templates.tests["estimate"] = lambda cell: isinstance(cell, Estimate)
    return templates


def page(document: Document, *, one_page: bool = False) -> str:
    return (
        _templates()
        .get_template("report.html")
        .render(document=document, one_page=one_page, version=__version__)
    )


def fragment(document: Document) -> str:
    """Its first screen, with any roster's grid, to stand inside another page."""
    grids = [block for part in document.sections for block in part.blocks if isinstance(block, Grid)]
    document = replace(document, summary=[*document.summary, *grids])
    return _templates().get_template("notebook.html").render(document=document)


def wall_page(wall: Any) -> str:
    return _templates().get_template("wall.html").render(wall=wall, version=__version__)
