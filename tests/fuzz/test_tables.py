"""Exports, pivots, bands, needs and XES logs, whatever their cells or their bytes."""

import io
import re

import numpy as np
import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from tests.fuzz import spoil
from tests.fuzz.harness import fuzz
from tests.support import EXAMPLES
from wardplan import Reading, fit, read_needs, to_json
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.bands import read_bands
from wardplan.files.tables.clock import durations, minutes_of_day
from wardplan.files.tables.dates import read_stamps

VISITS = poisson_visits([0.2], 8).with_columns(acuity=pl.int_range(pl.len()) % 3)
EXPORTS = {
    "visits": csv(VISITS),
    "counts": csv(VISITS.group_by(time=pl.col("arrival").dt.truncate("1h"), maintain_order=True).len("n")),
    "profile": "hour,arrivals\n" + "".join(f"{hour}:00,{hour % 5}\n" for hour in range(24)),
    "pivot": "date,"
    + ",".join(f"{hour}:00-{hour + 3}:59" for hour in range(0, 24, 4))
    + ",total\n"
    + "".join(f"2024-01-{day},5,<5,7,{day},9,6,{day + 29}\n" for day in range(10, 30)),
    "bands": csv(
        VISITS.select(
            date=pl.col("arrival").dt.date(),
            band=pl.when(pl.col("arrival").dt.hour() < 8).then(pl.lit("00-08")).otherwise(pl.lit("08-24")),
        )
    ),
    "moves": csv(
        pl.concat([VISITS.with_row_index("spell")] * 2)
        .sort("spell")
        .with_columns(
            pl.col("departure").dt.offset_by("3d"), status=pl.Series(["Arrived", "Left"] * len(VISITS))
        )
    ),
    "events": csv(
        VISITS.select(
            case=pl.int_range(pl.len()) // 3,
            task="t" + pl.col("acuity").cast(str),
            start="arrival",
            end="departure",
        )
    ),
    "milestones": "\n".join((EXAMPLES / "attendances.csv").read_text(encoding="utf-8").splitlines()[:60]),
}
NEEDS = {
    "down": "hour,doctor,nurse\n" + "".join(f"{hour:02}:00,{1 + hour // 9},3\n" for hour in range(24)),
    "across": "staff,00-08,08-12,12-16,16-20,20-24\ndoctor,1,2,3,3,2\nnurse,2,4,4,4,3\n",
}
CELLS = {
    "numbers": (lambda table: table.numbers_or_nan("a"), "1.5", -np.inf, np.inf),
    "durations": (lambda table: durations(table, "a", 1), "1:30", -np.inf, np.inf),
    "clock times": (lambda table: minutes_of_day(table, "a"), "10:30 pm", -1, 1441),
    "stamps": (lambda table: read_stamps(table, ["a"])["a"].clock / 864e5 / 366, "2024-03-17 10:30", 1, 500),
}


def column(cell, chance):
    return [spoil.value(cell, chance).strip() or None for _ in range(chance.choice([1, 2, 12]))]


@pytest.mark.parametrize("kind", CELLS)
def test_cells(kind):
    parse, clean, low, high = CELLS[kind]

    def read(cells):
        values = parse(Table("t", pl.DataFrame({"a": pl.Series(cells, dtype=pl.String)}), np.arange(12)))
        assert len(values) == len(cells)
        assert (np.isnan(values) | ((low < values) & (values < high))).all()

    fuzz(read, [clean], lambda cells, chance: column(cells[0], chance), 20)


def test_bands():
    pieces = [*spoil.PIECES, *["-", "08:00", "11:59", "8", "am", " to ", "noon", "(", ")"] * 8]

    def spoilt(cells, chance):
        return [spoil.value(cells[0], chance), *(spoil.noise(chance, pieces) for _ in range(60))]

    def read(cells):
        starts, ends = read_bands(pl.Series(cells))
        assert not ((starts < 0) | (starts >= 1440) | (ends <= starts) | (ends > starts + 1500)).any()

    fuzz(read, ["Night (10pm to 6am)"], spoilt, 20)


def fitted(path, zone=None, model="auto"):
    assert np.isfinite(to_json(fit(path, reading=Reading(timezone=zone), model=model))["by_hour"]).all()


@pytest.mark.parametrize("kind", EXPORTS)
def test_exports(write, kind):
    def spoilt(case, chance):
        zone, model = chance.choice([None, "Europe/London"]), chance.choice(["auto", "auto", "ward"])
        return spoil.table(case[0], chance), zone, model

    fuzz(
        lambda case: fitted(write(case[0], "export.csv"), *case[1:]), (EXPORTS[kind],), spoilt, 8, seconds=10
    )


@pytest.mark.parametrize("kind", NEEDS)
def test_needs(write, kind):
    fuzz(lambda text: read_needs(write(text, "needs.csv")), NEEDS[kind], spoil.table, 15)


def test_xes(write):
    event = (
        '<event><string key="concept:name" value="t{}"/><string key="lifecycle:transition" value="{}"/>'
        '<date key="time:timestamp" value="2024-01-1{}T09:{}0:00+01:00"/></event>'
    )
    traces = (
        "".join(event.format(at // 2, ("start", "complete")[at % 2], day, at) for at in range(4))
        for day in range(6)
    )

    def spoilt(log, chance):
        tags = re.findall("<.*?>", log)
        for at in chance.sample(range(len(tags)), chance.randint(1, 3)):
            parts = tags[at].split('"')
            part = chance.randrange(1, len(parts), 2) if len(parts) > 1 else 0
            parts[part] = spoil.value(parts[part], chance)
            changed, nested = '"'.join(parts), f"{'<trace>' * 20_000}{tags[at]}{'</trace>' * 20_000}"
            tags[at] = chance.choice(["", chance.choice(tags), changed, changed, changed, nested])
        return "".join(tags)

    log = "<log>" + "".join(f"<trace>{trace}</trace>" for trace in traces) + "</log>"
    fuzz(lambda text: fitted(write(text, "log.xes")), log, spoilt, 20)


@pytest.mark.parametrize("form", ["csv", "excel", "parquet"])
def test_bytes(tmp_path, form):
    def spoilt(clean, chance):
        data = bytearray(clean)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        return data

    def read(data):
        (tmp_path / "table").write_bytes(data)
        table = read_table(tmp_path / "table")
        assert len(table) == len(table.cells) > 0

    getattr(VISITS, f"write_{form}")(stream := io.BytesIO())
    fuzz(read, stream.getvalue(), spoilt, 15)
