"""`fit` on large exports, beside the last release, plain polars and the csv module.

`--full` adds ten million visits.
"""

import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import polars as pl
from measure import run_python, run_wardplan, show

import wardplan

ISO, BRITISH = "%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M"

# The peers are told the layout, check nothing, and find only the counts by hour and the mean stay.
POLARS = """
import sys, polars as pl
rows = pl.read_csv(sys.argv[1]).with_columns(pl.col("arrival", "departure").str.to_datetime(sys.argv[2]))
came = pl.col("arrival")
rows.group_by(day=came.dt.weekday(), hour=came.dt.hour()).len()
print(rows.select((pl.col("departure") - came).dt.total_seconds().mean() / 60).item())
"""
CSV_MODULE = """
import collections, csv, sys
from datetime import datetime
counts, total = collections.Counter(), 0.0
with open(sys.argv[1], newline="") as stream:
    for row in csv.DictReader(stream):
        came = datetime.fromisoformat(row["arrival"])
        counts[came.weekday(), came.hour] += 1
        total += (datetime.fromisoformat(row["departure"]) - came).total_seconds()
print(total / 60 / counts.total())
"""


def visits(count: int) -> pl.DataFrame:
    """Five years of them, unsorted."""
    random = np.random.default_rng(1)
    came = np.datetime64("2020-01-01", "ms") + 1000 * random.integers(0, 5 * 365 * 86_400, count)
    left = came + 1000 * random.lognormal(9, 0.7, count).astype(np.int64)
    acuity = random.integers(1, 6, count)
    return pl.DataFrame({"id": np.arange(count), "arrival": came, "departure": left, "acuity": acuity})


def beside_release(path: Path) -> None:
    """Ratios of the least of three runs each, taken in turns."""
    runs = [run_wardplan("fit", path, "--json", released=released) for released in (False, True) * 3]
    assert runs[0].json["stay"] == runs[1].json["stay"]
    wall, cpu, memory = (
        min(getattr(run, key) for run in runs[::2]) / min(getattr(run, key) for run in runs[1::2])
        for key in ("seconds", "cpu_seconds", "megabytes")
    )
    show(
        "  against the last release", f"{wall:.2f} times the time, {cpu:.2f} the CPU, {memory:.2f} the memory"
    )


def returning_patients(path: Path) -> None:
    """Ids that repeat are tested for visits with several rows, which unique ones are spared."""
    rows = visits(1_000_000).sort("arrival").with_columns(id=pl.int_range(pl.len()) % 300_000)
    rows.rename({"id": "patient_id"}).write_csv(path, datetime_format=ISO)
    run = run_wardplan("fit", path, "--json")
    show("1,000,000 visits by 300,000 patients", f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB")
    beside_release(path)


def beside_peers(path: Path, count: int, form: str, label: str) -> None:
    visits(count).write_csv(path, datetime_format=form)
    ours = run_wardplan("fit", path, "--json")
    assert ours.json["arrivals"] == count
    show(f"{count:,} visits, {label}", f"{ours.seconds:.2f} s, {ours.megabytes:,.0f} MB")
    if count <= 1_000_000:
        beside_release(path)
    peers = {"plain polars": POLARS} | ({"the csv module": CSV_MODULE} if form == ISO else {})
    for name, script in peers.items():
        peer = run_python("-c", script, path, form)
        assert abs(float(peer.output) - ours.json["stay"]["mean"]) < 1e-6
        ratio = ours.seconds / peer.seconds
        show(f"  {name}", f"{peer.seconds:.2f} s, {peer.megabytes:,.0f} MB; fit takes {ratio:.2f} times")


def other_formats(folder: Path) -> None:
    visits(1_000_000).write_parquet(folder / "visits.parquet")
    visits(50_000).write_excel(folder / "visits.xlsx")
    for name, label in (
        ("visits.parquet", "1,000,000 visits, Parquet"),
        ("visits.xlsx", "50,000 visits, xlsx"),
    ):
        run = run_wardplan("fit", folder / name, "--json")
        show(label, f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB")


def refusal(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(110):
                sheet.write(b" " * 10_000_000)
    fit, start = wardplan.fit, time.perf_counter()
    try:
        fit(path)
    except wardplan.InputError as error:
        assert "unpacks" in error.cause
        show("An xlsx that unpacks to 1.1 GB", f"refused in {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        beside_peers(folder / "visits.csv", 1_000_000, ISO, "CSV, ISO dates")
        beside_peers(folder / "visits.csv", 1_000_000, BRITISH, "CSV, day first")
        returning_patients(folder / "visits.csv")
        other_formats(folder)
        refusal(folder / "huge.xlsx")
        if "--full" in sys.argv:
            beside_peers(folder / "visits.csv", 10_000_000, ISO, "CSV, ISO dates")
