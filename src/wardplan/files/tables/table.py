"""A table of text cells that remembers where each came from."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.files.tables.numbers import Mark, decimal_mark, first_in_doubt, parse_numbers, whole_numbers
from wardplan.theory.arrays import Flags, Floats, Ints

_SAMPLE = 500


def folded(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold()) or name


def rows_text(rows: Sequence[int], total: int | None = None) -> str:
    """`row 4`, or `rows 4, 9, 12, 13, 20 and 7 more`."""
    total, shown = total or len(rows), [str(row) for row in rows[:5]]
    if total > len(shown):
        shown.append(f"{total - len(shown):,} more")
    return f"row {shown[0]}" if total == 1 else f"rows {', '.join(shown[:-1])} and {shown[-1]}"


@dataclass(frozen=True, eq=False)
class Table:
    """The rows under a header. Cells are trimmed text, or null where empty."""

    name: str
    """The file, as messages call it."""
    cells: pl.DataFrame
    rows: Ints
    """The number of each row, as a spreadsheet shows it."""
    notes: tuple[str, ...] = ()
    """What was set aside or chosen on the way, such as a totals row. Reports repeat these."""
    separator: str | None = None
    overfull: tuple[int, ...] = ()
    """Rows with more cells than the header, which are not in `cells`."""
    title: str = ""
    """Whatever stands above the header."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.cells.columns)

    def find(self, name: str) -> str | None:
        """The column of this name, whatever its case and punctuation, if there is one."""
        name = unicodedata.normalize("NFC", name)
        name = name if name in self.columns else name[: limits.NAME_LENGTH]  # as headers are cut
        for key in (str.strip, lambda text: text.strip().casefold(), folded):
            found = [column for column in self.columns if key(column) == key(name)]
            if len(found) > 1 or (found and f"{found[0]} (2)" in self.columns):
                raise self.error(f"more than one column is called {quoted(name)}", "Rename one of them.")
            if found:
                return found[0]
        return None

    def column(self, name: str) -> str:
        """As `find`, but a column that is missing is an error."""
        found = self.find(name)
        if found is None:
            raise self.error(f"there is no column called {quoted(name)}", suggest(name, self.columns))
        return found

    def called(self, spellings: str) -> list[str]:
        """The columns with any of these folded names, in the names' order. A unit in brackets is ignored."""
        bare = {folded(re.sub(r"\s*[(\[].*[)\]]$", "", name)): name for name in reversed(self.columns)}
        return [bare[name] for name in spellings.split() if name in bare]

    def text(self, name: str) -> tuple[str, ...]:
        """A column's cells, with `""` where empty."""
        return tuple(self.cells[self.column(name)].fill_null(""))

    def numbers(self, name: str) -> Floats:
        """A column as finite numbers. An empty cell is an error."""
        column = self.column(name)
        cells, values = self.cells[column], self.numbers_or_nan(column)
        for index in np.flatnonzero(np.isnan(values))[:1].tolist():
            cell = cells[index]
            cause = "this cell is empty" if cell is None else f"{quoted(cell)} is not a number"
            raise self.error(cause, "Put a number in it, or remove the row.", index=index, column=column)
        return values

    def numbers_or_nan(self, column: str) -> Floats:
        """A column, by its exact name, with NaN for each cell that is not a number."""
        cells = self.cells[column]
        values = whole_numbers(cells)
        if values is None:
            values = parse_numbers(cells, self._decimal_mark(column))
        return values.to_numpy(writable=True)

    def _decimal_mark(self, column: str) -> Mark:
        """From the column's own cells, else the whole table's, else the custom for this kind of file."""
        cells = self.cells[column]
        if mark := decimal_mark(cells.unique()):
            return mark
        if mark := decimal_mark(pl.concat(self.cells.head(_SAMPLE).get_columns())):
            return mark
        doubtful: dict[str | None, tuple[Mark, ...]] = {",": (), ";": (".", ",")}
        for mark in doubtful.get(self.separator, (",",)):
            if (index := first_in_doubt(cells, mark)) is not None:
                raise self.error(
                    f"the '{mark}' in {quoted(cells[index])} may mark decimals or thousands",
                    f"Save the table without thousands separators, or write {cells[index]}0 for a decimal.",
                    index=index,
                    column=column,
                )
        return "."

    def where(self, keep: Flags) -> "Table":
        """Only the rows marked true."""
        return self if keep.all() else replace(self, cells=self.cells.filter(keep), rows=self.rows[keep])

    def head(self, length: int) -> "Table":
        return replace(self, cells=self.cells.head(length), rows=self.rows[:length])

    def error(self, cause: str, remedy: str, *, index: int | None = None, column: str = "") -> InputError:
        """An error to raise, naming the file and perhaps a column and a row, given by its place from 0."""
        place = [
            f"row {self.rows[index]}" if index is not None else "",
            f"column {quoted(column)}" if column else "",
        ]
        return InputError(cause, remedy, file=self.name, place=", ".join(filter(None, place)))

    @contextmanager
    def locating(self, index: int, column: str = "") -> Iterator[None]:
        """Lay any `InputError` at a row, or a cell."""
        try:
            yield
        except InputError as error:
            raise self.error(error.cause, error.remedy, index=index, column=column) from None
