"""Numbers as they are written in tables: with decimal commas, thousands separators and currency signs."""

from typing import Literal

import polars as pl

Mark = Literal[".", ","]

_DECORATION = r"^['£$€¥]\s*|\s*[£$€¥]$"
_SPACED = r"^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?%?$"
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_WITH_POINT = r"^[-+]?(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?([eE][-+]?\d+)?$"
_WITH_COMMA = r"^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?([eE][-+]?\d+)?$"


def _bare(cells: pl.Series) -> pl.Series:
    text = cells.str.replace_all(_DECORATION, "").str.replace("^[−–]", "-").str.replace(r"\s+%$", "%")
    return text.str.replace_all(r"[\s'’]", "").zip_with(text.str.contains(_SPACED).fill_null(False), text)


def _readings(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Each cell's value if the decimal mark is a point, and if it is a comma."""
    cell = pl.first()
    point = cell.str.replace_all(",", "", literal=True)
    comma = cell.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    both = text.to_frame().select(
        point=pl.when(cell.str.contains(_WITH_POINT)).then(point).cast(pl.Float64, strict=False),
        comma=pl.when(cell.str.contains(_WITH_COMMA)).then(comma).cast(pl.Float64, strict=False),
    )
    return both["point"], both["comma"]


def decimal_mark(cells: pl.Series) -> Mark | None:
    """The mark that these cells give away, if they agree. `1,234` gives nothing away."""
    point, comma = _readings(_bare(cells).str.strip_suffix("%"))
    only_point = (point.is_not_null() & comma.is_null()).any()
    only_comma = (comma.is_not_null() & point.is_null()).any()
    return None if only_point == only_comma else "." if only_point else ","


def first_in_doubt(cells: pl.Series, mark: Mark) -> int | None:
    """Where the first cell is whose `mark` may be a decimal mark or may set off thousands."""
    text = _bare(cells).str.strip_suffix("%")
    found = (text.str.contains(_EITHER) & text.str.contains(mark, literal=True)).arg_true()
    return found[0] if len(found) else None


def whole_numbers(cells: pl.Series) -> pl.Series | None:
    """The quick way for a column of plain whole numbers, or `None` if it is not one."""
    values = cells.cast(pl.Int64, strict=False)
    return values.cast(pl.Float64) if values.null_count() == cells.null_count() else None


def parse_numbers(cells: pl.Series, mark: Mark) -> pl.Series:
    """Finite numbers, with null for anything else. `mark` settles the cells that could be read both ways."""
    text = _bare(cells)
    point, comma = _readings(text.str.strip_suffix("%"))
    value = pl.coalesce(point, comma) if mark == "." else pl.coalesce(comma, point)
    value = pl.when(text.str.ends_with("%")).then(value / 100).otherwise(value)
    return pl.select(pl.when(value.is_finite()).then(value).alias(cells.name)).to_series()
