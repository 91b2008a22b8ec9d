from datetime import datetime

import numpy as np
import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from wardplan import InputError
from wardplan.files.records.read import guess_columns

VISITS = poisson_visits([0.3], 20, start=datetime(2024, 1, 8)).with_columns(pl.all().dt.truncate("1m"))
CAME, LEFT = pl.col("arrival"), pl.col("departure")
STAY = (LEFT - CAME).dt.total_minutes()
KIND = pl.int_range(pl.len()) % 2 + 1
CODES = ["1064891000000107", "1064911000000105", "1064901000000108", "1077241000000103", "1077251000000100"]


def halves(prefix, moment, date="%Y-%m-%d", time="%H:%M:%S", endings=(".date", ".time")):
    return {prefix + end: moment.dt.strftime(form) for end, form in zip(endings, (date, time), strict=True)}


LAYOUTS = {
    "ecds": {
        "Der_EC_Arrival_Date_Time": CAME,
        "Der_EC_Departure_Date_Time": LEFT,
        "EC_Acuity_SNOMED_CT": KIND,
    },
    "ecds duration": {"DER_EC_ARRIVAL_DATE_TIME": CAME, "Der_EC_Duration": STAY, "acuity": KIND},
    "ecds halves": halves("Arrival", CAME, "%d/%m/%Y", "%I:%M %p", ("_Date", "_Time"))
    | {"EC_Departure_Time_Since_Arrival": STAY, "acuity": KIND},
    "dotted": halves("attendance.departure", LEFT) | halves("attendance.arrival", CAME) | {"acuity": KIND},
    "mimic ed": {"stay_id": pl.int_range(pl.len()) + 30_000, "intime": CAME, "outtime": LEFT, "acuity": KIND},
    "mimic wards": {"admittime": CAME, "dischtime": LEFT, "admission_type": KIND},
    "among other times": {
        "dob": CAME - pl.duration(days=9000),
        "Triage time": CAME + pl.duration(minutes=4),
        "Arrived": CAME,
        "Left": LEFT,
        "Triage category": KIND,
    },
    "hours": {"arrival": CAME, "LOS (hours)": STAY / 60, "type": KIND},
    "departure with no date": halves("Arrival", CAME, "%m/%d/%Y", "%H%M", ("Date", "Time"))
    | {"DepartTime": LEFT.dt.strftime("%H%M"), "type": KIND},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_column_names_that_users_bring(read, layout):
    records = read(VISITS.select(**LAYOUTS[layout]))
    expected = [(came - datetime(1900, 1, 1)).total_seconds() / 60 for came in VISITS["arrival"]]
    assert records.arrived.tolist() == expected
    assert records.stays == pytest.approx(VISITS.select(STAY).to_series().to_numpy())
    assert (records.kind, records.type_names, records.account.unusable) == ("visits", ("1", "2"), [])


def test_a_date_and_an_hour_number(read):
    for first in (0, 1):
        rows = "".join(f"2024-01-01,{hour + first},{hour}\n" for hour in range(24))
        records = read("date,hour,attendances\n" + rows)
        assert (records.kind, records.step) == ("counts", 60)
        assert (records.arrived % 1440 / 60).tolist() == records.counts.tolist() == list(range(24))


def test_a_doubtful_column_is_asked_about_or_owned_up_to(read, write):
    twins = VISITS.select(arrival_a=CAME, arrival_b=LEFT)
    with pytest.raises(InputError, match=r"'arrival_a' and 'arrival_b'.*--arrived"):
        read(twins)
    assert (
        "'arrival_b' was taken to be the time of departure"
        in read(twins, arrived="ARRIVAL A").account.warnings[0]
    )
    assert read(twins, arrived="arrival_a", left="none").stays is None
    with pytest.raises(InputError, match=r"--left.*Did you mean 'departure'"):
        read(VISITS, left="departrue")
    assert guess_columns(write(csv(VISITS), "v.csv"))[1] == {"arrived": "arrival", "left": "departure"}


def test_stays_with_no_unit_are_not_guessed(read):
    bare = VISITS.select(CAME, LOS=pl.lit(2))
    assert read(bare).stays is None
    assert "--stay-unit" in read(bare).account.warnings[0]
    assert set(read(bare, stay_unit="d").stays) == {2880}


@pytest.mark.parametrize(
    ("row", "zone", "stay", "hour"),
    [
        ("2026-03-29 00:30,2026-03-29 05:00", "Europe/London", 210, 0.5),
        ("2026-03-29 00:30,2026-03-29 05:00", None, 270, 0.5),
        ("2026-10-25 00:30,2026-10-25 04:00", "Europe/London", 270, 0.5),
        ("2026-10-25 01:45,2026-10-25 01:15", "Europe/London", 30, 1.75),
        ("2026-03-29T00:30:00+00:00,2026-03-29T05:00:00+01:00", None, 210, 0.5),
        ("2026-07-01T23:30:00Z,2026-07-02T01:00:00Z", "Europe/London", 90, 0.5),
        ("2026-07-01T23:30:00Z,2026-07-02T01:00:00Z", None, 90, 23.5),
    ],
)
def test_zones_and_clock_changes(read, row, zone, stay, hour):
    records = read(f"arrival,departure\n{row}\n", timezone=zone)
    assert (records.stays.tolist(), records.arrived[0] % 1440 / 60) == ([stay], hour)


def test_no_row_is_dropped_silently(read):
    lines = csv(VISITS).splitlines()
    lines[3:3] = [",2024-01-09 10:00:00", "later,", "2042-01-09 10:00:00,", "2024-01-09 10:00:00,a,b"]
    records = read("\n".join(lines))
    assert len(records.arrived) == len(VISITS)
    assert {one.rows: one.reason for one in records.account.unusable} == {
        (4,): "the arrival is missing",
        (5,): "the arrival is not a date and time",
        (6,): "the date is far from all the others",
        (7,): "there are more cells than in the header",
    }


@pytest.mark.parametrize(
    "spelt",
    [
        CODES,
        [f"{int(code):.6G}" for code in CODES],
        [code[:-1] + "0" for code in CODES],
        [f"{code}.0" for code in CODES],
        [f"{int(code):,}" for code in CODES],
    ],
    ids=["as text", "shown by Excel", "stored by Excel", "from pandas", "in thousands"],
)
def test_acuity_codes_stay_codes_most_urgent_first(read, spelt):
    records = read(VISITS.head(5).with_columns(acuity=pl.Series(spelt[::-1])))
    assert (list(records.type_names), records.types.tolist()) == (CODES, [4, 3, 2, 1, 0])


def test_a_case_called_na_and_leading_zeros(read):
    rows = "".join(f"{case},triage,2024-01-01 10:00,2024-01-01 10:10\n" for case in ("NA", "007", "7"))
    records = read("case,task,start,end\n" + rows)
    assert (records.kind, len(records.arrived), records.account.unusable) == ("events", 3, [])
    kinds = VISITS.head(5).with_columns(type=pl.Series(["NA", "007", "7", "na", None]))
    assert sorted(read(kinds).type_names) == ["007", "7", "NA", "not recorded"]


def test_start_and_complete_rows_are_paired(read):
    rows = ["1,scan,start,10:00", "2,scan,start,10:05", "2,scan,complete,10:12", "1,scan,complete,10:30"]
    rows += ["1,scan,start,11:00", "3,scan,complete,11:05"]
    text = "".join(f"{row[:-5]}2024-01-01 {row[-5:]}\n" for row in rows)
    records = read("case,activity,lifecycle,timestamp\n" + text)
    assert records.events["minutes"].to_list() == [30, None, 7, None]
    faults = {one.reason: one.rows for one in records.account.unusable}
    assert faults == {"the task has no start": (7,), "the task has no end": (6,)}


def test_where(read):
    sites = VISITS.head(9).with_columns(site=pl.Series(["North", "South", "East"] * 3), kind=KIND)
    for where, kept in ((["SITE=north"], 3), (["site=North,East"], 6), (["site!=East", "kind=1"], 3)):
        assert len(read(sites, where=where).arrived) == kept
    with pytest.raises(InputError, match="Did you mean 'North'"):
        read(sites, where=["site=Nort"])


def test_copied_rows_and_rounded_times_are_pointed_out(read):
    assert read(VISITS).account.warnings == []
    assert "About 50% of the rows" in read(pl.concat([VISITS, VISITS])).account.warnings[0]
    assert "rounded to 60 min" in read(VISITS.with_columns(CAME.dt.truncate("1h"))).account.warnings[0]
    crowded = poisson_visits([300], 1, stay=10).with_columns(pl.all().dt.truncate("1m"))
    assert crowded.n_unique() < 0.95 * len(crowded)
    assert read(crowded).account.warnings == []


def test_a_profile_by_weekday(read):
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    records = read(
        pl.DataFrame({"hour": range(24)} | {day: np.arange(24) + 24 * at for at, day in enumerate(days)})
    )
    assert records.kind == "profile"
    assert (records.arrived / 60).tolist() == records.counts.tolist() == list(range(168))
