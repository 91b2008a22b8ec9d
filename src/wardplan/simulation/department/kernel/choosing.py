"""The general way to choose who is served next: with teams, interruptions, weights and people."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation.compiled import helper
from wardplan.simulation.department.kernel.cases import person
from wardplan.simulation.department.kernel.layout import LAST, NOBODY, NOT_RESUMED, TURN_BITS
from wardplan.simulation.department.kernel.pausing import interrupt, part_of_team
from wardplan.simulation.department.kernel.people import able, awaited, is_free, takes_anyone
from wardplan.simulation.intrinsics import most, pick


@helper
def first_that_can_start(run: Any, pool: Any, free: int) -> tuple[int, int]:
    """A job and its group, given the groups with anyone `free`. A team that must wait has people `kept`."""
    offers, keeping, index, choice = _gather_offers(run, pool, free), False, NOBODY, NOBODY
    while offers > 0:
        at = _best_offer(run, offers) if offers > 1 else 0
        job = run.jobs[run.offers[at]]
        step = run.steps[job.step]
        line = run.lines[step.line]
        choice = group_for(run, run.offers[at], step)
        if choice < 0 and line.interrupts:
            choice = interrupt(run, run.offers[at], step)
        if choice >= 0:
            index = run.offers[at] + 0
            break
        if step.keeps:
            keeping = True
            _keep_people(run, step)
        searched = run.detailed and line.searched | (job.order & NOT_RESUMED == 0)
        run.offers[at] = _next_offer(run, job.next) if searched else line.anchor
        if run.offers[at] == line.anchor:
            offers -= 1
            run.offers[at] = run.offers[offers]
    for at in range(run.rules.resources if keeping else 0):
        run.groups[at].kept = 0
    return index, choice


@helper
def _gather_offers(run: Any, pool: Any, free: int) -> int:
    """Each line that has any hope offers its first job. Returns how many do."""
    willing, offers = _with_anyone_willing(run, free) if run.detailed else free, 0
    for at in range(pool.first_line, pool.last_line if free else pool.last_interrupting):
        line = run.lines[at]
        usual = line.for_anyone & (line.best & NOT_RESUMED != 0)
        run.offers[offers] = line.first
        offers += (line.best != LAST) & (line.interrupts | (line.groups & pick(usual, willing, free) != 0))
    if not run.detailed:
        return offers
    kept = 0
    for at in range(offers):
        run.offers[kept] = _next_offer(run, run.offers[at])
        kept += run.offers[kept] < run.rules.first_anchor
    return kept


@helper
def _with_anyone_willing(run: Any, free: int) -> int:
    """Those of some groups, as bits, in which anyone would take a new patient."""
    willing = 0
    while free:
        group = run.groups[trailing_zeros(free)]
        found, number = not group.personal, group.idle
        while (number != NOBODY) & (not found):
            found, number = takes_anyone(run, person(run, number)), person(run, number).next
        willing, free = willing | pick(found, free & -free, 0), free & (free - 1)
    return willing


@helper
def _next_offer(run: Any, index: int) -> int:
    """From one job of a line on, the first that does not wait for someone who is busy, or else the anchor."""
    while index < run.rules.first_anchor:
        owner = awaited(run, index, run.steps[run.jobs[index].step])
        if owner == NOBODY or is_free(person(run, owner)):
            break
        index = run.jobs[index].next + 0
    return index


@helper
def _best_offer(run: Any, offers: int) -> int:
    """By rank, then by the most weight times wait, then in turn. Without weights, each is 0."""
    found, best, best_claim = 0, LAST, 0.0
    for at in range(offers):
        job = run.jobs[run.offers[at]]
        better = job.order < best
        if run.detailed:
            claim = run.lines[run.steps[job.step].line].weight * (run.clock.now - job.queued)
            by_weight = (job.order >> TURN_BITS == best >> TURN_BITS) & (claim != best_claim)
            better = (by_weight & (claim > best_claim)) | (better & (not by_weight))
            best_claim = claim if better else best_claim
        found, best = pick(better, at, found), pick(better, job.order, best)
    return found


@helper
def group_for(run: Any, index: int, step: Any) -> int:
    """The first of a step's groups with which the whole team is free for a job, or -1."""
    if run.detailed:
        owner = awaited(run, index, step)
        if owner != NOBODY:
            one = person(run, owner)
            return one.group if is_free(one) and _fits(run, run.jobs[index], step, one.group) else -1
    for at in range(step.first_choice, step.last_choice):
        if _fits(run, run.jobs[index], step, run.choices[at]):
            return run.choices[at] + 0
    return -1


@helper
def _fits(run: Any, job: Any, step: Any, choice: int) -> bool:
    for part in range(step.first_helper - 1, step.last_helper):
        chosen, count = part_of_team(run, step, choice, part)
        group = run.groups[chosen]
        if group.free - group.kept < count or able(run, group, job, step, count) < count:
            return False
    return True


@helper
def _keep_people(run: Any, step: Any) -> None:
    for at in range(step.first_choice, step.last_choice):
        for part in range(step.first_helper - 1, step.last_helper):
            chosen, count = part_of_team(run, step, run.choices[at], part)
            run.groups[chosen].kept = most(run.groups[chosen].kept, count)
