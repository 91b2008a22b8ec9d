"""Why nobody can fill a gap."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wardplan.model.roster.problem import Duty, Problem, Worker
from wardplan.planners.roster.check import Totals, breaches, on_shift, totals
from wardplan.theory.arrays import Ints

_LASTING = ("leave", "no_nights", "longest_shift", "pinned")
"""Causes that no rearranging of the roster would lift, which are named before others."""
_LONGEST_REST = 9  # days between the starts of two shifts with a week between them


def missing(problem: Problem, roster: Sequence[Sequence[Duty]]) -> Ints:
    """By day and shift."""
    return (problem.cover.wanted - on_shift(problem, roster)).clip(0)


def new_breaches(problem: Problem, worker: Worker, duties: Sequence[Duty], extra: Duty) -> list[str]:
    after = breaches(problem, worker, [*duties, extra])
    before = set(breaches(problem, worker, duties)) if after else set()
    return [breach.rule for breach in after if breach not in before]


def _near(worker: Worker, duties: Sequence[Duty], day: int) -> Sequence[Duty]:
    """The duties that a rule can link with a day, so that a year's gaps cost no more each than a month's."""
    rules, weekends = worker.rules, worker.rules.weekends
    if worker.most_of or worker.least_minutes or (weekends and not weekends.among):
        return duties
    runs = (rules.days_in_a_row, rules.long_shifts_in_a_row, rules.nights_in_a_row)
    spans = (*runs, rules.shortest_run, rules.shortest_break, 7 * (weekends.among or 0) if weekends else 0)
    reach = _LONGEST_REST + max(span or 0 for span in spans)
    return [duty for duty in duties if abs(duty.day - day) <= reach]


def _obstacle(
    problem: Problem, worker: Worker, duties: Sequence[Duty], sums: Totals, extra: Duty
) -> str | None:
    """The first thing that keeps a person from one more duty."""
    if any(duty.day == extra.day for duty in duties):
        return "working"
    pinned = {day: shift for day, shift in worker.pinned.items() if day == extra.day}
    alone = new_breaches(problem, replace(worker, before=(), pinned=pinned), (), extra)
    if lasting := [rule for rule in _LASTING if rule in alone]:
        return lasting[0]
    if sums.minutes + problem.shifts[extra.shift].minutes > worker.most_minutes:
        return "hours"
    return next(iter(new_breaches(problem, worker, _near(worker, duties, extra.day), extra)), None)


class Obstacles:
    def __init__(self, problem: Problem, roster: Sequence[Sequence[Duty]]) -> None:
        self._problem, self._roster = problem, roster
        self._totals = [totals(problem, duties) for duties in roster]

    def to(self, gap: Duty) -> tuple[dict[str, int], tuple[str, ...]]:
        """How many of the gap's group each cause keeps from it, commonest first, and who is free."""
        found = {
            worker.name: _obstacle(self._problem, worker, duties, sums, gap)
            for worker, duties, sums in zip(self._problem.workers, self._roster, self._totals, strict=True)
            if gap.shift in worker.shifts
        }
        causes = Counter(filter(None, found.values())).most_common()
        return dict(causes), tuple(name for name, cause in found.items() if cause is None)
