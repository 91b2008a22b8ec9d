"""The report of `compare`: every scenario beside its department as it is, in one table and chart."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from wardplan.planners.compare.result import Comparison, ScenarioResult
from wardplan.reports import basis, words
from wardplan.reports import department as about
from wardplan.reports.document import Axis, Bar, Bars, Block, Cell, Column, Document, Fact, Section, Table
from wardplan.reports.rota import shift_data, shift_table
from wardplan.simulation.department.totals import FOUR_HOURS
from wardplan.simulation.estimate import Estimate

Rows = Sequence[ScenarioResult]
Label = Callable[[ScenarioResult], str]

_MOST_BARS, _MOST_NAMED, _MOST_DETAILED = 60, 5, 12
_ROTAS = {"today": "today's", "baseline plan": "kept", "planned": "planned"}


def data(result: Comparison) -> dict[str, Any]:
    keys = "department name changes rota verdict patients share stay unseen hours cost difference levels"
    return {
        "scenarios": [
            {key: getattr(row, key) for key in keys.split()}
            | {
                "baseline": row.is_baseline,
                "met": None if row.verdict == "no target" else row.verdict == "met",
                "shifts": None if row.shifts is None else shift_data(row.shifts),
                "tasks": {task: {"wait": wait} for task, wait in row.waits.items()},
                "staff": {group: {"utilisation": used} for group, used in row.utilisation.items()},
            }
            for row in result.results
        ],
        "weeks": result.weeks,
        "seed": result.seed,
        "basis": basis.weakest(result.grounds)[1].basis,
        "departments": {name: basis.data(found) for name, found in result.grounds.items()},
    }


def document(result: Comparison) -> Document:
    rows, several = result.results, len(result.weeks) > 1

    def label(row: ScenarioResult) -> str:
        return f"{row.department}, {row.name}" if several else row.name

    report = Document(
        title=result.scenarios.name or "What if",
        subject=words.plural(len(result.weeks), "department") if several else rows[0].department,
        headline=_headline(rows, label),
        facts=[] if several else _facts(rows[0]),
        summary=[_table(rows, several), *_charts(rows, label)],
        sections=[
            Section("What each scenario changes", [_changes(rows, label)]),
            Section("Where it shows", list(_details(rows, several))),
            Section("Planned rotas", list(_planned(rows, label))),
        ],
        warnings=_warnings(result, label),
        assumptions=_assumptions(result),
        concern=any(row.verdict in ("missed", "overloaded") for row in rows),
    )
    return basis.qualified_by_weakest(report, result.grounds)


def _in_time(rows: Rows) -> str:
    """A target on crowding is a share of the time, and not of patients in time."""
    crowding = any(target.patients_each for row in rows for target in row.model.target[:1])
    return "within target" if crowding else "in time"


def _points(row: ScenarioResult) -> Estimate | None:
    return row.difference.share * 100 if row.difference and row.difference.share else None


def _headline(rows: Rows, label: Label) -> str:
    changed = [row for row in rows if not row.is_baseline]
    judged = [row for row in changed if row.verdict != "no target"]
    sentences = []
    if swamped := [row for row in rows if row.is_baseline and row.verdict == "overloaded"]:
        where = "" if len(rows) == len(changed) + 1 else f" in {_some(swamped, _site, 2)}"
        sentences.append(f"As it is, the queue grows without end{where}.")
    if judged:
        met, close = (sum(row.verdict == word for row in judged) for word in ("met", "too close to call"))
        sentences.append(
            f"The target is met in {met:,} of {words.plural(len(judged), 'scenario')}"
            + (f", and is too close to call in {close:,}." if close else ".")
        )
    # A new plan is made to just meet the target, so it is told by its wages and not by its share.
    sentences += _extremes([row for row in changed if row.rota != "planned"], label)
    if overloaded := [row for row in changed if row.verdict == "overloaded"]:
        sentences.append(f"The queue grows without end in {_some(overloaded, label, 2)}.")
    sentences += _wages([row for row in changed if row.rota == "planned" and row.verdict == "met"], label)
    return " ".join(sentences) or "These scenarios cannot be set against the department as it is."


def _site(row: ScenarioResult) -> str:
    return row.department


def _is_clear(change: Estimate) -> bool:
    return change.low > 0 or change.high < 0


def _extremes(rows: Rows, label: Label) -> list[str]:
    moves = sorted(((by, row) for row in rows if (by := _points(row))), key=lambda pair: pair[0].estimate)
    gains, losses = [row for by, row in moves if by.low > 0], [row for by, row in moves if by.high < 0]
    found = [f"The best is {_effect(row, label)}." for row in gains[-1:]]
    if not any(row.verdict == "overloaded" for row in rows):
        found += [f"The worst is {_effect(row, label)}." for row in losses[:1]]
    if gains or losses or not moves:
        return found
    stays = [(by, row) for row in rows if row.difference and (by := row.difference.stay) and _is_clear(by)]
    if not stays:
        return [f"Neither the share {_in_time(rows)} nor the mean stay clearly changes."]
    by, row = max(stays, key=lambda pair: abs(pair[0].estimate))
    verb = "lengthens" if by.estimate > 0 else "shortens"
    return [
        f"The share {_in_time(rows)} does not clearly change, but '{label(row)}' "
        f"{verb} the mean stay by {words.minutes(abs(by.estimate))}."
    ]


def _wages(planned: Rows, label: Label) -> list[str]:
    costs = [
        (row.difference.cost, row) for row in planned if row.difference and row.difference.cost is not None
    ]
    if not costs:
        return []

    def extra(cost: float) -> str:
        return f"{words.money(abs(cost))} {'more' if cost > 0 else 'less'}" if round(cost, 2) else "no more"

    least, most = (extra(pick(cost for cost, _ in costs)) for pick in (min, max))
    which = f"A new rota for '{label(costs[0][1])}' costs" if len(costs) == 1 else "The new rotas cost"
    return [f"{which} {least if least == most else f'from {least} to {most}'} a day."]


def _effect(row: ScenarioResult, label: Label) -> str:
    assert row.difference and row.difference.share
    before = row.share.estimate - row.difference.share.estimate
    now = f"{words.share(row.share.estimate)} {_in_time([row])}"
    return f"'{label(row)}', with {now} against {words.share(before)}"


def _some(rows: Rows, label: Label, most: int = _MOST_NAMED) -> str:
    return words.joined(words.shortened([f"'{label(row)}'" for row in rows], most))


def _measure(row: ScenarioResult) -> str:
    return about.measure_text(row.model.target[0] if row.model.target else FOUR_HOURS)


def _facts(base: ScenarioResult) -> list[Fact]:
    facts = [Fact("Target", words.share(target.share), _measure(base)) for target in base.model.target[:1]]
    if base.verdict == "overloaded":
        facts.append(Fact("As it is", "overloaded", "the queue grows without end"))
    else:
        facts.append(Fact("As it is", words.share(base.share.estimate), words.interval(base.share, "share")))
        facts.append(Fact("Mean stay", words.minutes(base.stay.estimate), "as it is"))
    rota = "a planned rota" if base.rota == "planned" else "today's rota"
    if base.cost is None:
        return [*facts, Fact("Staff hours a day", words.number(base.hours), rota)]
    return [*facts, Fact("Wages a day", words.money(base.cost), rota)]


def _table(rows: Rows, several: bool) -> Table:
    priced, in_time = all(row.cost is not None for row in rows), _in_time(rows).capitalize()

    def cells(row: ScenarioResult) -> list[Cell]:
        steady, change = row.verdict != "overloaded", row.difference
        return [
            *[row.department] * several,
            row.name,
            row.verdict,
            row.share if steady else None,
            _points(row),
            change.stay if change else None,
            (change.cost if priced else change.hours) if change else None,
        ]

    columns = [
        *[Column("Department")] * several,
        Column("Scenario"),
        Column("Target"),
        Column(in_time, "share"),
        Column("Change, points", "change"),
        Column("Change in stay, min", "change"),
        Column(f"Change in {'wages' if priced else 'hours'} a day", "change"),
    ]
    measures = words.joined(dict.fromkeys(map(_measure, rows)), "or")
    note = (
        f"{in_time} is the share of {measures}. Each change is from the department as it is, on the same "
        "simulated days; where its interval spans zero, it may be chance."
    )
    if others := dict.fromkeys(about.target_text(target) for row in rows for target in row.model.target[1:]):
        note += f" The verdict also covers {words.joined(others)}."
    return Table("Scenarios", columns, [cells(row) for row in rows], note)


def _charts(rows: Rows, label: Label) -> list[Block]:
    bars = [Bar(label(row), points) for row in rows if (points := _points(row))]
    note = "Each line is the 95% interval of the change."
    if any(row.verdict == "overloaded" for row in rows):
        note += " Overloaded scenarios are left out."
    if len(bars) > _MOST_BARS:
        bars.sort(key=lambda bar: bar.value.estimate if isinstance(bar.value, Estimate) else 0, reverse=True)
        bars = bars[: _MOST_BARS // 2] + bars[-_MOST_BARS // 2 :]
        note += f" Only the {_MOST_BARS // 2} best and worst are drawn."
    axis = Axis("Percentage points; more is better")
    return [Bars(f"Change in the share {_in_time(rows)}", axis, bars, note=note)] if bars else []


def _changes(rows: Rows, label: Label) -> Table:
    columns = [
        Column("Scenario"),
        Column("Changes"),
        Column("Rota"),
        Column("Hours a day", "number"),
        Column("Wages a day", "money"),
        Column("Mean stay", "minutes"),
        Column("Leave unseen", "share"),
    ]
    shown = len(columns) if any(row.unseen.estimate for row in rows) else -1

    def cells(row: ScenarioResult) -> list[Cell]:
        stay = None if row.verdict == "overloaded" else row.stay
        changes = "; ".join(row.changes) or "none"
        return [label(row), changes, _ROTAS[row.rota], row.hours, row.cost, stay, row.unseen]

    return Table("Changes", columns[:shown], [cells(row)[:shown] for row in rows], folded=len(rows) > 40)


def _details(rows: Rows, several: bool) -> Iterator[Table]:
    sites: dict[str, list[ScenarioResult]] = defaultdict(list)
    for row in rows:
        sites[row.department].append(row)
    for site, own in sites.items():
        suffix, folded = f": {site}" if several else "", several or len(own) > 20
        staffed = {step.task for row in own for _, step in row.model.steps() if step.by}
        waits = [
            {
                task: wait
                for task, wait in row.waits.items()
                if task in staffed and row.verdict != "overloaded"
            }
            for row in own
        ]
        for title, kind, found in (
            ("Mean wait for each task", "minutes", waits),
            ("Utilisation of each group", "share", [row.utilisation for row in own]),
        ):
            if names := list(dict.fromkeys(name for figures in found for name in figures)):
                columns = [Column("Scenario"), *(Column(name, kind) for name in names)]  # type: ignore[arg-type]
                cells: list[list[Cell]] = [
                    [row.name, *(figures[name].estimate if name in figures else None for name in names)]
                    for row, figures in zip(own, found, strict=True)
                ]
                yield Table(title + suffix, columns, cells, folded=folded)


def _planned(rows: Rows, label: Label) -> Iterator[Block]:
    planned = [(row, row.shifts) for row in rows if row.shifts is not None]
    for row, shifts in planned[:_MOST_DETAILED]:
        yield replace(shift_table(shifts, row.model.cycle, f"Shifts: {label(row)}"), folded=True)
    if len(planned) > _MOST_DETAILED:
        yield f"The shifts of the other {len(planned) - _MOST_DETAILED:,} plans are in the JSON."


def _warnings(result: Comparison, label: Label) -> list[str]:
    rows, found = result.results, words.assumed(result.scenarios)
    bases = [row for row in rows if row.is_baseline]
    for base in bases:
        found += [
            f"{base.department}: {text}" if len(bases) > 1 else text for text in about.warnings(base.model)
        ]
    if unrostered := [base for base in bases if base.rota == "planned"]:
        found.append(
            f"There is no rota of today for {_some(unrostered, _site)}, so 'as it is' "
            "works to a rota planned to just meet the target. Add 'on_duty' or 'shifts' to use your own."
        )
    if overloaded := [row for row in rows if row.verdict == "overloaded"]:
        short = words.joined(dict.fromkeys(group for row in overloaded for group in row.short_of))
        found.append(
            f"In {_some(overloaded, label)} a queue grows without end, or some patients never leave"
            + (f": there is more work than hours for {short}" if short else "")
            + ". Shares and stays would depend on the length of the run, so are not compared."
        )
    if failed := [row for row in rows if row.plan_met is False]:
        found.append(
            f"No plan meets the target in {_some(failed, label)}, so the nearest is shown. "
            "'wardplan staff' on that department says what blocks it."
        )
    return found


def _assumptions(result: Comparison) -> list[str]:
    rows = result.results
    lengths = words.joined(dict.fromkeys(f"{weeks:,}" for weeks in result.weeks.values() if weeks), "or")
    found = []
    if lengths:
        found += [
            f"Each scenario is simulated for {lengths} weeks (seed {result.seed}), with the same random "
            "numbers as its department as it is. A change is therefore known better than either figure.",
            "Each interval stands alone: of twenty changes that make no difference, about one will seem to.",
        ]
    found.append(
        "A target is met when the low end of its 95% interval reaches it. A planned rota that is too close "
        "to call here keeps the verdict of its own check, on other patients."
    )
    if any(row.rota == "planned" and not row.is_baseline for row in rows):
        found.append(
            "A scenario that is planned afresh has the cheapest rota found, not a proven cheapest. "
            "Its change in wages includes whatever planning would save with no other change."
        )
    bases = [row for row in rows if row.is_baseline]
    for base in bases[:_MOST_DETAILED]:
        prefix = f"{base.department}: " if len(bases) > 1 else ""
        found += [prefix + text for text in about.assumptions(base.model)]
    return found
