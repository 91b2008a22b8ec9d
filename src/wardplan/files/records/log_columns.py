"""The columns of an event log."""

from wardplan.files.records import names
from wardplan.files.records.chooser import Chooser, median


def _start(chooser: Chooser) -> None:
    """Where no name says so: the only column of times, the plainly named one, or the earlier of two."""
    others = [name for name in chooser.free("moment", "date") if not names.is_birth(name)]
    others = [name for name in others if not names.best("arrived", [name])]
    if len(others) > 1:
        others = [name for name in others if not names.stem(name)] or chooser.earliest(others[:3])
    if len(others) == 1:
        chooser.chosen.put("start", others[0])
        chooser.add_time("start")


def _belongs_to_the_visit(chooser: Chooser, column: str) -> bool:
    cells, case = chooser.table.cells, chooser.chosen.roles["case"][0]
    cases = cells[case].n_unique()
    return 1.2 * cases < len(cells) and cells.select(case, column).n_unique() <= 1.2 * cases


def _end(chooser: Chooser) -> None:
    """Where no name says so: a column of lengths, or the times that follow the starts, task by task."""
    chosen = chooser.chosen
    if chooser.by_name("end", chooser.free("time")) or not chooser.open_to_guess("end"):
        return
    start = chosen.roles["start"]
    others = [name for name in chooser.free("moment", "date", "time") if not names.is_birth(name)]
    others = [
        name for name in others if not _belongs_to_the_visit(chooser, name) or chooser.looks[name] == "date"
    ]
    found = []
    for name in others:
        chosen.put("end", name)
        chooser.add_time("end")
        end = chosen.roles.pop("end")
        gaps = chooser.minutes(*end) - chooser.minutes(*start) if len(end) > 1 else chooser.gaps(start, name)
        if (len(end) > 1 or chooser.looks[name] != "date") and median(gaps) > 0 and not names.is_length(name):
            found.append(end)
    found = [end for end in found if not any(end[0] in other[1:] for other in found)]
    if len(found) > 1:
        raise chooser.undecided("end", [end[0] for end in found])
    if found:
        chooser.doubt("end", found[0][0])
        chosen.put("end", found[0])
        return
    for name in names.best("lasted", chooser.free("number", "time", "text"))[:1]:
        if chooser.holds_lengths(name) and (names.unit(name) or chooser.looks[name] != "number"):
            chosen.put("end", name)


def _details(chooser: Chooser) -> None:
    chosen = chooser.chosen
    chooser.by_name("arrived", chooser.free("moment"))
    chooser.add_time("arrived")
    stages = (
        chooser.table.cells[chosen.roles["stage"][0]].str.to_lowercase() if "stage" in chosen.roles else None
    )
    if stages is None or not (stages.is_in(names.STARTS).any() and stages.is_in(names.ENDS).any()):
        _end(chooser)
    chooser.by_name("left", chooser.free("moment"))
    chooser.add_time("left")
    chooser.by_name("staff", chooser.free("text", "time", "empty"))
    for role in ("worked", "team"):
        chooser.by_name(role, chooser.free("number"))


def choose_log(chooser: Chooser) -> bool:
    """Whether the table is a log of tasks. If it is not, nothing is chosen."""
    chosen, before = chooser.chosen, dict(chooser.chosen.roles)
    said = len(chosen.doubts), len(chosen.notes)
    asked = bool({"task", "start", "end"} & set(before))
    for role in ("task", "case"):  # codes such as 12 and T3 look like numbers or times
        chooser.by_name(role, chooser.free("text", "number", "time"))
    if {"case", "task"} <= set(chosen.roles):
        stages = (name for name in chooser.free("text") if names.are_stages(chooser.table.cells[name]))
        chosen.put("stage", next(stages, None))
        for role in ("start", "end"):
            chooser.by_name(role, chooser.free("moment", "date"))
            chooser.add_time(role)
        cases = chooser.table.cells[chosen.roles["case"][0]]
        repeats = 1.5 * cases.n_unique() <= len(cases)
        if asked or repeats or {"stage", "start"} & set(chosen.roles) or "case" in before:
            if "start" not in chosen.roles:
                _start(chooser)
            if "start" in chosen.roles:
                _details(chooser)
                return True
    if asked:
        role = next(role for role in ("case", "task", "start") if role not in chosen.roles)
        raise chooser.table.error(
            f"an event log needs {names.MEANINGS[role]}", f"Name its column with --{role}."
        )
    chosen.roles = before
    del chosen.doubts[said[0] :], chosen.notes[said[1] :]
    return False
