"""One set of needs, in the layouts that people keep them in."""

import pytest

from wardplan import InputError, read_needs

NURSES = [3] * 7 + [4, 5, 6, 6, 7, 7, 7, 6, 6, 6, 7, 7, 6, 5, 5, 4, 4]
MEDICS = [1] * 8 + [2] * 4 + [3] * 8 + [2] * 4
COMING = [4, 1, 0, 6, 2, 0, 9, 2, 12, 5, 14, 7, 16, 6, 13, 8, 15, 4, 17, 9, 3, 11, 2, 6]
BOTH = [nurses + medics for nurses, medics in zip(NURSES, MEDICS, strict=True)]
CLOCK = [f"{hour:02d}:00" for hour in range(24)]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAY = {"RN": tuple(NURSES), "Medics": tuple(MEDICS)}
WEEK = tuple(need + day for day in range(7) for need in NURSES)


def down(**columns):
    return [list(columns), *zip(*columns.values(), strict=True)]


@pytest.fixture
def read(write):
    def needs(rows, **options):
        return read_needs(write("\n".join(",".join(map(str, row)) for row in rows), "needs.csv"), **options)

    return needs


BESIDE = {
    "Expected attendances": COMING,
    "Pts in dept": COMING,
    "Patients per nurse": [2.5] * 24,
    "Demand": COMING,
    "RN actual": MEDICS,
    "Everyone": BOTH,
    "Staff": BOTH,
    "Total hours": [2 * both for both in BOTH],
    "Why": ["quiet; one in theatre"] * 24,
    "Checked": [""] * 23 + ["JS"],
    "No": list(range(1, 25)),
}


@pytest.mark.parametrize("name", BESIDE)
@pytest.mark.parametrize("across", [False, True])
def test_what_stands_beside_the_staff_is_left_out_and_named(read, name, across):
    rows = down(Period=CLOCK, RN=NURSES, **{name: BESIDE[name]}, Medics=MEDICS)
    needs = read(zip(*rows, strict=True) if across else rows)
    assert needs.staff == DAY
    assert name in " ".join(needs.notes)


def test_staff_whose_names_or_figures_look_like_something_else_are_kept(read):
    groups = {"Admissions clerk": MEDICS, "Patient transport": NURSES, "Nurse demand": BOTH}
    assert list(read(down(hour=CLOCK, **groups)).staff) == list(groups)
    assert list(read(down(hour=CLOCK, A=[2] * 24, B=[1] * 24, C=[1] * 24)).staff) == ["A", "B", "C"]
    assert list(read(down(hour=CLOCK, Demand=NURSES)).staff) == ["Demand"]
    assert list(read(down(hour=CLOCK, Total=NURSES)).staff) == ["Total"]


def test_a_column_that_could_be_either_is_asked_about(read):
    rows = down(hour=CLOCK, RN=NURSES, Zugänge=COMING, Medics=MEDICS)
    with pytest.raises(InputError, match=r"Zugänge.*--staff 'RN,Medics'"):
        read(rows)
    assert read(rows, staff="rn, medics").staff == DAY
    assert read(rows, staff=["Zugänge"]).staff == {"Zugänge": tuple(COMING)}


HALVES = [f"{at // 2}:{at % 2 * 30:02d}" for at in range(48)]
DAILY = {
    "another heading": down(Stunde=range(24), RN=NURSES, Medics=MEDICS),
    "no heading that helps": down(RN=NURSES, Medics=MEDICS, When=CLOCK),
    "from and to": down(To=[*CLOCK[1:], "00:00"], From=CLOCK, RN=NURSES, Medics=MEDICS),
    "hour ending": down(**{"Hour ending": range(1, 25)}, RN=NURSES, Medics=MEDICS),
    "am and pm apart": down(
        Time=[12, *range(1, 12)] * 2, Half=["AM"] * 12 + ["PM"] * 12, RN=NURSES, Medics=MEDICS
    ),
    "half hours": down(
        Time=HALVES,
        RN=[need - half for need in NURSES for half in (1, 0)],
        Medics=[need for need in MEDICS for _ in "ab"],
    ),
    "a row for each group and hour": down(
        Hour=CLOCK * 3, Role=["RN"] * 24 + ["Medics"] * 24 + ["All"] * 24, Needed=NURSES + MEDICS + BOTH
    ),
    "a sum at the top": down(
        hour=["Whole day", *CLOCK], RN=[sum(NURSES), *NURSES], Medics=[sum(MEDICS), *MEDICS]
    ),
    "across, with sums": [["", *range(24), "Sum"], ["RN", *NURSES, 999], ["Medics", *MEDICS, 99]],
}


@pytest.mark.parametrize("layout", DAILY)
def test_layouts_of_a_day(read, layout):
    assert read(DAILY[layout]).staff == DAY


BY_DAY = {day: WEEK[24 * at : 24 * at + 24] for at, day in enumerate(DAYS)}
WEEKLY = {
    "weekdays across": down(Time=CLOCK, **BY_DAY, Total=[7 * need + 21 for need in NURSES]),
    "hours across": [["", *CLOCK], *([day, *needs] for day, needs in reversed(BY_DAY.items()))],
    "dates": down(When=[f"2027-03-{1 + at // 24:02d} {CLOCK[at % 24]}" for at in range(168)], staff=WEEK),
    "days under any heading": down(DoW=[day for day in DAYS for _ in CLOCK], Hr=CLOCK * 7, staff=WEEK),
}


@pytest.mark.parametrize("layout", WEEKLY)
def test_layouts_of_a_week(read, layout):
    assert read(WEEKLY[layout]).staff == {"staff": WEEK}


def test_groups_and_days_down_the_side(read):
    rows = [
        ["Grade", "Days", *CLOCK],
        ["RN", "Mon-Fri", *NURSES],
        ["", "Weekend", *MEDICS],
        ["HCA", "Sat", *MEDICS],
    ]
    needs = read(rows)
    assert needs.staff == {"RN": tuple(NURSES * 5 + MEDICS * 2), "HCA": tuple([0] * 120 + MEDICS + [0] * 24)}
    assert "no HCA is needed then" in needs.notes[-1]


@pytest.mark.parametrize("times", [["00:00-08:00", "08:00-15:59", "4pm-midnight"], [0, 8, 16]])
def test_a_need_holds_for_its_whole_band(read, times):
    assert read(down(Start=times, RN=[1, 3, 2])).staff == {"RN": (1,) * 8 + (3,) * 8 + (2,) * 8}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (down(hour=[9, 10, 11, 12, 1, 2, 3], RN=[2] * 7), "night or in the afternoon"),
        (down(hour=["07:00", "15:00", "22:00"], RN=[3, 2, 1]), "one hour, or until 15:00"),
        (down(hour=["08:00-16:00", "12:00-20:00"], RN=[3, 2]), "12:00 is also in row 2"),
        (down(hour=CLOCK, Arrivals=COMING), "Arrivals' (patients)"),
    ],
)
def test_a_table_with_two_meanings_or_none_is_refused(read, rows, said):
    with pytest.raises(InputError) as caught:
        read(rows)
    assert said in str(caught.value)
