"""Which column of an export means what, judged by names and contents. A doubtful guess is owned up to."""

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Chooser, Columns, moments_of
from wardplan.files.tables import Table
from wardplan.files.tables.clock import times_of_day
from wardplan.files.tables.pivots import weekday
from wardplan.model.reading import Reading

_MOST_TYPES, _MOST_LEVELS = 20, 8
_FORMS = ("moment", "date", "number", "time", "text")  # of a milestone, the surest first


def _arrival(chooser: Chooser) -> None:
    dated = [column for column in chooser.free("moment", "date") if not names.is_birth(column)]
    if chooser.open_to_guess("arrived") and not chooser.by_name("arrived", dated):
        dated = [column for column in dated if not names.best("left", [column])]
        dated = [column for column in dated if chooser.looks[column] == "moment"] or dated
        if len(dated) == 2:
            dated = [
                first for first, second in (dated, dated[::-1]) if chooser.follows(first, second)
            ] or dated
        if len(dated) > 1:
            raise chooser.table.error(
                f"{' and '.join(map(quoted, dated[:6]))} could each be the time of arrival",
                "Choose one with --arrived.",
            )
        if dated and names.stem(dated[0]):
            chooser.doubt("arrived", dated[0])
        elif dated:
            chooser.chosen.put("arrived", dated[0])
    chooser.add_time("arrived")


def _departure(chooser: Chooser) -> None:
    chosen = chooser.chosen
    if "stay" not in chosen.roles and not chooser.by_name("left", chooser.free("moment", "date")):
        chooser.by_name("left", chooser.free("time"))
    chooser.add_time("left")
    left = chosen.roles.get("left", ())
    undated = chooser.reading.left is None and len(left) == 1 and chooser.looks[left[0]] != "moment"
    if (not left or undated) and chooser.by_name("stay", chooser.free("number", "time", "text")):
        chosen.roles.pop("left", None)
    others = chooser.free("moment")
    lone = chooser.open_to_guess("left") and "stay" not in chosen.roles and len(others) == 1
    if lone and not names.is_milestone(others[0]) and chooser.follows(chosen.roles["arrived"][0], others[0]):
        chooser.doubt("left", others[0])


def _count(chooser: Chooser) -> None:
    """Rows are counts only if their times lie on a grid, as no list of visits' do."""
    columns = chooser.chosen.roles["arrived"]
    if not chooser.open_to_guess("count") or {"left", "stay"} & set(chooser.chosen.roles):
        return
    table = chooser.table
    times = (
        times_of_day(table, columns[1])["time"] if len(columns) == 2 else moments_of(table.cells[columns[0]])
    )
    if (times % 300_000 != 0).any() or chooser.by_name("count", numbers := chooser.free("number")):
        return
    numbers = [column for column in numbers if not names.is_label(column)]
    copies = table.cells.group_by(columns).len()["len"]
    if numbers and len(copies) >= 12 and (copies == copies.median()).sum() >= 0.95 * len(copies):
        if len(numbers) > 1:
            raise table.error(
                "the rows look like counts for each hour or day, but several columns hold numbers",
                "Choose one with --count, or write --count none if each row is one visit. "
                "A column for each hour must first become a row for each hour.",
            )
        chooser.doubt("count", numbers[0])


def _profile(chooser: Chooser) -> bool:
    """A table with no dates: arrivals for each hour of the day or of the week."""
    chosen = chooser.chosen
    if "arrived" not in chosen.roles:
        times = chooser.free("time") or [name for name in chooser.free("number") if names.is_clock(name)]
        chosen.put("arrived", tuple(times[:1]))
    if "arrived" not in chosen.roles:
        return False
    days = (name for name in chooser.free("text") if names.are_weekdays(chooser.table.cells[name]))
    chosen.put("weekday", next(days, None))
    numbers = chooser.free("number")
    weekly = [column for column in numbers if weekday(column) is not None]
    if chooser.open_to_guess("count") and len(weekly) >= 5:
        chosen.put("count", tuple(weekly))
    elif not chooser.by_name("count", numbers) and chooser.open_to_guess("count") and len(numbers) == 1:
        chooser.doubt("count", numbers[0])
    return "count" in chosen.roles


def _events(chooser: Chooser) -> bool:
    chosen, before = chooser.chosen, dict(chooser.chosen.roles)
    asked = bool({"case", "task", "start", "end"} & set(before))
    for role in ("task", "case"):  # codes such as 12 and T3 look like numbers or times
        chooser.by_name(role, chooser.free("text", "number", "time"))
    if {"case", "task"} <= set(chosen.roles):
        stages = (name for name in chooser.free("text") if names.are_stages(chooser.table.cells[name]))
        chosen.put("stage", next(stages, None))
        for role in ("start", "end"):
            chooser.by_name(role, chooser.free("moment", "date"))
            chooser.add_time(role)
        cases = chooser.table.cells[chosen.roles["case"][0]]
        if asked or "stage" in chosen.roles or "start" in chosen.roles or 2 * cases.n_unique() <= len(cases):
            others = [name for name in chooser.free("moment", "date") if not names.is_birth(name)]
            others = [name for name in others if not names.best("arrived", [name])]
            if "start" not in chosen.roles and len(others) == 1:
                chosen.put("start", others[0])
                chooser.add_time("start")
            if "start" in chosen.roles:
                _event_details(chooser)
                return True
    if asked:
        role = next(role for role in ("case", "task", "start") if role not in chosen.roles)
        raise chooser.table.error(
            f"an event log needs {names.MEANINGS[role]}", f"Name its column with --{role}."
        )
    chosen.roles = before
    return False


def _event_details(chooser: Chooser) -> None:
    for role in ("arrived", "left"):
        chooser.by_name(role, chooser.free("moment"))
        chooser.add_time(role)
    chooser.by_name("staff", chooser.free("text", "time", "empty"))
    for role in ("worked", "team"):
        chooser.by_name(role, chooser.free("number"))


def _milestones(chooser: Chooser) -> None:
    for role in ("decided", "triaged", "seen"):  # 'initial assessment' is triage, though 'assessment' is not
        among = [
            name
            for name in chooser.free(*_FORMS)
            if chooser.looks[name] in ("moment", "date", "time") or names.is_length(name)
        ]
        among = [name for name in among if chooser.looks[name] != "text" or chooser.holds_lengths(name)]
        found = names.milestones(role, among) if chooser.open_to_guess(role) else []
        for column in sorted(found, key=lambda name: _FORMS.index(chooser.looks[name])):
            chooser.chosen.put(role, column)
            chooser.add_time(role)
            if chooser.looks[column] != "date" or len(chooser.chosen.roles[role]) > 1:
                break
            del chooser.chosen.roles[role]
        chooser.add_time(role)


def _outcome(chooser: Chooser) -> None:
    if chooser.open_to_guess("outcome"):
        chooser.chosen.put("outcome", tuple(filter(names.is_outcome, chooser.free("text", "number", "time"))))


def _acuity(chooser: Chooser) -> None:
    column = chooser.chosen.one("type")
    if chooser.reading.type is None and not (column and names.is_ranking(column)):
        ranked = filter(names.is_ranking, chooser.free("text", "number", "time"))
        column = next(iter(chooser.few_values(list(ranked), _MOST_LEVELS)), None)
    chooser.chosen.put("acuity", column)


def choose_columns(preview: Table, reading: Reading, *, milestones: bool = False) -> Columns:
    """Without `milestones`, the moments within a visit are not looked for unless one is named."""
    chooser = Chooser(preview, reading)
    chosen = chooser.chosen
    for role in names.MEANINGS:
        chooser.named(role)
    if "count" not in chosen.roles and _events(chooser):
        chosen.kind = "events"
    else:
        _arrival(chooser)
        arrived = chosen.one("arrived")
        if arrived and (len(chosen.roles["arrived"]) > 1 or chooser.looks[arrived] != "time"):
            if "count" not in chosen.roles:
                _departure(chooser)
                _count(chooser)
            chosen.kind = "counts" if "count" in chosen.roles else "visits"
        elif _profile(chooser):
            chosen.kind = "profile"
        else:
            raise preview.error(
                "no column has the dates of arrival",
                f"Name it with --arrived, or a column of arrivals an hour with --count. "
                f"The columns are: {', '.join(preview.columns[:30])}.",
            )
    chooser.by_name("type", chooser.few_values(chooser.free("text", "number", "time"), _MOST_TYPES))
    if chosen.kind == "visits":
        chosen.detailed = milestones or bool(set(names.MILESTONES) & set(chosen.roles))
        if chosen.detailed:
            _milestones(chooser)
        _outcome(chooser)
        if milestones:
            _acuity(chooser)
    else:
        for key in (*names.MILESTONES, "outcome", "admitted", "unseen"):
            if getattr(reading, key) not in (None, (), "none"):
                raise preview.error(f"--{key} needs a row for each visit, which this is not", "Leave it out.")
    return chosen
