"""The stays of an export that gave a department its arrivals, kept for the check before every answer."""

from contextlib import suppress
from os import PathLike

from wardplan.errors import InputError
from wardplan.files.records.demand import measure_demand
from wardplan.files.records.observed import observe
from wardplan.files.records.read import guess_columns, read_records
from wardplan.model.department import Department
from wardplan.model.reading import Reading


def with_observed(
    department: Department, export: str | PathLike[str], reading: Reading | None, name: str | None = None
) -> Department:
    """The department with how the export's patients fared, if it has stays that can be read."""
    reading = reading or Reading()
    with suppress(InputError):  # the arrivals were read, and faults in other columns must not undo that
        if {"left", "stay"} & set(guess_columns(export, reading, name)[1]):
            records = read_records(export, reading.revised({"type": "none"}), name, milestones=True)
            if found := observe(measure_demand(records, reading), department.checked_within):
                return department.model_copy(update={"observed": found}).with_worked_rota()
    return department
