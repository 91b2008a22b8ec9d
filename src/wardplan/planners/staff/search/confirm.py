"""The search's last steps: select a rota that just meets the target, and confirm it on fresh patients."""

from collections.abc import Set
from dataclasses import replace

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Confirmed, Evaluation, Key
from wardplan.planners.staff.search.choose import best_predicted
from wardplan.planners.staff.search.improve import explore
from wardplan.planners.staff.search.state import Search
from wardplan.simulation.department.simulator import Sample

Evaluated = dict[Key, tuple[Rota, Evaluation]]


def confirm(search: Search, ceiling: float) -> tuple[Search, Confirmed | None]:
    """A rota cheaper than `ceiling` that passes on fresh patients, aiming higher after each failure."""
    evaluator, parameters = search.evaluator, search.evaluator.parameters
    days = evaluator.days(parameters.selecting * parameters.confirming)
    sample = evaluator.simulator.sample("landing", days, search.warm_up)
    known: Evaluated = {}
    refused: set[Key] = set()
    threshold = 1.0
    for attempt in range(1, parameters.attempts + 1):
        if attempt > 2:
            search = _explored_for_safer(search, f"repair {attempt}", threshold)
        search, known = _approach(search, sample, known, refused, threshold)
        good = [
            entry for key, entry in known.items() if key not in refused and _good(search, *entry, threshold)
        ]
        if good:
            rota, evaluation = min(good, key=lambda entry: _objective(search, *entry))
            if evaluator.cost(rota) >= ceiling:
                break
            outcome = evaluator.confirm(evaluator.levels(rota), evaluation, "search")
            if not outcome.endless and (search.budget is not None or evaluator.passes(outcome)):
                return search, Confirmed(rota, outcome)
            refused.add(evaluator.key(rota))
            threshold = min(threshold, max(evaluator.bias(evaluation, outcome), 0.8 * threshold))
        threshold *= 1 - parameters.tightening * attempt**2
    return search, None


def _explored_for_safer(search: Search, name: str, threshold: float) -> Search:
    """The neighbourhoods may hold nothing safe enough, so look for more as if more patients missed."""
    worse = replace(search.incumbent, ratios=search.incumbent.ratios / threshold)
    explored = explore(replace(search, incumbent=worse), name, search.evaluator.parameters.searching / 12)
    return replace(explored, incumbent=search.incumbent)


def _approach(
    search: Search, sample: Sample, known: Evaluated, refused: Set[Key], threshold: float
) -> tuple[Search, Evaluated]:
    """Step through the neighbourhoods until the best predicted rota is one already seen to be good enough."""
    evaluator, known = search.evaluator, dict(known)
    for _ in range(evaluator.parameters.selection_steps):
        failed = {key for key, entry in known.items() if not _good(search, *entry, threshold)}
        rota = best_predicted(search, refused | failed, threshold)
        if rota is None or evaluator.key(rota) in known:
            break
        evaluation = evaluator.evaluate(rota, sample)
        known[evaluator.key(rota)] = rota, evaluation
        if not evaluation.rising:
            search = search.moved_to(rota, evaluation)
    return search, known


def _good(search: Search, rota: Rota, evaluation: Evaluation, threshold: float) -> bool:
    if search.budget is None:
        return search.evaluator.miss_ratio(evaluation) <= threshold
    return search.evaluator.cost(rota) <= search.budget and not evaluation.rising


def _objective(search: Search, rota: Rota, evaluation: Evaluation) -> float:
    found = search.as_incumbent(rota, evaluation)
    return found.cost if search.budget is None else float(found.ratios.max())
