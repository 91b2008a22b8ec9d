"""A dated rota, set against records of the same dates."""

from collections.abc import Iterable

import numpy as np

from wardplan.files.tables.dates import EPOCH
from wardplan.model.rota import Rota
from wardplan.theory.arrays import Flags, Ints

_ENOUGH_DAYS = 28


def dated_days(rota: Rota) -> Ints:
    """Days after `EPOCH` whose cover is known from midnight, which takes the shifts of the day before."""
    days = np.array([(day - EPOCH).days for day in rota.dates], np.int64)
    return days[np.isin(days - 1, days)]


def on_its_dates(rota: Rota, days: Ints, usable: Flags) -> tuple[Flags | None, list[str]]:
    """Which visits to replay on the shifts as worked, or `None` to use the typical week; and a note of it."""
    if not rota.dated:
        return None, []
    covered = usable & np.isin(days, dated_days(rota))
    shared, every = (len(np.unique(days[some])) for some in (covered, usable))
    if shared < min(_ENOUGH_DAYS, max(every - 1, 1)):
        return None, ["The rota's dates cover too little of the records, so its typical week stands for it."]
    return covered, [f"The dated rota is replayed as worked, on {shared:,} of the {every:,} days recorded."]


def as_worked(rota: Rota, groups: Iterable[str], first_day: int) -> dict[str, Ints]:
    """A row for each person's shift: its start in minutes from a day after `EPOCH`, and its length."""
    found = {}
    for group in groups:
        rows = [
            (1440 * ((one.date - EPOCH).days - first_day) + one.shift.start_minute, one.shift.minutes)
            for one in rota.dated[group]
            for _ in range(one.shift.count)
        ]
        found[group] = np.array(sorted(row for row in rows if row[0] >= -1440), np.int64).reshape(-1, 2)
    return found
