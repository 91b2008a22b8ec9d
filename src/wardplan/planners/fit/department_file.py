"""The department file that records give. What they cannot tell comes from the example, marked as assumed."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from wardplan.files import yaml_text
from wardplan.files.examples import example
from wardplan.files.records.demand import Demand
from wardplan.files.records.names import ACUITY, is_ranking
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import comment, duration, inline, percent
from wardplan.model.clock import DAY, WEEK, WEEKDAYS, hours_text
from wardplan.model.department import Department
from wardplan.model.pathway import Step as Task
from wardplan.planners.fit.heading import heading
from wardplan.planners.fit.log import Findings
from wardplan.planners.fit.measure import varies_by_weekday
from wardplan.planners.fit.pathways import Step
from wardplan.planners.workload import task_visits
from wardplan.theory.arrays import Floats
from wardplan.theory.counts import differ

_ASSUMED_WAGE = 40
_SHORTEST_NIGHT, _NIGHT_RATE, _MISSED_AT_NIGHT = 3, 0.1, 5


def _pooled(demand: Demand, rates: Floats) -> Floats:
    time = np.maximum(demand.observed, 1e-9).reshape(-1, DAY)
    return (rates.reshape(len(rates), -1, DAY) * time).sum(axis=1) / time.sum(axis=0)


def _rates(rates: Floats, indent: int) -> list[str]:
    return yaml_text.in_rows("by_hour", rates.tolist(), WEEKDAYS if len(rates) == WEEK else (), indent)


def _evidence(demand: Demand, warnings: list[str], indent: int) -> list[str]:
    margin, variation = " " * indent, min(demand.daily_variation or 0, 1)
    lines = [f"{margin}records:", f"{margin}  source: {inline(demand.source())}"]
    if demand.days_vary:
        lines[:0] = [
            *comment("Whole days are busier or quieter by this much, beyond chance and the weekday.", indent),
            f"{margin}daily_variation: {percent(variation)}",
        ]
        lines.append(f"{margin}  daily_variation: {percent(variation)}")
    return lines + yaml_text.listed("warnings", warnings, indent + 2)


def _opening(demand: Demand) -> str | None:
    """The opening hours, if there is a stretch of every day in which nobody ever came."""
    counts = demand.hourly.reshape(-1, DAY).sum(axis=0)
    if len(used := np.flatnonzero(counts)) == 0:
        return None
    silences = np.diff(used, append=used[0] + DAY) - 1
    at, length = int(silences.argmax()), silences.max()
    # Even a night at a tenth of the usual rate would have shown some arrivals.
    sure = _NIGHT_RATE * counts[used].mean() * length >= _MISSED_AT_NIGHT and demand.observed.sum() >= WEEK
    if length < _SHORTEST_NIGHT or not (sure or demand.records.kind == "profile"):
        return None
    first = int(used[(at + 1) % len(used)])
    return hours_text(range(first, first + DAY - length))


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


def department_text(
    demand: Demand, types: Mapping[str, Floats], log: Findings | None, within: float, warnings: list[str]
) -> str:
    """`types` has each type's measured rates, under one name for everybody if the records tell none apart."""
    data = Source(example("emergency"), "the example").data
    measured, assumed = np.array(list(types.values())), []
    weekly = varies_by_weekday(demand)
    rates = (measured if weekly else _pooled(demand, measured)) * demand.scale
    if demand.records.step >= 1440:
        shape = np.array(data["arrivals"]["by_hour"], float)
        rates = rates * np.resize(shape / shape.mean(), rates.shape[1])
        assumed.append("the shape of the day is the example's, as the records have no times")
    if not demand.volume_known:
        per_year = int(data["arrivals"]["per_year"])
        rates = rates * per_year / 365
        assumed.append(f"{per_year:,} arrivals a year, as the records give no volume")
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
    if opening := _opening(demand):
        assumed.append(f"it is open {opening}, as nobody came at other times")
    target = {"within": duration(within), "share": data["target"]["share"]}
    assumed.append(f"the target ({target['share']} within {target['within']}) and the rules for shifts")

    totals, counts = rates.sum(axis=1), (measured * demand.observed).reshape(len(rates), -1, DAY).sum(axis=1)
    if differ(counts) or (len(types) > 1 and demand.records.kind == "profile"):
        keys = {name: ["    arrivals:", *_rates(own, 6)] for name, own in zip(types, rates, strict=True)}
        arrivals = [
            *comment("Each type has its own rates below, as they come at different times.", 2),
            "  per_day: 0",
        ]
    else:
        mix = totals / totals.sum() if totals.any() else np.full(len(totals), 1 / len(totals))
        shares = dict(zip(types, map(percent, mix), strict=True))
        shares = (
            shares
            if set(shares) == set(pathways)
            else {name: kind["share"] for name, kind in data["patients"].items()}
        )
        keys = {name: [f"    share: {share}"] for name, share in shares.items()}
        start = "Monday 00:00" if weekly else "midnight. The records show no difference between weekdays"
        arrivals = [*comment(f"Arrivals an hour, from {start}.", 2), *_rates(rates.sum(axis=0), 2)]
    origin = (
        "From the log" if log and log.pathways else "ASSUMED: a length of stay says nothing of task times"
    )
    lines = [
        *heading(demand, "staff", assumed),
        *([f"open: {inline(opening)}   # ASSUMED", ""] if opening else []),
        "arrivals:",
        *arrivals,
        *_evidence(demand, warnings, 2),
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
        f"shifts: {inline(data['shifts'])}",
    ]
    return "\n".join(lines) + "\n"
