"""Where the table is among the cells: its header, and the titles, totals and notes round it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from wardplan import limits

Row = Sequence[str]

ABOVE_HEADER = 100
_FOOTER = 12

_NAMED_DATE = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]*\W.*\d\d"
_VALUE = re.compile(rf"[-+−(£$€']{{0,2}}\s?[.,]?\d|{_NAMED_DATE}", re.IGNORECASE)
_FILLER = re.compile(
    r"[-=_+\s?.]*|#?n/?a|nan|null|none|[(\[].*[)\]]|mins?|secs?|%|hh:mm.*|(dd|mm|yyyy)[-/.].*", re.IGNORECASE
)
_TOTAL = r"(?i)^((grand|sub|overall)[- ]?)?(totals?|totaal|totale|totaux|sum|summe|gesamt|cyfanswm)\s*:?$"
_LAST_TOTAL = re.compile(
    r"((grand )?totals?\s*([:(=].*|for .*|of .*|rows|records|visits|patients)|average|mean):?", re.IGNORECASE
)
_WHEN = re.compile(r"\d[-/. ]\w+[-/. ]\d|\d:\d\d|\d\s?[-–]\s?\d|[ap]m$", re.IGNORECASE)
_PARTICLES = {"van", "von", "der", "den", "de", "da", "di", "del", "dos", "la", "le", "al", "bin", "ap"}
_ASIDE = r"^(#\s.*|[-=_+ ]{3,}|```\w*)$"


def is_value(cell: str) -> bool:
    """Whether a cell starts like a number, a date or a time."""
    return _VALUE.match(cell) is not None


def is_word(cell: str) -> bool:
    return not is_value(cell) and _FILLER.fullmatch(cell) is None


def is_comment(row: Row) -> bool:
    return bool(row) and row[0].startswith("#") and row[0] != "#"


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _outline(row: Row) -> tuple[str, ...]:
    """The form of a row's values, without their digits."""
    return tuple(re.sub(r"\d+", "0", cell) if is_value(cell) else ":" * cell.endswith(":") for cell in row)


def _body_start(rows: Sequence[Row]) -> int | None:
    """The first of a run of rows that have values where most rows do."""
    later = rows[len(rows) // 3 :]
    values = Counter(at for row in later for at, cell in enumerate(row) if is_value(cell))
    words = Counter(at for row in later for at, cell in enumerate(row) if is_word(cell))
    columns = [at for at in values if values[at] >= max(words[at], len(later) / 4)]
    if not columns:
        return None
    plain = [2 * sum(is_value(row[at]) for at in columns if at < len(row)) >= len(columns) for row in rows]
    return next((at for at in range(min(len(rows), ABOVE_HEADER)) if all(plain[at : at + 3])), None)


def runs_across(row: Row) -> bool:
    """Whether a row could be the top of a pivot table: a label or nothing, then hours, bands or dates."""
    values = [cell for cell in row[1:] if is_value(cell)]
    if not row or is_value(row[0]) or len(set(values)) < max(len(values), 0.7 * _filled(row), 3):
        return False
    if not all(re.fullmatch("[0-9]{1,2}", cell) for cell in values):
        return all(map(_WHEN.search, values))
    return len(values) >= 8 and {(int(later) - int(cell)) % 24 for cell, later in pairwise(values)} == {1}


def find_header(head: Sequence[Row]) -> tuple[int, bool]:
    """The place of the table's first row, and whether that row is a header and not yet data."""
    places = [at for at, row in enumerate(head) if any(row)][: 3 * ABOVE_HEADER]
    plain = [at for at in places if not is_comment(head[at])] or places
    usual = Counter(_filled(head[at]) for at in plain[len(plain) // 3 :]).most_common(1)[0][0]
    top = next(at for at in plain if 2 * _filled(head[at]) > usual)
    below = [head[at] for at in plain if at > top][:3]
    if below and runs_across(head[top]) and not any(map(runs_across, below)):
        return top, True
    start = _body_start([head[at] for at in plain])
    if start is None:
        return next(at for at in plain if _filled(head[at]) >= usual), True
    above = [at for at in places if at < plain[start] and any(map(is_word, head[at]))]
    wide = [at for at in above if 2 * _filled(head[at]) > usual]
    width = len(head[plain[start]])
    named = [at for at in wide if not is_comment(head[at])] or [
        at for at in wide if len(head[at]) == width > 1
    ]
    if named:
        # Of equals, the last is the header, unless it is only an odd row below data that has already begun.
        body = {_outline(head[at]) for at in plain[start:]}
        begun = [at for at in named if _outline(head[at + 1]) in body]
        return max(named, key=lambda at: (sum(map(is_word, head[at])), at in begun[:1], at)), True
    if above and not is_comment(head[above[-1]]) and above[-1] + 1 == plain[start] and usual <= 2:
        return above[-1], True
    first = next(at for at in plain[start:] if 2 * _filled(head[at]) > usual or at == plain[-1])
    dated = any(re.search(r"\d[-/.]\w+[-/.]\d+.\d+:\d\d", cell) for cell in head[first])
    return first, not dated and any(map(is_word, head[first]))


def column_names(header: Row, width: int) -> list[str]:
    """A distinct name for each column, on one line."""
    names: dict[str, None] = {}
    for at in range(width):
        cell = header[at] if at < len(header) else ""
        base = " ".join(re.sub(r"[\x00-\x1f\u200b\ufeff]", " ", cell).split()) or f"column {at + 1}"
        base = unicodedata.normalize("NFC", base)[: limits.NAME_LENGTH]  # many patterns are tried on it
        if base == "*" or (base.startswith("^") and base.endswith("$")):
            base = f"({base})"  # polars would take it for a pattern
        name, copy = base, 1
        while name in names:
            copy += 1
            name = f"{base} ({copy})"
        names[name] = None
    return list(names)


def trimmed(cell: pl.Expr) -> pl.Expr:
    text = cell.str.strip_chars(" \t\r\n\xa0\u202f\u2009\u3000\u200b\ufeff\x1a")
    return pl.when(text != "").then(text)


@dataclass(frozen=True)
class Marks:
    """Expressions that tell the rows which are not data."""

    empty: pl.Expr
    total: pl.Expr
    aside: pl.Expr
    first: pl.Expr
    """The first cell of a row that could be a footnote."""
    filled: pl.Expr


def _starts_with_digit(cell: pl.Expr) -> pl.Expr:
    return cell.is_between(pl.lit("0"), pl.lit(":"), closed="left")


def marks(columns: Sequence[str], header: Row) -> Marks:
    """Patterns are tried only on first cells that start with no digit, which spares most rows."""
    first, filled = pl.coalesce(columns), pl.sum_horizontal(pl.col(columns).is_not_null())
    word = pl.when(~_starts_with_digit(first)).then(first)
    again = [pl.col(name) == cell for name, cell in zip(columns, header, strict=False) if cell][:3]
    figures = pl.any_horizontal(_starts_with_digit(pl.col(columns[:8]))).fill_null(False)
    aside = word.str.contains(_ASIDE) & ~figures
    sparse = filled <= max(len(columns) // 2, 1)
    return Marks(
        filled == 0,
        word.str.contains(_TOTAL).fill_null(False),
        (aside | (pl.all_horizontal(again) if again else False)).fill_null(False),
        pl.when(sparse).then(first).otherwise(word).str.head(60),
        filled.cast(pl.UInt16),
    )


def _is_full_name(cell: str) -> bool:
    words = [word for word in cell.split() if word not in _PARTICLES]
    return len(words) <= 4 and all(word[0].isupper() for word in words) and not re.search(r"[\d:]", cell)


def footer_length(last: Sequence[tuple[int, str, int]], width: int) -> int:
    """How many rows at the end are totals or notes, from each row's number, first cell and cells filled."""
    sparsest = min((filled for _, _, filled in last[: (len(last) + 1) // 2]), default=0)
    last = last[-_FOOTER:]
    length = 0
    for at in range(len(last) - 1, 0, -1):
        number, first, filled = last[at]
        apart = number - last[at - 1][0] > 1
        prose = len(first.split()) > 2 or ": " in first or first.endswith(":")
        prose &= not (_is_full_name(first) and (filled > 1 or sparsest == 1))
        alone = filled == 1 or (2 * filled <= width and filled < sparsest and (filled == 2 or apart))
        note = alone and (not is_value(first) or " rows" in first)
        if _LAST_TOTAL.fullmatch(first) or (note and prose) or (note and apart and width > 1):
            length = len(last) - at
        elif not note:
            break
    return length
