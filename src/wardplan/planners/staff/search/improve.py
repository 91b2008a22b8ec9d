"""The rounds of the search: measure the surrogates, propose neighbours, race them, and step."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Evaluation, Evaluator, Shifts
from wardplan.planners.staff.search.choose import best_predicted, fair_price, shortlist
from wardplan.planners.staff.search.estimators import RoundPatients
from wardplan.planners.staff.search.pools import pools_of
from wardplan.planners.staff.search.propose import propose
from wardplan.planners.staff.search.race import race, rescaled
from wardplan.planners.staff.search.replay import can_replay
from wardplan.planners.staff.search.state import PoolSearch, Search, combined
from wardplan.planners.staff.search.surrogate import measure, probes
from wardplan.planners.staff.totals import daily_totals
from wardplan.simulation.department.outcome import Outcome


def improve(
    evaluator: Evaluator,
    start: Rota,
    like: Outcome,
    budget: float | None,
    bar: tuple[float, float] = (0.15, 0.7),
) -> Search:
    """Run rounds until the work is spent or nothing new turns up, filling a stretch of the progress `bar`.

    `like` is the outcome of this rota or a similar one.
    """
    parameters, search = evaluator.parameters, _started(evaluator, start, like, budget)
    shares = parameters.round_growth ** np.arange(parameters.rounds)
    shares /= shares.sum()
    marks = np.interp(np.append(0, np.cumsum(shares)), (0, 1), bar)
    seen: set[Hashable] = set()
    for number, share in enumerate(shares):
        evaluator.progress.stage("Searching for a cheaper rota", marks[number], marks[number + 1])
        before, search = (
            search.incumbent,
            _step(explore(search, f"round {number}", share, rescale=number < parameters.rescaling_rounds)),
        )
        raced = {(at, one.key) for at, part in enumerate(search.parts) for one in part.neighbours}
        if search.incumbent is before and raced <= seen:
            break
        seen |= raced
    return search


def _started(evaluator: Evaluator, start: Rota, like: Outcome, budget: float | None) -> Search:
    parameters, pools = evaluator.parameters, pools_of(evaluator, start)
    warm_up = evaluator.simulator.warm_up(start)
    reference = evaluator.sample("reference", parameters.comparing * parameters.confirming, warm_up)
    search = Search(
        evaluator=evaluator,
        budget=budget,
        totals=daily_totals(evaluator.department),
        reference=reference,
        warm_up=warm_up,
        incumbent=evaluator.evaluate(start, reference),
        price=0.0,
        parts=tuple(PoolSearch(pool, can_replay(evaluator, pool, start, like)) for pool in pools),
    )
    wages = sum(pool.wages(pool.people(start)) for pool in pools) or 1.0
    return replace(search, price=parameters.first_price * wages / max(float(combined(search.ratios())), 0.5))


def explore(search: Search, name: str, share: float, *, rescale: bool = False) -> Search:
    """Give every pool a fresh neighbourhood, each measured, for a `share` of the search's work."""
    evaluator, parameters, rota = search.evaluator, search.evaluator.parameters, search.incumbent.rota
    search = replace(search, warm_up=max(search.warm_up, evaluator.simulator.warm_up(rota)))
    patients = RoundPatients(search, name, share)

    def measured(part: PoolSearch) -> PoolSearch:
        tried = list(probes(evaluator, part.pool, shifts := part.pool.own(rota)))
        new = measure(evaluator, part.pool, shifts, tried, *patients.for_probes(part, len(tried)))
        return replace(
            part, surrogate=part.surrogate.updated(new, parameters.memory) if part.surrogate else new
        )

    def raced(part: PoolSearch) -> PoolSearch:
        if part.neighbours:
            part = race(search, part, *patients.for_race(part))
        if part.neighbours and part.replayed and rescale:
            part = rescaled(search, part, *patients.for_rescaling(part))
        return replace(part, neighbours=(*part.neighbours, search.neighbour(part.pool, part.pool.own(rota))))

    search = replace(search, parts=tuple(map(measured, search.parts)))
    entrants = map(partial(_with_entrants, search), search.parts, propose(search, parameters.runs, name))
    search = replace(search, parts=tuple(map(raced, entrants)))
    return replace(search, price=fair_price(search), recording=patients.recording)


def _with_entrants(search: Search, part: PoolSearch, runs: Sequence[Sequence[Shifts]]) -> PoolSearch:
    """The last round's best neighbours, and then the best of each annealing run in turn."""
    size = search.evaluator.parameters.entrants * len(part.pool.groups)
    found = [one.shifts for one in shortlist(search, part, size // 4)]
    found += [shifts for rank in zip_longest(*runs) for shifts in rank if shifts]
    distinct = {
        search.evaluator.key(part.pool.own(search.incumbent.rota)): part.pool.own(search.incumbent.rota)
    }
    for shifts in found:
        if len(distinct) <= size:
            distinct.setdefault(search.evaluator.key(shifts), shifts)
    return replace(
        part, neighbours=tuple(search.neighbour(part.pool, it) for it in list(distinct.values())[1:])
    )


def _step(search: Search) -> Search:
    """Evaluate the best few combinations whole, since effects do not quite add up, and move to the best."""
    evaluator = search.evaluator
    tried = {evaluator.key(search.incumbent.rota): search.incumbent}
    while len(tried) <= evaluator.parameters.combinations and (rota := best_predicted(search, tried)):
        found = tried[evaluator.key(rota)] = evaluator.evaluate(rota, search.reference)
        if not found.rising:
            search = search.moved_to(found)
    return search.moved_to(min(tried.values(), key=partial(_penalised_cost, search)))


def _penalised_cost(search: Search, found: Evaluation) -> float:
    """What a rota would cost once brought onto the target, or the like for a budget."""
    if found.rising:
        return np.inf
    ratios, friction = search.ratios(found), search.evaluator.parameters.friction
    worst = float(ratios.max())
    price = search.price * float(combined(ratios)) / max(worst, 1e-9)
    if search.budget is None:
        return found.cost + price * (worst - 1 + friction * abs(worst - 1))
    over = found.wages - search.budget
    return price * worst + over + 2 * friction * abs(over)


def frontier(search: Search) -> list[Rota]:
    """Good rotas at lower and higher costs, from the last surrogates alone."""
    found = propose(search, search.evaluator.parameters.frontier_runs, "frontier")
    rotas = (search.rota_with(run[0] for run in runs if run) for runs in zip(*found, strict=True))
    return [rota for rota in rotas if all(total.is_kept(rota) for total in search.totals)]
