"""`wardplan roster`, and the files that it writes."""

import zipfile
from datetime import datetime
from pathlib import Path

import icalendar
import openpyxl
import pytest

from tests.rosters import INSTANCE, keys, on, shift
from wardplan import read_rota

NAMES = ["=SUM(A1)", "<b>Ann</b>", "../../up", "con", "Zoë O'Neil", "Zoë, O;Neil"]
OUTPUTS = ("--csv", "out.csv", "--xlsx", "out.xlsx", "--report", "out.html", "--calendars", "calendars")


@pytest.fixture
def made(cli, write):
    rota = [shift("08-16", 2), {"start": "21:30", "end": "07:50"}]
    team = [{"name": name} for name in NAMES]
    team[0]["leave"] = on(3)
    write(keys(rota, team, 2, rules={"preset": "UK working time"}), "roster.yaml")
    ran = cli("roster", "roster.yaml", "--effort", "quick", "--json", *OUTPUTS)
    assert ran.status == 0
    return ran.json


def test_json_has_the_shifts_and_totals(made):
    assert (made["met"], made["gaps"], len(made["assignments"])) == (True, [], 42)
    assert made["assignments"][0] | {"person": ""} == {
        "person": "",
        "date": on(0),
        "staff": "doctor",
        "start": "08:00",
        "hours": 8,
    }
    assert sum(person["hours"] for person in made["people"]) == pytest.approx(14 * (16 + 10 + 1 / 3))
    assert sum(person["nights"] for person in made["people"]) == 14
    assert 0 <= made["bound"] <= made["penalty"]


@pytest.mark.parametrize("file", ["out.csv", "out.xlsx"])
def test_what_is_written_reads_back_as_the_same_roster(cli, made, file):
    checked = cli("roster", "roster.yaml", "--check", file, "--json")
    assert checked.status == 0 and checked.json["warnings"] == made["warnings"]
    assert (checked.json["assignments"], checked.json["penalty"]) == (made["assignments"], made["penalty"])


def test_the_list_of_shifts_is_a_rota(made):
    rota = read_rota("out.csv")
    assert len(rota.dates) == 14 and rota.hours(168) == pytest.approx(7 * (16 + 10 + 1 / 3))


def test_the_grid_is_coloured_fits_a_page_and_can_be_edited(cli, made):
    book = openpyxl.load_workbook("out.xlsx")
    sheet = book["Roster"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.orientation == "landscape"
    assert [cell.value for cell in sheet[3][14:]] == [datetime(2027, 2, 14), "Hours", "Nights", "Weekends"]
    fills = {cell.value: cell.fill.fgColor.rgb for row in sheet["B4:O9"] for cell in row if cell.value}
    assert set(fills) == {"E", "N", "AL"} and len(set(fills.values())) == 3
    sheet["E4"] = "9-5pm"
    book.save("edited.xlsx")
    ran = cli("roster", "roster.yaml", "--check", "edited.xlsx")
    assert ran.status == 1 and "09:00-17:00 touches a day of leave" in ran.out


def test_names_stay_text(made):
    cells = [cell for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in NAMES} == {"s"}
    assert "'=SUM(A1)," in Path("out.csv").read_text(encoding="utf-8")
    page = Path("out.html").read_text(encoding="utf-8")
    assert "<b>Ann" not in page and "&lt;b&gt;Ann" in page and "not legal advice" in page
    assert {path.name for path in Path("calendars").iterdir()} == {
        f"{stem}.ics" for stem in ("SUM-A1", "b-Ann-b", "up", "con-shifts", "Zoë-O-Neil", "Zoë-O-Neil-2")
    }


def test_a_calendar_has_that_persons_shifts(cli, made):
    cli("roster", "roster.yaml", "--check", "out.csv", "--calendars", "all.zip")
    with zipfile.ZipFile("all.zip") as archive:
        events = icalendar.Calendar.from_ical(archive.read("Zoë-O-Neil-2.ics")).walk("VEVENT")
    own = [one for one in made["assignments"] if one["person"] == NAMES[-1]]
    assert [
        (f"{event.start:%Y-%m-%d %H:%M}", (event.end - event.start).seconds / 3600) for event in events
    ] == [(f"{one['date']} {one['start']}", one["hours"]) for one in own]
    assert len({event["uid"] for event in events}) == len(own) and NAMES[-1] in events[0]["description"]


def test_gaps_exit_with_1_and_say_what_would_close_them(cli, write):
    ran = cli("roster", write(keys([shift("08-16")], 1)), "--effort", "quick", "--csv", "out.csv")
    assert ran.status == 1 and "2 of 7 shifts are not covered (16 hours)" in ran.out
    assert "1 more doctor post would close the gaps" in ran.out and "1 out of contracted hours" in ran.out


def test_a_benchmark_instance_is_solved(cli, write):
    # A works five of the six days left, and B takes Monday against a wish (2) and never gets L (3).
    found = cli("roster", write(INSTANCE.replace("\n", "\r\n"), "made-up.txt"), "--json").json
    assert (found["penalty"], found["bound"], found["met"]) == (5, 5, True)
    assert {"person": "B", "day": 0, "shift": "E"} in found["assignments"]
    assert "--csv" in cli("roster", "made-up.txt", "--csv", "out.csv").err
    impossible = write(INSTANCE.replace("2400,2400", "2880,2880"), "made-up.txt")
    assert "no line of shifts keeps the rules of 'A'" in cli("roster", impossible).err


@pytest.mark.parametrize(
    ("team", "more", "said"),
    [
        ("name,staff\nAnn,doctor\nBob,docter\n", {}, "team.csv, row 3: 'docter' is not a group in the rota"),
        ("name\nAnn\n", {"pinned": "pins.csv"}, "pins.csv, row 3: keeping 'Ann' on this shift of 2027-02-02"),
        ("name\nAnn\n", {"previous": "absent.csv"}, "previous: 'absent.csv' cannot be read"),
        ("name\nAnn\n", {"rota": None}, "'rota' is missing"),
        ("name\nAnn\n", {"weeks": 54}, "at most 53"),
    ],
)
def test_bad_input_is_named_with_its_place(cli, write, team, more, said):
    write(team, "team.csv")
    write(f"name,date,start\nAnn,{on(0)},08:00\nAnn,{on(1)},08:00\n", "pins.csv")
    file = write(keys([shift("08-16")], 0, rules={"days_in_a_row": 1}) | {"team": "team.csv"} | more)
    ran = cli("roster", file)
    assert ran.status == 2 and said in ran.err


def test_no_output_replaces_an_input(cli, write):
    write("name\nAnn\n", "team.csv")
    file = write(keys([shift("08-16")], 0) | {"team": "team.csv"})
    assert "would be lost" in cli("roster", file, "--csv", "team.csv").err
