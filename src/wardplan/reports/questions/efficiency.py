"""The report on efficiency between units."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from wardplan.planners.efficiency import Efficiency, UnitScore
from wardplan.reports import words
from wardplan.reports.document import Axis, Bar, Bars, Cell, Column, Document, Fact, Section, Table

_MOST_BARS, _MOST_PEERS, _LONG_TABLE = 80, 4, 60

_UNWANTED = re.compile(r"death|mortality|readmi|infection|complaint|breach|\bfalls|\bwait", re.IGNORECASE)
_RATE = re.compile(
    r"%|percent|occupancy|(?<![a-z])(rate|ratio|share|mean|average|score)(?![a-z])", re.IGNORECASE
)


def data(result: Efficiency) -> dict[str, Any]:
    derived = ("efficiency", "efficient", "scale_efficiency")
    return {
        "returns": result.returns,
        "orientation": result.orientation,
        "units": [asdict(unit) | {key: getattr(unit, key) for key in derived} for unit in result.units],
    }


def document(result: Efficiency) -> Document:
    units = result.problem
    ranked = sorted(result.units, key=lambda unit: (-round(unit.efficiency, 9), not unit.efficient))
    mean = sum(unit.efficiency for unit in ranked) / len(ranked)
    reach = [] if ranked[-1].efficient else [Section("What each could reach", [_targets(result, ranked)])]
    return Document(
        title="Efficiency between units",
        subject=units.name or words.plural(len(ranked), "unit"),
        headline=_headline(result, ranked),
        facts=[
            Fact("Efficient", f"{sum(unit.efficient for unit in ranked):,} of {len(ranked):,}"),
            Fact("Mean efficiency", words.share(mean), f"{result.returns} returns, by {result.orientation}"),
        ],
        summary=[_chart(ranked), _ranking(ranked)],
        sections=[*reach, Section("Does size matter?", [_scale(ranked)])],
        warnings=_warnings(result),
        assumptions=_assumptions(result),
    )


def _headline(result: Efficiency, ranked: Sequence[UnitScore]) -> str:
    best, last = [unit.name for unit in ranked if unit.efficient], ranked[-1]
    if len(ranked) == 1:
        return f"{last.name} is the only unit, so there is nothing to compare it with."
    if last.efficient:
        return f"None of the {len(ranked):,} units is outdone by the others on these measures."
    named = f": {words.joined(best)}" if len(best) <= 5 else ""
    verb = "gets the most from its" if len(best) == 1 else "get the most from their"
    lead = f"{len(best):,} of {len(ranked):,} units {verb} resources{named}."
    if last.score == 1:
        return f"{lead} The others could improve on some measures, but not on all at once."
    if result.orientation == "input":
        gain = f"do the same work with {words.share(1 - last.score)} less"
    else:
        gain = f"do {words.share(last.score - 1)} more with what it has"
    return f"{lead} Furthest behind is {last.name}, which at their standard would {gain}."


def _verdict(unit: UnitScore) -> str:
    return "efficient" if unit.efficient else "weakly efficient" if unit.score == 1 else "could improve"


def _chart(ranked: Sequence[UnitScore]) -> Bars:
    shown, note = ranked, ""
    if len(ranked) > _MOST_BARS:
        shown, note = ranked[-_MOST_BARS:], f"The lowest {_MOST_BARS} of {len(ranked):,} units."
    bars = [Bar(unit.name, unit.efficiency, _verdict(unit)) for unit in shown]
    return Bars("Units, ranked", Axis("Efficiency", "share"), bars, note=note)


def _peers(unit: UnitScore) -> str:
    peers = [f"{name} × {words.number(weight)}" for name, weight in unit.peers.items()]
    return ", ".join(peers[:_MOST_PEERS]) + (
        f" and {len(peers) - _MOST_PEERS} more" * (len(peers) > _MOST_PEERS)
    )


def _ranking(ranked: Sequence[UnitScore]) -> Table:
    followers = Counter(peer for unit in ranked if not unit.efficient for peer in unit.peers)

    def comparison(unit: UnitScore) -> str:
        if not unit.efficient:
            return _peers(unit)
        return f"a peer for {followers[unit.name]:,}" if followers[unit.name] else "a peer for no other"

    note = "Peers are the efficient units whose blend a unit is measured against."
    if any(unit.score == 1 and not unit.efficient for unit in ranked):
        note += " A weakly efficient unit cannot improve on every measure at once, but can on some."
    columns = [Column("Unit"), Column("Efficiency", "share"), Column("Verdict"), Column("Peers")]
    rows: list[list[Cell]] = [
        [unit.name, unit.efficiency, _verdict(unit), comparison(unit)] for unit in ranked
    ]
    return Table("Scores and peers", columns, rows, note, folded=len(rows) > _LONG_TABLE)


def _targets(result: Efficiency, ranked: Sequence[UnitScore]) -> Table:
    units = result.problem
    place = {name: at for at, name in enumerate(units.names)}
    rows: list[list[Cell]] = []
    for unit in reversed(ranked):
        for column, figures in (units.inputs | units.outputs).items():
            now, target = figures[place[unit.name]] or 0.0, unit.targets[column]
            if target != now:
                rows.append(
                    [unit.name, column, now, target, target / now - 1 if now else None, unit.slacks[column]]
                )
    numbers = [Column("Now", "number"), Column("Target", "number"), Column("Change", "share")]
    return Table(
        "Targets, the furthest behind first",
        [Column("Unit"), Column("Measure"), *numbers, Column("Of which slack", "number")],
        rows,
        "Slack is the change left on one measure after all have been changed in proportion.",
        folded=len(rows) > _LONG_TABLE,
    )


def _scale(ranked: Sequence[UnitScore]) -> Table:
    shares = ("Against any size", "Against its own size", "Scale efficiency")
    return Table(
        "Efficiency with and without the effect of size",
        [Column("Unit"), *(Column(label, "share") for label in shares), Column("Size")],
        [[unit.name, unit.constant, unit.variable, unit.scale_efficiency, unit.size] for unit in ranked],
        "The first two are the scores under constant and variable returns. Scale efficiency is their ratio: "
        "below 100%, part of the gap comes from the unit's size and not from how it is run.",
        folded=len(ranked) > _LONG_TABLE,
    )


def _warnings(result: Efficiency) -> list[str]:
    units = result.problem
    if len(result.units) >= result.units_advised:
        return [*units.notes, *_odd_measures(result)]
    return [
        *units.notes,
        *_odd_measures(result),
        f"Too few units: {words.plural(len(units.inputs), 'input')} and "
        f"{words.plural(len(units.outputs), 'output')} call for at least {result.units_advised}, and there "
        f"{'is' if len(result.units) == 1 else 'are'} {len(result.units)}. Many will look efficient only "
        "because no other is like them. Add units, or use fewer measures.",
    ]


def _odd_measures(result: Efficiency) -> Iterator[str]:
    units = result.problem
    for name in filter(_UNWANTED.search, units.outputs):
        yield f"As an output, more of '{name}' counts as better. If less is better, make it an input."
    measures = [*units.inputs, *units.outputs]
    rates = [f"'{name}'" for name in measures if _RATE.search(name)]
    if result.returns == "constant" and 0 < len(rates) < len(measures):
        yield (
            f"A rate or mean, as {words.joined(rates)} seems to be, does not grow with a unit's size, so it "
            "favours some sizes over others. Use the count behind it, or variable returns."
        )


def _assumptions(result: Efficiency) -> list[str]:
    units = result.problem
    return [
        f"Inputs, where less is better: {words.joined(units.inputs)}.",
        f"Outputs, where more is better: {words.joined(units.outputs)}.",
        "Constant returns: a unit twice the size could do twice the work."
        if result.returns == "constant"
        else "Variable returns: each unit is set against blends of about its own size.",
        "The score is the share of its inputs that a unit would need for the same outputs."
        if result.orientation == "input"
        else "Efficiency is the share of its possible outputs that a unit delivers: 1 over the score.",
        "Scores are relative: an efficient unit is only the best of this table.",
        "The figures are taken as exact, and the units as alike in all that the table leaves out, such as "
        "case mix and quality of care. One wrong figure in an efficient unit changes the scores of others.",
    ]
