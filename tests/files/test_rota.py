import datetime as dt

import openpyxl
import pytest

from wardplan import InputError, Rota, read_rota, save_rota

# By hand: two from 08:00 to 16:00, and one from 21:30 to 08:00.
PLAIN = Rota({"doctor": [{"start": "08:00", "hours": 8, "count": 2}, {"start": "21:30", "end": "08:00"}]})


@pytest.fixture
def read(write):
    return lambda text: read_rota(write(text, "rota.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "staff,start,end,count\ndoctor,08:00,16:00,2\ndoctor,21:30,08:00,1",
        "Grade;From;To;No. on duty\ndoctor;08:00;16:00;2\ndoctor;21:30;08:00;1",
        "\ufeffstaff,start,hours,count\r\ndoctor,08:00,8,2\r\ndoctor,21:30,10.5,1\r\n",
        "ED, spring;;;\n\nRole;From;Length (h);People\nDoctor;8:00;8;2\nDOCTORS;21.30;10,5;1\nTotal;;;3",
        "Grade,Start time,Finish,Number of staff\ndoctor,8am,4 pm,2\ndoctor,9:30pm,8 a.m.,1",
        "staff,start,end,count\ndoctor,0800,1600,2\ndoctor,2130,800,1",
        "role,shift,count\ndoctor,08:00-16:00,2\ndoctor,21:30 – 08:00,1",
        "role,hours,count\ndoctor,Early (8-4pm),2\ndoctor,Night 9.30pm to 8am,1",
        "role,time,staff\ndoctor,0800-1559,2\ndoctor,2130-0800,1",
        "name,role,start,end\nA,doctor,08:00,16:00\nB,doctor,08:00,16:00\nC,doctor,21:30,08:00",
        "staff,grade,shift\nA,doctor,08:00-16:00\nB,doctor,08:00-16:00\nC,doctor,21:30-08:00\nD,doctor,A/L",
        "staff,start,end,hours,count,day\ndoctor,08:00,16:00,7.5,2,daily\ndoctor,21:30,08:00,10:30,1,all",
        "start,end,count\n08:00,16:00,2\n21:30,08:00,1",
    ],
)
def test_a_rota_reads_the_same_however_it_is_kept(read, text):
    assert read(text).for_groups(["doctor"]) == PLAIN


def test_a_workbook_with_real_times_reads_the_same(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Our rota"],
        [],
        ["Role", "Start", "End", "Count"],
        ["doctor", dt.time(8), dt.time(16), 2],
        ["doctor", dt.time(21, 30), dt.time(8), 1],
    ):
        book.active.append(row)
    book.copy_worksheet(book.active)["D4"] = 9
    book.save(tmp_path / "rota.xlsx")
    with pytest.raises(InputError, match="Call the one to read 'Rota'"):
        read_rota(tmp_path / "rota.xlsx")
    book.active.title = "rota"
    book.save(tmp_path / "rota.xlsx")
    assert read_rota(tmp_path / "rota.xlsx") == PLAIN


@pytest.mark.parametrize(
    "text",
    [
        'staff,day,start,end,count\nnurse,Mon to Fri,07:30,20:00,3\nnurse,"Sat, Sun",07:30,20:00,1',
        "Staff,Shift,Hours,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nnurse,07:30-20:00,12.5,3,3,3,3,3,1,1",
        "staff,start,end,weekdays,weekend\nnurse,07:30,20:00,3,1",
    ],
)
def test_days_may_run_down_or_across(read, text):
    rota = read(text)
    assert rota.hours() == 17 * 12.5
    assert rota.levels()["nurse"][8::24] == (3, 3, 3, 3, 3, 1, 1)
    assert rota.levels()["nurse"][7] == 0  # the fewest in that hour


def dated(odd_monday):
    rows = ["Date,Name,Role,Start,End,Status"]
    for day in range(21):
        on = dt.date(2027, 2, 1) + dt.timedelta(day)
        people = odd_monday if day == 7 else 2 if on.weekday() < 5 else 0 if on.weekday() == 5 else 1
        rows += [f"{on:%d/%m/%Y},Person {n},Doctor,08:00,16:00,worked" for n in range(people)]
        rows.append(f"{on:%d/%m/%Y},Person 9,Doctor,08:00,16:00,Unfilled")
    return "\n".join(rows)


def test_a_dated_rota_becomes_its_typical_week_and_keeps_no_name(read):
    rota = read(dated(odd_monday=1))
    assert rota.levels()["Doctor"][8::24] == (2, 2, 2, 2, 2, 0, 1)
    assert sum(one.shift.count for one in rota.dated["Doctor"]) == 3 * 11 - 1
    assert len(rota.dates) == 21
    assert "not worked: rows 4, 7" in rota.notes[0]
    assert "Person" not in repr(vars(rota))


def test_a_shift_whose_start_moves_about_is_not_lost(read):
    rows = [f"doctor,2027-02-{1 + day:02d} {8 + day // 7:02d}:00,8" for day in range(21)]
    rota = read("\n".join(["staff,start,hours", *rows]))
    assert {(shift.start, shift.hours) for shift in rota["doctor"]} == {(9, 8)}
    assert rota.hours() == 56


def test_wages_are_weighted_by_hours_and_keep_their_currency(read):
    rota = read("staff,start,hours,count,hourly rate\ndoctor,08:00,8,3,£40\ndoctor,20:00,12,1,£70")
    assert rota.wages == {"doctor": (24 * 40 + 12 * 70) / 36}
    assert rota.wages["doctor"].currency.sign == "£"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "staff,start,end\na,08:00,16:00\na,25:00,16:00",
            "row 3, column 'start': '25:00' is not a clock time",
        ),
        (
            "staff,start,end,count\na,08:00,16:00,2.5",
            "row 2, column 'count': '2.5' is not a number of people",
        ),
        (
            "staff,start,end,count\na,08:00,16:00,2\na,09:00,17:00,",
            "row 3, column 'count': this cell is empty",
        ),
        ("staff,shift\na,9-5", "may end at 17:00, or last 20 hours"),
        ("staff,start,end,hours\na,08:00,16:00,12", "'12' hours is not the 8 between"),
        ("staff,start,end,bodies\na,08:00,16:00,4", "column 'bodies': these numbers may be the people"),
        ("staff,Mon,Tue\na,08:00-16:00,", "column 'Mon': a day's column holds shifts"),
        ("staff,Mon\na,08:00-16:00", "column 'Mon': a day's column holds shifts"),
        ("staff,start,count\na,08:00,4", "nothing says when the shifts end"),
        ("staff,day,start,end\na,Mnday,08:00,16:00", "Did you mean 'Monday'?"),
        ("staff,date,start,end\na,03/04/2027,08:00,16:00", "Write the rota's dates as 2027-03-04"),
        (
            "staff,start,hours,wage\na,08:00,8,£4\nb,08:00,8,$4",
            "row 3, column 'wage': the currencies are mixed",
        ),
    ],
)
def test_a_doubt_is_refused_with_its_place(read, text, said):
    with pytest.raises(InputError) as raised:
        read(text)
    assert said in str(raised.value) and "rota.csv" in str(raised.value)


def test_an_unknown_group_is_refused_with_its_row(read):
    rota = read("staff,start,end\nDoctor,08:00,16:00\nNurce,08:00,16:00")
    with pytest.raises(InputError, match=r"rota.csv, row 3: 'Nurce' is not a staff group.*'nurse'"):
        rota.for_groups(["doctor", "nurse"])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_what_is_saved_reads_back(tmp_path, read, suffix):
    odd = Rota(
        {
            "=1+1": [{"start": "07:05", "hours": "7:20", "day": "Sunday"}, {"start": "00:00", "hours": 24}],
            "porter": [],
            "7": [{"start": "23:00", "hours": 0.5, "count": 12}],
        },
        wages={"7": 45.5},
    )
    for rota in (PLAIN, odd, read(dated(odd_monday=3))):
        save_rota(rota, tmp_path / f"out{suffix}")
        back = read_rota(tmp_path / f"out{suffix}")
        assert (back, back.dated, back.wages) == (rota, rota.dated, rota.wages)


def test_a_name_is_never_saved_as_a_formula(tmp_path):
    save_rota(Rota({"=1+1": PLAIN["doctor"]}), tmp_path / "out.csv")
    assert "\n'=1+1," in (tmp_path / "out.csv").read_text(encoding="utf-8")


def test_part_of_a_week_does_not_tilt_the_mean_of_a_dated_rota(read):
    """Monday 1 to Friday 12 February, with eight hours on each weekday."""
    rows = "".join(f"doctor,2027-02-{day:02},08:00,16:00\n" for day in (*range(1, 6), *range(8, 13)))
    (note,) = read(f"staff,date,start,end\n{rows}").notes
    assert "has 40 staff hours" in note and note.endswith("is 40.")
