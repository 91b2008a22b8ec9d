"""Tables with no dates, which give the arrivals for each hour of a day or of a week."""

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.tables import Table
from wardplan.files.tables.clock import minutes_of_day
from wardplan.files.tables.pivots import weekday
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Floats


def _starts(table: Table, column: str, account: Account) -> Floats:
    numbers = table.cells[column].cast(float, strict=False).to_numpy()
    of_week = len(table) > 48 and 24 < numbers.max() <= 168
    starts = numbers * 60 if of_week else minutes_of_day(table, column)
    for index in np.flatnonzero(~(starts >= 0))[:1].tolist():
        cause = f"{quoted(table.cells[column][index] or '')} is not a time of day"
        raise table.error(cause, "Write it as 08:00.", index=index, column=column)
    end = 10_080 if of_week else 1440
    if starts.max() == end and starts.min() == 60:
        account.notes.append("The hours are numbered from 1, so hour 1 is taken as 00:00-01:00.")
        return starts - 60
    return starts % end


def read_profile(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    if any(reading.days):
        raise table.error("this table has no dates to choose from", "Leave out --from and --to.")
    hours, counted = columns.roles["arrived"][0], columns.roles["count"]
    starts = _starts(table, hours, account)
    gaps = np.diff(np.unique(starts)).astype(np.int64)
    step = int(np.gcd.reduce(gaps)) if len(gaps) else 60
    if not step or step % 5 or (starts % 5).any() or 1440 % step:
        raise table.error(
            "there are times of day but no dates",
            "Export each visit with its date, or give the arrivals for each hour.",
            column=hours,
        )
    if days := columns.one("weekday"):
        for index in np.flatnonzero(table.cells[days].is_null())[:1].tolist():
            raise table.error(
                "this cell is empty", "Put the day of the week in it.", index=index, column=days
            )
        starts = starts + 1440 * np.array([weekday(day) or 0 for day in table.text(days)])
    kind = columns.one("type")
    types, type_names = patient_types(table, kind, table.cells[kind or hours])
    _, first = np.unique(starts + 20_000 * types, return_index=True)
    for index in np.setdiff1d(np.arange(len(table)), first)[:1].tolist():
        remedy = "Give each hour once, or choose rows with --where."
        raise table.error("this hour is given twice", remedy, index=index, column=hours)
    counts = []
    for column in counted:
        counts.append(table.numbers(column))
        for index in np.flatnonzero((counts[-1] < 0) | (counts[-1] > 1e9))[:1].tolist():
            raise table.error(
                "this cannot be a number of arrivals", "Correct it.", index=index, column=column
            )
    shifts = [1440 * (weekday(column) or 0) if len(counted) > 1 else 0 for column in counted]
    hourly = step != 60 and {"rate", "hour", "hourly"} & set(names.words(counted[0]))
    if step != 60:
        meaning = "an hour" if hourly else f"in {step} minutes"
        account.warnings.append(f"The figures in {quoted(counted[0])} are taken as arrivals {meaning}.")
    return Records(
        table.name,
        "profile",
        columns.roles,
        account,
        np.concatenate([starts + shift for shift in shifts]),
        np.tile(types, len(counted)),
        type_names,
        np.ones(len(table) * len(counted), bool),
        counts=np.concatenate(counts) * (step / 60 if hourly else 1),
        step=step,
    )
