"""The rules of a roster, and the causes of its gaps, in words."""

from collections.abc import Callable
from typing import Any

from wardplan.model.roster.rules import Rules, Weekends
from wardplan.planners.roster.result import Gap
from wardplan.reports import words
from wardplan.reports.document import Column, Table


def hours(minutes: float) -> str:
    return f"{round(minutes / 60, 2):g} h"


def _weekends(limit: Weekends) -> str:
    among = f"in any {limit.among} running" if limit.among else "in the roster"
    return f"At most {words.plural(limit.most, 'weekend')} with any work {among}"


_SENTENCES: dict[str, Callable[[Any], str]] = {
    "rest": lambda value: f"At least {hours(value)} between shifts",
    "rest_as_long_as_shift": lambda _: "After a shift, a rest at least as long as that shift",
    "weekly_rest": lambda value: f"An unbroken rest of {hours(value)} in any seven dates running",
    "longest_shift": lambda value: f"No shift of over {hours(value)}",
    "average_hours": lambda value: (
        f"At most {value:g} h a week, on average over the roster's days without leave"
    ),
    "hours_in_7_days": lambda value: f"At most {value:g} h in any 168",
    "days_in_a_row": lambda value: f"At most {words.plural(value, 'day')} in a row",
    "long_shifts_in_a_row": lambda value: f"At most {words.plural(value, 'shift')} of over 10 h in a row",
    "rest_after_longest_run": lambda value: (
        f"{hours(value)} of rest after the most days, or long shifts, in a row"
    ),
    "nights_in_a_row": lambda value: f"At most {words.plural(value, 'night')} in a row",
    "rest_after_nights": lambda value: f"{hours(value)} of rest after any run of nights",
    "weekends": _weekends,
    "shortest_run": lambda value: f"At least {words.plural(value, 'day')} on in a row",
    "shortest_break": lambda value: f"At least {words.plural(value, 'day')} off in a row",
}
_ALWAYS = (
    (
        "hours_per_week",
        "No more than the contract on average, less a seventh of a week for each day of leave",
    ),
    ("leave", "No shift touches a day of leave, or one when the person is unavailable"),
    ("no_nights", "No shift with 3 h or more between 23:00 and 06:00, for those who work no nights"),
    ("staff", "One shift a day at most, of the person's own groups, and none that overlap"),
)
_NO_ADVICE = "A preset is a starting point, not legal advice: check it against your own contracts."
_CAUSES = {
    "working": "already working that day",
    "leave": "on leave or unavailable",
    "no_nights": "working no nights",
    "longest_shift": "barred from so long a shift",
    "pinned": "kept as they were",
    "hours": "out of contracted hours",
    "rest": "short of rest between shifts",
    "overlap": "on a shift that overlaps it",
    "rest_after_nights": "short of rest after nights",
    "rest_after_longest_run": "short of rest after a long run",
    "weekly_rest": "short of weekly rest",
    "hours_in_7_days": "at the limit of hours in 7 days",
    "days_in_a_row": "at the limit of days in a row",
    "long_shifts_in_a_row": "at the limit of long shifts in a row",
    "nights_in_a_row": "at the limit of nights in a row",
    "weekends": "at the limit of weekends",
    "shortest_run": "left with too short a run",
    "shortest_break": "left with too short a break",
}


def applied(rules: Rules) -> list[tuple[str, str, str]]:
    """Each rule's key, its sentence and where it comes from."""
    merged = rules.applied()
    own = [
        (key, sentence(value), rules.preset if rules.preset and getattr(rules, key) is None else "your file")
        for key, sentence in _SENTENCES.items()
        if (value := getattr(merged, key))
    ]
    return [*own, *((key, sentence, "the team") for key, sentence in _ALWAYS)]


def in_short(rules: Rules) -> str:
    own = [sentence for _, sentence, source in applied(rules) if source != "the team"]
    listed = "; ".join([*(text[0].lower() + text[1:] for text in own), "each person's contract and leave"])
    return (
        f"Rules, starting from {rules.preset}: {listed}. {_NO_ADVICE}"
        if rules.preset
        else f"Rules: {listed}."
    )


def rules_table(rules: Rules) -> Table:
    left_out = f" Left out of the preset: {words.joined(rules.without)}." if rules.without else ""
    return Table(
        "Rules applied",
        [Column("Rule"), Column("Key"), Column("From")],
        [(sentence, key, source) for key, sentence, source in applied(rules)],
        _NO_ADVICE + left_out,
    )


def cause(gap: Gap) -> str:
    """Why nobody of the group takes it."""
    parts = [f"{people} {_CAUSES[rule]}" for rule, people in gap.causes.items()]
    if gap.free:
        parts.insert(0, f"{words.joined(words.shortened(gap.free, 3), 'or')} could take it")
    return "; ".join(parts) or "nobody in the team is of this group"


def commonest_causes(gaps: list[Gap]) -> str:
    """Those of people who are not working on the gaps' days."""
    counts = {rule: sum(gap.causes.get(rule, 0) for gap in gaps) for rule in _CAUSES if rule != "working"}
    total = sum(counts.values())
    chief = sorted((rule for rule in counts if 10 * counts[rule] > total), key=lambda rule: -counts[rule])
    return words.joined((f"{_CAUSES[rule]} ({counts[rule] / total:.0%})" for rule in chief), "or")
