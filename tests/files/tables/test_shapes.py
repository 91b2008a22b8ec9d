"""Totals, bands, pivots and XES: what is brought to a plain table before anything else reads it."""

import gzip
from datetime import datetime, timedelta
from xml.parsers import expat

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from wardplan import InputError
from wardplan.files.tables import read_table
from wardplan.files.tables.bands import are_bands, read_bands
from wardplan.files.tables.clock import durations, minutes_of_day
from wardplan.files.tables.dates import EPOCH, read_stamps
from wardplan.files.tables.pivots import hour_columns, weekday_columns
from wardplan.files.tables.totals import sum_rows

NAN = np.nan
UNITS = np.random.default_rng(1).integers(20, 900, (12, 4)).astype(float)


def moments(table, column):
    start = datetime(EPOCH.year, 1, 1)
    return [start + timedelta(milliseconds=one) for one in read_stamps(table, [column])[column].clock]


@pytest.mark.parametrize("at", [0, 5, 12])
def test_a_row_that_sums_the_others_is_found_anywhere(at):
    total = [*UNITS.sum(axis=0)[:3], UNITS[:, 3].mean()]
    assert np.flatnonzero(sum_rows(np.insert(UNITS, at, total, axis=0))).tolist() == [at]


def test_subtotals_above_or_below_their_rows():
    north, south = UNITS[:5], UNITS[5:]
    rows = np.vstack([UNITS.sum(axis=0), north.sum(axis=0), north, south, south.sum(axis=0)])
    assert np.flatnonzero(sum_rows(rows)).tolist() == [0, 1, 14]
    assert sum_rows(np.column_stack([UNITS[:, :2], UNITS[:, :2].sum(axis=1)]).T).tolist() == [0, 0, 1]


def test_small_figures_that_happen_to_add_up_are_no_total():
    assert not sum_rows(np.array([[2, 1], [3, 2], [5, 3], [4, 4.0]])).any()
    random = np.random.default_rng(2)
    assert not any(sum_rows(random.integers(1, 60, (30, 3)).astype(float)).any() for _ in range(100))


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["08:00-11:59", "20:00 - 23:59"], [(8, 12), (20, 24)]),
        (["0-3", "4-7", "8-11"], [(0, 4), (4, 8), (8, 12)]),
        (["00-06", "06-12"], [(0, 6), (6, 12)]),
        (["0800-1359", "1401 to 2000"], [(8, 14), (14, 20)]),
        (["8-11am", "11-1pm", "1pm to midnight"], [(8, 11), (11, 13), (13, 24)]),
        (["Night (22:00–05:59)", "2. Day 06:00-21:59"], [(22, 30), (6, 22)]),
        (["8", "9:30 pm", "soon"], [(8, NAN), (21.5, NAN), (NAN, NAN)]),
    ],
)
def test_bands(cells, hours):
    assert np.column_stack(read_bands(pl.Series(cells))) / 60 == pytest.approx(np.array(hours), nan_ok=True)


def test_times_with_their_zone_are_no_bands():
    assert not are_bands(pl.Series(["09:30:00-05:00", "10:15:00-05:00", "11:00:00-05:00"]))
    assert are_bands(pl.Series(["09:00-12:00", "13:00-17:00"]))


@pytest.mark.parametrize("corner", ["Day", ""])
@pytest.mark.parametrize(
    "label",
    [str, "{:02}:00".format, "h{}".format, lambda h: h + 1, lambda h: f"{h % 12 or 12} {'AP'[h // 12]}M"],
)
def test_hours_across_the_top(write, corner, label):
    lines = [[corner, *map(label, range(24)), "Total"], *([day, *[3] * 24, 72] for day in ("Mon", "Tue"))]
    table = read_table(write("Arrivals\n" + "\n".join(";".join(map(str, line)) for line in lines), "t.csv"))
    assert list(hour_columns(table).values()) == [(60 * hour, 60 * hour + 60) for hour in range(24)]
    assert (len(table), table.title, weekday_columns(table)) == (2, "Arrivals", {})


def test_numbered_columns_are_not_hours(write):
    header = [f"{name} {number}" for name in ("diagnosis", "bed") for number in range(1, 9)]
    assert hour_columns(read_table(write(",".join(header) + "\n" + "1," * 15 + "1\n", "t.csv"))) == {}


@pytest.mark.parametrize(("mark", "inside"), [(",", ";"), (",", "|"), (";", ","), ("\t", ";")])
def test_a_mark_inside_every_remark_is_not_the_separator(write, mark, inside):
    rows = [
        ("Ward", "Beds", "Remarks"),
        *((f"Ward {name}", "20", f"busy{inside} short") for name in "ABCDEF"),
    ]
    table = read_table(write("\n".join(map(mark.join, rows)), "t.csv"))
    assert table.columns == rows[0]


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-17 21:30:00 CST",
        "17/03/2024 9:30 PM NZDT",
        "Sun Mar 17 21:30:00 IST 2024",
        "17.03.2024 21:30 (MEZ)",
        "Sun Mar 17 2024 21:30:00 GMT-0600 (CST)",
        "2024-03-17 21:30 UTC+1",
        "17 MAR 2024 21:30 Central Standard Time",
        "2024-03-17T21:30:00 America/New_York",
    ],
)
def test_the_name_of_a_zone_is_passed_over(write, cell):
    assert moments(read_table(write(f"at\n{cell}\n", "t.csv")), "at") == [datetime(2024, 3, 17, 21, 30)]


@pytest.mark.parametrize("calendar", [{}, {"date_1904": True}])
def test_lengths_and_times_of_day_in_a_workbook(tmp_path, calendar):
    days = [0.25, 1.5, 31.5, 32.5, 59.5, 60.5, 61.5, 400.25]
    with xlsxwriter.Workbook(tmp_path / "t.xlsx", calendar) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["stay", "time"])
        sheet.write_column(1, 0, days, book.add_format({"num_format": "[h]:mm"}))
        sheet.write_column(1, 1, [0.75] * len(days), book.add_format({"num_format": "hh:mm"}))
    table = read_table(tmp_path / "t.xlsx")
    assert (durations(table, "stay", 1) / 1440).tolist() == days
    assert set(minutes_of_day(table, "time")) == {18 * 60}


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
@pytest.mark.parametrize(("first", "days"), [(datetime(2024, 3, 4), 50), (datetime(2023, 1, 1), 365)])
def test_dates_that_a_spreadsheet_turned_round(write, form, first, days):
    true = [first + timedelta(day) for day in range(days)]
    for typed in ("%Y-%d-%m", "%Y-%m-%d")[: 1 + (days < 365)]:
        cells = [day.strftime(typed if day.day <= 12 else form) for day in true]
        assert moments(read_table(write("at\n" + "\n".join(cells), "t.csv")), "at") == true


def test_a_very_long_heading_is_cut_and_is_still_found(write):
    table = read_table(write(f"name,{'why ' * 500}\nAl,3\n", "t.csv"))
    assert len(table.columns[1]) == 200 and table.text("why " * 500) == ("3",)


def test_one_name_in_two_unicode_forms(write, tmp_path):
    cells = pl.DataFrame({"me\u0301decin": ["Zoe\u0308", "Zo\u00eb"]})
    for form in ("csv", "excel", "parquet"):
        getattr(cells, f"write_{form}")(tmp_path / "t.xlsx")
        table = read_table(tmp_path / "t.xlsx")
        assert table.text("m\u00e9decin") == table.text("me\u0301decin") == ("Zo\u00eb", "Zo\u00eb")


XES = """<?xml version="1.0"?>{}<log xmlns="http://www.xes-standard.org/">
<global scope="event"><string key="concept:name" value="unnamed"/></global>
<trace><string key="concept:name" value="1"/><int key="acuity" value="3"/>
<event><string key="concept:name" value="{}"><string key="concept:name" value="nested"/></string></event>
<event><string key="concept:name" value="X-ray"/><string key="lifecycle:transition" value="start"/></event>
</trace><trace><event><string key="concept:name" value="Triage"/></event>
<string key="concept:name" value="1"/></trace></log>"""


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_an_xes_log_becomes_a_row_for_each_event(tmp_path, pack):
    (tmp_path / "log").write_bytes(pack(XES.format("", "Tea &amp; toast")))
    assert read_table(tmp_path / "log").cells.rows() == [
        ("1", "3", "Tea & toast", "complete"),
        ("1", "3", "X-ray", "start"),
        ("1#1", None, "Triage", "complete"),
    ]


@pytest.fixture
def parsed(monkeypatch):
    """Expat opens nothing itself, but asks a handler to. This one records each request, and each tag."""
    asked, tags = [], []

    class Parser:
        def __init__(self, *arguments, create=expat.ParserCreate, **keys):
            vars(self)["real"] = real = create(*arguments, **keys)
            real.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
            real.ExternalEntityRefHandler = lambda *request: asked.append(request) or 1

        def __getattr__(self, name):
            return getattr(self.real, name)

        def __setattr__(self, name, handler):
            assert name != "ExternalEntityRefHandler"
            spy = {"StartElementHandler": lambda *tag: (tags.append(tag), handler(*tag))}
            setattr(self.real, name, spy.get(name, handler))

    monkeypatch.setattr(expat, "ParserCreate", Parser)
    return asked, tags


LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(9)) + '<!ENTITY e9 "ha">'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "declared",
    [
        '[<!ENTITY e0 "inside">]',
        f"[{LAUGHS}]",
        '[<!ENTITY e0 SYSTEM "other.txt">]',
        '[<!ENTITY % more SYSTEM "other.txt"> %more;]',
        'SYSTEM "other.txt"',
    ],
    ids=["inner", "nested", "file", "parameter", "outer"],
)
def test_an_xes_log_expands_no_entity_and_asks_for_no_file(tmp_path, parsed, declared, encoding):
    text = XES.format(f"<!DOCTYPE log {declared}>", "&e0;").replace("<global", "&e0;<global")
    (tmp_path / "log.xes").write_bytes(text.encode(encoding))
    with pytest.raises(InputError, match="DOCTYPE"):
        read_table(tmp_path / "log.xes")
    assert parsed == ([], [])


def test_what_an_xes_log_links_to_is_not_read(write, parsed):
    other = write('<event><string key="concept:name" value="outside"/></event>', "other.xml").as_uri()
    links = (
        f'<extension name="Concept" prefix="concept" uri="{other}"/>'
        f'<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{other}"/>'
    )
    plain = XES.format(f'<?xml-stylesheet href="{other}"?>', "Tea")
    table = read_table(write(plain.replace("<trace>", f"{links}<trace>{links}"), "log.xes"))
    asked, tags = parsed
    assert table.text("concept:name") == ("Tea", "X-ray", "Triage") and tags and not asked


@pytest.mark.parametrize("name", ["Mary Ann Smith", "Anna van der Berg"])
def test_a_long_name_in_the_last_row_is_no_footnote(write, name):
    for rows in ("name\nAl\nBo\n{}\n", "name,staff,hours,leave\nAl,nurse,40,\nBo,nurse,40,\n{},nurse,,\n"):
        assert read_table(write(rows.format(name), "t.csv")).text("name") == ("Al", "Bo", name)
        assert read_table(write(rows.format("Made by Informatics"), "t.csv")).text("name") == ("Al", "Bo")


def test_a_last_row_with_few_cells_is_no_footnote(write):
    rows = "name,staff,hours,nights,leave,off\nAl,doctor,40,yes,3 May,Fri\nMary Ann Smith,doctor,40,,,\n"
    assert read_table(write(f"{rows}Source: the ward's own list,,,,,\n", "t.csv")).text("name") == (
        "Al",
        "Mary Ann Smith",
    )
