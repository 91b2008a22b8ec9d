"""Why a simulation's figures cannot be taken at face value: endless queues, and patients who never leave."""

import math
from collections import defaultdict
from collections.abc import Iterator

from wardplan.model.clock import WEEK
from wardplan.model.department import Department, Levels
from wardplan.model.pathway import Step, walk
from wardplan.reports import words
from wardplan.reports.department import target_text
from wardplan.reports.outcome import bottleneck
from wardplan.reports.people import caseload_locks
from wardplan.simulation.department.outcome import Outcome


def troubles(outcome: Outcome, department: Department, levels: Levels) -> list[str]:
    impossible = list(dict.fromkeys(_impossible_tasks(outcome, department, levels)))
    found = [*impossible]
    if outcome.unfinished:
        fate = f"{outcome.unfinished:,} of {words.plural(outcome.patients, 'patient')} never left"
        why = "" if impossible else f" {_why_stuck(department)}"
        found.append(f"{fate}, and count as breaches. Their stays are cut off where the run ends.{why}")
    if outcome.growing and not outcome.unfinished:
        found.append(
            f"The queue grows without end{_overload(outcome)}. "
            "A longer run would look worse still, so the waits and stays shown are too low."
        )
    if outcome.patients and department.target:
        found += [
            f"No simulated patient came under the target of {target_text(each.target)}, so it is untested."
            for each in outcome.targets
            if not any(each.by_hour)
        ]
    return found if outcome.unfinished else [*found, *_overnight(outcome, department, levels)]


def _overnight(outcome: Outcome, department: Department, levels: Levels) -> Iterator[str]:
    """Each day starts empty, which cannot be so if the last patients are still there at the next opening."""
    if not (days := department.openings(WEEK)):
        return
    following = [*days[1:], days[0]]
    shut = min((after.start - day.end) % (60 * WEEK) for day, after in zip(days, following, strict=True))
    staying = {
        name: max(levels[name][day.hours[-1] % len(levels[name])] for day in days) for name in outcome.staff
    }
    overtime = (use.overtime.estimate / n for name, use in outcome.staff.items() if (n := staying[name]))
    late = min(overtime, default=0) * 7 / len(days)
    if late > shut:
        yield (
            f"Staff stay about {words.minutes(late)} after closing, which runs into the next day. "
            "Each day is simulated from empty, so the real queue would be worse than shown."
        )


def _overload(outcome: Outcome) -> str:
    loads = [
        f"the work for {words.joined(by)} is {load:.0%} of their hours on duty"
        for by, load in outcome.overloaded.items()
        if math.isfinite(load)
    ]
    if loads:
        return f": {words.joined(loads)}"
    worst = bottleneck(outcome)
    return f", above all for {words.joined(worst[0], 'or')}" if worst else ""


def _impossible_tasks(outcome: Outcome, department: Department, levels: Levels) -> Iterator[str]:
    """`levels` are the fewest in each hour, so they miss a short shift, which shows in the work done."""
    is_open = department.open_hours()

    def most(name: str) -> int:
        return max((n for hour, n in enumerate(levels[name]) if is_open[hour % len(is_open)]), default=0)

    needs = [(step, *need) for _, step in department.steps() for need in step.needs]
    for step, by, team in needs:
        if step.chance > 0 and (best := max(map(most, by))) < team:
            who = words.joined(by, "or")
            if best > 0:
                yield f"{step.task} needs a team of {team}, but the most on duty ({who}) is {best}."
            elif not any(outcome.staff[name].utilisation.estimate for name in by):
                yield f"No {who} is ever on duty, so {step.task} is never done."


def _why_stuck(department: Department) -> str:
    if rooms := _circular_rooms(department):
        return (
            f"Rooms deadlock: patients hold one ({words.joined(rooms, 'or')}) while they wait for one that "
            "others hold. Take rooms in the same order in every pathway, or free one before taking the next."
        )
    if locks := list(caseload_locks(department)):
        return locks[0]
    if department.open:
        return "The last open hour has too few staff for some task, and only they stay after closing."
    return "The queue grows without end, or a team that never comes free holds it up."


def _circular_rooms(department: Department) -> list[str]:
    """The rooms whose holders may come to wait, directly or through others, for the same kind of room."""

    def rooms_in(step: Step) -> set[str]:
        return {inner.room for _, inner in walk(step.inner) if inner.room}

    wanted: dict[str, set[str]] = defaultdict(set)
    for _, step in department.steps():
        if step.room:
            wanted[step.room] |= rooms_in(step)
    for _ in department.rooms:
        for room in list(wanted):
            wanted[room] = wanted[room].union(*(wanted.get(other, ()) for other in wanted[room]))
    return [room for room in department.rooms if room in wanted[room]]
