import gzip
import io
from datetime import datetime

import polars as pl
import pytest
import xlsxwriter

from wardplan import InputError
from wardplan.files.tables import read_table
from wardplan.files.tables.grid import HEAD_ROWS

CLEAN = 'ward,id,beds\nUnité A,007,12.5\n"B, east",NA,1200\nC,3,4\n'
SEMICOLONS = "ward;id;beds\nUnité A;007;12,5\nB, east;NA;1.200,0\nC;3;4\n"
TABS = SEMICOLONS.replace(";", "\t")
FRAME = pl.read_csv(io.StringIO(CLEAN), schema_overrides={"id": pl.String})


def stored(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def workbook(**sheets):
    def write(stream):
        with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)

    return stored(write)


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return save_and_read


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "bars": SEMICOLONS.replace(";", "|"),
    "capitals": CLEAN.replace("ward,id,beds", " WARD , Id ,Beds"),
    "titles": "Bed census\nRun on 3 May 2024,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\nC", "\n\n,,\nC") + "\n\n",
    "totals": CLEAN + "Total,,1216.5\n",
    "padded with nulls": CLEAN.replace("C,", "C\0\0,"),
    "gzip": gzip.compress(CLEAN.encode()),
    "parquet": stored(FRAME.write_parquet),
    "xlsx": workbook(Data=[["Bed census"], [], FRAME.columns, *FRAME.rows(), ["Total", None, 1216.5]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_ordinary_form_gives_the_same_table(read, form):
    table = read(SAVED[form])
    assert table.text("ward") == ("Unité A", "B, east", "C")
    assert table.text("id") == ("007", "NA", "3")
    assert table.numbers("beds").tolist() == [12.5, 1200, 4]


def test_rows_keep_their_numbers_and_what_is_left_out_is_noted(read):
    table = read("Title\n\nward,beds\nA,1\n\nB,x\nC,2\nTotal,3\n")
    assert table.rows.tolist() == [4, 6, 7]
    assert table.notes == ("Left out as a total: row 8.",)
    with pytest.raises(InputError, match="row 6, column 'beds': 'x' is not a number"):
        table.numbers("beds")


@pytest.mark.parametrize("odd", ['5" nail,1', '"open,1', "short", '"two\nlines",1'])
def test_an_odd_row_deep_in_a_long_file_swallows_no_other(read, odd):
    table = read("what,n\n" + "a,1\n" * HEAD_ROWS + odd + "\n" + "b,2\n" * 10)
    assert len(table) == HEAD_ROWS + 11
    assert table.text("what")[-10:] == ("b",) * 10


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "£2", "-3"], [1234.5, 2, -3]),
        (["1.234,5", "2.000", "−3"], [1234.5, 2000, -3]),
        (["1 234,5", "1'000", "12%"], [1234.5, 1000, 0.12]),
        (["1,234", "0,5", "1e3"], [1.234, 0.5, 1000]),
    ],
)
def test_numbers(read, cells, values):
    assert read("name;n\n" + "".join(f"a;{cell}\n" for cell in cells)).numbers("n").tolist() == values


def test_a_mark_that_nothing_settles_is_refused(read):
    with pytest.raises(InputError, match=r"row 2.*decimals or thousands"):
        read("name;n\na;1.234\nb;7\n").numbers("n")


def test_sheets(read):
    big, small = [["day", "n"], *([datetime(2024, 3, 4, 9, 30), at] for at in range(9))], [["Notes"]]
    table = read(workbook(Cover=small, Visits=big))
    assert (len(table), table.text("day")[0]) == (9, "2024-03-04 09:30:00")
    assert "'Visits'" in table.notes[0]
    both = workbook(North=big, South=big[:-1])
    assert len(read(both, sheet="south")) == 8
    with pytest.raises(InputError, match=r"'North', 'South'.*--sheet"):
        read(both)
    with pytest.raises(InputError, match="Did you mean 'South'"):
        read(both, sheet="Suoth")


def test_another_encoding_can_be_named(read):
    assert read("ward,n\nНове,1\n".encode("cp1251"), encoding="cp1251").text("ward") == ("Нове",)


REFUSED = {
    "the file is empty": b"",
    "no rows under the header": "ward,beds\n",
    "more cells than the header": "ward,beds\nA,1\nB,2\nC, east,3\nD,4\n",
    "web page": "<html><table></table></html>",
    "not a table": b"\x7fELF\x02\x01\x01\0\0\0\x03",
    "gzip file is damaged": SAVED["gzip"][:-9],
    "workbook is damaged": SAVED["xlsx"][:-200],
    "file is damaged": SAVED["parquet"][:-20],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_not_a_table_is_refused_by_name(read, cause):
    with pytest.raises(InputError, match=f"^mine.csv.*{cause}"):
        read(REFUSED[cause], name="mine.csv")
