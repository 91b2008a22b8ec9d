"""Event logs in XES (IEEE 1849), as a table with a row for each event."""

import re
from xml.parsers import expat

import polars as pl

from wardplan import limits
from wardplan.errors import InputError
from wardplan.files.tables.grid import Grid, check_size, head_of, widened

_CASE, _NAME, _STAGE = "case:concept:name", "concept:name", "lifecycle:transition"
_ATTRIBUTES = {"string", "date", "int", "float", "boolean", "id"}
_LOG = re.compile(rb"\s*<.*?(?<=<)(\w+:)?log[\s>]|\s*<(\w+:)?log[\s>]", re.DOTALL)


def is_xes(data: bytes) -> bool:
    return _LOG.match(data[:10_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")) is not None


def _check_events(count: int) -> None:
    if count > limits.XES_EVENTS:
        raise InputError("the log has too many events", f"The limit is {limits.XES_EVENTS:,}; export fewer.")


class _Events:
    """Gathers columns as the parser goes. A trace's own attributes are repeated on each of its events."""

    def __init__(self, name: str) -> None:
        self.name, self.rows = name, 0
        self.columns: dict[str, list[str | None]] = {_CASE: []}
        self.open: list[str] = []
        self.trace: dict[str, str] = {}
        self.events: list[dict[str, str]] = []
        self.cases: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, within = tag.rpartition(":")[2], self.open[1:4]
        self.open.append(tag)
        if tag == "event" and within == ["trace"]:
            self.events.append({})
            _check_events(self.rows + len(self.events))
        elif tag in _ATTRIBUTES and within in (["trace"], ["trace", "event"]) and "key" in attributes:
            (self.events[-1] if within[1:] else self.trace)[attributes["key"]] = attributes.get("value", "")

    def end(self, _: str) -> None:
        if self.open.pop() != "trace" or len(self.open) != 1:
            return
        case = self.trace.pop(_NAME, "")
        while not case or case in self.cases:  # each trace is a case, whatever it is called
            case += f"#{len(self.cases)}"
        self.cases.add(case)
        for event in self.events:
            for key, value in (self.trace | event | {_CASE: case}).items():
                column = self.columns.setdefault(key, [])
                column += [*[None] * (self.rows - len(column)), value]
            self.rows += 1
            check_size(self.rows, len(self.columns), self.name)
            if self.rows * len(self.columns) > limits.XES_CELLS:
                raise InputError(
                    "the log has too many events and attributes",
                    f"The limit is {limits.XES_CELLS:,} for the two multiplied; export fewer.",
                )
        self.trace, self.events = {}, []


def _refuse_doctype(*_: object) -> None:
    """Entities can be declared nowhere else, so none is ever expanded or fetched."""
    raise InputError("this log has a DOCTYPE, which XES does not use", "Remove that declaration.")


def read_xes(data: bytes, name: str) -> Grid:
    _check_events(data.count(b"</event>"))  # sooner than the parser could count them
    events, parser = _Events(name), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = events.start, events.end
    parser.StartDoctypeDeclHandler = _refuse_doctype
    try:
        parser.Parse(data.lstrip(b" \t\r\n"), True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):
        raise InputError(
            "this XES log is damaged or cut short", "Export it again.", line=parser.ErrorLineNumber
        ) from None
    if not events.rows:
        raise InputError("this XML file has no traces with events", "Give an XES log, or a table as CSV.")
    frame = pl.DataFrame(
        pl.Series(str(at), [*cells, *[None] * (events.rows - len(cells))], pl.String)
        .fill_null(
            "complete" if key == _STAGE else pl.lit(None, pl.String)  # the standard's default
        )
        .str.normalize("NFC")
        for at, (key, cells) in enumerate(events.columns.items())
    )
    head = [list(events.columns), *head_of(frame)]
    return Grid(head, [lambda _, width: widened(frame.lazy(), width)], named=True)
