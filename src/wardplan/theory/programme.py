"""Linear and integer programmes, solved by HiGHS.

A solve uses one thread and is limited by nodes, never by the clock, so it always gives the same answer.
Each has a solver of its own, so several may run on different threads.
"""

import math
from dataclasses import dataclass
from typing import Literal

import highspy
import numpy as np
from numpy.typing import ArrayLike

from wardplan.theory.arrays import Flags, Floats, Indices

Status = Literal["optimal", "node limit", "infeasible", "unbounded", "failed"]

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kSolutionLimit": "node limit",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",
}


@dataclass(frozen=True)
class Solution:
    """Why the solver stopped, the best that it found, and a `bound` that nothing can beat.

    Where nothing was found, `values` is empty and `objective` is infinite.
    """

    status: Status
    values: Floats
    objective: float
    bound: float

    @property
    def found(self) -> bool:
        return math.isfinite(self.objective)


def run(solver: highspy.Highs) -> None:
    """Solve on one thread, whatever other code in this process does with HiGHS.

    HiGHS keeps a pool for each calling thread, and refuses a solve that asks for another size. So a pool
    that is there is used as it is, and one that we start is shut again.
    """
    size = solver.getThreadSchedulerNumThreads()
    solver.setOptionValue("threads", size or 1)
    try:
        solver.run()
    finally:
        if not size:
            solver.resetThreadScheduler(True)


class Programme:
    """Variables, known by their indices, and constraints. Both may be added to between solves."""

    def __init__(self) -> None:
        self._low: list[float] = []
        self._high: list[float] = []
        self._whole: list[bool] = []
        self._floors: list[float] = []
        self._ceilings: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._weights: list[float] = []

    def variables(
        self, count: int, *, low: ArrayLike = 0.0, high: ArrayLike = math.inf, whole: bool = False
    ) -> Indices:
        """Add `count` variables, and give their indices."""
        first = len(self._low)
        self._low += _spread(low, count)
        self._high += _spread(high, count)
        self._whole += [whole] * count
        return np.arange(first, first + count)

    def constrain(
        self,
        variables: ArrayLike,
        weights: ArrayLike = 1.0,
        *,
        low: float = -math.inf,
        high: float = math.inf,
    ) -> None:
        """Hold one weighted sum of distinct variables between `low` and `high`."""
        self.constrain_rows(variables, [_spread(weights, np.size(variables))], low=low, high=high)

    def constrain_rows(
        self,
        variables: ArrayLike,
        matrix: ArrayLike,
        *,
        low: ArrayLike = -math.inf,
        high: ArrayLike = math.inf,
    ) -> None:
        """Hold `matrix @ variables` between `low` and `high`, row by row."""
        weights = np.asarray(matrix, float)
        rows, columns = np.nonzero(weights)
        self._starts += (self._starts[-1] + np.count_nonzero(weights, axis=1).cumsum()).tolist()
        self._columns += np.ravel(variables)[columns].tolist()
        self._weights += weights[rows, columns].tolist()
        self._floors += _spread(low, len(weights))
        self._ceilings += _spread(high, len(weights))

    def minimise(
        self,
        variables: ArrayLike,
        costs: ArrayLike = 1.0,
        *,
        nodes: int = 100_000,
        gap: float = 0.0,
        start: ArrayLike | None = None,
    ) -> Solution:
        """Minimise a weighted sum of distinct variables.

        The search stops after `nodes`, or within a relative `gap` of the optimum. `start` is a known
        solution, with a value for every variable.
        """
        objective = np.zeros(len(self._low))
        objective[np.ravel(variables).astype(np.intp)] = _spread(costs, np.size(variables))
        whole = np.array(self._whole, bool)
        solver = highspy.Highs()
        options = {"output_flag": False, "mip_max_nodes": nodes, "mip_rel_gap": float(gap)}
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(self._model(objective, whole))
        if start is not None:
            solver.setSolution(len(whole), np.arange(len(whole), dtype=np.int32), np.asarray(start, float))
        run(solver)
        return _read(solver, objective, whole)

    def _model(self, objective: Floats, whole: Flags) -> highspy.HighsLp:
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._low), len(self._floors)
        model.col_cost_, model.col_lower_, model.col_upper_ = objective, self._low, self._high
        model.row_lower_, model.row_upper_ = self._floors, self._ceilings
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._columns, self._weights
        if whole.any():
            kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
            model.integrality_ = [kinds[flag] for flag in whole.tolist()]
        return model


def _spread(values: ArrayLike, count: int) -> list[float]:
    return np.broadcast_to(np.ravel(np.asarray(values, float)), count).tolist()


def _read(solver: highspy.Highs, objective: Floats, whole: Flags) -> Solution:
    status = _STATUSES.get(solver.getModelStatus().name, "failed")
    solution = solver.getSolution()
    if status != "optimal" and not (status == "node limit" and solution.value_valid):
        return Solution(status, np.empty(0), math.inf, -math.inf)
    values = np.array(solution.col_value, float)
    values[whole] = values[whole].round() + 0.0
    value = float(objective @ values)
    bound = min(solver.getInfo().mip_dual_bound, value) if whole.any() else value
    return Solution(status, values, value, bound)
