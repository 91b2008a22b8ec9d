"""From a department and its scenarios to the cases to run: each a changed department, with a rota."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from wardplan.errors import InputError, KeyPath, check_known, quoted, suggest
from wardplan.model.changes import changed_minutes, parse_factor, parse_step
from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.model.rota import Staffing
from wardplan.model.scenarios import BASELINE, Change, Scenarios, Variant
from wardplan.model.times import Time
from wardplan.planners.compare.restaff import restaffed
from wardplan.planners.simulate import rota_to_run

_NAMED = {
    "patients": "a type of patient",
    "priorities": "a type of patient",
    "times": "a task",
    "staff": "a staff group",
    "rooms": "a kind of room",
}
_EITHER = (("per_day", "per_year"), ("per_year", "per_day"), ("on_duty", "shifts"), ("shifts", "on_duty"))
_FIGURES = (int, float, list)  # `shifts` may also hold rules, which stay


@dataclass(frozen=True)
class Case:
    """One department under one scenario. `site` is the department's name in the comparison."""

    site: str
    variant: Variant
    department: Department
    unchanged: Department

    @property
    def is_baseline(self) -> bool:
        return self.variant.scenario == BASELINE


@contextmanager
def blaming(site: str, variant: Variant, *keys: str | int) -> Iterator[None]:
    """Lay a fault at the scenario that caused it, or at the department if there is no change."""
    try:
        yield
    except InputError as error:
        path: KeyPath = error.path
        if variant.scenario != BASELINE:
            path = ("scenarios", variant.scenario, *keys, *(path if keys == ("set",) else ()))
        raise InputError(error.cause, error.remedy, path=path, place=site) from None


def cases_for(site: str, department: Department, scenarios: Scenarios) -> list[Case]:
    """The department as it is, and then under each scenario that is for it."""
    baseline = Variant(BASELINE, BASELINE, (), plan=_lacks_rota(department), overlay={})
    with blaming(site, baseline):
        department.arrival_rates()
        if not baseline.plan:
            rota_to_run(department)
    cases = [Case(site, baseline, department, department)]
    for variant in scenarios.variants():
        scenario = scenarios.scenarios[variant.scenario]
        if not scenario.departments or site in scenario.departments:
            with blaming(site, variant, "set"):
                changed = _overlaid(department, variant.overlay)
            for change in variant.changes:
                with blaming(site, variant, change.key, *filter(None, [change.name])):
                    changed = _changed(changed, change)
            if scenario.priorities:
                with blaming(site, variant, "priorities"):
                    _check_ranks(changed)
            with blaming(site, variant):
                cases.append(Case(site, variant, Department.from_data(changed.to_data()), department))
    for case in cases:
        if case.variant.plan and not case.department.target:
            with blaming(site, case.variant):
                raise InputError(
                    "there is no target to plan a rota for",
                    "Give the department a 'target', or keep to a rota given as 'on_duty' or 'shifts'.",
                    path=("target",),
                )
    return cases


def _lacks_rota(department: Department) -> bool:
    return bool(department.staff) and not any(group.today for group in department.staff.values())


def _check_ranks(department: Department) -> None:
    """`priorities: {minor: 2}` alone is meant to put them last, and would put them first."""
    ranks = {name: kind.priority for name, kind in department.patients.items() if kind.priority is not None}
    first = min(ranks, key=ranks.__getitem__)
    if ranks[first] > 1 and len(ranks) < len(department.patients):
        raise InputError(
            f"types without a priority go last, so {quoted(first)} would go first",
            "Give priority 1 to the types that should go first.",
        )


def _merged(old: Any, new: Any) -> Any:
    if not isinstance(new, Mapping):
        return new
    if isinstance(old, list) and len(old) == 1 and isinstance(old[0], Mapping) and "task" not in new:
        return [_merged(old[0], new)]  # a single target, which a file gives without brackets
    if not isinstance(old, Mapping):
        return new
    # Of two ways to give one thing, the new one replaces the old.
    replaced = {other for key, other in _EITHER if isinstance(new.get(key), _FIGURES)}
    merged = {
        key: value for key, value in old.items() if key not in replaced or not isinstance(value, _FIGURES)
    }
    for key, value in new.items():
        if value is None and key not in old:
            raise InputError(f"there is no {quoted(key)} to remove", f"Give it a value. {suggest(key, old)}")
        merged[key] = _merged(old.get(key), value)
    return {key: value for key, value in merged.items() if value is not None}


def _overlaid(department: Department, overlay: Mapping[str, Any]) -> Department:
    if not overlay:
        return department
    changed = Department.from_data(_merged(department.to_data(), overlay))
    if not set(changed.named_files()) <= set(department.named_files()):
        raise InputError("a scenario cannot open other files", "Give that export a department file.")
    if changed.exact_arrivals != department.exact_arrivals:
        raise InputError("exact arrival times cannot be compared with rates", "Keep to one or the other.")
    return changed


def _changed(department: Department, change: Change) -> Department:
    name, value = change.name, change.value
    if change.key in _NAMED:
        others = {"times": department.task_names(), "staff": department.staff, "rooms": department.rooms}
        check_known(name, others.get(change.key, department.patients), f"{_NAMED[change.key]} here")
    match change.key:
        case "arrivals":
            return department.with_demand(parse_factor(value))
        case "patients":
            return _with_demand_for(department, name, parse_factor(value))
        case "times":
            return department.with_tasks(lambda step: _retimed(step, value) if step.task == name else step)
        case "priorities":
            return department.with_types({name: {"priority": value}})
        case "rooms":
            room = department.room(name)
            if (count := room.count + parse_step(value)) < 1:
                raise InputError(f"this leaves no {name}", f"There are {room.count:,} now.")
            changed = room.model_copy(update={"count": count}) if room.turnover else count
            return department.model_copy(update={"rooms": department.rooms | {name: changed}})
        case "queue":
            unweighted = {} if value == "weighted wait" else {"weight": None}
            changed_types = department.with_types(dict.fromkeys(department.patients, unweighted))
            return changed_types.model_copy(update={"queue": value})
        case _:
            return department


def _with_demand_for(department: Department, name: str, factor: float) -> Department:
    """More or fewer of one type, and as many as before of every other."""
    if own := department.patients[name].arrivals:
        return department.with_types({name: {"arrivals": own.scaled(factor)}})
    assert department.arrivals is not None
    parts = department.shares()
    parts[name] *= factor
    total = sum(parts.values())
    scaled = department.model_copy(update={"arrivals": department.arrivals.scaled(total)})
    return scaled.with_types({kind: {"share": part / total} for kind, part in parts.items() if total})


def _retimed(step: Step, change: str) -> Step:
    assert step.time is not None
    before = step.time.average
    if (after := changed_minutes(change, before)) < 0:
        raise InputError(f"{quoted(change)} is more than the task takes", f"Its mean is {before:g} min.")
    time = step.time.scaled(after / before) if before else Time.from_data(f"{after} min")
    return step.model_copy(update={"time": time})


def rota_for(case: Case, planned: Staffing | None, baseline: Staffing) -> Staffing:
    """The case's own plan, or else the baseline's rota, with the scenario's changes of staff."""
    department, before = case.department, case.unchanged.staff
    if planned is None:
        # A group whose rota `set` has changed, or which it has added, works to that rota. So does one with
        # a single number on duty, which follows the case's own opening hours.
        planned = {
            name: baseline[name]
            for name, group in department.staff.items()
            if name in baseline
            and (
                group.today is None
                or (group.on_duty, group.shifts) == (before[name].on_duty, before[name].shifts)
            )
            and len(group.on_duty or ()) != 1
        }
    with blaming(case.site, case.variant):
        rota = dict(rota_to_run(department, planned))
    for change in case.variant.changes:
        if change.key == "staff":
            with blaming(case.site, case.variant, "staff", change.name):
                rota[change.name] = restaffed(department, change.name, rota[change.name], change.value)
    return rota_to_run(department, rota)
