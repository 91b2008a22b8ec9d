"""Data envelopment analysis: each unit set against the best blend of all the units.

One HiGHS model serves every unit, so each solve starts from the last one's basis. It holds only the units
that some solve has needed; the prices then show whether any other would do better.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from wardplan.theory.arrays import Floats
from wardplan.theory.programme import run

TOLERANCE = 1e-7
"""Scores this close to 1 are 1, and slacks or weights this small, relative to their size, are none."""
_PRICE = 1e-9
_FACTOR, _OWN, _SLACKS = 0, 1, 2  # the first columns: the score, the unit itself, a slack for each measure
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}


@dataclass(frozen=True)
class Projection:
    """A unit's score, and the blend of units that shows it."""

    score: float
    """The factor on its inputs (1 or less) or, in the output orientation, on its outputs (1 or more)."""
    weights: dict[int, float]
    slacks: Floats
    """For each input, then each output, the gain that is left after that factor. Zeros if not asked for."""


class Frontier:
    """The frontier of some units. `inputs` and `outputs` have a row for each, with no negative values.

    Every unit and every measure must have something above zero among both. Not for use on several threads.
    """

    def __init__(self, inputs: Floats, outputs: Floats, *, variable_returns: bool, by_output: bool) -> None:
        measures = np.hstack([inputs, outputs])
        self._measures, self._by_output = measures.shape[1], by_output
        # Dividing by typical values makes the answer, slacks included, free of the units of measurement.
        logs = np.log(np.where(measures > 0, measures, np.nan))
        self._typical = np.exp(np.nanmean(logs, axis=0))
        scaled = measures / self._typical
        self._sizes = np.ones(len(scaled)) if variable_returns else scaled.mean(axis=1)
        is_output = np.arange(self._measures) >= inputs.shape[1]
        signed = np.where(is_output, -scaled, scaled) / self._sizes[:, None]
        self._columns = np.hstack([signed, np.ones((len(signed), int(variable_returns)))])
        self._rows = np.arange(self._columns.shape[1], dtype=np.int32)
        self._moves = np.append(is_output == by_output, [False] * variable_returns)
        self._held: list[int] = []
        self._outside = np.ones(len(signed), bool)
        self._solver = self._empty_model()

    def _empty_model(self) -> highspy.Highs:
        solver, rows = highspy.Highs(), len(self._rows)
        for name, value in _OPTIONS.items():
            solver.setOptionValue(name, value)
        nothing = np.empty(0, np.int32)
        solver.addRows(rows, np.zeros(rows), np.zeros(rows), 0, nothing, nothing, np.empty(0))
        for _ in (_FACTOR, _OWN):
            solver.addCol(0, 0, np.inf, rows, self._rows, np.ones(rows))
        for row in range(self._measures):
            solver.addCol(0, 0, np.inf, 1, self._rows[row : row + 1], np.ones(1))
        return solver

    def project(self, unit: int, *, slacks: bool = True) -> Projection:
        """Raises `ArithmeticError` if the figures span too wide a range for the solver."""
        self._aim_at(unit)
        values, prices = self._solve()
        score, weight = float(values[_FACTOR]), np.abs(prices * self._columns[unit])[: self._measures]
        if slacks and weight.min() < 1e-6:  # a measure with a price has no slack in any optimum
            values = self._widest_slacks(score, values)
        if score <= 0:
            raise ArithmeticError("a score is too small to compute")
        if (score < 1 + TOLERANCE) if self._by_output else (score > 1 - TOLERANCE):
            score = 1.0
        own = np.abs(self._columns[unit, : self._measures])
        left = values[_SLACKS : _SLACKS + self._measures]
        left = np.where((left > 10 * TOLERANCE * own + _PRICE) & slacks, left, 0.0)
        if score == 1 and not left.any():
            return Projection(score, {unit: 1.0}, left)
        blend = values[_SLACKS + self._measures :]
        weights = {
            self._held[at]: float(blend[at] * self._sizes[unit] / self._sizes[self._held[at]])
            for at in np.flatnonzero(blend > _PRICE * blend.sum())
        }
        return Projection(score, weights, left * self._typical * self._sizes[unit])

    def _aim_at(self, unit: int) -> None:
        solver, own = self._solver, self._columns[unit]
        for row, (value, moves) in enumerate(zip(own.tolist(), self._moves.tolist(), strict=True)):
            solver.changeCoeff(row, _OWN, value)
            solver.changeCoeff(row, _FACTOR, -value if moves else 0.0)
            solver.changeRowBounds(row, 0.0 if moves else value, 0.0 if moves else value)
        solver.changeColCost(_FACTOR, -1.0 if self._by_output else 1.0)

    def _widest_slacks(self, score: float, otherwise: Floats) -> Floats:
        """The second stage: with the score held, the blend that leaves the most slack."""
        solver, count = self._solver, self._measures
        slacks = np.arange(_SLACKS, _SLACKS + count, dtype=np.int32)
        solver.changeColBounds(_FACTOR, score, score)
        solver.changeColsCost(count, slacks, -np.ones(count))
        try:
            return self._solve()[0]
        except ArithmeticError:  # rounding put the score just out of reach; the first blend still holds
            return np.pad(otherwise, (0, solver.getNumCol() - len(otherwise)))
        finally:
            solver.changeColBounds(_FACTOR, 0, np.inf)
            solver.changeColsCost(count, slacks, np.zeros(count))

    def _solve(self) -> tuple[Floats, Floats]:
        """Solve, and bring in the unit that the prices favour most, until they favour none."""
        solver = self._solver
        while True:
            run(solver)
            if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                solver.clearSolver()  # the last unit's basis can be singular for this one
                run(solver)
                if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                    raise ArithmeticError("the solver found no optimum")
            solution = solver.getSolution()
            prices = np.array(solution.row_dual)
            gains = np.einsum("ij,j->i", self._columns, prices) * self._outside
            best = int(gains.argmax())
            if gains[best] <= _PRICE * min(solution.col_value[_FACTOR], 1.0):
                return np.array(solution.col_value), prices
            solver.addCol(0, 0, np.inf, len(self._rows), self._rows, self._columns[best])
            self._held.append(best)
            self._outside[best] = False
