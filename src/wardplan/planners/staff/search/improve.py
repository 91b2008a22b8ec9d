"""The rounds of the search: measure the surrogates, propose neighbours, race them, and step."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Evaluation, Evaluator, Shifts
from wardplan.planners.staff.search.choose import best_predicted, best_value, fair_price, shortlist
from wardplan.planners.staff.search.estimators import RoundPatients
from wardplan.planners.staff.search.pools import pools_of
from wardplan.planners.staff.search.propose import propose
from wardplan.planners.staff.search.race import race, rescaled
from wardplan.planners.staff.search.replay import can_replay
from wardplan.planners.staff.search.state import Neighbour, PoolSearch, Search, combined
from wardplan.planners.staff.search.surrogate import Surrogate, measure, probes
from wardplan.planners.staff.totals import daily_totals
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.settings import side_by_side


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
        before = search.incumbent
        search = explore(search, f"round {number}", share, rescale=number < parameters.rescaling_rounds)
        if number < parameters.rounds - 1:  # the last step is taken on more patients, by `confirm`
            search = _step(search)
        if search.incumbent is not before and number % 2:  # leaner rotas take longer to settle
            search = replace(
                search, warm_up=max(search.warm_up, evaluator.simulator.warm_up(search.incumbent.rota))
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
    patients = RoundPatients(search, name, share)

    def surrogate(part: PoolSearch, shifts: Shifts) -> Surrogate:
        tried = list(probes(evaluator, part.pool, shifts))
        new = measure(evaluator, part.pool, shifts, tried, *patients.for_probes(part, len(tried)))
        return part.surrogate.updated(new, parameters.memory) if part.surrogate else new

    def explored(part: PoolSearch) -> PoolSearch:
        far = _far_neighbour(search, part)
        scout = (surrogate(part, far.shifts), far) if far else None
        part = replace(part, surrogate=surrogate(part, part.pool.own(rota)), scout=scout)
        runs = parameters.runs + parameters.replayed_runs * part.replayed
        part = _with_entrants(search, part, propose(search, part, runs, name))
        if part.neighbours:
            part = race(search, part, *patients.for_race(part))
        if part.neighbours and part.replayed and rescale:
            part = rescaled(search, part, *patients.for_rescaling(part))
        return replace(part, neighbours=(*part.neighbours, search.neighbour(part.pool, part.pool.own(rota))))

    dearest_first = sorted(search.parts, key=lambda part: -search.weight(part.pool))
    found = side_by_side(
        {part.pool: partial(explored, part) for part in dearest_first}, evaluator.simulator.settings
    )
    search = replace(search, parts=tuple(found[part.pool] for part in search.parts))
    return replace(search, price=fair_price(search), recording=patients.recording)


def _far_neighbour(search: Search, part: PoolSearch) -> Neighbour | None:
    """The best of those that differ much from the incumbent, in a pool that is dear enough to repay it."""
    pool, parameters = part.pool, search.evaluator.parameters
    here = pool.capacity(pool.people(search.incumbent.rota))
    far = (
        one
        for one in shortlist(search, part, len(part.neighbours))
        if np.abs(pool.capacity(pool.people(one.shifts)) - here).sum() > parameters.far * pool.days
    )
    return next(far, None) if part.replayed and search.weight(pool) >= 1 else None


def _with_entrants(search: Search, part: PoolSearch, runs: Sequence[Sequence[Shifts]]) -> PoolSearch:
    """The last round's best neighbours, and then the best of each annealing run in turn."""
    size = search.entrants(part)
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
    """Evaluate the best combination whole, since effects do not quite add up, and move if it is better.

    One that is off the target can be the better place to go on from, if it gives more for its cost.
    """
    evaluator, incumbent = search.evaluator, search.incumbent
    here = evaluator.key(incumbent.rota)
    rotas = [
        it for it in (best_predicted(search, [here]), best_value(search)) if it and evaluator.key(it) != here
    ]
    if not rotas:
        return search
    rota = min(rotas, key=lambda it: _penalised_cost(search, search.predicted(it)))
    found = evaluator.evaluate(rota, search.reference)
    # The race and this evaluation are about as precise, so each has half a say.
    both = replace(found, missed=(found.missed + search.predicted(rota).missed) / 2)
    return (
        search.moved_to(found)
        if _penalised_cost(search, both) < _penalised_cost(search, incumbent)
        else search
    )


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
    parameters = search.evaluator.parameters
    found = [propose(search, part, parameters.frontier_runs, "frontier") for part in search.parts]
    rotas = (search.rota_with(run[0] for run in runs if run) for runs in zip(*found, strict=True))
    return [rota for rota in rotas if search.keeps_totals(rota)]
