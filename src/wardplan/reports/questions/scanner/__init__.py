"""The report on a scanner's group sizes."""

import math
from typing import Any

from wardplan import limits
from wardplan.planners.scanner.result import Candidate, Grouping, ScannerPlan
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Document, Fact, Section, Table
from wardplan.reports.questions.scanner import figures
from wardplan.simulation.estimate import Estimate

_ROUGH = 0.1  # the gap between formula and simulation that is worth a warning
_SLOWER = 0.1  # and the rise in one kind's lead time


def data(plan: ScannerPlan) -> dict[str, Any]:
    return {
        "current": _grouping_data(plan.current),
        "best": _grouping_data(plan.best),
        "continuous": plan.continuous,
        "formula_best": _grouping_data(plan.formula_best),
        "proven": plan.proven,
        "chosen_by": "formula" if plan.best == plan.formula_best else "simulation",
        "saving": plan.saving,
        "shortlist": plan.shortlist,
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
            Section("Where the time goes", [figures.phase_bars(plan), *figures.phase_tables(plan)]),
            Section("Lead time against group size", figures.curves(plan)),
            Section("The formula and the simulation", [_shortlist(plan), _optima(plan)]),
        ],
        warnings=_warnings(plan),
        assumptions=_assumptions(plan),
    )


def _mean(grouping: Grouping) -> float:
    return grouping.simulated.estimate if grouping.simulated else math.inf


def _listed(grouping: Grouping | Candidate) -> str:
    return ", ".join(map(str, grouping.groups.values()))


def _span(minutes: float) -> str:
    """Open hours are never shown as days, which would be read as calendar days."""
    return f"{words.number(minutes / 60)} h" if minutes >= 120 else words.minutes(minutes)


def _advice(best: Grouping) -> str:
    low, high = min(best.groups.values()), max(best.groups.values())
    if high == 1:
        return "Book scans one at a time"
    if low == high:
        return f"Book scans in groups of {low}"
    return f"Book scans in groups of {low} {'or' if high == low + 1 else 'to'} {high}, by kind"


def _headline(plan: ScannerPlan) -> str:
    advice, best = _advice(plan.best), _span(_mean(plan.best))
    weighted = len({scan.weight for scan in plan.scanner.scans.values()}) > 1
    lead_time = f"the {'weighted ' if weighted else ''}mean time from request to finished scan"
    if plan.best.groups == plan.current.groups:
        return f"Keep today's group sizes: {lead_time} is {best}, and no others were found to shorten it."
    if plan.saving is None:
        return f"{advice}: {lead_time} is then {best}. Today's sizes overload the scanner."
    today = _span(_mean(plan.current))
    if plan.saving.low > 0:
        return f"{advice}: {lead_time} falls from {today} to {best}."
    if any(size > plan.largest[name] for name, size in plan.current.groups.items()):
        return f"{advice}: {lead_time} is then {best}. Today's take {today}, but exceed the largest group."
    return f"{advice}: {lead_time} is then {best}, which is no clear gain on today's {today}."


def _facts(plan: ScannerPlan) -> list[Fact]:
    def timed(label: str, value: Estimate | None) -> Fact:
        if value is None:
            return Fact(label, "grows without end")
        return Fact(label, _span(value.estimate), f"{_span(value.low)} to {_span(value.high)}")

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
    both = (plan.current, plan.best)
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
            [
                name,
                *(grouping.groups[name] for grouping in both),
                *(_hours(grouping.simulated_lead_time.get(name)) for grouping in both),
            ]
            for name in plan.scanner.scans
        ],
        note="Simulated, with 95% intervals. Lead times count only the hours when the scanner is open.",
    )


def _verdict(plan: ScannerPlan) -> list[str]:
    if plan.best == plan.formula_best:
        return [
            "These are the formula's best sizes, and none of its next best did clearly better in simulation."
        ]
    gain = _span(_mean(plan.formula_best) - _mean(plan.best))
    listed = any(row.groups == plan.best.groups for row in plan.shortlist)
    how = (
        "ranks the best few differently from the formula" if listed else "found better sizes than the formula"
    )
    return [
        f"The simulation {how}, so its choice is recommended. The formula's best sizes "
        f"({_listed(plan.formula_best)}) took {gain} longer on the same patients."
    ]


def _shortlist(plan: ScannerPlan) -> Table:
    roles = (("recommended", plan.best), ("formula's best", plan.formula_best), ("today", plan.current))
    return Table(
        "The best few",
        [
            Column("Group sizes, in the file's order"),
            Column("Load", "share"),
            Column("Formula (min)", "number"),
            Column("Simulated (min)", "number"),
            Column("Gain on the first (min)", "number"),
            Column("Note"),
        ],
        [
            [
                _listed(row),
                row.load,
                row.mean_lead_time,
                row.simulated.estimate,
                row.gain,
                ", ".join(role for role, grouping in roles if grouping.groups == row.groups),
            ]
            for row in plan.shortlist
        ],
        note="All rows met the same patients. The winner was then checked on new ones, who give the other "
        "figures in this report.",
    )


def _optima(plan: ScannerPlan) -> Table:
    return Table(
        "The formula's optimum",
        [Column("Scan"), Column("Fractional", "number"), Column("Whole numbers", "count")],
        [[name, size, plan.formula_best.groups[name]] for name, size in plan.continuous.items()],
        note="By formula, no other whole sizes do better."
        if plan.proven
        else "These whole sizes are the best found: there were too many others to rule them all out.",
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
            "longer than shown."
        )
    elif plan.best.load > 0.98:
        found.append("At this load, a small rise in requests would lengthen the lead times greatly.")
    apart = [
        f"{_span(grouping.mean_lead_time)} against {_span(_mean(grouping))} simulated ({label})"
        for label, grouping in figures.compared(plan)
        if grouping.simulated and abs(grouping.mean_lead_time / _mean(grouping) - 1) > _ROUGH
    ]
    if apart and plan.settled:
        found.append(f"The formula is rough here: it gives {words.joined(apart)}. Go by the simulation.")
    if slower := _slower(plan):
        found.append(
            f"The mean falls, but these wait longer than today: {words.joined(slower)}. "
            "To protect a kind of scan, raise its 'weight' or give it a 'largest_group'."
        )
    if rare := [name for name in plan.best.groups if name not in plan.best.simulated_lead_time]:
        found.append(f"Too rare for a simulated lead time of their own: {words.joined(rare)}.")
    return found


def _slower(plan: ScannerPlan) -> list[str]:
    """The kinds that pay much for the others' gain."""
    if plan.saving is None or plan.saving.estimate <= 0:
        return []
    today = plan.current.simulated_lead_time
    return [
        f"{name} ({_span(then.estimate)} against {_span(today[name].estimate)})"
        for name, then in plan.best.simulated_lead_time.items()
        if name in today and then.low > today[name].high * (1 + _SLOWER)
    ]


def _assumptions(plan: ScannerPlan) -> list[str]:
    scanner = plan.scanner
    found = [
        "Lead time runs from the request to the end of the patient's own scan, in the scanner's open hours.",
        "A group waits until it is full. Full groups go in turn, each with its own set-up.",
        "Gaps between requests are independent of one another, and do not change with the hour or the day.",
        f"The scanner is available {words.share(scanner.availability)} of the time. Lost time stretches "
        "every set-up and scan evenly; a few long breakdowns would make the queue longer.",
    ]
    for name, scan in scanner.scans.items():
        weight = f"; weight {scan.weight:g}" if scan.weight != 1 else ""
        most = f"; groups of at most {plan.largest[name]}" if plan.largest[name] < limits.SCAN_GROUP else ""
        found.append(
            f"{name}: gap {words.time(scan.gap)}; set-up {words.time(scan.setup)}; "
            f"scan {words.time(scan.time)}{weight}{most}."
        )
    return found
