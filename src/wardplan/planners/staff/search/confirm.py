"""The search's last steps: select a rota that just meets the target, and confirm it on fresh patients."""

from collections.abc import Hashable, Set
from dataclasses import replace

import numpy as np

from wardplan.model.rota import Rota
from wardplan.planners.staff.evaluate import Confirmed, Evaluation
from wardplan.planners.staff.search.choose import best_predicted
from wardplan.planners.staff.search.improve import explore
from wardplan.planners.staff.search.state import Search


def confirm(search: Search, ceiling: float) -> Confirmed | None:
    """The cheapest rota below `ceiling` that passes on fresh patients.

    Each confirmation also tells the search where it stands. After a failure it aims higher, and after a pass
    with much to spare it tries a cheaper rota.
    """
    evaluator, parameters = search.evaluator, search.evaluator.parameters
    best, refused = None, set[Hashable]()
    search, rota = _selected(search, "selection", refused)
    for attempt in range(1, parameters.attempts + 1):
        if rota is None or (search.budget is None and search.predicted(rota).cost >= ceiling):
            break
        confirmed = evaluator.confirm(rota, "search", replaceable=search.budget is None)
        if not confirmed.outcome.endless:
            if search.budget is not None:
                return confirmed
            search = _informed(search, confirmed.evaluation)
        if evaluator.passes(confirmed.outcome) and confirmed.evaluation.cost < ceiling:
            best, ceiling = confirmed, (1 - parameters.worth_confirming) * confirmed.evaluation.cost
        elif best:
            break
        else:
            refused.add(evaluator.key(rota))
            search = replace(search, threshold=search.threshold * (1 - parameters.tightening * attempt**2))
        if best or attempt == 1:
            rota = best_predicted(search, refused)
        elif attempt < parameters.attempts:  # the neighbourhoods may hold nothing safe enough
            search = explore(search, f"repair {attempt}", 1 / parameters.rounds)
            search, rota = _selected(search, f"selection {attempt}", refused)
    return best


def _informed(search: Search, found: Evaluation) -> Search:
    """Moved to a rota just run on new patients, whose misses are pooled with those predicted for it."""
    known, predicted = search.incumbent, search.predicted(found.rota).missed
    days = found.days + search.evaluator.parameters.trust * known.days
    new = found.days / days
    missed, half_width = new * found.missed + (1 - new) * predicted, found.half_width * np.sqrt(new)
    return search.moved_to(replace(found, missed=missed, half_width=half_width, days=round(days)))


def _selected(search: Search, name: str, refused: Set[Hashable]) -> tuple[Search, Rota | None]:
    """Evaluate the best predicted rota on new patients, and correct it, until the correction is small."""
    evaluator, parameters = search.evaluator, search.evaluator.parameters
    unstable: set[Hashable] = set()
    rota = best_predicted(search, refused)
    for step in range(parameters.selection_steps):
        if rota is None:
            break
        sample = evaluator.sample(
            f"{name} {step}", parameters.selecting * parameters.confirming, search.warm_up
        )
        found = evaluator.evaluate(rota, sample)
        if found.rising:
            unstable.add(evaluator.key(rota))
        else:
            search = _informed(search, found)
        rota = best_predicted(search, {*refused, *unstable})
        if rota is not None and not found.rising and _is_near(search, rota):
            break
    return search, rota


def _is_near(search: Search, rota: Rota) -> bool:
    """Whether its predicted misses are within chance of the incumbent's, so that evaluating it is no use."""
    known = search.incumbent
    change = np.abs(search.predicted(rota).missed - known.missed)
    far_inside = known.missed + 2 * change < search.aim(known)
    return search.budget is not None or bool((far_inside | (change <= 1.5 * known.half_width)).all())
