"""The report on what happens with a rota."""

from dataclasses import replace
from typing import Any

from wardplan.model.clock import DAY, hour_text
from wardplan.model.rota import cycle_of
from wardplan.planners.simulate import Simulation
from wardplan.reports import basis, overview, prospects, words
from wardplan.reports import department as about
from wardplan.reports import outcome as parts
from wardplan.reports.document import (
    Axis,
    Block,
    Cell,
    Chart,
    Column,
    Document,
    Fact,
    Format,
    Rule,
    Section,
    Series,
    Table,
)
from wardplan.reports.rota import hourly_table
from wardplan.reports.troubles import troubles
from wardplan.simulation.department.outcome import Outcome, Stays, Use, Waits
from wardplan.simulation.estimate import Estimate

_FEW_PATIENTS = 1_000
_FACTS_IN_A_ROW = 4
_NOTABLE = 0.005  # the share leaving unseen that belongs in the headline


def document(result: Simulation) -> Document:
    outcome, department = result.outcome, result.department
    summary: list[Block] = [text] if (text := parts.bottleneck_text(outcome)) else []
    if len(department.target) > 1 or any(target.every_hour for target in department.target):
        summary.append(parts.targets_table(outcome))
    summary += [parts.waits_table(outcome, department), parts.utilisation_table(outcome, department)]
    on_duty = hourly_table("People on duty", result.levels, len(outcome.stays_by_hour))
    sections = [
        Section("Through the day", _through_the_day(result)),
        Section("Stays", _stays(result)),
        Section("Those who breached", parts.breaches(outcome)[1:]),
        Section(
            "Staff and rooms", [*_wages(result), *parts.utilisation_by_hour(outcome, department), on_duty]
        ),
    ]
    report = Document(
        title="Simulation of a rota",
        subject=about.subject(department),
        headline=_headline(result),
        concern=not outcome.met if department.target else outcome.endless,
        facts=_facts(result),
        summary=summary if outcome.patients else [],
        sections=sections if outcome.patients else [],
        warnings=_warnings(result),
        assumptions=[*about.assumptions(department), _run_text(result)],
    )
    report = prospects.amended(report, department, result.prospects, outcome.targets[0])
    return basis.qualified(overview.added(report, result), result.grounds)


def _headline(result: Simulation) -> str:
    outcome = result.outcome
    if not outcome.patients:
        return "No patients arrive, so nobody waits."
    if outcome.unfinished:
        return "This rota cannot cope: some patients never leave."
    if outcome.growing:
        return "This rota cannot cope: the queue grows without end."
    unseen = outcome.gave_up.estimate + outcome.turned_away.estimate
    if not outcome.stay_percentiles:
        return "This rota cannot cope: every patient leaves unseen."
    return _achievement(result) + (f" {words.share(unseen)} leave unseen." if unseen >= _NOTABLE else "")


def _achievement(result: Simulation) -> str:
    first, verdicts = result.outcome.targets[0], [parts.verdict(found) for found in result.outcome.targets]
    if not any(first.by_hour):
        return f"No patient came under the target of {about.target_text(first.target)}."
    achieved = f"This rota has {about.target_text(first.target, first.share.estimate)}"
    if not result.department.target:
        return f"{achieved}, and the mean stay is {words.minutes(result.stay.estimate)}."
    if len(verdicts) > 1:
        met = verdicts.count("met")
        how_many = {0: "none", len(verdicts): "each"}.get(met, met)
        return f"{achieved}, and meets {how_many} of its {len(verdicts)} targets."
    verb = {"met": "meets", "missed": "misses"}.get(verdicts[0], "is too close to call against")
    hourly = " in every hour" if first.target.every_hour else ""
    return f"{achieved}, which {verb} the target of {words.share(first.target.share)}{hourly}."


def _fact(name: str, value: Estimate, kind: Format) -> Fact:
    return Fact(name, words.cell(value.estimate, kind), words.interval(value, kind))


def _facts(result: Simulation) -> list[Fact]:
    outcome, first = result.outcome, result.outcome.targets[0]
    if not outcome.patients:
        return []
    facts = [_fact(about.measure_label(first.target), result.share, "share")] if any(first.by_hour) else []
    if result.today and not result.today[1].endless:
        facts.append(_fact("On today's rota", result.today[1].share, "share"))
    if outcome.endless:
        facts.append(Fact("Mean stay", "no limit", "it grows with the run"))
    elif outcome.stay_percentiles:
        facts.append(_fact("Mean stay", result.stay, "minutes"))
        if result.department.staff:
            facts.append(_fact("Wait to be seen", result.wait_to_be_seen, "minutes"))
        if result.departures is None:
            facts.append(Fact("19 in 20 leave within", words.minutes(outcome.stay_percentiles[950])))
    for name, share in (("Gave up waiting", outcome.gave_up), ("Turned away", outcome.turned_away)):
        facts += [_fact(name, share, "share")] if share.estimate >= 0.00005 else []
    span = words.plural(outcome.days / 7, "week") if result.departures is None else "one run"
    size = Fact("Patients simulated", words.count(outcome.patients), span)
    return facts if len(facts) == _FACTS_IN_A_ROW else [*facts, size]


def _warnings(result: Simulation) -> list[str]:
    outcome, department = result.outcome, result.department
    found = troubles(outcome, department, result.levels)
    if result.departures is not None and _left_to_chance(result):
        found.append(
            "Exact arrivals give one run, with no intervals, yet times or pathways here are random: "
            "another --seed gives other figures."
        )
    if not (result.settled or outcome.endless):
        found.append(
            f"Numbers inside were still rising after {words.plural(outcome.warm_up_days, 'day')} of warm-up, "
            "so waits in the long run may be worse than shown."
        )
    if not result.precise:
        found.append("The run ended before it was as precise as asked. Go by the intervals, or give --weeks.")
    if result.departures is None and 0 < outcome.patients < _FEW_PATIENTS:
        found.append("Few patients were simulated, so even the intervals are rough. Give more --weeks.")
    return found + about.warnings(department)


def _left_to_chance(result: Simulation) -> bool:
    department = result.department
    steps, kinds = [step for _, step in department.steps()], department.patients.values()
    times = [step.time for step in steps] + [kind.leaves_after for kind in kinds]
    times += [department.room(name).turnover for name in department.rooms]
    times += [check.time for check in about.waiting_checks(department)]
    return (
        any(time and time.variance > 0 for time in times)
        or any(0 < step.chance < 1 or (step.again and step.again.chance) for step in steps)
        or any(0 < share < 1 for share in department.shares().values())
        or any(group.interruptions for group in department.staff.values())
    )


def _run_text(result: Simulation) -> str:
    outcome = result.outcome
    if result.departures is not None:
        return f"This is one run from empty, with seed {result.seed}."
    warm_up = f", each after {words.plural(outcome.warm_up_days, 'day')} of warm-up" * bool(
        outcome.warm_up_days
    )
    return (
        f"{words.plural(outcome.days, 'day')} and {words.plural(outcome.patients, 'patient')} were simulated "
        f"with seed {result.seed}, in independent blocks{warm_up}. Intervals are 95%, and allow for chance "
        "but not for errors in the file."
    )


def _through_the_day(result: Simulation) -> list[Block]:
    outcome = result.outcome
    hours = range(len(outcome.present_by_hour))
    shares = [parts.share_by_hour(found) for found in outcome.targets]
    if not result.department.target:
        shares = [Chart(chart.title, chart.x, chart.y, chart.series) for chart in shares]
    if outcome.endless:
        return [*shares]
    stays = [found.stay if found.count else None for found in outcome.stays_by_hour]
    small = len(hours) == DAY
    present = Series("Patients", hours, outcome.present_by_hour, "area")
    arrival = Axis("Hour of arrival", "hour")
    waits = parts.hourly(
        "Mean wait", [found.to_be_seen if found.count else None for found in outcome.stays_by_hour]
    )
    seen_at = f" ({result.department.seen})" if result.department.seen else ""
    return [
        *shares,
        Chart("Patients present", Axis("Hour", "hour"), Axis("Mean number"), [present], small=small),
        Chart("Mean stay", arrival, Axis("Minutes"), [parts.hourly("Mean stay", stays)], small=small),
        Chart(f"Wait to be seen{seen_at}, from the door", arrival, Axis("Minutes"), [waits], small=small),
    ]


def _stays(result: Simulation) -> list[Block]:
    outcome = result.outcome
    limit, cycle = words.minutes(outcome.stay_limit), len(outcome.stays_by_hour)
    columns = [
        Column("A day", "number"),
        Column("Wait to be seen", "minutes"),
        Column("Mean stay", "minutes"),
        Column(f"Through in {limit}", "share"),
    ]

    def row(name: str, stays: Stays, days: float) -> list[Cell]:
        return [name, stays.count / max(days, 1), stays.to_be_seen, stays.stay, stays.within]

    by_type = [row(name, found, outcome.days) for name, found in outcome.stays_by_type.items() if found.count]
    by_hour = [
        row(hour_text(hour, cycle), found, outcome.days * DAY / cycle)
        for hour, found in enumerate(outcome.stays_by_hour)
        if found.count
    ]
    blocks: list[Block] = [
        *_distribution(outcome),
        Table("Stays by type of patient", [Column("Type"), *columns], by_type),
        Table(
            "Stays by hour of arrival",
            [Column("Hour"), Column("Arrivals", "number"), *columns[1:]],
            by_hour,
            folded=True,
        ),
    ]
    if result.departures is not None:
        rows: list[list[Cell]] = [[at, left] for at, left in enumerate(result.departures[:1000], 1)]
        columns = [Column("In order of arrival", "count"), Column("Minute of leaving", "number")]
        blocks.append(Table("Departures", columns, rows, "Up to the first 1,000.", folded=len(rows) > DAY))
    return blocks


def _distribution(outcome: Outcome) -> list[Chart]:
    if outcome.endless or not outcome.stay_percentiles:
        return []
    tenths = [*range(0, 950, 10), *range(950, 999, 2)]
    stays = [outcome.stay_percentiles[at] for at in tenths]
    limit = Rule(words.minutes(outcome.stay_limit), outcome.stay_limit, "x")
    return [
        Chart(
            "How long patients stay",
            Axis("Minutes from arrival"),
            Axis("Share who have left", "share"),
            [Series("Patients who were seen", stays, [at / 1000 for at in tenths])],
            [limit] if outcome.stay_limit < 2 * stays[-1] else [],
        )
    ]


def _wages(result: Simulation) -> list[str]:
    if result.cost is None or not result.hours:
        return []
    cycle = words.cycle(len(result.outcome.stays_by_hour))
    return [
        f"The rota has {words.hours(result.hours, 'staff hour')} a {cycle}, which cost "
        f"{words.money(result.cost)} without overtime or leave."
    ]


def _waits_data(found: Waits) -> dict[str, Any]:
    return {"wait": found.wait, "delayed": found.delayed, "count": found.count}


def _use_data(use: Use) -> dict[str, Any]:
    return {"utilisation": use.utilisation, "utilisation_by_hour": use.utilisation_by_hour}


def _stays_data(found: Stays) -> dict[str, Any]:
    return {
        "patients": found.count,
        "stay": found.stay,
        "within": found.within,
        "wait_to_be_seen": found.to_be_seen,
    }


def _today_data(result: Simulation) -> dict[str, Any] | None:
    if result.today is None:
        return None
    today = replace(result, staffing=result.today[0], outcome=result.today[1])
    own, todays = (max(result.department.cycle, cycle_of(one.staffing)) for one in (result, today))
    part = own / todays  # one rota may be a day's and the other a week's
    return {
        "hours": part * today.hours,
        "cost": today.cost and part * today.cost,
        "share": today.share,
        "met": today.outcome.met,
    }


def data(result: Simulation) -> dict[str, Any]:
    outcome, worst = result.outcome, parts.bottleneck(result.outcome)
    percentiles = outcome.stay_percentiles
    return {
        "patients": outcome.patients,
        "share": result.share,
        **basis.data(result.grounds),
        **overview.data(result),
        **prospects.data(result.department, result.prospects),
        "today": _today_data(result),
        "stay": result.stay,
        "wait_to_be_seen": result.wait_to_be_seen,
        "met": outcome.met if result.department.target else None,
        "targets": [
            {
                "target": about.target_text(found.target),
                "share": found.share,
                "met": found.met and not outcome.endless,
                "by_hour": found.by_hour,
            }
            for found in outcome.targets
            if result.department.target
        ],
        "tasks": {name: _waits_data(found) for name, found in outcome.tasks.items()},
        "staff": {name: _use_data(use) | {"overtime": use.overtime} for name, use in outcome.staff.items()},
        "rooms": {name: _use_data(use) | _waits_data(use.waits) for name, use in outcome.rooms.items()},
        "types": {name: _stays_data(found) for name, found in outcome.stays_by_type.items()},
        "by_hour": [_stays_data(found) if found.count else None for found in outcome.stays_by_hour],
        "present_by_hour": outcome.present_by_hour,
        "stay_percentiles": {at: percentiles[10 * at] for at in (50, 75, 90, 95, 99) if percentiles},
        "left_unseen": outcome.gave_up,
        "turned_away": outcome.turned_away,
        "unfinished": outcome.unfinished,
        "growing": outcome.growing,
        "bottleneck": worst and worst[0],
        "breach_time": outcome.lateness,
        "levels": result.levels,
        "hours": result.hours,
        "cost": result.cost,
        "days": outcome.days,
        "warm_up_days": outcome.warm_up_days,
        "seed": result.seed,
    } | ({} if result.departures is None else {"departures": result.departures})
