"""The columns of a list of visits. A name proposes each, and the cells must bear it out."""

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Chooser, Look, median

_FORMS: tuple[Look, ...] = ("moment", "date", "number", "time", "text")  # of a milestone, the surest first
_MOST_LEVELS, _MOST_STATUSES, _MOST_IDS = 8, 40, 3
_SHORTEST_STAY, _LONGEST_VISIT = 45, 36 * 60


def _could_begin(column: str) -> bool:
    return not names.best("left", [column]) and not names.is_milestone(column)


def _check_fullest(chooser: Chooser, column: str, rivals: list[str]) -> None:
    """'Ambulance arrival' may be that of most patients, and still not of all."""
    for rival in rivals if len(names.stem(column)) > 1 else ():
        fuller = chooser.looks[rival] == "moment" and chooser.filled(column) < 0.9 * chooser.filled(rival)
        if fuller and abs(median(chooser.gaps([column], rival))) < 120:
            raise chooser.undecided("arrived", [column, rival])


def _prefer_timed(chooser: Chooser) -> None:
    """A date with no time gives way to a column that has both, on the same days."""
    column, *time = chooser.chosen.roles["arrived"]
    if time or chooser.looks[column] != "date" or chooser.reading.arrived:
        return
    timed = [
        name
        for name in chooser.free("moment")
        if not names.best("left", [name])
        and not names.is_birth(name)
        and (chooser.gaps([column], name) // 1440 == 0).mean() >= 0.9 * chooser.filled(column)
    ]
    if len(timed := chooser.earliest(timed)) > 1:
        raise chooser.undecided("arrived", timed)
    if timed:
        chooser.doubt("arrived", timed[0])


def choose_arrival(chooser: Chooser) -> None:
    dated = [column for column in chooser.free("moment", "date") if not names.is_birth(column)]
    rivals = chooser.well_filled(list(filter(_could_begin, dated)))
    if column := chooser.by_name("arrived", rivals):
        _check_fullest(chooser, column, rivals)
    elif chooser.open_to_guess("arrived"):
        dated = chooser.well_filled([column for column in dated if not names.best("left", [column])])
        dated = [column for column in dated if chooser.looks[column] == "moment"] or dated
        if len(dated := chooser.earliest(dated) if len(dated) == 2 else dated) > 1:
            raise chooser.undecided("arrived", dated)
        if dated and names.stem(dated[0]):
            chooser.doubt("arrived", dated[0])
        elif dated:
            chooser.chosen.put("arrived", dated[0])
    chooser.add_time("arrived")
    if "arrived" in chooser.chosen.roles:
        _prefer_timed(chooser)


def _ends(chooser: Chooser) -> list[str]:
    """The columns that may be the departure: those of the arrival's own place, where the names say."""
    place = names.place(chooser.chosen.roles["arrived"][0])
    named = [name for name in chooser.free("moment", "date", "time") if names.best("left", [name])]
    named = [name for name in named if not (place == "emergency" and names.place(name) == "hospital")]
    dated = [name for name in named if chooser.looks[name] != "time"]
    own = [name for name in named if place and names.place(name) == place]
    return chooser.well_filled([name for name in own if name in dated] or own or dated or named)


def _check_first_end(chooser: Chooser, column: str) -> None:
    """Stays of days, beside a column that ends them within hours, may run on into a ward."""
    arrived = chooser.chosen.roles["arrived"]
    of_a_ward = names.is_admission(arrived[0]) and names.place(arrived[0]) != "emergency"
    if chooser.looks[column] == "time" or of_a_ward:
        return
    stays = chooser.gaps(arrived, column)
    if (stays > _LONGEST_VISIT).sum() <= 0.03 * np.isfinite(stays).sum():
        return
    for rival in chooser.free("moment", "time"):
        if names.is_milestone(rival) or names.is_birth(rival) or chooser.filled(rival) < 0.6:
            continue
        shorter = chooser.gaps(arrived, rival)
        if median(shorter) >= _SHORTEST_STAY and (shorter > _LONGEST_VISIT).mean() < 0.01:
            if names.place(rival) != "emergency" or not names.best("left", [rival]):
                raise chooser.undecided("left", [rival, column])
            chooser.chosen.put("left", rival)
            return


def choose_departure(chooser: Chooser) -> None:
    chosen = chooser.chosen
    if "stay" not in chosen.roles and (column := chooser.by_name("left", _ends(chooser))):
        _check_first_end(chooser, column)
    chooser.add_time("left")
    left = chosen.roles.get("left", ())
    rough = chooser.reading.left is None and len(left) == 1 and chooser.looks[left[0]] != "moment"
    if (not left or rough) and chooser.by_name("stay", chooser.free("number", "time", "text")):
        chosen.roles.pop("left", None)
    if not chooser.open_to_guess("left") or "stay" in chosen.roles:
        return
    lengths = [name for name in chooser.free("number", "text", "time") if names.is_length(name)]
    if chooser.by_name("left", filter(chooser.holds_lengths, lengths)):
        return
    arrived = chosen.roles["arrived"]
    later = [
        name
        for name in chooser.free("moment", "time")
        if not (
            names.is_milestone(name) or names.is_birth(name) or names.is_age(name) or names.is_length(name)
        )
        and chooser.filled(name) > 0.6
        and chooser.follows(arrived, name)
    ]
    if len(later) == 1 and chooser.looks[later[0]] == "moment" and names.place(later[0]) != "hospital":
        chooser.doubt("left", later[0])
    elif later:
        unused = " or ".join(map(quoted, later[:4]))
        chosen.doubts.append(f"No stays were read. If {unused} is the departure, name it with --left.")


def choose_milestones(chooser: Chooser) -> None:
    for role in ("decided", "triaged", "seen"):  # 'initial assessment' is triage, though 'assessment' is not
        among = [
            name
            for name in chooser.free(*_FORMS)
            if chooser.looks[name] in ("moment", "date", "time")
            or (names.is_length(name) and chooser.holds_lengths(name))
        ]
        found = names.milestones(role, among) if chooser.open_to_guess(role) else []
        for column in sorted(found, key=lambda name: _FORMS.index(chooser.looks[name])):
            chooser.chosen.put(role, column)
            chooser.add_time(role)
            if chooser.looks[column] != "date" or len(chooser.chosen.roles[role]) > 1:
                break
            del chooser.chosen.roles[role]
        chooser.add_time(role)


def choose_outcome(chooser: Chooser) -> None:
    if chooser.open_to_guess("outcome"):
        chooser.chosen.put("outcome", tuple(filter(names.is_outcome, chooser.free("text", "number", "time"))))


def choose_acuity(chooser: Chooser) -> None:
    column = chooser.chosen.one("type")
    if chooser.reading.type is None and not (column and names.is_ranking(column)):
        ranked = filter(names.is_ranking, chooser.free("text", "number", "time"))
        column = next(iter(chooser.few_values(list(ranked), _MOST_LEVELS)), None)
    chooser.chosen.put("acuity", column)


def choose_ids(chooser: Chooser) -> None:
    """The first rows may hold only one row of each visit, so every likely column is kept for the test."""
    chosen, cells = chooser.chosen, chooser.table.cells
    if chooser.reading.case is not None:
        chosen.ids = chosen.roles.pop("case", ())
        if not chosen.ids:
            return
    else:
        varied = [
            name for name in chooser.free("text", "number") if 12 * cells[name].n_unique() >= len(cells)
        ]
        ranks = {name: names.identifies(name) for name in varied}
        codes = [
            name
            for name in varied
            if ranks[name] in ("visit", "patient")
            or (ranks[name] and cells[name].str.contains(r"^[-\w/]*\d[-\w/]*$").sum() > 0.9 * len(cells))
        ]
        order = ("visit", "patient", "unknown")
        chosen.ids = tuple(sorted(codes, key=lambda name: order.index(ranks[name] or "unknown"))[:_MOST_IDS])
    texts = chooser.few_values(
        [name for name, look in chooser.looks.items() if look == "text"], _MOST_STATUSES
    )
    chosen.labels = tuple(name for name in texts if names.statuses(cells[name].drop_nulls().unique()))
