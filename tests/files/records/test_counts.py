"""Tables of counts: pivots, totals, hidden counts, and counts that could pass for visits."""

from datetime import date, datetime

import numpy as np
import polars as pl
import pytest

from tests.exports import csv
from tests.files.records.truth import CAME, VISITS, weekly_rates
from wardplan import InputError

HOURS = pl.datetime_range(datetime(2024, 4, 8), datetime(2024, 5, 5, 23), "1h", eager=True)
RANDOM = np.random.default_rng(1)
PARTS = {
    name: RANDOM.poisson(mean, len(HOURS)) for name, mean in (("Majors", 4), ("Minors", 3), ("Resus", 1))
}
COUNTS = pl.DataFrame({"Date": HOURS.dt.date(), "Hour": HOURS.dt.hour(), "n": sum(PARTS.values())})
RATES = COUNTS["n"].to_numpy().reshape(4, 168).mean(axis=0)
STREAMS = pl.concat(COUNTS.with_columns(n=part, Area=pl.lit(name)) for name, part in PARTS.items())
WEEKDAY = pl.col("Date").dt.strftime("%a")
N = pl.col("n")


def labelled(rows, **labels):
    return rows.with_columns(**{name: pl.lit(label, pl.String) for name, label in labels.items()})


def daily(rows, hour):
    sums = rows.group_by("Date", maintain_order=True).agg(N.sum())
    return labelled(sums, Hour=hour).select(rows.columns)


AS_TEXT = COUNTS.with_columns(pl.col("Hour").cast(str))
SITES = pl.concat(
    labelled(rows, Site=site).with_columns(n=share)
    for rows in (STREAMS, labelled(COUNTS, Area="Every area"))
    for site, share in (("North", N * 3), ("South", N), ("Trust", N * 4))
)
TOTALS = {
    "an odd label first": (pl.concat([labelled(COUNTS, Area="Whole ED"), STREAMS]), 1),
    "no label": (pl.concat([STREAMS, labelled(COUNTS, Area=None)]).sort("Date", "Hour"), 1),
    "no column of labels": (pl.concat([STREAMS.drop("Area"), COUNTS]), 1),
    "one part": (pl.concat([labelled(COUNTS, Area=area) for area in ("Type 1", "All types")]), 1),
    "a code and a name": (
        pl.concat([STREAMS, labelled(COUNTS, Area="ED")]).with_columns(Short=pl.col("Area").str.head(3)),
        1,
    ),
    "codes, among other figures": (
        pl.concat([STREAMS, labelled(COUNTS, Area="9")]).with_columns(
            pl.col("Area").replace(list(PARTS), ["1", "2", "3"]), Breaches=N // 4
        ),
        1,
    ),
    "each day": (pl.concat([AS_TEXT, daily(AS_TEXT, "Day")]).sort("Date"), 1),
    "each day as hour 24": (pl.concat([AS_TEXT, daily(AS_TEXT, "24")]).sort("Date"), 1),
    "sites and areas": (SITES, 4),
    "no total at all": (STREAMS, 1),
}


@pytest.mark.parametrize("layout", TOTALS)
def test_a_row_that_sums_others_is_left_out(demand, layout):
    rows, times = TOTALS[layout]
    found = demand(rows)
    assert (found.rates()[0], found.warnings()) == (pytest.approx(times * RATES), [])


def test_a_total_may_be_chosen_and_other_measures_are_not_added(demand):
    assert demand(TOTALS["no label"][0].fill_null("Sum"), where="Area=Sum").rates()[0] == pytest.approx(RATES)
    with pytest.raises(InputError, match="--where 'Metric=Majors'"):
        demand(STREAMS.rename({"Area": "Metric"}))


def across(rows, top, side, label=str):
    wide = rows.pivot(
        top, index=side, values="n", aggregate_function="mean" if side != "Date" and top != "Date" else "sum"
    )
    return wide.rename({name: label(name) for name in wide.columns[1:]})


BY_WEEKDAY = COUNTS.with_columns(Day=WEEKDAY)
PIVOTS = {
    "hours across": across(COUNTS, "Hour", "Date").with_columns(
        Everyone=pl.sum_horizontal(pl.exclude("Date"))
    ),
    "hours from 1": across(COUNTS, "Hour", "Date", lambda hour: f"Hr {int(hour) + 1}"),
    "dates across": across(COUNTS, "Date", "Hour"),
    "streams down": STREAMS.pivot("Hour", index=["Date", "Area"], values="n").with_columns(
        pl.exclude("Date", "Area").replace(0, None)
    ),
    "weekdays down": across(BY_WEEKDAY, "Hour", "Day", lambda hour: f"{int(hour):02}:00-{int(hour):02}:59"),
    "weekdays across": across(BY_WEEKDAY, "Day", "Hour").with_columns(
        Total=pl.sum_horizontal(pl.exclude("Hour"))
    ),
    "each date once": COUNTS.with_columns(Date=pl.when(pl.col("Hour") == 0).then("Date")),
    "starts and ends": pl.DataFrame(
        {"Start": HOURS, "End": HOURS.dt.offset_by("59m"), "Arrivals": COUNTS["n"]}
    ),
    "odd names": COUNTS.rename({"Date": "Activity date", "Hour": "HE", "n": "No. of pts"}),
}


@pytest.mark.parametrize("layout", PIVOTS)
def test_each_hour_s_rate_from_any_layout(demand, layout):
    assert demand(PIVOTS[layout]).rates()[0] == pytest.approx(RATES)


def test_a_pivot_as_a_spreadsheet_makes_it(demand):
    wide = across(COUNTS, "Hour", "Date").rename({"Date": "Row Labels"})
    text = csv(wide.with_columns(pl.sum_horizontal(pl.exclude("Row Labels")).alias("Grand Total")))
    found = demand(f"Attendances by hour\n\nCount of ID,Column Labels\n{text}Grand Total{',99' * 25}\n")
    assert found.rates()[0] == pytest.approx(RATES)


@pytest.mark.parametrize(
    ("mark", "top"),
    [("<5", 4), ("*", 7), ("≤ 5", 5), ("1-4", 4), ("[c]", 4), ("-1", 4), (None, 4), ("n/a", 4)],
)
def test_a_hidden_count_is_the_middle_of_its_range(read, mark, top):
    small = N.is_between(1, top)
    records = read(
        COUNTS.with_columns(n=pl.when(small).then(pl.lit(mark)).otherwise(N.cast(str))).with_columns(
            n=pl.when(pl.int_range(pl.len()) == 0).then(pl.lit("0")).otherwise(N)
        )
    )
    middles = COUNTS.select(pl.when(small).then((1 + top) / 2).otherwise(N)).to_series()
    assert records.counts[1:].tolist() == middles[1:].to_list()
    assert "middle of its range" in records.account.warnings[0]


def test_counts_that_are_mostly_hidden_are_refused(read):
    with pytest.raises(InputError, match="hidden, as '<12', and would make up most"):
        read(COUNTS.with_columns(n=pl.when(N < 12).then(pl.lit("<12")).otherwise(N.cast(str))))


@pytest.mark.parametrize(
    "names",
    [
        ("Seen in 4h", "No. of attendances"),
        ("Number breaching", "Patients booked in"),
        ("4 hour breaches", "Total seen"),
    ],
)
def test_a_row_for_each_day_or_month_is_no_visit(demand, names):
    def table(interval, count):
        days = pl.date_range(date(2022, 1, 1), date(2022, 12, 31), interval, eager=True)
        return pl.DataFrame({"Period": days}).with_columns(
            pl.lit(9).alias(names[0]), pl.lit(count).alias(names[1])
        )

    assert demand(table("1d", 180)).rates().sum() == pytest.approx(7 * 180)
    for interval in ("1w", "1mo", "3mo"):
        with pytest.raises(InputError, match="counts are for weeks or months"):
            demand(table(interval, 25_000))
    with pytest.raises(InputError, match=r"'a' and 'b' could each be.*--count"):
        demand(table("1d", 180).rename(dict(zip(names, "ab", strict=True))))


@pytest.mark.parametrize("form", ["%Y-%m", "%m/%Y", "%b-%y", "%B %Y", "%B"])
def test_months_that_have_no_day_are_refused_as_months(read, form):
    rows = "".join(f"{date(2024, month, 1):{form}},{5000 + month}\n" for month in range(1, 13))
    with pytest.raises(InputError, match="column 'month': the counts are for weeks or months"):
        read(f"month,attendances\n{rows}")


def test_a_well_named_count_may_be_only_a_part(read):
    with pytest.raises(InputError, match="'Admissions' and 'Number attending' could each be"):
        read(COUNTS.with_columns(Admissions=N // 3).rename({"n": "Number attending"}))


def test_one_patient_in_each_slot_is_no_count(read):
    slots = pl.DataFrame({"Arrival": HOURS, "Wait (min)": COUNTS["n"], "Acuity": COUNTS["n"] % 4, "Age": 50})
    assert read(slots).kind == "visits"


@pytest.mark.parametrize("side", [["Hour"], ["Day", "Hour"]])
def test_a_year_s_totals_are_not_one_day_s_arrivals(demand, side):
    totals = BY_WEEKDAY.group_by(side, maintain_order=True).agg(Attendances=13 * N.sum())
    with pytest.raises(InputError, match=r"may be totals.*--over-days 365"):
        demand(totals)
    assert demand(totals, over_days=364).rates().mean() == pytest.approx(RATES.mean())
    assert demand(totals, per_year=365 * 24).rates().mean() == pytest.approx(1)
    assert demand(totals, over_days=1).rates().mean() == pytest.approx(totals["Attendances"].mean())


def test_a_month_s_totals_are_doubted_if_the_title_names_a_period(demand):
    totals = csv(pl.DataFrame({"Hour": range(24), "Attendances": 30}))
    assert demand(totals).rates().sum() == demand(f"Average for March 2024\n{totals}").rates().sum() == 720
    with pytest.raises(InputError, match="may be totals"):
        demand(f"Minor injuries, March 2024\n{totals}")


def test_uneven_parts_of_the_day(demand):
    for rows in ("00:00-07:59,8\n08:00-11:59,20\n12:00-23:59,36", "00:00,8\n08:00,20\n12:00,36"):
        assert demand(f"From,Arrivals\n{rows}").rates()[0].tolist() == [1] * 8 + [5] * 4 + [3] * 12


@pytest.mark.parametrize("weeks", [(0, 2, 4, 6, 8, 10), (0, 1, 4, 5, 6, 9, 13), (0, 4, 8, 13, 17)])
@pytest.mark.parametrize("patients", [4, 30])
def test_a_clinic_s_rates_are_those_of_the_days_when_it_is_open(demand, weeks, patients):
    came = [
        np.datetime64("2024-01-10T09:01") + np.timedelta64(week * 7 * 1440 + 120 * at // patients, "m")
        for week in weeks
        for at in range(patients)
    ]
    found = demand(pl.DataFrame({"arrival": np.array(came, "datetime64[ms]")}))
    assert found.rates()[0][57:59] == pytest.approx([patients / 2] * 2, abs=0.01)
    assert found.rates().sum() == pytest.approx(patients)
    assert any("open only on some days" in warning for warning in found.warnings())


def test_a_quiet_service_s_empty_days_are_chance(demand):
    few = VISITS.gather_every(25).select(CAME)
    found = demand(few)
    assert found.coverage.shut_days == 0
    assert found.rates().sum() == pytest.approx(weekly_rates(few).sum(), rel=0.05)
