"""From a `Rota` to a table that `read_rota` reads back."""

from os import PathLike
from pathlib import Path

from wardplan.errors import InputError
from wardplan.files.spreadsheets import Cell, csv_text, table_workbook
from wardplan.files.text import write_whole
from wardplan.model.clock import DAY, WEEKDAYS, clock_text
from wardplan.model.money import money_data
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift, length_text

_NOBODY = Shift.of(8, 8, 0)  # so that a group with no shifts is still named


def _rows(rota: Rota) -> list[list[Cell]]:
    dated = any(rota.dated.values())
    when = ["date"] if dated else ["day"] if rota.cycle > DAY else []
    rows: list[list[Cell]] = [
        ["staff", *when, "start", "hours", "count", *["cost_per_hour"] * bool(rota.wages)]
    ]
    for group, shifts in rota.items():
        if dated:
            days = [(str(one.date), one.shift) for one in rota.dated.get(group, ())]
        else:
            days = [("every day" if shift.day is None else WEEKDAYS[shift.day], shift) for shift in shifts]
        for day, shift in days or [(str(rota.dates[0]) if dated else "every day", _NOBODY)]:
            hours = length_text(shift.hours) if shift.minutes % 15 else shift.hours
            wage = [money_data(rota.wages[group]) if group in rota.wages else None] * bool(rota.wages)
            rows.append(
                [group, *[day] * len(when), clock_text(shift.start_minute), hours, shift.count, *wage]
            )
    return rows


def rota_text(rota: Rota) -> str:
    """As a CSV file."""
    return csv_text(_rows(rota))


def check_rota_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(
            "a rota is a CSV file or a workbook", "End the name in .csv or .xlsx.", file=str(path)
        )


def save_rota(rota: Rota, path: str | PathLike[str]) -> None:
    """Write a rota as `.csv` or `.xlsx`, with a row for each shift."""
    target = Path(path)
    check_rota_name(target)
    write_whole(
        target, rota_text(rota) if target.suffix.lower() == ".csv" else table_workbook(_rows(rota), "Rota")
    )
