"""The report on a scanner's group sizes."""

import math
from dataclasses import astuple
from typing import Any

import numpy as np

from wardplan import limits
from wardplan.planners.scanner.formula import kinds_of
from wardplan.planners.scanner.result import Grouping, ScannerPlan
from wardplan.reports import words
from wardplan.reports.document import (
    Axis,
    Bar,
    Bars,
    Block,
    Cell,
    Chart,
    Column,
    Document,
    Fact,
    Rule,
    Section,
    Series,
    Table,
)
from wardplan.simulation.estimate import Estimate, Floats
from wardplan.theory import batches

_PHASES = ("Gathering", "Queueing", "Set-up", "Scanning")
_KINDS_DRAWN = 8
_ROUGH = 0.1  # the gap between formula and simulation that is worth a warning


def data(plan: ScannerPlan) -> dict[str, Any]:
    return {
        "current": _grouping_data(plan.current),
        "best": _grouping_data(plan.best),
        "continuous": plan.continuous,
        "formula_best": _grouping_data(plan.formula_best),
        "proven": plan.proven,
        "chosen_by": "formula" if plan.best == plan.formula_best else "simulation",
        "saving": plan.saving,
        "shortlist": [
            {"groups": row.groups, "mean_lead_time": row.mean_lead_time, "simulated": row.simulated}
            for row in plan.shortlist
        ],
        "warnings": _warnings(plan),
    }


def _grouping_data(grouping: Grouping) -> dict[str, Any]:
    return vars(grouping) | {"lead_time": grouping.lead_time}


def document(plan: ScannerPlan) -> Document:
    return Document(
        title="Group sizes on a scanner",
        subject=plan.scanner.name or "Scanner",
        headline=_headline(plan),
        facts=_facts(plan),
        summary=[_sizes(plan), *_verdict(plan)],
        sections=[
            Section("Where the time goes", [_phase_bars(plan), *_phase_tables(plan)]),
            Section("Lead time against group size", _curves(plan)),
            Section("The formula and the simulation", [_shortlist(plan), _optima(plan)]),
        ],
        warnings=_warnings(plan),
        assumptions=_assumptions(plan),
    )


def _mean(grouping: Grouping) -> float:
    return grouping.simulated.estimate if grouping.simulated else math.inf


def _listed(grouping: Grouping) -> str:
    return ", ".join(map(str, grouping.groups.values()))


def _span(minutes: float) -> str:
    """Open hours are never shown as days, which would be read as calendar days."""
    return f"{words.number(minutes / 60)} h" if minutes >= 120 else words.minutes(minutes)


def _headline(plan: ScannerPlan) -> str:
    best, sizes = _span(_mean(plan.best)), plan.best.groups.values()
    if plan.best.groups == plan.current.groups:
        return f"Keep today's group sizes: none were found to beat their mean of {best} from request to scan done."
    low, high = min(sizes), max(sizes)
    advice = "Book scans " + (
        "one at a time"
        if high == 1
        else f"in groups of {low}"
        if low == high
        else f"in groups of {low} to {high}"
    )
    if plan.saving is None:
        return (
            f"{advice}: today's sizes overload the scanner, and these take {best} from request to scan done."
        )
    today = _span(_mean(plan.current))
    if plan.saving.low <= 0:
        change = "no clear gain on" if plan.saving.high >= 0 else "the best within your limit, against"
        return f"{advice}: {best} from request to scan done, {change} today's {today}."
    return f"{advice}: the mean time from request to scan done falls from {today} to {best}."


def _facts(plan: ScannerPlan) -> list[Fact]:
    def timed(label: str, value: Estimate | None) -> Fact:
        if value is None:
            return Fact(label, "grows without end")
        return Fact(label, _span(value.estimate), f"simulated, {_span(value.low)} to {_span(value.high)}")

    changed = plan.saving is not None and plan.saving.estimate > 0
    return [
        timed("Lead time, recommended", plan.best.simulated),
        timed("Lead time today", plan.current.simulated),
        *([timed("Saved for each patient", plan.saving)] if changed else []),
        Fact("Scanner load", words.share(plan.best.load), f"today {words.share(plan.current.load)}"),
    ]


def _hours(value: Estimate | None) -> Cell:
    return None if value is None else value * (1 / 60)


def _sizes(plan: ScannerPlan) -> Table:
    today, best = plan.current, plan.best
    return Table(
        "Group sizes",
        [
            Column("Scan"),
            Column("Group today", "count"),
            Column("Recommended", "count"),
            Column("Lead time today (h)", "number"),
            Column("Lead time then (h)", "number"),
        ],
        [
            [name, today.groups[name], best.groups[name]]
            + [_hours(grouping.simulated_lead_time.get(name)) for grouping in (today, best)]
            for name in best.groups
        ],
        note="Simulated, with 95% intervals. Lead times count only the hours when the scanner is open.",
    )


def _verdict(plan: ScannerPlan) -> list[str]:
    if plan.best == plan.formula_best:
        return ["These are the formula's best sizes, and the simulation found none clearly better."]
    gain = _mean(plan.formula_best) - _mean(plan.best)
    return [
        f"The simulation ranks the best few differently from the formula, so its choice is recommended. "
        f"The formula's best sizes ({_listed(plan.formula_best)}) took {_span(gain)} longer on the same patients."
    ]


def _compared(plan: ScannerPlan) -> list[tuple[str, Grouping]]:
    return [("today", plan.current), ("recommended", plan.best)]


def _phase_bars(plan: ScannerPlan) -> Bars:
    bars = [
        Bar(f"{name}: {label}", minutes / 60, part)
        for name in _busiest(plan)
        for label, grouping in _compared(plan)
        if name in grouping.simulated_phases
        for part, minutes in zip(_PHASES, astuple(grouping.simulated_phases[name]), strict=True)
    ]
    note = (
        "Gathering is the wait for the group to fill. Scanning includes the scans ahead in one's own group."
    )
    return Bars("Simulated lead time, by part", Axis("Hours"), bars, note=note)


def _phase_tables(plan: ScannerPlan) -> list[Table]:
    columns = [Column("Scan"), Column("Sizes"), Column("Group", "count")]
    columns += [Column(f"{part} (min)", "number") for part in (*_PHASES, "Lead time")]
    return [
        Table(
            f"Parts of the lead time, {how}",
            columns,
            [
                [name, label, grouping.groups[name], *astuple(phases), phases.total]
                for label, grouping in _compared(plan)
                for name, phases in (grouping.simulated_phases if simulated else grouping.phases).items()
            ],
            folded=True,
        )
        for how, simulated in (("simulated", True), ("by formula", False))
    ]


def _busiest(plan: ScannerPlan) -> list[str]:
    scans = plan.scanner.scans
    chosen = sorted(scans, key=lambda name: scans[name].gap.average)[:_KINDS_DRAWN]
    return [name for name in scans if name in chosen]


def _curves(plan: ScannerPlan) -> list[Block]:
    kinds, names = kinds_of(plan.scanner), list(plan.best.groups)
    best = np.array(list(plan.best.groups.values()))
    sizes = np.linspace(1, max(2 * best.max(), 6), 101)
    blocks: list[Block] = [
        "Small groups mean many set-ups, so the scanner saturates and the queue grows. Large groups take long "
        "to fill and to scan. These curves are the formula's mean lead time over all patients; its queue also "
        "grows behind large groups.",
        _curve("The same size for every kind", kinds, sizes, np.outer(sizes, np.ones(len(best)))),
    ]
    if len(names) > 1:
        shown = "each kind" if len(names) <= _KINDS_DRAWN else f"each of the {_KINDS_DRAWN} busiest kinds"
        blocks.append(f"Below, {shown} changes alone while the others keep their recommended size.")
        for name in _busiest(plan):
            groups = np.where(np.array(names) == name, sizes[:, None], best)
            blocks.append(_curve(name, kinds, sizes, groups, plan.best.groups[name]))
    return blocks


def _curve(
    title: str, kinds: batches.Kinds, sizes: Floats, groups: Floats, chosen: int | None = None
) -> Chart:
    totals = batches.terms(kinds, groups).sum(axis=-1)
    own, wait = totals[4] / 60, batches.wait_from(kinds, totals) / 60
    lead = own + wait
    drawn = np.isfinite(lead) & (lead <= max(3 * lead.min(), lead[-1]))  # it soars near overload

    def series(name: str, hours: Floats, where: Any) -> Series:
        return Series(name, sizes[where].tolist(), hours[where].tolist())

    return Chart(
        title,
        Axis("Group size", "count", zero=False),
        Axis("Hours"),
        [
            series("Lead time", lead, drawn),
            series("Saturation effect", wait, drawn),
            series("Grouping effect", own, slice(None)),
        ],
        rules=[Rule("recommended", chosen, "x")] if chosen else [],
        small=chosen is not None,
    )


def _shortlist(plan: ScannerPlan) -> Table:
    roles = (("recommended", plan.best), ("formula's best", plan.formula_best), ("today", plan.current))
    rows = [*plan.shortlist, *([] if plan.current in plan.shortlist else [plan.current])]
    return Table(
        "The best few",
        [
            Column("Group sizes, in the file's order"),
            Column("Load", "share"),
            Column("Formula (min)", "number"),
            Column("Simulated (min)", "number"),
            Column("Note"),
        ],
        [
            [_listed(row), row.load, row.mean_lead_time, row.simulated]
            + [", ".join(role for role, grouping in roles if grouping == row)]
            for row in rows
        ],
        note="All rows meet the same patients, so their differences are surer than their intervals suggest. "
        "The recommendation was picked on other patients.",
    )


def _optima(plan: ScannerPlan) -> Table:
    return Table(
        "The formula's optimum",
        [Column("Scan"), Column("Fractional", "number"), Column("Whole numbers", "count")],
        [[name, size, plan.formula_best.groups[name]] for name, size in plan.continuous.items()],
        note="By formula, no other whole sizes do better."
        if plan.proven
        else "These whole sizes are the best that a search found; there were too many to rule out all others.",
        folded=True,
    )


def _warnings(plan: ScannerPlan) -> list[str]:
    found = words.assumed(plan.scanner)
    if plan.current.simulated is None:
        found.append(
            f"Today's sizes load the scanner to {plan.current.load:.1%}, so its queue grows without end."
        )
    if not plan.settled:
        found.append(
            "The load is so near 100% that the simulated queue had not settled: long-run lead times may be "
            "longer than shown. The scanner needs more hours or fewer requests, whatever the group sizes."
        )
    apart = [
        f"{_span(grouping.mean_lead_time)} against {_span(_mean(grouping))} simulated ({label})"
        for label, grouping in _compared(plan)
        if grouping.simulated and abs(grouping.mean_lead_time / _mean(grouping) - 1) > _ROUGH
    ]
    if apart and plan.settled:
        found.append(f"The formula is rough here: it gives {words.joined(apart)}. Go by the simulation.")
    if rare := [name for name in plan.best.groups if name not in plan.best.simulated_lead_time]:
        found.append(f"Too rare to simulate, so judged by formula alone: {words.joined(rare)}.")
    return found


def _assumptions(plan: ScannerPlan) -> list[str]:
    scanner = plan.scanner
    found = [
        "Lead time runs from the request to the end of the patient's own scan, in the scanner's open hours.",
        "A group waits until it is full. Full groups go first come, first served, each with its own set-up.",
        "Gaps between requests are independent of one another, and do not change with the hour or the day.",
        f"The scanner is available {words.share(scanner.availability)} of the time. Lost time stretches every "
        "set-up and scan evenly; a few long breakdowns would make the queue longer.",
    ]
    for name, scan in scanner.scans.items():
        weight = f"; weight {scan.weight:g}" if scan.weight != 1 else ""
        most = f"; groups of at most {plan.largest[name]}" if plan.largest[name] < limits.SCAN_GROUP else ""
        found.append(
            f"{name}: gap {words.time(scan.gap)}; set-up {words.time(scan.setup)}; "
            f"scan {words.time(scan.time)}{weight}{most}."
        )
    return found
