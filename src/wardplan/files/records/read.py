"""From an export to its records: its plain form, what a row is, and then the reader for that kind."""

from collections.abc import Callable, Iterable
from os import PathLike

import numpy as np

from wardplan.errors import InputError
from wardplan.files.records import names
from wardplan.files.records.chooser import Chooser, Columns, median
from wardplan.files.records.columns import choose_columns
from wardplan.files.records.counts import read_counts
from wardplan.files.records.events import read_events
from wardplan.files.records.plain_form import plain_form
from wardplan.files.records.profile import read_profile
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import matching, parse_conditions
from wardplan.files.records.stays import WARD_STAY
from wardplan.files.records.visits import read_visits
from wardplan.files.tables import Table, open_table
from wardplan.files.tables.grid import HEAD_ROWS
from wardplan.model.reading import Reading

_READERS = {"visits": read_visits, "counts": read_counts, "profile": read_profile, "events": read_events}


def _open(
    path: str | PathLike[str], reading: Reading, name: str | None
) -> tuple[Table, Reading, Callable[[Iterable[str]], Table]]:
    """The first rows in plain form, the reading that suits them, and a way to read some columns in full."""
    file = open_table(path, sheet=reading.sheet, encoding=reading.encoding, name=name)
    if not len(file.preview) or plain_form(file.preview, reading)[0] is file.preview:
        return file.preview, reading, file.read
    table, reading = plain_form(file.read(), reading)
    return table.head(HEAD_ROWS), reading, lambda _: table


def _pass_over_stays(preview: Table, columns: Columns, reading: Reading) -> None:
    """Departures are kept where they bear on the arrivals: to join moves, or to find a ward's period."""
    roles = columns.roles
    lasts = (
        "left" in roles
        and "arrived" in roles
        and median(Chooser(preview, reading).gaps(roles["arrived"], roles["left"][0]))
    )
    ends = () if columns.ids or lasts >= WARD_STAY else ("left",)
    for role in (*ends, "stay", "outcome", *names.MILESTONES, *(() if reading.type else ("type",))):
        roles.pop(role, None)
    columns.doubts = [doubt for doubt in columns.doubts if "--left" not in doubt]
    columns.detailed, columns.stays_wanted = False, False


def read_records(
    path: str | PathLike[str],
    reading: Reading,
    name: str | None = None,
    *,
    arrivals_only: bool = False,
    milestones: bool = False,
) -> Records:
    """Read an export. `arrivals_only` passes over stays, and over types unless their column is named.

    `milestones` also looks for triage, being seen, the decision and acuity, which costs time and memory.
    """
    preview, reading, read = _open(path, reading, name)
    if not len(preview):
        raise preview.error("there are no rows under the header", "Export some, or choose another file.")
    columns = choose_columns(preview, reading, milestones=milestones)
    if arrivals_only:
        _pass_over_stays(preview, columns, reading)
    conditions = parse_conditions(preview, reading.where)
    table = read(
        [*sorted(columns.used()), *columns.ids, *columns.labels, *(column for column, _ in conditions)]
    )
    account = Account(notes=[*table.notes, *columns.notes], warnings=columns.doubts)
    account.set_aside(np.array(table.overfull, np.int64), "there are more cells than in the header")
    if conditions:
        keep = matching(table, conditions)
        account.notes.append(f"{keep.sum():,} of {len(keep):,} rows have {' and '.join(reading.where)}.")
        table = table.where(keep)
    return _READERS[columns.kind](table, columns, reading, account)


def guess_columns(
    path: str | PathLike[str], reading: Reading | None = None, name: str | None = None
) -> tuple[tuple[str, ...], dict[str, str]]:
    """An export's columns, and the guess for each key of `Reading` that has one, for a user to confirm."""
    preview, reading, _ = _open(path, reading or Reading(), name)
    try:
        roles = choose_columns(preview, reading, milestones=True).roles if len(preview) else {}
    except InputError:
        roles = {}
    known = {role: "+".join(found) for role, found in roles.items() if len(found) <= 2}
    return preview.columns, {role: found for role, found in known.items() if role in Reading.model_fields}
