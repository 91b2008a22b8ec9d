"""What every report on a department says about its file: the targets, the assumptions and the doubts."""

from collections import defaultdict
from collections.abc import Iterator

from wardplan.model.arrivals import Arrivals
from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.pathway import WaitingCheck, walk
from wardplan.model.targets import Target
from wardplan.reports import forecast as forecasts
from wardplan.reports import people, words

_MOST_NAMED = 30


def subject(department: Department) -> str:
    return department.name or "Department"


def measure_text(target: Target) -> str:
    """What a target counts: `patients through in 4 h`."""
    who = f"{words.joined(target.patients)} patients" if target.patients else "patients"
    if target.within is None:
        place = f" in {target.room}" if target.room else ""
        return f"the time with at most {target.patients_each:g} {who}{place} for each {target.staff}"
    limit = words.minutes(target.within)
    if target.task is None:
        return f"{who} through in {limit}"
    if target.since == "arrival":
        return f"{who} starting {target.task} within {limit} of arrival"
    return f"{who} starting {target.task} " + (f"within {limit}" if target.within else "with no wait")


def measure_label(target: Target) -> str:
    """The same in a few words: `Through in 4 h`."""
    if target.within is None:
        return f"Time within {target.patients_each:g} patients each"
    limit = words.minutes(target.within)
    door = " of arrival" * (target.since == "arrival")
    return f"{target.task} within {limit}{door}" if target.task else f"Through in {limit}"


def hour_word(target: Target) -> str:
    return "hour" if target.patients_each else "hour of arrival"


def by_hour_title(target: Target) -> str:
    return f"Share of {measure_text(target)}, by {hour_word(target)}"


def target_text(target: Target, share: float | None = None) -> str:
    """`98% of patients through in 4 h`. With `share`, the same words for what a rota achieves."""
    hourly = f", in every {hour_word(target)}" if target.every_hour and share is None else ""
    return f"{words.share(target.share if share is None else share)} of {measure_text(target)}{hourly}"


def warnings(department: Department) -> list[str]:
    """What is marked as a guess, doubts about the records, and arrivals that opening hours leave out."""
    found = [*words.assumed(department), *forecasts.warnings(department), *people.warnings(department)]
    for path, source in department.sources():
        found += source.records.warnings if source.records else ()
        if department.open and source.at:
            if early := sum(not department.open.holds(minute) for minute in source.at):
                found.append(
                    f"{early:,} of the exact arrivals come while it is shut, and wait for staff to start. "
                    f"Their times count from midnight, and it is open {department.open}."
                )
        elif source.per_day and not source.records and 0 < (days := len(department.openings(WEEK))) < 7:
            each, mean = words.number(source.per_day * 7 / days), words.number(source.per_day * days / 7)
            found.append(
                f"'per_day' is the mean of all seven days, so {each} come on each open day. "
                f"For {source.per_day:g} on each, write {mean}."
            )
        elif department.open and source.volume is None:
            grid = (department.interval, department.cycle)
            everyone, let_in = sum(source.rates(*grid)), sum(source.rates(*grid, department.open))
            if everyone - let_in > 1e-9 * everyone:
                who = "arrivals" if len(path) == 1 else f"{path[1]} arrivals"
                found.append(
                    f"{words.share(1 - let_in / everyone)} of the {who} fall outside the opening hours "
                    f"({department.open}) and are left out. Set those hours to 0, or open for longer."
                )
    return list(dict.fromkeys([*found, *_twelve_hour_openings(department)]))


def _twelve_hour_openings(department: Department) -> Iterator[str]:
    """`9:00-5:00` is open all night, unless the arrivals show that somebody comes then."""
    for period in department.openings():
        if (shorter := period.on_twelve_hours()) and not department.exact_arrivals:
            rates, step = department.arrival_rates().values(), department.interval
            later = range(period.end - 720, period.end, step)
            late = any(kind[minute // step % len(kind)] for kind in rates for minute in later)
            if not (late and any(source.by_hour or source.counts for _, source in department.sources())):
                yield (
                    f"It is open {period}, for {words.minutes(period.length)}. If it shuts in the afternoon "
                    f'or evening, write "{shorter}".'
                )


def assumptions(department: Department) -> list[str]:
    """Everything that a simulation of this department takes for granted."""
    return [
        *(_arrivals(department, path[1:2], source) for path, source in department.sources()),
        *forecasts.assumptions(department),
        *_times(department),
        *_queues(department),
        *people.assumptions(department),
        *_waiting(department),
    ]


def waiting_checks(department: Department) -> dict[WaitingCheck, list[str]]:
    """Each check on those who wait, with the types of patient who get it."""
    checks: dict[WaitingCheck, list[str]] = defaultdict(list)
    for name, kind in department.patients.items():
        if check := kind.while_waiting or department.while_waiting:
            checks[check].append(name)
    return checks


def _listed(items: list[str]) -> str:
    return "; ".join(words.shortened(items, _MOST_NAMED))


def _arrivals(department: Department, kind: tuple[str | int, ...], source: Arrivals) -> str:
    who = f"Patients of the type {kind[0]}" if kind else "Patients"
    if source.at is not None:
        return (
            f"{who} come at the {words.plural(len(source.at), 'exact time')} given, to an empty department."
        )
    rates = source.rates(department.interval, department.cycle, department.open)
    return (
        f"{who} arrive at random (Poisson), {words.number(sum(rates) / len(rates) * DAY)} a day on average, "
        f"in the same pattern every {words.cycle(source.cycle)}"
        + (f", as measured from {source.records.source}" if source.records and source.records.source else "")
        + f". {_variation(source, department.arrivals or source)}"
    )


def _variation(source: Arrivals, shared: Arrivals) -> str:
    days, found = source if source.daily_variation else shared, []
    if days.daily_variation:
        how = "in runs" if days.runs else "independently"
        found.append(
            f"Whole days are also busier or quieter by about {words.share(days.daily_variation)}, {how}."
        )
    if within := shared.within_day_variation:
        found.append(f"Parts of a day differ by about {words.share(within)} beyond chance.")
    if found or shared.forecast:
        return " ".join(found) or "Days of one week differ only by chance."
    return "Days differ only by chance: there are no seasons or surges."


def _times(department: Department) -> list[str]:
    exponential: dict[str, list[str]] = defaultdict(list)
    shaped = []
    for _, step in department.steps():
        if step.task and step.time and step.time.kind == "exponential":
            exponential[step.task].append(words.minutes(step.time.average))
        elif step.task and step.time:
            shaped.append(f"{step.task}, {words.time(step.time)}")
    found = []
    if exponential:
        means = [f"{task} {words.joined(dict.fromkeys(all_), 'or')}" for task, all_ in exponential.items()]
        found.append(
            f"These task times are exponential, so vary as much as their mean: {_listed(means)}. "
            "Steadier times would give shorter waits; give a mean and an sd where you know them."
        )
    if shaped:
        found.append(f"{'Other task' if exponential else 'Task'} times: {_listed([*dict.fromkeys(shaped)])}.")
    if hourly := dict.fromkeys(str(step.task) for _, step in department.steps() if step.by_hour):
        found.append(f"The time for {words.joined(hourly)} is scaled by the hour in which it starts.")
    return [*found, "Task times are independent, and staff work no faster or slower when it is busy."]


def _queues(department: Department) -> list[str]:
    weights = _listed(
        [f"{words.patient_type(name)}: {kind.weight or 1:g}" for name, kind in department.patients.items()]
    )
    order = {
        "first come": "in the order that they joined a queue",
        "longest stay": "in the order that they came to the department",
        "weighted wait": f"by the most weight × wait so far ({weights})",
    }[department.queue]
    ranked = sorted(
        (kind.priority, name) for name, kind in department.patients.items() if kind.priority is not None
    )
    if ranked:
        ranks = _listed([f"{words.patient_type(name)}: {priority}" for priority, name in ranked])
        found = [f"Patients are seen by priority ({ranks}), and then {order}."]
    else:
        found = [f"Patients are seen {order}."]
    steps = [step for _, step in department.steps()]
    if urgent := dict.fromkeys(step.task for step in steps if step.task and step.interrupts):
        found.append(f"Staff leave other patients for {words.joined(urgent)}, and later resume their work.")
    for by in dict.fromkeys(step.by for step in steps if len(step.by) > 1):
        pace = ", just as fast" * (len({department.staff[name].speeds for name in by}) == 1)
        found.append(f"Where no {by[0]} is free, a {words.joined(by[1:], 'or')} stands in{pace}.")
    for task, team in dict.fromkeys((step.task, people.team_text(step)) for step in steps if step.helpers):
        found.append(f"For {task}, a {team} must be free at once; those who are free wait for the rest.")
    if held := [name for name in department.rooms if any(step.room == name for step in steps)]:
        counts = words.joined(f"{name} ({department.room(name).count:,})" for name in held)
        found.append(f"Patients keep a room while they wait in it, and rooms are limited: {counts}.")
        turnovers = {name: time for name in held if (time := department.room(name).turnover)}
        return found + [
            f"After a patient, a {name} is out of use ({words.time(it)})." for name, it in turnovers.items()
        ]
    return [*found, "There is always a cubicle or a chair: only staff hold patients up."]


def _waiting(department: Department) -> list[str]:
    patience = [
        f"{words.patient_type(name)}, {words.time(kind.leaves_after)}"
        for name, kind in department.patients.items()
        if kind.leaves_after and any(step.by for _, step in walk(kind.pathway))
    ]
    unseen = f"{department.seen} has not started" if department.seen else "no staff see them"
    found = [f"Patients leave if {unseen} in time: {_listed(patience)}."] if patience else []
    if department.waiting_room is not None:
        found.append(f"With {department.waiting_room:,} waiting to be first seen, others are turned away.")
    if found:
        found.append("Those who leave unseen do not come back, and never count as meeting a target.")
    for check, names in waiting_checks(department).items():
        who = "patient" if len(names) == len(department.patients) else f"{words.joined(names, 'or')} patient"
        found.append(
            f"Each {words.minutes(check.every)} that a {who} waits makes work for a "
            f"{words.joined(check.by, 'or')} ({words.time(check.time)})."
        )
    return found or ["Nobody gives up waiting or is turned away."]
