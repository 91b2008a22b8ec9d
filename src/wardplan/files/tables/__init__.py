"""The one reader of users' tables: CSV, TSV, gzipped CSV, Excel and Parquet, as people really save them."""

from wardplan.files.tables.source import TableFile, open_table, read_table, read_titled
from wardplan.files.tables.table import Table

__all__ = ["Table", "TableFile", "open_table", "read_table", "read_titled"]
