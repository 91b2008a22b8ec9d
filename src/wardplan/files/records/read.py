"""From an export to its records."""

from os import PathLike

import numpy as np

from wardplan.errors import InputError
from wardplan.files.records import names
from wardplan.files.records.columns import choose_columns
from wardplan.files.records.events import read_events
from wardplan.files.records.profile import read_profile
from wardplan.files.records.records import Account, Records
from wardplan.files.records.select import matching, parse_conditions
from wardplan.files.records.visits import read_visits
from wardplan.files.tables import open_table
from wardplan.model.reading import Reading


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
    file = open_table(path, sheet=reading.sheet, encoding=reading.encoding, name=name)
    if not len(file.preview):
        raise file.preview.error("there are no rows under the header", "Export some, or choose another file.")
    columns = choose_columns(file.preview, reading, milestones=milestones)
    if arrivals_only:
        for role in ("left", "stay", "outcome", *names.MILESTONES, *([] if reading.type else ["type"])):
            columns.roles.pop(role, None)
        columns.doubts = [doubt for doubt in columns.doubts if "--left" not in doubt]
    conditions = parse_conditions(file.preview, reading.where)
    table = file.read([*sorted(columns.used()), *(column for column, _ in conditions)])
    account = Account(notes=list(table.notes), warnings=columns.doubts)
    account.set_aside(np.array(table.overfull, np.int64), "there are more cells than in the header")
    if conditions:
        keep = matching(table, conditions)
        account.notes.append(f"{keep.sum():,} of {len(keep):,} rows have {' and '.join(reading.where)}.")
        table = table.where(keep)
    reader = {"events": read_events, "profile": read_profile}.get(columns.kind, read_visits)
    return reader(table, columns, reading, account)


def guess_columns(
    path: str | PathLike[str], reading: Reading | None = None, name: str | None = None
) -> tuple[tuple[str, ...], dict[str, str]]:
    """An export's columns, and the guess for each key of `Reading` that has one, for a user to confirm."""
    reading = reading or Reading()
    preview = open_table(path, sheet=reading.sheet, encoding=reading.encoding, name=name).preview
    try:
        roles = choose_columns(preview, reading).roles
    except InputError:
        roles = {}
    known = {role: "+".join(found) for role, found in roles.items() if len(found) <= 2}
    return preview.columns, {role: found for role, found in known.items() if role in Reading.model_fields}
