"""What each column of a rota's table means."""

from dataclasses import dataclass, field

from wardplan.errors import InputError, quoted
from wardplan.files.rota.times import is_span
from wardplan.files.tables import Table
from wardplan.files.tables.pivots import weekdays_in
from wardplan.files.tables.table import folded
from wardplan.model.clock import WEEKDAYS

# Within a meaning, an earlier name wins. Case, spaces and punctuation do not count.
_NAMES = {
    "staff": "staff staffgroup group role staffrole jobrole stafftype grade profession jobtitle job "
    "position post staffcategory discipline cadre",
    "start": "start starttime shiftstart shiftstarttime starts startsat begin begins from timefrom timein "
    "in clockin startdatetime plannedstart actualstart",
    "end": "end endtime shiftend shiftendtime ends endsat finish finishes finishtime shiftfinish to until "
    "timeto timeout out clockout enddatetime plannedend actualend",
    "hours": "hours shifthours length shiftlength duration shiftduration hrs hoursworked paidhours h",
    "count": "count headcount people staffcount numberofstaff noofstaff numberofpeople number onduty "
    "numberonduty noonduty staffonduty onshift numberonshift noonshift noofpeople howmany quantity qty "
    "required staffrequired numberrequired norequired needed n",
    "date": "date shiftdate dutydate startdate workdate rotadate rosterdate",
    "day": "day days weekday weekdays dayofweek daysofweek dow",
    "wage": "costperhour hourlyrate hourlycost hourlypay hourlywage rateperhour payperhour payrate wage rate",
    "person": "name person staffname employee employeename staffmember fullname surname who assignedto",
}
_ROW_FOR_EACH = "Give a row for each shift, with the columns staff, date or day, start and end."
_LABELS = {"shift", "shiftname", "shifttype", "enddate", "notes", "note", "comment", "comments"}


@dataclass(frozen=True)
class Columns:
    """The table's name for each meaning that it has."""

    staff: str | None = None
    start: str | None = None
    end: str | None = None
    hours: str | None = None
    count: str | None = None
    date: str | None = None
    day: str | None = None
    wage: str | None = None
    person: str | None = None
    span: str | None = None
    """Holds both times, as `08:00-16:00`."""
    weekdays: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Columns of head counts, with the days that each is for."""
    unused: tuple[str, ...] = ()


def _days_of_header(name: str) -> tuple[int, ...] | None:
    try:
        return days if len(days := weekdays_in(name)) < len(WEEKDAYS) else None
    except InputError:
        return None


def _holds_spans(table: Table, column: str) -> bool:
    cells = table.cells[column].drop_nulls().unique(maintain_order=True).head(200)
    return 2 * sum(map(is_span, cells)) > len(cells) or sum(map(is_span, cells)) >= 3


def _holds_numbers(table: Table, column: str) -> bool:
    cells = table.cells[column].drop_nulls()
    return len(cells) > 0 and bool(cells.str.contains(r"^\d+([.,]\d+)?$").all())


def _by_name(table: Table) -> dict[str, str]:
    found: dict[str, str] = {}
    for meaning, names in _NAMES.items():
        columns = table.called(names)
        if meaning == "staff" and len(columns) > 1 and folded(columns[0]) == "staff":
            found |= _meaning_of_staff(table, *columns[:2])
        elif columns:
            found.setdefault(meaning, columns[0])
    if "count" not in found and folded(found.get("staff", "")) == "staff":
        found |= {"count": found.pop("staff")} if _holds_numbers(table, found["staff"]) else {}
    return found


def _meaning_of_staff(table: Table, staff: str, role: str) -> dict[str, str]:
    """Beside a column of roles, one called `staff` may hold head counts, or people's names."""
    if _holds_numbers(table, staff):
        return {"count": staff, "staff": role}
    if table.cells[staff].n_unique() > table.cells[role].n_unique():
        return {"person": staff, "staff": role}
    return {"staff": staff}


def find_columns(table: Table) -> Columns:
    """By their names and, for a shift in one cell, their values. A doubt that changes a count is refused."""
    found = _by_name(table)
    if not ("start" in found and found.keys() & {"end", "hours"}):
        spans = [name for name in table.columns if name != found.get("date") and _holds_spans(table, name)]
        if len(spans) != 1:
            raise _no_times(table, found, spans)
        found = {meaning: name for meaning, name in found.items() if name != spans[0]} | {"span": spans[0]}
    weekdays = {name: days for name in table.columns if (days := _days_of_header(name))}
    if found.get("span") in weekdays:
        raise table.error("a day's column holds shifts", _ROW_FOR_EACH, column=found["span"])
    if weekdays.keys() <= set(found.values()):
        weekdays = {}
    found = {meaning: name for meaning, name in found.items() if name not in weekdays}
    if weekdays and (clash := next((found[key] for key in ("count", "day", "date") if key in found), None)):
        raise table.error("there is also a column for each day", "Keep one or the other.", column=clash)
    unused = [name for name in table.columns if name not in {*found.values(), *weekdays}]
    if "count" not in found and "person" not in found and not weekdays:
        for name in unused:
            if _holds_numbers(table, name) and table.numbers_or_nan(name).max() < 100:
                groups = "" if "staff" in found else ", and name the groups in a column called 'staff'"
                raise table.error(
                    "these numbers may be the people on each shift",
                    f"If they are, call the column 'count'{groups}. "
                    "If each row is one person's shift, remove the column.",
                    column=name,
                )
    return Columns(
        **found, weekdays=weekdays, unused=tuple(name for name in unused if folded(name) not in _LABELS)
    )


def _no_times(table: Table, found: dict[str, str], spans: list[str]) -> InputError:
    if spans:
        return table.error(f"both {quoted(spans[0])} and {quoted(spans[1])} hold shifts", _ROW_FOR_EACH)
    if "start" in found:
        return table.error("nothing says when the shifts end", "Add a column called 'end' or 'hours'.")
    return table.error(
        "no column says when the shifts start",
        "A rota has the columns staff, start, end and count, or a column with shifts such as 08:00-16:00.",
    )
