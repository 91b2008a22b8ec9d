"""The search's last steps: select a rota that just meets the target, and confirm it on fresh patients."""

from collections.abc import Hashable, Set
from dataclasses import replace

from wardplan.planners.staff.evaluate import Confirmed, Evaluation
from wardplan.planners.staff.search.choose import best_predicted
from wardplan.planners.staff.search.improve import explore
from wardplan.planners.staff.search.state import Search
from wardplan.simulation.department.simulator import Sample

Evaluated = dict[Hashable, Evaluation]


def confirm(search: Search, ceiling: float) -> Confirmed | None:
    """A rota cheaper than `ceiling` that passes on fresh patients, aiming higher after each failure."""
    evaluator, parameters = search.evaluator, search.evaluator.parameters
    sample = evaluator.sample("selection", parameters.selecting * parameters.confirming, search.warm_up)
    known: Evaluated = {}
    refused: set[Hashable] = set()
    for attempt in range(1, parameters.attempts + 1):
        if attempt > 2:  # the neighbourhoods may hold nothing safe enough
            search = explore(search, f"repair {attempt}", 1 / parameters.rounds)
        search, known = _approach(search, sample, known, refused)
        threshold = search.threshold
        if good := [found for key, found in known.items() if key not in refused and _good(search, found)]:
            best = min(good, key=lambda found: _objective(search, found))
            if best.cost >= ceiling:
                return None
            confirmed = evaluator.confirm(best.rota, "search")
            if not confirmed.outcome.endless and (
                search.budget is not None or evaluator.passes(confirmed.outcome)
            ):
                return confirmed
            refused.add(evaluator.key(best.rota))
            threshold = min(threshold, max(evaluator.bias(best, confirmed.outcome), 0.8 * threshold))
        search = replace(search, threshold=threshold * (1 - parameters.tightening * attempt**2))
    return None


def _approach(
    search: Search, sample: Sample, known: Evaluated, refused: Set[Hashable]
) -> tuple[Search, Evaluated]:
    """Step through the neighbourhoods until the best predicted rota is one already seen to be good enough."""
    evaluator, known = search.evaluator, dict(known)
    for _ in range(evaluator.parameters.selection_steps):
        failed = {key for key, found in known.items() if not _good(search, found)}
        rota = best_predicted(search, refused | failed)
        if rota is None or evaluator.key(rota) in known:
            break
        found = known[evaluator.key(rota)] = evaluator.evaluate(rota, sample)
        if not found.rising:
            search = search.moved_to(found)
    return search, known


def _good(search: Search, found: Evaluation) -> bool:
    affordable = search.ratios(found).max() <= 1 if search.budget is None else found.wages <= search.budget
    return bool(affordable) and not found.rising


def _objective(search: Search, found: Evaluation) -> float:
    return found.cost if search.budget is None else float(search.ratios(found).max())
