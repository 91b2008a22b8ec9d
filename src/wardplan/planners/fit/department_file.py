"""The department file that records give. What they cannot tell comes from the example, marked as assumed."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from wardplan.files import yaml_text
from wardplan.files.examples import example
from wardplan.files.records.demand import Demand
from wardplan.files.records.names import ACUITY, is_ranking
from wardplan.files.records.observed import observe
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import comment, duration, inline, percent
from wardplan.model.department import Department
from wardplan.model.pathway import Step as Task
from wardplan.planners.fit.arrivals_text import arrivals_text, opening_hours
from wardplan.planners.fit.heading import heading
from wardplan.planners.fit.log import Findings
from wardplan.planners.fit.pathways import Step
from wardplan.planners.workload import task_visits
from wardplan.theory.arrays import Floats

NO_STARTS = "00:00-06:00"
_ASSUMED_WAGE = 40


def _priorities(demand: Demand, types: Collection[str]) -> dict[str, int]:
    """England's acuity codes have an order, and so have numbered levels of triage."""
    if set(types) & set(ACUITY):
        return {name: rank for rank, name in enumerate(ACUITY, 1) if name in types}
    column = demand.records.columns.get("type", ("",))[0]
    return {name: int(name) for name in types if re.fullmatch("[0-9]", name)} if is_ranking(column) else {}


def _average_pathway(model: Department) -> list[Step]:
    """The example's pathways as one, which makes the same work for the average patient."""
    shares = model.shares()
    tasks: dict[str, tuple[Task, float, float]] = {}
    for load in task_visits(model):
        assert load.step.task and load.step.time
        _, visits, minutes = tasks.get(load.step.task, (load.step, 0.0, 0.0))
        weight = shares[load.patients] * load.visits
        tasks[load.step.task] = (load.step, visits + weight, minutes + weight * load.step.time.average)
    return [
        {"task": step.task, "by": step.by[-1], "time": duration(round(minutes / visits))}
        | ({"team": step.team, "interrupts": True} if step.interrupts else {})
        | ({"chance": percent(round(visits, 2))} if visits < 0.985 else {})
        for step, visits, minutes in sorted(tasks.values(), key=lambda task: not task[0].interrupts)
    ]


def _borrowed(data: Mapping[str, Any], names: list[str]) -> tuple[dict[str, list[Step]], dict[str, Any]]:
    """The example's pathways and staff, for the example's own types or for the given ones."""
    if not names:
        alike: dict[str, list[Step]] = {}
        own = {name: kind["pathway"] for name, kind in data["patients"].items()}
        return {name: alike.setdefault(inline(steps), steps) for name, steps in own.items()}, data["staff"]
    pathway = _average_pathway(Department.from_data(data))
    used = {step["by"] for step in pathway}
    return dict.fromkeys(names, pathway), {name: keys for name, keys in data["staff"].items() if name in used}


def _patients(
    pathways: Mapping[str, list[Step]], keys: Mapping[str, list[str]], priorities: Mapping[str, int]
) -> list[str]:
    lines, written = ["patients:"], set()
    for name, pathway in pathways.items():
        lines += [f"  {yaml_text.key(name)}:", *keys[name]]
        if name in priorities:
            lines.append(f"    priority: {priorities[name]}   # {ACUITY.get(name, 'ASSUMED')}")
        shared = [other for other in pathways if pathways[other] is pathway]
        if shared[0] in written:
            lines.append("    pathway: *shared")
        else:
            lines += [f"    pathway:{' &shared' if len(shared) > 1 else ''}", *yaml_text.steps(pathway, 6)]
        written.add(name)
    return lines


def _evidence(demand: Demand, log: Findings | None, within: float) -> list[str]:
    lines = []
    if log and log.pathways:
        lines += ["", f"measured_from: {inline(demand.records.short_name[:150])}"]
    if found := observe(demand, within):
        note = "How patients fared. Once the staff have today's rota, every answer is checked against this."
        lines += ["", *comment(note), *yaml_text.keyed("observed", found.to_data(), 0)]
    return lines


def department_text(
    demand: Demand,
    types: Mapping[str, Floats],
    log: Findings | None,
    within: float,
    share: float | None,
    warnings: list[str],
) -> str:
    """`types` has each type's measured rates, under one name for everybody if the records tell none apart."""
    data = Source(example("emergency"), "the example").data
    assumed: list[str] = []
    arrivals, keys = arrivals_text(demand, types, warnings, assumed)
    if log and log.pathways:
        pathways = {name: log.pathways[name] for name in types if name in log.pathways}
        if borrowing := [name for name in types if name not in pathways]:
            assumed.append(f"{', '.join(borrowing)}, with no tasks in the log, follow {next(iter(pathways))}")
            pathways |= dict.fromkeys(borrowing, next(iter(pathways.values())))
        staff = {name: {"cost_per_hour": _ASSUMED_WAGE} for name in log.staff}
        assumed += [*log.assumed, f"all staff cost {_ASSUMED_WAGE} an hour"]
    else:
        pathways, staff = _borrowed(data, list(types) if demand.records.type_names else [])
        what = "pathways" if demand.records.type_names else "the mix of patients, pathways"
        assumed.append(
            f"{what}, task times, staff groups and wages are the example's; the records give arrivals"
        )
    priorities = _priorities(demand, types)
    if len(types) > 1:
        assumed.append(
            "more urgent patients always go first" if priorities else "no type of patient has priority"
        )
    if opening := opening_hours(demand):
        assumed.append(f"it is open {opening}, as nobody came at other times")
    target = {"within": duration(within), "share": percent(share) if share else data["target"]["share"]}
    aim = f"the target ({target['share']} within {target['within']}) and "
    assumed.append(f"{'' if share else aim}the rules for shifts")

    if set(keys) != set(pathways):
        keys = {name: [f"    share: {kind['share']}"] for name, kind in data["patients"].items()}
    origin = (
        "From the log" if log and log.pathways else "ASSUMED: a length of stay says nothing of task times"
    )
    lines = [
        *heading(demand, "staff", assumed),
        *([f"open: {inline(opening)}   # ASSUMED", ""] if opening else []),
        *arrivals,
        "",
        *comment(
            "ASSUMED wages. Add today's rota to each group, as `on_duty` or `shifts`, to compare with it."
        ),
        "staff:" if staff else "staff: {}",
        *(f"  {yaml_text.key(name)}: {inline(details)}" for name, details in staff.items()),
        "",
        *comment(f"{origin}. '10 min' is exponential with that mean; a step with no `by` is a plain delay."),
        *_patients(pathways, keys, priorities),
        "",
        "# ASSUMED",
        f"target: {inline(target)}",
        f"shifts: {inline(data['shifts'] | {'no_starts': NO_STARTS})}",
        *_evidence(demand, log, within),
    ]
    return "\n".join(lines) + "\n"
