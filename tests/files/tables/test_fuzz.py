"""Whatever the cells or the bytes, there is an answer or a refusal that says what to do."""

import io
import random
import re

import numpy as np
import polars as pl
import pytest

from tests.exports import csv, poisson_visits
from tests.support import FUZZ
from wardplan import InputError, Reading, fit, to_json
from wardplan.files.tables import Table, read_table
from wardplan.files.tables.bands import read_bands
from wardplan.files.tables.clock import durations, minutes_of_day
from wardplan.files.tables.dates import read_stamps

PIECES = [
    *'0 1 7 12 13 24 31 60 99 2024 00000 45368.5 1e308 1e999 inf nan NA - + / . , ; : % " T Z pm Mar'.split(),  # noqa: SIM905
    *(" ", "\t", "\n", "\0", "٣", "²", "−", "€", "9" * 30, "+01:00", "2024-03-17", "10:30", " min", "Total"),
]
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
}


def noise(chance):
    return "".join(chance.choices(PIECES, k=chance.randint(1, 6)))


def answer(work):
    try:
        return work()
    except InputError as error:
        assert error.file
        assert error.cause and error.remedy
        return None


def test_cells():
    chance, read = random.Random(1), 0
    for _ in range(40 * FUZZ):
        cells = [noise(chance).strip() or None for _ in range(chance.choice([1, 2, 30]))]
        table = Table("t", pl.DataFrame({"a": pl.Series(cells, dtype=pl.String)}), np.arange(len(cells)))
        for parse, low, high in (
            (lambda t=table: t.numbers_or_nan("a"), -np.inf, np.inf),
            (lambda t=table: durations(t, "a", 1), -np.inf, np.inf),
            (lambda t=table: minutes_of_day(t, "a"), -1, 1441),
            (lambda t=table: read_stamps(t, ["a"])["a"].clock / 86_400_000 / 366, 1, 500),
        ):
            if (values := answer(parse)) is not None:
                assert len(values) == len(cells)
                assert (np.isnan(values) | ((low < values) & (values < high))).all()
                read += np.isfinite(values).sum()
    assert read > 40


@pytest.mark.parametrize("kind", EXPORTS)
def test_spoilt_exports(tmp_path, kind):
    chance, path, answered = random.Random(2), tmp_path / "export.csv", 0
    for _ in range(8 * FUZZ):
        rows = [line.split(",") for line in EXPORTS[kind].splitlines()][: chance.choice([2, 4, 99, 99])]
        for _ in range(chance.randint(0, 4)):
            row = chance.choice(rows)
            at = chance.randrange(len(row))
            cut = chance.randint(0, len(row[at]))
            row[at] = chance.choice(
                ["", noise(chance), row[at][:cut] + chance.choice(PIECES) + row[at][cut + 1 :]]
            )
        path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        reading = Reading(timezone=chance.choice([None, "Europe/London"]))
        model = chance.choice(["auto", "auto", "ward"])
        if result := answer(lambda r=reading, m=model: fit(path, reading=r, model=m)):
            assert np.isfinite(to_json(result)["by_hour"]).all()
            answered += 1
    assert answered


def test_bands():
    chance, read = random.Random(4), 0
    pieces = [*PIECES, *["-", "08:00", "11:59", "8", "am", " to ", "noon", "(", ")"] * 4]
    for _ in range(40 * FUZZ):
        cells = pl.Series(["".join(chance.choices(pieces, k=chance.randint(1, 4))) for _ in range(60)])
        starts, ends = read_bands(cells)
        assert not ((starts < 0) | (starts >= 1440) | (ends <= starts) | (ends > starts + 1500)).any()
        read += np.isfinite(ends).sum()
    assert read


def test_spoilt_xes(tmp_path):
    event = (
        '<event><string key="concept:name" value="t{}"/><string key="lifecycle:transition" value="{}"/>'
        '<date key="time:timestamp" value="2024-01-1{}T09:{}0:00+01:00"/></event>'
    )
    traces = (
        "".join(event.format(at // 2, ("start", "complete")[at % 2], day, at) for at in range(4))
        for day in range(6)
    )
    tags = re.findall("<.*?>", "<log>" + "".join(f"<trace>{trace}</trace>" for trace in traces) + "</log>")
    chance, path, answered = random.Random(5), tmp_path / "log.xes", 0
    for _ in range(20 * FUZZ):
        spoilt = tags.copy()
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(tags))
            value = re.sub('"[^"]*"/', f'"{chance.choice(PIECES)}"/', tags[at])
            spoilt[at] = chance.choice(["", chance.choice(tags), value, value, f"<trace>{tags[at]}</trace>"])
        path.write_text("".join(spoilt), encoding="utf-8")
        answered += answer(lambda: fit(path)) is not None
    assert answered


@pytest.mark.parametrize("form", ["csv", "excel", "parquet"])
def test_spoilt_bytes(tmp_path, form):
    getattr(VISITS, f"write_{form}")(stream := io.BytesIO())
    chance, path = random.Random(3), tmp_path / "table"
    for _ in range(15 * FUZZ):
        data = bytearray(stream.getvalue())
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        table = answer(lambda: read_table(path))
        assert table is None or len(table) == len(table.cells) > 0
