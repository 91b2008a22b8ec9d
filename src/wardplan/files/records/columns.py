"""What a row of an export is, and so which column means what. A doubtful guess is owned up to."""

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records import names, visit_columns
from wardplan.files.records.chooser import Chooser, Columns, Kind
from wardplan.files.records.log_columns import choose_log
from wardplan.files.tables import Table
from wardplan.files.tables.totals import is_total
from wardplan.model.reading import Reading

_MOST_TYPES, _MOST_LABELS = 20, 200
_ONLY_FOR: dict[Kind, tuple[str, ...]] = {
    "visits": (*names.MILESTONES, "outcome", "admitted", "unseen"),
    "profile": ("over_days",),
}


def _labels(chooser: Chooser) -> list[str]:
    """The columns that may tell apart the counts of one hour, such as a stream or a site. Words first."""
    codes = chooser.few_values(
        [name for name in chooser.free("number") if not names.is_volume(name)], _MOST_TYPES
    )
    return [*chooser.few_values(chooser.free("text", "time"), _MOST_LABELS), *codes]


def _check_largest(chooser: Chooser, column: str) -> None:
    """'Admissions' beside a greater 'Number attending' may be only a part of the arrivals."""
    size = np.nansum(chooser.table.numbers_or_nan(column))
    for other in filter(names.is_volume, chooser.free("number")):
        if np.nansum(chooser.table.numbers_or_nan(other)) > size and not is_total(other):
            raise chooser.undecided("count", [column, other])


def _is_regular(minutes: np.ndarray) -> bool:
    """Whether each time has the same number of rows, as each hour or month of a table of counts has."""
    times, copies = np.unique(minutes[~np.isnan(minutes)], return_counts=True)
    enough = len(times) >= 12 or (len(times) >= 3 and np.diff(times).min() >= 7 * 1440)
    return bool(enough and (copies == np.median(copies)).mean() >= 0.95)


def _count(chooser: Chooser) -> None:
    """Rows are counts only if their times lie on a grid, as no list of visits' do."""
    chosen, table = chooser.chosen, chooser.table
    arrived, left = chosen.roles["arrived"], chosen.roles.get("left", ())
    minutes = chooser.minutes(*arrived)
    if not chooser.open_to_guess("count") or "stay" in chosen.roles or np.nansum(minutes % 5):
        return
    # The ends of hours or months are few lengths from their starts, and departures are many.
    if left and (
        chooser.reading.left or len(np.unique(chooser.gaps(arrived, left[0]))) > min(4, len(table) // 3)
    ):
        return
    if column := chooser.by_name("count", numbers := chooser.free("number")):
        _check_largest(chooser, column)
    else:
        numbers = [name for name in numbers if names.is_amount(name)]
        volumes = list(filter(names.is_volume, numbers))
        labels = [name for name in _labels(chooser) if name not in numbers]
        distinct = table.cells.select(*arrived, *labels).n_unique() >= 0.99 * len(table)
        if not (numbers and not left and _is_regular(minutes)) and not (volumes and distinct):
            return
        if len(numbers := volumes or numbers) > 1:
            raise table.error(
                "the rows look like counts for each hour, day or month, but "
                f"{' and '.join(map(quoted, numbers[:6]))} could each be the number of arrivals",
                "Choose one with --count, or write --count none if each row is one visit.",
            )
        chooser.doubt("count", numbers[0])
    chosen.roles.pop("left", None)


def _profile(chooser: Chooser) -> bool:
    """A table with no dates: arrivals for each hour of the day or of the week."""
    chosen = chooser.chosen
    if "arrived" not in chosen.roles:
        times = chooser.free("time") or [name for name in chooser.free("number") if names.is_clock(name)]
        if not times and not len(chooser.table) % 24:
            times = [name for name in chooser.free("number") if chooser.are_hours(name)]
        chosen.put("arrived", tuple(times[:1]))
    if "arrived" not in chosen.roles:
        return False
    days = (name for name in chooser.free("text", "time") if names.are_weekdays(chooser.table.cells[name]))
    chosen.put("weekday", next(days, None))
    numbers = chooser.free("number")
    if not chooser.by_name("count", numbers) and chooser.open_to_guess("count"):
        numbers = list(filter(names.is_volume, numbers)) or numbers
        if len(numbers) == 1:
            chooser.doubt("count", numbers[0])
    return "count" in chosen.roles


def _kind(chooser: Chooser) -> Kind:
    chosen = chooser.chosen
    if "count" not in chosen.roles and choose_log(chooser):
        return "events"
    visit_columns.choose_arrival(chooser)
    arrived = chosen.roles.get("arrived", ())
    if len(arrived) > 1 or (arrived and chooser.looks[arrived[0]] != "time"):
        if "count" not in chosen.roles:
            doubts = list(chosen.doubts)
            visit_columns.choose_departure(chooser)
            stay_doubts, chosen.doubts = chosen.doubts[len(doubts) :], doubts
            _count(chooser)
            chosen.doubts += [] if "count" in chosen.roles else stay_doubts
        return "counts" if "count" in chosen.roles else "visits"
    is_profile = _profile(chooser)
    for column in chosen.roles.get("arrived") or chooser.table.columns:
        if names.are_months(chooser.table.cells[column]):  # 2024-01 would pass for 20:24 to 01:00
            raise chooser.table.error(
                "the counts are for weeks or months",
                "Export them for each hour, or list the visits.",
                column=column,
            )
    if is_profile:
        return "profile"
    raise chooser.table.error(
        "no column has the dates of arrival",
        f"Name it with --arrived, or a column of arrivals an hour with --count. "
        f"The columns are: {', '.join(chooser.table.columns[:30])}.",
    )


def _tracks_visits(chooser: Chooser) -> bool:
    """Whether a log has no lengths of tasks, but does have each visit's arrival and later moments."""
    roles = chooser.chosen.roles
    if "end" in roles or "stage" in roles or chooser.reading.task:
        return False
    found = names.statuses(chooser.table.cells[roles["task"][0]].drop_nulls().unique())
    return len(found) > 1 and any(map(names.is_arrival, found.get("arrived", ())))


def choose_columns(preview: Table, reading: Reading, *, milestones: bool = False) -> Columns:
    """Without `milestones`, the moments within a visit are not looked for unless one is named."""
    chooser = Chooser(preview, reading)
    chosen = chooser.chosen
    for role in names.MEANINGS:
        chooser.named(role)
    chosen.kind = _kind(chooser)
    if chosen.kind == "events" and milestones and _tracks_visits(chooser):
        return choose_columns(preview, reading.model_copy(update={"task": "none"}), milestones=True)
    for kind, keys in _ONLY_FOR.items():
        for key in keys if kind != chosen.kind else ():
            if getattr(reading, key) not in (None, (), "none"):
                what = "a row for each visit" if kind == "visits" else "a table of hours with no dates"
                raise preview.error(
                    f"--{key.replace('_', '-')} needs {what}, which this is not", "Leave it out."
                )
    if chosen.kind in ("counts", "profile"):
        chosen.labels = tuple(_labels(chooser))
    chooser.by_name("type", chooser.few_values(chooser.free("text", "number", "time"), _MOST_TYPES))
    if chosen.kind == "visits":
        chosen.detailed = milestones or bool(set(names.MILESTONES) & set(chosen.roles))
        if chosen.detailed:
            visit_columns.choose_milestones(chooser)
        visit_columns.choose_outcome(chooser)
        if milestones:
            visit_columns.choose_acuity(chooser)
        visit_columns.choose_ids(chooser)
    return chosen
