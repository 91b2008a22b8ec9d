"""The recommended rota, and changes to it, between the page and the planner."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from wardplan.errors import InputError
from wardplan.files.yaml_edit import rewritten
from wardplan.files.yaml_source import Source
from wardplan.model.department import Department
from wardplan.model.shifts import Shift
from wardplan.model.units import parse_share
from wardplan.planners.trial import Rota, Trials
from wardplan.reports import trial as wording
from wardplan.reports.department import target_text
from wardplan.reports.rota import shift_data
from wardplan.web.drafts import table_text
from wardplan.web.messages import RotaToTry, RotaTried, TargetTried


def rota_csv(rota: Rota) -> str:
    """With the byte-order mark that Excel needs, and no name that a spreadsheet would take for a formula."""
    shifts = shift_data(rota)
    days = ["day"] if any("day" in shift for shift in shifts) else []
    columns = ["staff", *days, "start", "hours", "count"]
    for shift in shifts:
        shift["staff"] = "'" * shift["staff"].startswith(("=", "+", "-", "@")) + shift["staff"]
    return "\ufeff" + table_text([columns, *([shift.get(key) for key in columns] for shift in shifts)])


def with_arrivals_of(text: str, department: Department) -> str:
    """A department's file with the rates that an export gave, so that it stands without the export."""
    data, found = Source(text, "department").data, department.to_data()
    for own, new, keys in [
        (data, found, ["arrivals"]),
        *((data["patients"][name], kind, ["share", "arrivals"]) for name, kind in found["patients"].items()),
    ]:
        for key in keys:
            if key not in new:
                own.pop(key, None)
            elif key not in own or key == "arrivals" or not math.isclose(parse_share(own[key]), new[key]):
                own[key] = _as_text(new[key])
    return rewritten(text, data)


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def with_rota(text: str, department: Department, rota: Rota) -> str:
    """A department's file with this as today's rota. A group's own rules for shifts are kept."""
    data = Source(text, "department").data
    for name in department.staff:
        group = data["staff"][name] = dict(data["staff"][name] or {})
        group.pop("on_duty", None)
        if isinstance(group.get("shifts"), dict):
            group["shift_rules"] = group["shifts"]
        group["shifts"] = [_as_text(shift.to_data() | {"count": shift.count}) for shift in rota.get(name, ())]
    return rewritten(text, data)


def rota_in(shifts: Sequence[Mapping[str, Any]]) -> Rota:
    rota = defaultdict(list)
    for at, given in enumerate(shifts):
        group = str(given.get("staff"))
        try:
            rota[group].append(Shift.from_data({key: given[key] for key in given if key != "staff"}))
        except InputError as error:
            raise InputError(error.cause, error.remedy, path=(at, *error.path)) from None
    return rota


def try_rota(trials: Trials, text: str, asked: RotaToTry) -> RotaTried:
    """`text` is the file from which the rota was planned."""
    trial = trials.of(rota_in(asked.shifts))
    writers = {
        "rota.csv": lambda: rota_csv(trial.shifts),
        "department.yaml": lambda: with_rota(text, trial.department, trial.shifts),
    }
    targets = [
        TargetTried(
            label=f"Share of {target_text(found.target, 1).partition(' of ')[2]}, by hour of arrival",
            target=found.target.share,
            share=found.share,
            change=change,
            by_hour=list(found.by_hour),
            recommended_by_hour=[hour and hour.estimate for hour in before.by_hour],
        )
        for found, change, before in zip(trial.outcome.targets, trial.changes, trial.recommended, strict=True)
    ]
    return RotaTried(
        verdict=wording.verdict(trial),
        headline=wording.headline(trial),
        cost=trial.cost,
        patients=trial.outcome.patients,
        facts=list(wording.facts(trial)),
        warnings=wording.warnings(trial),
        targets=targets,
        levels={name: list(levels) for name, levels in trial.levels.items()},
        files={name: writers[name]() for name in set(asked.files)},
    )
