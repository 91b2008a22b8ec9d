"""Small files that would fill the memory are refused before they are unpacked."""

import gzip
import struct
import zipfile

import fastexcel
import polars as pl
import pytest
import xlsxwriter

from wardplan import InputError, limits
from wardplan.files.tables import read_table


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(fastexcel, "read_excel", lambda _: pytest.fail("the workbook was opened"))
    return tmp_path / "huge"


def spaces(path, size):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr("xl/worksheets/sheet1.xml", b" " * size)


def declare(path, size):
    """Change the unpacked size that the archive's index gives for its last member."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    path.write_bytes(data)


def test_a_workbook_that_unpacks_to_gigabytes(path):
    spaces(path, 1000)
    declare(path, 4_000_000_000)
    with pytest.raises(InputError, match="unpacks to 4,000,000,011 bytes"):
        read_table(path)


def test_a_workbook_that_understates_its_size(path):
    spaces(path, 5_000_000)
    declare(path, 1000)
    with pytest.raises(InputError, match="damaged"):
        read_table(path)


def test_one_stray_cell_in_the_far_corner(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "arrival")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="1,048,576 rows by 16,384 columns"):
        read_table(path)


def test_one_long_text_in_a_great_many_cells(path):
    spaces(path, 0)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{'x' * 30_000}</t></si></sst>")
        archive.writestr("xl/worksheets/sheet2.xml", '<row><c t="s"><v>0</v></c></row>' * 100_000)
    with pytest.raises(InputError, match="bytes of text"):
        read_table(path)


def test_one_long_text_among_short_ones_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "XLSX_TEXT_BYTES", 100_000)
    pl.DataFrame({"note": ["x" * 30_000, *["short"] * 500], "n": range(501)}).write_excel(tmp_path / "a.xlsx")
    assert len(read_table(tmp_path / "a.xlsx")) == 501


def test_parquet_and_gzip_count_as_unpacked(path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100_000)
    frame = pl.DataFrame({"note": ["x" * 100] * 5000})
    frame.write_parquet(path)
    with pytest.raises(InputError, match="unpacks to too much"):
        read_table(path)
    path.write_bytes(gzip.compress(frame.write_csv().encode()))
    with pytest.raises(InputError, match="unpacks to too much"):
        read_table(path)


@pytest.mark.parametrize("log", ["<log><damaged" + "</event>" * 11, "<log><trace>" + "<event/>" * 11])
def test_too_many_events_are_refused_before_the_log_is_parsed_to_its_end(path, monkeypatch, log):
    monkeypatch.setattr(limits, "XES_EVENTS", 10)
    path.write_text(log, encoding="utf-8")
    with pytest.raises(InputError, match="too many events"):
        read_table(path)


def test_too_many_rows_or_columns(path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 10)
    for text, cause in (("a\n" * 11, "11 rows"), ("a," * 3000, "3,000 columns")):
        path.write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=cause):
            read_table(path)
