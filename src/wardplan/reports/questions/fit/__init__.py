"""The report on what an export says."""

from typing import Any

from wardplan.files.records.names import MEANINGS
from wardplan.model.ward import Ward
from wardplan.planners.fit.result import Fit, Group
from wardplan.reports import basis, words
from wardplan.reports import forecast as forecasts
from wardplan.reports.document import Block, Cell, Column, Document, Fact, Section, Table
from wardplan.reports.questions.fit import arrivals, calibration, stays, tasks

_ROLES = MEANINGS | {
    "acuity": "the acuity",
    "stage": "whether a row is a start or an end",
    "weekday": "the day of the week",
    "worked": "the minutes worked",
    "team": "the size of the team",
}
_KINDS = {"visits": "visits", "counts": "counts", "profile": "a profile", "events": "an event log"}


def _headline(result: Fit) -> str:
    noun = "admission" if isinstance(result.problem, Ward) else "arrival"
    per_day = words.number(result.everyone.per_day)
    if not result.volume_known:
        text = f"{words.plural(result.arrivals, noun)} give the shape of the day, but not the volume"
    elif result.period is None:
        text = f"There are {per_day} {noun}s a day"
    else:
        first, last = map(words.day, result.period)
        scaled = f" after growth of {result.growth * 100:+.3g}%" if result.growth else ""
        period = f"on {first}" if first == last else f"from {first} to {last}"
        text = f"{words.plural(result.arrivals, noun)} {period}: {per_day} a day{scaled}"
    if result.timed and any(result.by_hour) and noun == "arrival":
        text += f", busiest {arrivals.busiest(result)}"
    if result.stay is None:
        return f"{text}."
    text += f". The mean stay is {words.minutes(result.stay.mean)}"
    if noun == "admission":
        return f"{text}{stays.beds_in_use(result)}."
    return (
        f"{text}, and {words.share(result.stay.within_target)} leave within {words.minutes(result.within)}."
    )


def _facts(result: Fit) -> list[Fact]:
    facts = []
    if result.volume_known:
        per_day = result.everyone.per_day
        facts.append(Fact("Arrivals a day", words.number(per_day), f"{words.count(365 * per_day)} a year"))
    if result.daily_variation is not None:
        detail = "beyond chance and the weekday" if result.days_vary else "chance alone could explain it"
        facts.append(Fact("Day-to-day variation", words.share(result.daily_variation), detail))
    if trend := result.calendar.trend:
        facts.append(Fact("Trend", f"{trend.estimate:+.1%} a year", f"{trend.low:+.1%} to {trend.high:+.1%}"))
    if stay := result.stay:
        facts.append(
            Fact(
                "Median stay",
                words.minutes(stay.median),
                f"1 in 10 stays over {words.minutes(stay.percentile_90)}",
            )
        )
    if not isinstance(result.problem, Ward):
        facts += forecasts.facts(result.problem)
    facts.append(Fact("Unusable rows", words.count(result.unusable_rows)))
    return facts


def _reading(result: Fit) -> str:
    chosen = (
        f"{words.joined(repr(column) for column in columns)} as {_ROLES[role]}"
        for role, columns in result.columns.items()
        if role != "acuity" or columns != result.columns.get("type")
    )
    return " ".join([f"Read as {_KINDS[result.kind]}, with {'; '.join(chosen)}.", *result.notes])


def _types(result: Fit) -> list[Block]:
    if not result.types:
        return []
    columns = [
        Column("Type"),
        Column("Arrivals", "count"),
        Column("Share", "share"),
        Column("A day", "number"),
    ]
    columns += stays.columns(result) if result.stay else []
    rows: list[list[Cell]] = [
        [
            arrivals.type_label(name),
            group.arrivals,
            group.arrivals / result.arrivals,
            group.per_day,
            *(stays.cells(result, group.stay) if result.stay else []),
        ]
        for name, group in result.types.items()
    ]
    return [Table("Types of patient", columns, rows)]


def _records(result: Fit) -> list[Block]:
    blocks: list[Block] = []
    if result.unusable:
        rows: list[list[Cell]] = [
            [one.reason, one.effect, one.count, ", ".join(map(str, one.rows[:20]))] for one in result.unusable
        ]
        columns = [Column("Cause"), Column("Effect"), Column("Rows", "count"), Column("The first of them")]
        blocks.append(Table("Unusable rows", columns, rows))
    if result.gaps:
        rows = [
            [
                f"{gap.start:%Y-%m-%d %H:%M}",
                f"{gap.end:%Y-%m-%d %H:%M}",
                (gap.end - gap.start).total_seconds() / 60,
            ]
            for gap in result.gaps[:200]
        ]
        columns = [Column("From"), Column("To"), Column("Length", "minutes")]
        note = "Too long a silence to be chance, or a day with under a quarter of its usual arrivals."
        blocks.append(Table("Gaps in the records", columns, rows, note, folded=len(rows) > 10))
    return blocks


def _assumptions(result: Fit) -> list[str]:
    found = []
    if result.period:
        found.append(
            f"Each hour's rate is its mean over the {words.plural(result.days, 'day')} that the records "
            "cover. Its 95% interval allows for the variation seen from week to week."
        )
    if result.stay:
        found.append(
            "A stay of exactly the limit is within it. Stays include waiting, so are never used as task "
            "times."
        )
    kind = type(result.problem).__name__.lower()
    return found + [
        f"In the {kind} file, assumed and not measured: {item}." for item in result.problem.assumed
    ]


def document(result: Fit) -> Document:
    department = None if isinstance(result.problem, Ward) else result.problem
    sections = [
        Section("Beds in use", stays.occupancy(result)),
        Section("Arrivals", arrivals.through_the_week(result)),
        Section("Trend and season", arrivals.through_the_year(result)),
        Section("The weeks to come", forecasts.blocks(department) if department else []),
        Section("Stays", stays.blocks(result)),
        Section("Pathways", tasks.pathways(result)),
        Section("Task times", tasks.plots(result)),
        Section("The records", _records(result)),
    ]
    found = Document(
        title="What the records say",
        subject=result.name,
        headline=_headline(result),
        facts=_facts(result),
        summary=[
            *calibration.time_goes(result.time_goes, result.within),
            _reading(result),
            *_types(result),
            *stays.occupancy_table(result),
            *tasks.table(result),
        ],
        sections=sections,
        warnings=[
            *result.warnings,
            *stays.occupancy_warnings(result),
            *(forecasts.warnings(department) if department else []),
        ],
        assumptions=_assumptions(result),
    )
    return calibration.amended(found, result)


def _group(group: Group) -> dict[str, Any]:
    return {
        "arrivals": int(group.arrivals) if group.arrivals.is_integer() else group.arrivals,
        "per_day": group.per_day,
        "by_hour": [rate.estimate for rate in group.rates],
        "by_hour_low": [rate.low for rate in group.rates],
        "by_hour_high": [rate.high for rate in group.rates],
        "stay": group.stay,
    }


def data(result: Fit) -> dict[str, Any]:
    return _group(result.everyone) | {
        "daily_variation": result.daily_variation,
        "forecast": None if isinstance(result.problem, Ward) else forecasts.data(result.problem),
        "unusable_rows": result.unusable_rows,
        "unusable": result.unusable,
        "kind": result.kind,
        "columns": result.columns,
        "period": result.period,
        "days": result.days,
        "volume_known": result.volume_known,
        "gaps": [{"start": gap.start, "end": gap.end} for gap in result.gaps],
        "trend": result.calendar.trend,
        "season": result.calendar.season,
        "types": {name: _group(group) for name, group in result.types.items()},
        "tasks": tasks.data(result),
        "routes": result.routes,
        "occupancy": stays.occupancy_data(result),
        "model": type(result.problem).__name__.lower(),
        "assumed": result.problem.assumed,
        "notes": result.notes,
        "calibration": calibration.data(result),
        "check": result.grounds and basis.data(result.grounds)["check"],
        "time_goes": result.time_goes,
        "rush": result.rush,
    }
