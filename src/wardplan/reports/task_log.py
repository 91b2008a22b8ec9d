"""The log of a simulation as a CSV file."""

from pathlib import Path

import polars as pl

from wardplan.files.spreadsheets import FORMULA
from wardplan.files.text import whole_file


def write_log(log: pl.DataFrame, path: Path) -> None:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    harmless = log.with_columns(pl.col(pl.String).str.replace(FORMULA, "'$1"))
    with whole_file(path) as scratch, scratch.open("wb") as stream:
        harmless.write_csv(stream, datetime_format="%Y-%m-%d %H:%M:%S%.3f", float_precision=5)
