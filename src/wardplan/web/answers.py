"""What is kept of a run: its reports as bytes, and never the result, which may hold uploaded rows."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from wardplan.reports import publish
from wardplan.reports.render.html import page
from wardplan.reports.render.xlsx import workbook
from wardplan.web.messages import RotaToTry, RotaTried, Summary


@dataclass(frozen=True)
class Answer:
    summary: Summary
    files: Mapping[str, bytes]
    try_rota: Callable[[RotaToTry], RotaTried] | None = None


def published(result: publish.Result, extra: Mapping[str, str] | None = None) -> Answer:
    """The reports that the command line writes, and any `extra` files of text."""
    document = publish.to_document(result)
    texts = {
        "report.html": page(document),
        "result.json": json.dumps(publish.json_of(result, document), allow_nan=False),
        **(extra or {}),
    }
    files = {name: text.encode("utf-8", "replace") for name, text in texts.items()}
    files["report.xlsx"] = workbook(document)
    return Answer(Summary(headline=document.headline, met=document.met, files=list(files)), files)
