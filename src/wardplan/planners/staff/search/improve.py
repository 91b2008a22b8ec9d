"""The rounds of the search: measure the surrogate, propose neighbours, race them, and step."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Evaluation, Evaluator
from wardplan.planners.staff.parameters import AnnealingRun
from wardplan.planners.staff.search import surrogate
from wardplan.planners.staff.search.choose import best_predicted, fair_price, shortlist
from wardplan.planners.staff.search.propose import Neighbour, Proposer, combined
from wardplan.planners.staff.search.state import Search
from wardplan.simulation.settings import in_threads, stream


def improve(evaluator: Evaluator, start: Rota, budget: float | None) -> Search:
    """Run rounds until the work is spent or nothing new turns up."""
    parameters = evaluator.parameters
    search = Search.starting_at(start, evaluator, budget, stream(evaluator.simulator.settings, "annealing"))
    parts = parameters.round_growth ** np.arange(parameters.rounds)
    parts /= parts.sum()
    marks = 0.1 + 0.65 * np.append(0, np.cumsum(parts))
    for number, part in enumerate(parts):
        evaluator.progress.stage("Searching for a cheaper rota", marks[number], marks[number + 1])
        before = evaluator.key(search.incumbent.rota), search.raced
        search = _step(explore(search, f"round {number}", part * parameters.searching))
        if (evaluator.key(search.incumbent.rota), search.raced) == before:
            break
    return search


def explore(search: Search, name: str, steps: float) -> Search:
    """Give every pool a fresh neighbourhood, with each neighbour measured by simulation."""
    evaluator, probing = search.evaluator, search.evaluator.parameters.probing
    warm_up = evaluator.simulator.warm_up(evaluator.levels(search.incumbent.rota))
    search = replace(search, warm_up=max(search.warm_up, warm_up))
    search = _measure(search, f"probe {name}", probing * steps)
    search = _race(_propose(search), f"race {name}", (1 - probing) * steps)
    return replace(search, price=fair_price(search))


def frontier(search: Search) -> list[Rota]:
    """Good rotas at lower and higher costs, from the surrogate alone."""
    parameters = search.evaluator.parameters
    found = _anneal(_measure(search, "frontier", parameters.searching / 50), parameters.frontier_runs)
    return [search.rota_with(run[0] for run in runs if run) for runs in zip(*found, strict=True)]


def _measure(search: Search, name: str, steps: float) -> Search:
    evaluator = search.evaluator
    levels = evaluator.levels(search.incumbent.rota)
    count = sum(len(surrogate.probes(pool, levels)) + 1 for pool in search.pools)
    sample = search.paired_sample(name, min(steps / count, evaluator.parameters.searching / 1500))
    measured = surrogate.measure(evaluator, search.pools, levels, sample)
    updated = [
        old.updated(new, evaluator.parameters.memory)
        for old, new in zip(search.responses, measured, strict=False)
    ]
    return replace(search, responses=tuple(updated or measured))


def _proposer(search: Search, pool: int, run: AnnealingRun) -> Proposer:
    return Proposer(search.pools[pool], search.responses[pool], search.incumbent, run.caution)


def _anneal(search: Search, runs: Sequence[AnnealingRun]) -> list[list[list[Neighbour]]]:
    """For each pool and run, the neighbours found."""
    evaluator, pools = search.evaluator, range(len(search.pools))

    def anneal(job: tuple[int, AnnealingRun, int]) -> list[Neighbour]:
        pool, run, seed = job
        return _proposer(search, pool, run).anneal(
            search.price * run.price, run.radius, evaluator.parameters, seed
        )

    jobs = [(pool, run, int(search.random.integers(2**62))) for pool in pools for run in runs]
    found = in_threads(anneal, jobs, evaluator.simulator.settings, "")
    return [list(islice(found, len(runs))) for _ in pools]


def _propose(search: Search) -> Search:
    """Fill each neighbourhood with the last round's best, and then the best of each annealing run in turn."""
    parameters, neighbourhoods = search.evaluator.parameters, []
    for at, runs in enumerate(_anneal(search, parameters.runs)):
        pool, proposer = search.pools[at], _proposer(search, at, AnnealingRun(1))
        size = parameters.entrants * len(pool.groups)
        found = [proposer.predicted(one.shifts) for one in shortlist(search, at, size // 4)]
        found += [one for rank in zip_longest(*runs) for one in rank if one]
        distinct = {one.key: one for one in found}
        distinct.pop(search.staying(pool).key, None)
        neighbourhoods.append(tuple(distinct.values())[:size])
    raced = {(at, one.key) for at, neighbours in enumerate(neighbourhoods) for one in neighbours}
    return replace(search, neighbourhoods=tuple(neighbourhoods), raced=search.raced | raced)


def _race(search: Search, name: str, steps: float) -> Search:
    """Simulate every neighbour on the same patients, and the better ones on more."""
    parameters = search.evaluator.parameters
    search, days = _heat(search, name, parameters.first_heat * steps, 0)
    finalists = (
        tuple(shortlist(search, at, parameters.finalists * len(pool.groups)))
        for at, pool in enumerate(search.pools)
    )
    search = replace(search, neighbourhoods=tuple(finalists))
    search, _ = _heat(search, name, (1 - parameters.first_heat) * steps, days)
    both = zip(search.neighbourhoods, search.pools, strict=True)
    return replace(search, neighbourhoods=tuple((*found, search.staying(pool)) for found, pool in both))


def _heat(search: Search, name: str, steps: float, days_so_far: int) -> tuple[Search, int]:
    """Add more days to what is known of each neighbour. Also returns how many."""
    evaluator, incumbent = search.evaluator, search.incumbent
    rotas = [incumbent.rota, *(search.rota_with([one]) for found in search.neighbourhoods for one in found)]
    sample = search.paired_sample(name, steps / max(len(rotas), 25), days_so_far)
    scores = evaluator.simulator.scores([evaluator.levels(rota) for rota in rotas], sample, batches=1)
    misses = (surrogate.soft_misses(score, evaluator.parameters.smoothing) for score in scores)
    base, weight = next(misses), sample.days / (days_so_far + sample.days)

    def remeasured(one: Neighbour) -> Neighbour:
        return replace(one, ratios=(1 - weight) * one.ratios + weight * incumbent.change(next(misses) - base))

    neighbourhoods = tuple(tuple(map(remeasured, found)) for found in search.neighbourhoods)
    return replace(search, neighbourhoods=neighbourhoods), sample.days


def _step(search: Search) -> Search:
    """Evaluate the best few combinations whole, since effects do not quite add up, and move to the best."""
    evaluator, incumbent = search.evaluator, search.incumbent
    tried = {evaluator.key(incumbent.rota): (incumbent.rota, incumbent.evaluation)}
    while len(tried) <= evaluator.parameters.combinations and (rota := best_predicted(search, tried)):
        evaluation = evaluator.evaluate(rota, search.reference)
        tried[evaluator.key(rota)] = rota, evaluation
        if not evaluation.rising:
            search = search.moved_to(rota, evaluation)
    return search.moved_to(*min(tried.values(), key=lambda entry: _penalised_cost(search, *entry)))


def _penalised_cost(search: Search, rota: Rota, evaluation: Evaluation) -> float:
    """What a rota would cost once brought onto the target, or the like for a budget.

    Coming onto it is never quite as cheap as the going price, from either side.
    """
    if evaluation.rising:
        return np.inf
    found = search.as_incumbent(rota, evaluation)
    worst = float(found.ratios.max())
    price = search.price * combined(found.ratios) / max(worst, 1e-9)
    if search.budget is None:
        return found.cost + price * (worst - 1) * (1.15 if worst > 1 else 0.85)
    over = found.cost - search.budget
    return price * worst + over * (1.3 if over > 0 else 0.7)
