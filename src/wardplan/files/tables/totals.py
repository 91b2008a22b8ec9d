"""Rows that add up the others, found by their figures whatever they are called."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from wardplan.theory.arrays import Flags, Floats

_LABEL = re.compile(
    r"(.*\W)?((sub|grand)?tot(als?|aal|ale|aux)|sum|summe|gesamt|insgesamt|cyfanswm|overall|combined)(\W.*)?"
    r"|alle?(\W.*)?|tous|todos",
    re.IGNORECASE,
)
_ROUNDING = 0.002
_SURPRISE = 1e4  # a sum is believed if chance would give it less than once in so many tables
_NEARLY_ALL, _MOST_LABELS, _FEWEST_GROUPS = 0.9, 200, 3


def is_total(label: str) -> bool:
    return _LABEL.fullmatch(label.strip()[:200]) is not None


def _is_sum(row: Floats, sums: Floats, parts: int, tries: int) -> bool:
    """Whether most figures agree, beyond chance. Averages and ratios among them never add up."""
    known = np.isfinite(row) & (row != 0)
    gaps = np.abs(row - sums)[known]
    agree = gaps <= _ROUNDING * np.abs(row[known])
    if not agree.any() or 2 * agree.sum() < known.sum():
        return False
    odds = np.log(np.abs(row[known] / np.maximum(2 * gaps, 1))[agree].clip(1)).sum()
    return bool(odds + np.log(4) * (parts - 2) >= np.log(_SURPRISE * tries))


def sum_rows(values: Floats) -> Flags:
    """The rows that add up all the others, or a run of rows just above or below. NaN counts as nothing."""
    found = np.zeros(len(values), bool)
    if len(values) < 3 or not values.shape[1]:
        return found
    for _ in range(3):  # districts, regions and the nation
        left = np.flatnonzero(~found)
        rows = np.nan_to_num(values[left])
        sums = _whole_sum(rows) or _run_sums(rows)
        if not sums:
            break
        found[left[sums]] = True
    return found


def _whole_sum(rows: Floats) -> list[int]:
    """Beside subtotals, the other rows add up to a multiple of the total."""
    top = int(np.bincount(rows.argmax(axis=0)).argmax())
    rest = rows.sum(axis=0) - rows[top]
    whole = any(_is_sum(rows[top], rest / levels, len(rows) - 1, 1) for levels in (1, 2))
    return [top] if len(rows) > 2 and whole else []


def _run_sums(rows: Floats) -> list[int]:
    key = np.abs(rows[:, np.abs(rows).sum(axis=0).argmax()])
    before, running = np.append(0, np.cumsum(key)), np.vstack([0 * rows[0], np.cumsum(rows, axis=0)])
    places = np.arange(len(rows))
    above = np.searchsorted(before, before[:-1] - key * (1 + _ROUNDING))
    below = np.searchsorted(before, before[1:] + key * (1 + _ROUNDING), side="right") - 1
    return [
        at
        for at in places.tolist()
        if any(
            end - start >= 2 and _is_sum(rows[at], running[end] - running[start], 2, len(rows))
            for start, end in ((above[at], at), (at + 1, below[at]))
        )
    ]


def _sum_label(rows: pl.DataFrame, label: str, keys: Sequence[str]) -> pl.Series | None:
    """The rows with the one label that, among rows with the same keys, adds up the other labels."""
    count, group = pl.col("count"), list(map(pl.col, keys)) or [pl.lit(0)]
    rest = count.sum().over(group) - count
    verdicts = (
        rows.with_columns(
            parts=pl.len().over(group) - 1,
            sums=pl.when(count.is_not_null().all().over(group)).then(
                (count - rest).abs() <= _ROUNDING * count
            ),
            largest=count >= count.max().over(group),
        )
        .filter(pl.col("parts") > 0, count > 0)
        .group_by(label)
        .agg(
            pl.col("sums", "largest").mean().fill_null(0), pl.col("parts").max(), tried=pl.col("sums").count()
        )
        .sort(label)
    )
    for name, sums, largest, parts, tried in verdicts.iter_rows():
        proved = sums >= _NEARLY_ALL and parts > 1 and (tried >= _FEWEST_GROUPS or parts > 5)
        if proved or (largest >= _NEARLY_ALL and is_total(name or "")):
            return rows[label].eq_missing(name)
    return None


def sums_by_label(keys: pl.DataFrame, counts: Floats) -> Flags:
    """In a table with one count a row, the totals: over streams for each hour, say, or hours for each day."""
    names = [str(at) for at in range(keys.width)]
    rows = keys.rename(dict(zip(keys.columns, names, strict=True))).with_row_index("at")
    rows = rows.with_columns(count=pl.Series(counts, nan_to_null=True))
    labels = [name for name in names if 1 < rows[name].n_unique() <= _MOST_LABELS]
    # A code and a name may say the same thing, and a grand total has a label of its own in each column.
    pairs = [[first, second] for at, first in enumerate(labels[:4]) for second in labels[at + 1 : 4]]
    for some in [*([label] for label in labels), *pairs]:
        rows = rows.with_columns(label=pl.concat_str(pl.col(some).fill_null(""), separator=" "))
        if (sums := _sum_label(rows, "label", [name for name in names if name not in some])) is not None:
            rows = rows.filter(~sums)
    found = np.ones(len(counts), bool)
    found[rows["at"].to_numpy()] = False
    return found
