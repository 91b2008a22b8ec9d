"""A column's name proposes what it means, and its cells must bear that out."""

import numpy as np
import polars as pl
import pytest

from tests.files.records.truth import AT, CAME, LEFT, STAY, VISITS, after, assert_read_back, weekly_rates
from wardplan import InputError


def shown(moment, form):
    return moment.dt.strftime(form)


def only(rows, moment):
    return pl.when(rows).then(moment)


DAY, CLOCK = shown(CAME, "%d/%m/%Y"), shown(CAME, "%H:%M")
LENGTH = pl.format("{}:{}", STAY // 60, (STAY % 60).cast(str).str.zfill(2))
FROM_THE_WARD = after(pl.when(AT % 4 == 0).then(3000 + 7 * AT).otherwise(0), LEFT)

WITH_STAYS = {
    "am and pm apart, twice": {
        "Date": DAY,
        "In": shown(CAME, "%-I:%M"),
        "AM/PM": shown(CAME, "%p"),
        "Time out": shown(LEFT, "%I%M"),
        "AM/PM ": shown(LEFT, "%P"),
    },
    "am and pm first": {
        "arr_meridiem": shown(CAME, "%p").str.replace("(.)M", "${1}.m."),
        "arr": shown(CAME, "%m/%d/%Y %I:%M"),
        "left": LEFT,
    },
    "a session beside true times": {"Session": shown(CAME, "%p"), "Arrived": CAME, "Left": LEFT},
    "a length as h:mm": {"Arrival": CAME, "Discharge time": LENGTH},
    "a length in minutes": {"Arrival": CAME, "Minutes to discharge": STAY},
    "a length with no unit": {"Arrival": CAME, "Arrival to departure": STAY},
    "a length with seconds": {"Date": DAY, "Total time": LENGTH + ":00", "Desk": CLOCK},
    "a length that names its form": {"Arrival": CAME, "Stay (hh:mm)": LENGTH},
    "a length after arrival": {"Arrival": CAME, "Left (min after arrival)": STAY},
    "ids that could be dates": {"Attendance": AT + 61_000, "Timestamp": CAME, "Left": LEFT},
    "a time of day with no date": {"Arrival": CAME, "Time left": shown(LEFT, "%H:%M")},
    "a ward's discharge too": {
        "Arrived": CAME,
        "Discharged from hospital": FROM_THE_WARD,
        "A&E finish": LEFT,
    },
    "a ward's discharge for some": {
        "Arrived": CAME,
        "End": LEFT,
        "Discharged": only(AT % 4 == 0, FROM_THE_WARD),
    },
    "the unit's own end": {"ICU admission": CAME, "Discharge": FROM_THE_WARD, "ICU end": LEFT},
    "an ambulance's times": {
        "Ambulance arrival": only(AT % 5 == 0, after(-9)),
        "Ambulance departure": only(AT % 5 == 0, after(25)),
        "Clock start": CAME,
        "Discharged": LEFT,
    },
    "the admitted's times": {"Admitted": only(AT % 4 == 0, LEFT), "Clerked": CAME, "Left": LEFT},
}
ARRIVALS = {
    "unlike names": {"Visit date": DAY, "Age band": pl.lit("0-17"), "Clerked": CLOCK},
    "the earlier of two": {"Day": DAY, "X-ray": shown(after(30), "%H:%M"), "Desk": CLOCK},
    "a and p": {"Date": DAY, "Time": shown(CAME, "%I.%M"), "AM/PM": shown(CAME, "%p").str.head(1)},
    "packed digits": {"Attendance date": DAY, "Desk": shown(CAME, "%-H%M")},
    "a dummy date": {"Attendance date": DAY, "Desk": shown(CAME, "1970-01-01 %H:%M:%S")},
    "a full stamp beside the date": {"Attendance date": DAY, "Clock start": CAME},
    "a sparse time": {"Date": DAY, "Ambulance arrival time": only(AT % 5 == 0, CLOCK), "Desk": CLOCK},
    "zones": {
        "Arrival date": DAY,
        "Arrival time": CLOCK + pl.when(AT < 99).then(pl.lit(" NZDT")).otherwise(pl.lit(" NZST")),
    },
}


@pytest.mark.parametrize("layout", WITH_STAYS)
def test_arrivals_and_stays(read, layout):
    assert_read_back(read(VISITS.select(**WITH_STAYS[layout])))


@pytest.mark.parametrize("layout", ARRIVALS)
def test_arrivals(read, layout):
    assert_read_back(read(VISITS.select(**ARRIVALS[layout])), stays=False)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Date": DAY, "Time": shown(CAME, "%-I:%M")}, "12-hour clock.*--clock 24"),
        ({"Arrived": shown(CAME, "%Y-%m-%d %I:%M:%S")}, "12-hour clock"),
        ({"Arrived": CAME - pl.duration(hours=CAME.dt.hour() // 12 * 12)}, "12-hour clock"),
        ({"Ambulance arrival": only(AT % 4 > 0, after(-9)), "Clock start": CAME}, "could each be.*--arrived"),
        ({"Ambulance arrival": only(AT % 4 == 0, CAME), "Left": LEFT}, "empty in 75%.*--arrived"),
        ({"ED admit": CAME, "Transfer": LEFT, "Discharge": FROM_THE_WARD}, "could each be.*--left"),
        ({"Arrived": CAME, "Clock stop": LEFT, "Discharged": FROM_THE_WARD}, "could each be.*--left"),
    ],
)
def test_two_readings_are_refused_with_the_flag_that_chooses(read, columns, message):
    with pytest.raises(InputError, match=message):
        read(VISITS.select(**columns))


def test_a_hospital_s_discharge_is_not_a_department_s(read):
    records = read(VISITS.select(ED_arrival=CAME, hospital_discharge=FROM_THE_WARD))
    assert records.stays is None
    assert "'hospital_discharge' is the departure, name it with --left" in records.account.warnings[0]


def test_a_morning_clinic_and_a_night_service_keep_their_hours(read):
    morning, night = (VISITS.filter(CAME.dt.hour().is_between(*hours)) for hours in ((8, 12), (1, 7)))
    assert_read_back(read(morning), morning)
    assert_read_back(read(night, clock=24), night)


def test_hours_under_any_name(demand):
    assert demand(VISITS.select(Date=DAY, HOD=CAME.dt.hour())).rates()[0] == pytest.approx(weekly_rates())


@pytest.mark.parametrize("counted", [False, True])
@pytest.mark.parametrize(
    ("edges", "label"),
    [
        ([0, 4, 8, 12, 16, 20], lambda start, end: f"{start}-{end - 1}"),
        ([0, 8, 11, 17], lambda start, end: f"{start:02}:00 to {end - 1:02}:59"),
        ([0, 6, 12, 15, 18], lambda start, _: f"{start:02}:00"),
        ([7, 13, 21], lambda start, end: f"Shift ({start:02}00-{end % 24:02}00)"),
        (
            list(range(0, 24, 2)),
            lambda *ends: "-".join(f"{end % 12 or 12}{'ap'[end // 12 % 2]}m" for end in ends),
        ),
    ],
)
def test_arrivals_are_spread_over_their_bands(demand, edges, label, counted):
    labels, rates = {}, weekly_rates().reshape(7, 24)
    for start, end in zip(edges, [*edges[1:], edges[0] + 24], strict=True):
        hours = np.arange(start, end) % 24
        labels |= dict.fromkeys(hours.tolist(), label(start, end))
        rates[:, hours] = rates[:, hours].mean(axis=1, keepdims=True)
    rows = VISITS.select(Date=DAY, Band=CAME.dt.hour().replace_strict(labels))
    rows = rows.group_by("Date", "Band", maintain_order=True).len("Patients") if counted else rows
    assert demand(rows).rates()[0] == pytest.approx(rates.ravel())


def test_a_band_in_the_same_cell_as_its_date(demand):
    band = pl.when(CAME.dt.hour() < 12).then(pl.lit(" 00:00-11:59")).otherwise(pl.lit(" 12:00-23:59"))
    rates = demand(VISITS.select(Arrived=DAY + band)).rates()[0]
    assert rates == pytest.approx(weekly_rates().reshape(-1, 12).mean(axis=1).repeat(12))
