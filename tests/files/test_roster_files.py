"""Teams, rosters and benchmark instances, as people save them and as chance damages them."""

import re
from datetime import date

import openpyxl
import pytest

from tests.rosters import INSTANCE, on, problem, shift
from wardplan import InputError, check_roster, read_assignments, read_instance, read_team

HEADER = "name,staff,hours_per_week,no_nights,leave,prefers_off\n"
TEAM = (
    f"{HEADER}Zoë,doctor,37.5,yes,2027-02-08 to 2027-02-14; 2027-03-01,Friday\n"
    "007,doctor,40,,,2027-02-20\nMary Ann Smith,doctor,24,,,\n"
)
SHIFTS = "person,date,staff,start,hours\n" + "".join(f"A,{on(day)},doctor,08:00,8\n" for day in range(4))
GRID = f"name,{on(0)},{on(1)},{on(2)},{on(3)},{on(4)}\nA,E,08:00-16:00,e,8am-4pm,off\nB,,AL,-,,\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Our team\n\nName;Role;Contracted hours;No nights?;Annual leave;Prefers off\r\n"
            'Zoë;doctor;37,5;Y;"08/02/2027 - 14/02/2027; 01/03/2027";Fridays\r\n'
            "007;doctor;40;no;-;20/02/2027\r\nMary  Ann Smith;doctor;24;;;\r\n;;;;;\r\n",
            "cp1252",
        ),
        (
            HEADER.replace(",", "\t")
            + "Zoë\tdoctor\t37:30\tTRUE\tFeb 8, 2027 to Feb 14, 2027, 1 March 2027\tfri\n"
            "007\tdoctor\t40 h\tFALSE\tnone\tSat 20 Feb 2027\nMary Ann Smith\tdoctor\t24\t0\t\t\n",
            "utf-16",
        ),
    ],
)
def test_a_team_as_people_save_it_is_the_clean_team(write, tmp_path, text, encoding):
    clean = read_team(write(TEAM, "clean.csv")).people
    assert [person.name for person in clean] == ["Zoë", "007", "Mary Ann Smith"]
    assert (clean[0].hours_per_week, clean[0].no_nights, clean[1].no_nights) == (37.5, True, False)
    assert clean[0].leave.among(date(2027, 2, 1), 56) == {*range(7, 14), 28}
    (tmp_path / "saved.csv").write_bytes(text.encode(encoding))
    assert read_team(tmp_path / "saved.csv").people == clean


def test_a_workbook_with_real_dates_and_several_lines_in_a_cell(write, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEADER.strip().split(","))
    book.active.append(["Zoë", "doctor", 37.5, True, "2027-02-08 to 2027-02-14\n2027-03-01", "Friday"])
    book.active.append(["007", "doctor", 40, False, None, date(2027, 2, 20)])
    book.active.append(["Mary Ann Smith", "doctor", 24])
    book.save(tmp_path / "team.xlsx")
    assert read_team(tmp_path / "team.xlsx").people == read_team(write(TEAM, "clean.csv")).people


def test_of_several_sheets_the_one_called_team_is_read(tmp_path):
    book = openpyxl.Workbook()
    for sheet, name in ((book.active, "Ann"), (book.create_sheet("Others"), "Bob")):
        sheet.append(["name", "hours"])
        sheet.append([name, 40])
    book.save(tmp_path / "team.xlsx")
    with pytest.raises(InputError, match="Call the one to read 'Team'"):
        read_team(tmp_path / "team.xlsx")
    book["Others"].title = "team"
    book.save(tmp_path / "team.xlsx")
    assert read_team(tmp_path / "team.xlsx").people[0].name == "Bob"


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("ZOË,doctor,40,,,", "row 5: 'ZOË' is already in row 2"),
        (
            "Bob,doctor,40,,2027-02-14 to 2027-02-08,",
            "row 5, column 'leave': '2027-02-14 to 2027-02-08' ends before",
        ),
        ("Bob,doctor,40,,2027-02-30,", "row 5, column 'leave': '2027-02-30' is not a date"),
        ("Bob,doctor,40,,Friday,", "row 5, column 'leave': leave is dates"),
        ("Bob,doctor,40,,03/04/2027,", "in row 5 may have the day or the month first"),
        ("Bob,doctor,40,,,someday", "row 5, column 'prefers_off'"),
        ("Bob,doctor,0.8,,,", "row 5, column 'hours_per_week': 0.8 hours a week looks like a share"),
        ("Bob,doctor,-4,,,", "row 5, column 'hours_per_week'"),
        ("Bob,doctor,full,,,", "'full' is not a number of hours"),
        ("Bob,doctor,40,maybe,,", "row 5, column 'no_nights'"),
        (",doctor,40,,,Friday", "row 5, column 'name'"),
    ],
)
def test_a_bad_row_of_a_team_is_named(write, row, said):
    with pytest.raises(InputError, match=re.escape(said)):
        read_team(write(f"{TEAM}{row}\n", "team.csv"))


def test_a_misspelt_rule_is_refused_and_another_column_is_noted(write):
    with pytest.raises(InputError, match="meant for 'leave'"):
        read_team(write(TEAM.replace("leave", "laeve"), "team.csv"))
    with pytest.raises(InputError, match="second column of leave"):
        read_team(write(TEAM.replace("prefers_off", "study leave"), "team.csv"))
    assert read_team(write(TEAM.replace("prefers_off", "phone"), "team.csv")).notes == (
        "Columns not used: 'phone'.",
    )


def test_a_missing_contract_is_noted_and_a_code_fence_is_nobody(write):
    team = read_team(write(f"```csv\n{TEAM.replace(',24,', ',,')}```\n", "team.csv"))
    assert [person.hours_per_week for person in team.people] == [37.5, 40, None]
    assert "No weekly hours are given, so only the rules limit them: row 5." in team.notes


@pytest.mark.parametrize("corner", ["", "Nurse", "February"])
def test_a_grid_s_first_column_has_the_names_whatever_its_heading(write, corner):
    headed, other = (
        read_assignments(write(GRID.replace("name", text), "g.csv")) for text in ("name", corner)
    )
    assert len(other.items) == 4 and other.items == headed.items


@pytest.mark.parametrize("line", ["# part time", "-----", "-----,,,,,"])
def test_a_comment_or_a_rule_among_the_people_is_nobody(write, line):
    team = read_team(write(TEAM.replace("007", f"{line}\n007"), "team.csv"))
    assert [person.name for person in team.people] == ["Zoë", "007", "Mary Ann Smith"]


def test_a_team_past_the_limit_is_refused(write):
    with pytest.raises(InputError, match="The limit is 500"):
        read_team(write("name,hours\n" + "".join(f"P{n},40\n" for n in range(501)), "team.csv"))


@pytest.mark.parametrize("dates", [2, 3, 9])
def test_a_list_of_leave_in_every_row_does_not_make_semicolons_the_separator(write, dates):
    leave = "; ".join(on(2 * day) for day in range(dates))
    rows = "".join(f"{name},40,{leave}\n" for name in "ABCD")
    team = read_team(write(f"name,hours,leave\n{rows}", "team.csv"))
    assert [len(person.leave.stretches) for person in team.people] == [dates] * 4


def test_a_grid_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr("wardplan.limits.ROTA_ROWS", 8)
    with pytest.raises(InputError, match="has 9 entries"):
        read_assignments(write(GRID.replace("off", "E+L+N"), "roster.csv"))


def test_a_grid_and_a_list_are_the_same_roster(write):
    asked = problem([shift("08-16")], 2)
    listed, drawn = (check_roster(asked, write(text, "roster.csv")) for text in (SHIFTS, GRID))
    assert len(listed.assignments) == 4 and drawn.assignments == listed.assignments


@pytest.mark.parametrize("word", ["Maternity leave", "absent", "Cancelled", "away", "-"])
def test_a_grid_takes_the_words_for_no_shift_that_a_rota_does(write, word):
    grid = write(f"name,2027-02-01,2027-02-02\nAnn,08:00-16:00,{word}\n", "roster.csv")
    assert [str(one.date) for one in read_assignments(grid).items] == ["2027-02-01"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("L,480,E", "L,480,X", "line 7: 'X' is not a shift"),
        ("A,0\n", "A,7\n", "line 14: '7' cannot be a day"),
        ("B,E=7", "A,E=7", "line 11: 'A' cannot name one of the staff"),
        ("1440,-0", "1440", "line 11: there are 7 fields"),
        ("1,E,1", "0,E,1", "already on line 23"),
        ("SECTION_COVER", "SECTION_COVERS", "Did you mean 'COVER'"),
    ],
)
def test_a_bad_line_of_an_instance_is_named(write, old, new, said):
    with pytest.raises(InputError, match=re.escape(said)):
        read_instance(write(INSTANCE.replace(old, new, 1), "instance.txt"))


def test_nine_to_five_in_two_columns_is_not_taken_for_twenty_hours(write):
    def read(start, end):
        return read_assignments(write(f"person,date,start,end\nA,{on(0)},{start},{end}\n", "worked.csv"))

    with pytest.raises(InputError, match=r"row 2.*may end at 17:00"):
        read("9:00", "5:00")
    assert read("09:00", "05:00").items[0].hours == 20
