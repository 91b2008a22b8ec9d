"""The report on a named roster."""

from collections.abc import Iterator
from typing import Any

from wardplan.model.clock import clock_text
from wardplan.planners.roster.result import Gap, Roster
from wardplan.reports import words
from wardplan.reports.document import Block, Document, Fact, Section, Table
from wardplan.reports.questions.roster import patients, rules, tables
from wardplan.reports.questions.roster.grid import grid

_GAPS_ON_FIRST_SCREEN = 10
_REFERENCE_WEEKS = 17


def _hours_missing(gaps: list[Gap] | tuple[Gap, ...]) -> str:
    return words.plural(sum(gap.missing * gap.hours for gap in gaps), "hour")


def _shifts_wanted(roster: Roster) -> int:
    return int(roster.setup.problem.cover.wanted.sum())


def _headline(roster: Roster) -> str:
    wanted = words.plural(_shifts_wanted(roster), "shift")
    cover = f"All {wanted} are covered"
    if roster.gaps:
        cover = f"{roster.missing:,} of {wanted} {'is' if roster.missing == 1 else 'are'} not covered"
        cover += f" ({_hours_missing(roster.gaps)})"
    if roster.broken:
        people = words.plural(len({rule.person for rule in roster.broken}), "person", "people")
        places = words.plural(len(roster.broken), "place")
        return f"This roster breaks a rule in {places}, for {people}. {cover}."
    text = f"{cover}, and no rule is broken."
    if roster.posts:
        posts = words.joined(words.plural(one.posts, f"more {one.staff} post") for one in roster.posts)
        text += f" {posts} would close {'the gaps' if _all_closable(roster) else 'those that can be closed'}."
    return text


def _all_closable(roster: Roster) -> bool:
    kept, closed = roster.rostering.keep_until, {one.staff for one in roster.posts}
    return all(
        gap.staff in closed and "longest_shift" not in gap.causes and not (kept and gap.date <= kept)
        for gap in roster.gaps
    )


def _facts(roster: Roster) -> Iterator[Fact]:
    rostering, people = roster.rostering, roster.people
    period = f"{tables.day_text(rostering.first_day)} to {tables.day_text(rostering.last_day)}"
    yield Fact("Team", words.plural(len(people), "person", "people"), period)
    even = sum(
        all(
            low <= total <= high
            for total, (low, high) in ((one.nights, one.fair_nights), (one.weekends, one.fair_weekends))
        )
        for one in people
    )
    yield Fact("On a fair share", f"{even} of {len(people)}", "of both nights and weekends")
    if wishes := sum(person.wishes for person in people):
        yield Fact("Wishes granted", f"{wishes - sum(len(person.refused) for person in people)} of {wishes}")
    if roster.setup.problem.workers[0].previous:
        changed = words.plural(len({change.person for change in roster.changes}), "person", "people")
        yield Fact("Days changed", words.count(len(roster.changes)), f"for {changed}")
    else:
        yield Fact("Lone days on or off", words.count(sum(person.lone_days for person in people)))


def _about_gaps(roster: Roster) -> Iterator[str]:
    for group in dict.fromkeys(gap.staff for gap in roster.gaps):
        gaps = [gap for gap in roster.gaps if gap.staff == group]
        shifts = words.plural(sum(gap.missing for gap in gaps), "shift")
        text = f"The {group} rota lacks {shifts} ({_hours_missing(gaps)})."
        if causes := rules.commonest_causes(gaps):
            text += f" Those not working on those days are {causes}."
        for one in (one for one in roster.posts if one.staff == group):
            contract = f" of {one.hours_per_week:g} h a week" if one.hours_per_week else ""
            posts = words.plural(one.posts, "more post")
            text += f" The search found cover with {posts}{contract}, taking no leave."
        yield text


def _some(names: list[str]) -> str:
    return words.joined(words.shortened(names, 5))


def _warnings(roster: Roster) -> Iterator[str]:
    setup, applied = roster.setup, roster.rostering.rules.applied()
    if roster.stopped:
        yield "Stopped early: this roster is legal, but a full run may cover more and be fairer."
    if not (applied.rest or applied.rest_as_long_as_shift):
        yield "No rule asks for rest between shifts. Give 'rules' a 'preset', or 'rest'."
    if loose := [person.name for person in setup.people if person.hours_per_week is None]:
        yield f"No 'hours_per_week' is given for {_some(loose)}: only the rules limit them."
    if over := [
        one.name for one in setup.people if (one.hours_per_week or 0) > (applied.average_hours or 168)
    ]:
        yield f"Held to 'average_hours', which is below their contract: {_some(over)}."
    if applied.average_hours and roster.rostering.weeks > _REFERENCE_WEEKS:
        yield f"Hours are averaged over the whole roster, not over each {_REFERENCE_WEEKS} weeks."
    staffed = {group for person in setup.people for group in person.staff}
    if empty := [group for group in dict.fromkeys(gap.staff for gap in roster.gaps) if group not in staffed]:
        yield (
            f"Nobody in the team is of the group {words.joined(empty, 'or')}, so all its shifts are gaps. "
            "To leave it out, list the others under 'groups'."
        )
    if roster.spare:
        yield f"The rota does not ask for {roster.spare:,} of the shifts that are worked."
    yield from setup.notes
    yield from words.assumed(roster.rostering)


def _assumptions(roster: Roster) -> Iterator[str]:
    yield "A shift belongs to the date on which it starts. Its hours are by the clock, breaks included."
    yield "Changes to and from summer time are ignored."
    if not any(worker.before for worker in roster.setup.problem.workers):
        yield "Everybody starts rested. Give 'previous' to carry the rules over from the last roster."
    if not roster.checked:
        yield (
            "Cover comes first, then few changes, fair shares, wishes and runs of like shifts. "
            f"This roster's penalty is {roster.penalty:,}, and none has less than {roster.bound:,}."
        )


def document(roster: Roster) -> Document:
    summary: list[Block] = [tables.broken_table(roster), *_about_gaps(roster)]
    summary += [tables.gaps_table(roster, _GAPS_ON_FIRST_SCREEN), tables.changes_table(roster)]
    summary.append(rules.in_short(roster.rostering.rules))
    sections = [
        Section("Who works when", [grid(roster)]),
        Section("Gaps", [tables.gaps_table(roster)] if len(roster.gaps) > _GAPS_ON_FIRST_SCREEN else []),
        Section("Fairness", _with_rows([tables.people_table(roster), tables.refused_table(roster)])),
        Section("Rules", [rules.rules_table(roster.rostering.rules)]),
    ]
    return patients.with_patients(
        roster,
        Document(
            "Roster check" if roster.checked else "Roster",
            roster.rostering.name or "",
            _headline(roster),
            roster.met,
            list(_facts(roster)),
            _with_rows(summary),
            sections,
            list(_warnings(roster)),
            list(_assumptions(roster)),
        ),
    )


def _with_rows(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if not isinstance(block, Table) or block.rows]


def _with_clock(record: Any) -> dict[str, Any]:
    fields = vars(record)
    return fields | {"start": clock_text(60 * fields["start"])}


def data(roster: Roster) -> dict[str, Any]:
    keys = ("person", "date", "staff", "start", "hours")
    return {
        "met": roster.met,
        "from": roster.rostering.first_day,
        "to": roster.rostering.last_day,
        "assignments": [{key: own[key] for key in keys} for own in map(_with_clock, roster.assignments)],
        "gaps": [_with_clock(gap) | {"cause": rules.cause(gap)} for gap in roster.gaps],
        "posts": roster.posts,
        "broken": roster.broken,
        "people": roster.people,
        "changes": roster.changes,
        "rules": [
            dict(zip(("rule", "text", "from"), rule, strict=True))
            for rule in rules.applied(roster.rostering.rules)
        ],
        "penalty": roster.penalty,
        "bound": roster.bound,
        "stopped": roster.stopped,
    } | patients.data(roster)
