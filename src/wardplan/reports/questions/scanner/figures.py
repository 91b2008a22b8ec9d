"""The parts of a scanner's lead time, and how they change with the group size."""

from dataclasses import astuple

import numpy as np

from wardplan.planners.scanner.formula import kinds_of
from wardplan.planners.scanner.result import Grouping, ScannerPlan
from wardplan.reports.document import Axis, Bar, Bars, Block, Chart, Column, Series, Table
from wardplan.theory import batches
from wardplan.theory.arrays import Floats

_PHASES = ("Gathering", "Queueing", "Set-up", "Scanning")
_KINDS_DRAWN = 8
_SIZE, _HOURS = Axis("Group size", "count", zero=False), Axis("Hours")


def compared(plan: ScannerPlan) -> list[tuple[str, Grouping]]:
    if plan.current.groups == plan.best.groups:
        return [("today", plan.current)]
    return [("today", plan.current), ("recommended", plan.best)]


def phase_bars(plan: ScannerPlan) -> Bars:
    bars = [
        Bar(f"{name}: {label}", minutes / 60, part)
        for name in _busiest(plan)
        for label, grouping in compared(plan)
        if name in grouping.simulated_phases
        for part, minutes in zip(_PHASES, astuple(grouping.simulated_phases[name]), strict=True)
    ]
    note = "Gathering is the wait for the group to fill. Scanning includes those ahead in the same group."
    return Bars("Simulated lead time, by part", _HOURS, bars, note=note)


def phase_tables(plan: ScannerPlan) -> list[Table]:
    columns = [Column("Scan"), Column("Sizes"), Column("Group", "count")]
    columns += [Column(f"{part} (min)", "number") for part in (*_PHASES, "Lead time")]
    return [
        Table(
            f"Parts of the lead time, {how}",
            columns,
            [
                [name, label, grouping.groups[name], *astuple(phases), phases.total]
                for label, grouping in compared(plan)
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


def curves(plan: ScannerPlan) -> list[Block]:
    kinds, names = kinds_of(plan.scanner), np.array(list(plan.best.groups))
    best = np.array(list(plan.best.groups.values()))
    sizes = np.linspace(1, max([2 * best.max(), 6, *plan.same_size]), 101)
    hours = [found * (1 / 60) for found in plan.same_size.values()]
    simulated = Series.of("Simulated", list(plan.same_size), hours, "points")
    common = _effects(kinds, sizes, np.outer(sizes, np.ones(len(best))))
    blocks: list[Block] = [
        "Small groups mean many set-ups, so the scanner saturates and its queue grows. Large groups take "
        "long to fill and to scan. The lines are the formula's means over all patients.",
        Chart("The same size for every kind", _SIZE, _HOURS, [*common, simulated]),
    ]
    if len(names) > 1:
        shown = "each kind" if len(names) <= _KINDS_DRAWN else f"each of the {_KINDS_DRAWN} busiest kinds"
        blocks.append(f"Below, {shown} changes alone while the others keep their recommended size.")
        for name in _busiest(plan):
            lines = _effects(kinds, sizes, np.where(names == name, sizes[:, None], best))
            mark = Series("Recommended", [plan.best.groups[name]], [plan.best.mean_lead_time / 60], "points")
            blocks.append(Chart(name, _SIZE, _HOURS, [*lines, mark], small=True))
    return blocks


def _effects(kinds: batches.Kinds, sizes: Floats, groups: Floats) -> list[Series]:
    totals = batches.terms(kinds, groups).sum(axis=-1)
    own, wait = totals[4] / 60, batches.wait_from(kinds, totals) / 60
    lead = own + wait
    drawn = np.isfinite(lead) & (lead <= max(3 * lead.min(), lead[-1]))  # it soars near overload
    return [
        Series("Lead time", sizes[drawn].tolist(), lead[drawn].tolist()),
        Series("Saturation effect", sizes[drawn].tolist(), wait[drawn].tolist()),
        Series("Grouping effect", sizes.tolist(), own.tolist()),
    ]
