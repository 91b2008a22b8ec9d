"""Stretches of the day, such as `08:00-11:59`, `8-12` or `Night (10pm to 6am)`."""

import numpy as np
import polars as pl

from wardplan.files.tables.clock import clock_parts, each_distinct, in_figures
from wardplan.model.clock import DAY_MINUTES
from wardplan.theory.arrays import Floats

_END = r"(\d{4}|\d\d?(?:[:.h]\d\d(?::\d\d)?)?)\s?(?:h|hrs|uhr)?\s*([ap]\.?m\.?)?"
_BAND = rf"^(?:\D*|\d\d?[.):]\s\D*){_END}(?:\s*(?:[-–—,]|to|bis|until)\s*<?\s*{_END})?\D*$"


def _minutes(digits: pl.Series, half: pl.Series) -> Floats:
    clock = digits.str.replace(r"^(\d\d)(\d\d)$", "${1}:${2}") + half.fill_null("")
    return np.floor(clock_parts(clock)["time"].to_numpy() / 60_000)


def _distinct_bands(cells: pl.Series) -> pl.DataFrame:
    first, first_half, last, last_half = in_figures(cells).str.extract_groups(_BAND).struct.unnest()
    starts, ends = _minutes(first, first_half.fill_null(last_half)), _minutes(last, last_half)
    # In 11-1pm, the half of the day is that of the end alone.
    borrowed = (first_half.is_null() & last_half.is_not_null()).to_numpy() & (
        (ends - starts) % DAY_MINUTES > 720
    )
    starts = np.where(borrowed, starts + 720, starts) % DAY_MINUTES
    starts -= (starts % 5 == 1) & (ends % 5 == 0)
    ends += ends % 5 == 4
    lengths = (ends - starts) % DAY_MINUTES
    # Bands such as 0-3 and 4-7 take in their last hour.
    banded = np.isfinite(lengths)
    follows = np.isin((ends[banded] + 60) % DAY_MINUTES, starts).sum()
    if follows > max(np.isin(ends[banded] % DAY_MINUTES, starts).sum(), 1):
        lengths += 60
    return pl.DataFrame({"start": starts, "end": starts + np.where(lengths == 0, DAY_MINUTES, lengths)})


def read_bands(cells: pl.Series) -> tuple[Floats, Floats]:
    """Each cell's start and end, in minutes after midnight. An end past midnight is over 1,440.

    A lone time has NaN for its end, and what is no time has NaN for both.
    """
    bands = each_distinct(cells, _distinct_bands)
    return bands["start"].to_numpy(), bands["end"].to_numpy()


def are_bands(cells: pl.Series) -> bool:
    """Whether most cells are stretches of the day. `09:30:00-05:00` is a time with its zone."""
    distinct = cells.drop_nulls().unique()
    if not 1 < len(distinct) <= DAY_MINUTES // 5 + 2:
        return False
    starts, ends = read_bands(distinct)
    ends = ends[np.isfinite(ends)]
    return (
        2 * len(ends) > len(starts)
        and 2 * len(np.unique(ends % DAY_MINUTES)) > len(ends)
        and not (ends % 5).any()
    )


def spans_between(starts: Floats) -> Floats | None:
    """Where the whole day is cut into a few long parts, each lasts until the next begins."""
    if len(np.unique(starts[:1000] % DAY_MINUTES)) > 13:
        return None
    edges = np.unique(starts[~np.isnan(starts)] % DAY_MINUTES)
    if not 3 <= len(edges) <= 12 or (edges % 30).any():
        return None
    lengths = np.diff(edges, append=edges[0] + DAY_MINUTES)
    if lengths.min() < 120 or lengths.max() > 720 or (edges[0] >= 7 * 60 and edges[-1] < 20 * 60):
        return None
    return lengths[np.searchsorted(edges, np.nan_to_num(starts) % DAY_MINUTES, side="right") - 1]
