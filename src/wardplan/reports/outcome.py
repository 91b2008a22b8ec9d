"""The parts of a report that show what a rota achieved in simulation."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from wardplan.model.clock import hour_text
from wardplan.model.department import Department
from wardplan.reports import words
from wardplan.reports.department import by_hour_title, hour_word, target_text, waiting_checks
from wardplan.reports.document import Axis, Bar, Bars, Block, Cell, Chart, Column, Rule, Series, Table
from wardplan.reports.people import team_text
from wardplan.simulation.department.outcome import Attainment, Outcome
from wardplan.simulation.estimate import Estimate

_MOST_BARS = 12
_MOST_CHARTS = 12


def verdict(found: Attainment) -> str:
    """`met`, `missed`, or `too close to call` where the interval holds the target."""
    if found.met:
        return "met"
    hourly = [hour for hour in found.by_hour if hour and found.target.every_hour]
    highest = min(share.high for share in hourly or [found.share])
    return "missed" if highest < found.target.share else "too close to call"


def overall_verdict(outcome: Outcome) -> Literal["met", "missed", "too close to call"]:
    """For all targets together."""
    verdicts = set(map(verdict, outcome.targets))
    if "missed" in verdicts or outcome.endless:
        return "missed"
    return "met" if verdicts == {"met"} else "too close to call"


def targets_table(outcome: Outcome) -> Table:
    rows: list[list[Cell]] = []
    for found in outcome.targets:
        hour = found.worst_hour
        worst = (None, None) if hour is None else (hour_text(hour, len(found.by_hour)), found.by_hour[hour])
        lasts = not outcome.endless or verdict(found) == "missed"
        rows.append(
            [target_text(found.target), found.share, verdict(found) if lasts else "will not last", *worst]
        )
    columns = [
        Column("Target"),
        Column("Achieved", "share"),
        Column("Verdict"),
        Column(f"Worst {min(hour_word(found.target) for found in outcome.targets)}"),
        Column("In that hour", "share"),
    ]
    return Table("Targets", columns, rows, "A target is met when the low end of its 95% interval reaches it.")


def hourly(name: str, estimates: Sequence[Estimate | None]) -> Series:
    """An estimate for each hour of a cycle, with its interval."""
    return Series.of(name, range(len(estimates)), estimates, "step")


def target_line(share: float) -> Rule:
    return Rule(f"Target {words.share(share)}", share)


def share_by_hour(found: Attainment) -> Chart:
    """For one of `outcome.targets`."""
    return Chart(
        by_hour_title(found.target),
        Axis(hour_word(found.target).capitalize(), "hour"),
        Axis("Share within the limit", "share", zero=False),
        [hourly("Simulated", found.by_hour)],
        [target_line(found.target.share)],
    )


def waits_table(outcome: Outcome, department: Department) -> Table:
    """Waits for each staffed task and each kind of room."""
    groups: dict[str, dict[str, None]] = defaultdict(dict)
    for _, step in department.steps():
        groups[step.task or ""] |= dict.fromkeys([team_text(step)] if step.helpers else step.by)
    for check in waiting_checks(department):
        groups[check.task] |= dict.fromkeys(check.by)
    waits = [(task, words.joined(groups[task], "or"), found) for task, found in outcome.tasks.items()]
    waits += [(name, "(a room)", use.waits) for name, use in outcome.rooms.items()]
    return Table(
        "Waits by task",
        [
            Column("Task"),
            Column("Done by"),
            Column("A day", "number"),
            Column("Mean wait", "minutes"),
            Column("Chance of waiting", "share"),
        ],
        [
            [name, by, found.count / max(outcome.days, 1), found.wait, found.delayed]
            for name, by, found in waits
            if by and found.count
        ],
    )


def utilisation_table(outcome: Outcome, department: Department) -> Table:
    left_out = department.without_tasks
    rows: list[list[Cell]] = [
        [name, None if name in left_out else use.utilisation, use.overtime]
        for name, use in outcome.staff.items()
        if name not in left_out or use.overtime.estimate  # they may still stay after closing
    ]
    rows += [[f"{name} (room)", use.utilisation, None] for name, use in outcome.rooms.items()]
    columns = [Column("Group"), Column("Utilisation", "share"), Column("Overtime a day", "minutes")]
    note = "Utilisation is time busy over time on duty plus overtime, without breaks."
    if left_out:
        names = words.joined(words.shortened(left_out, 6), "or")
        note += f" The model gives no task to {names}, so it cannot say how busy they are."
    return Table("Utilisation", columns, rows, note)


def utilisation_by_hour(outcome: Outcome, department: Department) -> list[Block]:
    """A small chart for each group and each kind of room, or a table where there are too many to draw."""
    at_work = [(name, use) for name, use in outcome.staff.items() if name not in department.without_tasks]
    uses = [*at_work, *((f"{name} (room)", use) for name, use in outcome.rooms.items())]
    cycle = len(outcome.stays_by_hour)
    if len(uses) > _MOST_CHARTS:
        columns = [Column("Hour"), *(Column(name, "share") for name, _ in uses)]
        rows: list[list[Cell]] = [
            [hour_text(hour, cycle), *(use.utilisation_by_hour[hour] for _, use in uses)]
            for hour in range(cycle)
        ]
        return [Table("Utilisation by hour", columns, rows, folded=True)]
    return [
        Chart(
            f"Utilisation by hour: {name}",
            Axis("Hour", "hour"),
            Axis("Time busy", "share"),
            [Series(name, range(cycle), use.utilisation_by_hour, "area")],
            [Rule("Always busy", 1.0)],
            small=True,
        )
        for name, use in uses
    ]


def bottleneck(outcome: Outcome) -> tuple[tuple[str, ...], float] | None:
    """The groups or room that those who breached waited longest for, and their mean minutes of that wait."""
    waited: dict[tuple[str, ...], float] = defaultdict(float)
    for item in outcome.lateness:
        if item.by and item.waiting > 0:
            waited[item.by] += item.waiting
    return max(waited.items(), key=lambda pair: pair[1], default=None)


def bottleneck_text(outcome: Outcome) -> str:
    """A sentence or two on what held up those who breached, or nothing if nobody did."""
    if not outcome.lateness:
        return ""
    who = f"patients who stayed over {words.minutes(outcome.stay_limit)}"
    busy, worst = sum(item.busy for item in outcome.lateness), bottleneck(outcome)
    longest = max(outcome.lateness, key=lambda item: item.busy)
    slow = (
        f"The tasks themselves took {words.minutes(busy)}, which more staff would not shorten; "
        f"the longest is '{longest.name}', at {words.minutes(longest.busy)}."
    )
    if worst is None:
        return f"The {who} never waited. {slow}"
    waiting = sum(item.waiting for item in outcome.lateness)
    what = f"a free {worst[0][0]}" if worst[0][0] in outcome.rooms else words.joined(worst[0], "or")
    if longest.busy > worst[1]:
        return (
            f"The {who} spent longest in '{longest.name}': {words.minutes(longest.busy)} on average, which "
            f"more staff would not shorten. Among queues, the bottleneck is the wait for {what}, at "
            f"{words.minutes(worst[1])}."
        )
    whole = "" if waiting - worst[1] < 0.005 * waiting else f", out of {words.minutes(waiting)} of waiting"
    text = (
        f"The bottleneck is the wait for {what}: {who} spent {words.minutes(worst[1])} on it on "
        f"average{whole}."
    )
    return f"{text} {slow}" if busy > waiting else text


def breaches(outcome: Outcome) -> list[Block]:
    """Where those who breached spent their time, in words and as bars. Empty if nobody did."""
    if not outcome.lateness:
        return []
    bars = []
    for item in sorted(outcome.lateness, key=lambda item: -item.waiting - item.busy)[:_MOST_BARS]:
        by = "room" if item.kind == "room" else words.joined(item.by, "or")
        label = f"{item.name} ({by})" if by else item.name
        bars += [Bar(label, item.waiting, "Waiting"), Bar(label, item.busy, "In the task")]
    title = f"Where patients who stayed over {words.minutes(outcome.stay_limit)} spent their time"
    note = "Tasks that run side by side are each counted in full."
    return [
        bottleneck_text(outcome),
        Bars(title, Axis("Mean minutes for each such patient"), bars, note=note),
    ]
