"""Other shifts for each pool, proposed by annealing on its surrogate."""

from collections.abc import Sequence

import numpy as np

from wardplan.planners.staff.evaluate import Shifts
from wardplan.planners.staff.parameters import AnnealingRun
from wardplan.planners.staff.search.anneal import Objective, Rules, State, anneal
from wardplan.planners.staff.search.pools import Pool
from wardplan.planners.staff.search.state import PoolSearch, Search
from wardplan.planners.staff.search.surrogate import Surrogate, windows
from wardplan.planners.staff.totals import people_by_day
from wardplan.simulation.settings import in_threads, stream
from wardplan.theory.arrays import Floats, Ints


def propose(search: Search, part: PoolSearch, runs: Sequence[AnnealingRun], name: str) -> list[list[Shifts]]:
    """For each run, the best few shifts found, best first."""
    settings, place = search.evaluator.simulator.settings, [it.pool for it in search.parts].index(part.pool)
    seeds = stream(settings, f"annealing {name}", place).integers(2**62, size=len(runs)).tolist()
    return list(
        in_threads(lambda job: _anneal(search, part, *job), zip(runs, seeds, strict=True), settings, "")
    )


def _anneal(search: Search, part: PoolSearch, run: AnnealingRun, seed: int) -> list[Shifts]:
    pool, surrogate, ratios, parameters = (
        part.pool,
        part.surrogate,
        search.ratios(),
        search.evaluator.parameters,
    )
    if run.scouting and part.scout:
        surrogate, ratios = part.scout[0], ratios + part.scout[1].ratios
    elif run.scouting or surrogate is None:
        return []
    moves = max(round(parameters.moves * run.length * search.weight(pool)), 1)
    slots, levels = _slots(pool, pool.people(surrogate.shifts)), pool.levels(surrogate.shifts)
    kept, values = np.zeros((parameters.kept, slots.size), np.int64), np.full(parameters.kept, np.inf)
    wage = pool.patterns["wages"].sum() / pool.patterns["minutes"].sum() * 60 / pool.days
    in_wages = (*parameters.temperatures, parameters.breach_penalty, parameters.unevenness_penalty)
    objective = _objective(search, surrogate, ratios, run.caution)
    current, trial = (State.of(slots, levels, *objective.exposure.shape) for _ in range(2))
    anneal(
        kept, values, np.full(parameters.kept, -1, np.int64),
        current, trial,
        Rules(pool.patterns, pool.floor, pool.ceiling, pool.least_hours, _totals(search, pool, run.people)),
        objective,
        np.zeros(len(pool.groups)), np.array([seed], np.int64),
        float(search.price * run.price * part.scale), float(run.radius * pool.days),
        moves, *(wage * hours for hours in in_wages),
    )  # fmt: skip
    found = []
    for at in np.argsort(values, kind="stable")[: np.isfinite(values).sum()]:
        people, state = np.zeros((len(pool.patterns), pool.days), np.int64), kept[at].reshape(slots.shape)
        np.add.at(people, state[:, 0], state[:, 1:])
        found.append(pool.shifts(people))
    return found


def _slots(pool: Pool, people: Ints) -> Ints:
    rows: list[list[int]] = []
    for group, count in enumerate(pool.slots):
        own = np.flatnonzero(pool.patterns["group"] == group)
        used = own[people[own].any(axis=1)]
        rows += [[at, *people[at]] for at in used] + [[own[0], *[0] * pool.days]] * (count - len(used))
    return np.array(rows, np.int64)


def _objective(search: Search, surrogate: Surrogate, ratios: Floats, caution: float) -> Objective:
    """Changes made together do worse than they promise, and annealing seeks out lucky noise. `caution`
    allows for both."""
    evaluator, targets = search.evaluator, len(surrogate.exposure) - 1
    rows = targets + (search.budget is None and bool(evaluator.department.open))
    exposure, responses = surrogate.exposure[:rows].copy(), surrogate.responses[:, :, :, :rows]
    responses = responses * np.where(responses > 0, 1 + caution, 1 - caution / (1 + caution))
    counted, weights = evaluator.constraints.reshape(len(evaluator.allowed), -1), search.weights()
    first, offsets = counted.argmax(axis=1), ratios - weights * (counted @ exposure[:targets].ravel())
    sums = np.column_stack([offsets, weights, first, first + counted.sum(axis=1)])
    firsts = windows(evaluator)[:, 0].copy()
    return Objective(exposure, responses, surrogate.curvature, firsts, sums, np.empty(exposure.size))


def _totals(search: Search, pool: Pool, borrowed: int) -> Ints:
    """What the totals leave for this pool, with so many people `borrowed` from others that share them."""
    rota, rows = search.incumbent.rota, []
    for total in search.totals:
        if set(total.groups) & set(pool.groups):
            others = [
                people_by_day(rota[name], pool.days) for name in total.groups if name not in pool.groups
            ]
            taken = sum(others) - borrowed * bool(others)
            rows.append([*np.isin(pool.groups, total.groups), *(total.least - taken), *(total.most - taken)])
    return np.array(rows, np.int64).reshape(-1, len(pool.groups) + 2 * pool.days)
