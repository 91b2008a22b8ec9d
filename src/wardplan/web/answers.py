"""What is kept of a run: its document and its files, and never the result, which may hold uploaded rows."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial

from wardplan.planners.result import Result
from wardplan.reports import publish
from wardplan.reports.document import Document
from wardplan.reports.render.html import page
from wardplan.reports.render.xlsx import workbook
from wardplan.web.messages import RotaToTry, RotaTried, Summary


@dataclass(frozen=True)
class Answer:
    summary: Summary
    files: Mapping[str, Callable[[], bytes]]
    try_rota: Callable[[RotaToTry], RotaTried] | None = None


def published(result: Result, document: Document, written: Mapping[str, bytes]) -> Answer:
    """The files that the command wrote, and its reports. Charts take seconds, so those wait until wanted."""
    data = json.dumps(publish.json_of(result, document), allow_nan=False).encode()
    files: dict[str, Callable[[], bytes]] = {
        "report.html": cache(lambda: page(document).encode("utf-8", "replace")),
        "report.xlsx": cache(lambda: workbook(document)),
        **{name: partial(bytes, content) for name, content in {"result.json": data, **written}.items()},
    }
    currency = publish.currency_of(result)
    summary = Summary(
        headline=document.headline,
        met=document.met,
        subject=document.subject,
        concern=document.concern,
        amount=currency.beside("#") if currency else "#",
        facts=list(document.facts),
        assumptions=list(document.assumptions),
        files=list(files),
    )
    return Answer(summary, files)
