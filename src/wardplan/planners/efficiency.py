"""Which units get the most from their resources: data envelopment analysis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

import numpy as np

from wardplan.errors import InputError, check_kind, check_known, quoted
from wardplan.model.peers import Units
from wardplan.planners.result import Result
from wardplan.simulation.settings import DEFAULT, Settings, in_threads
from wardplan.theory.envelopment import TOLERANCE, Frontier, Projection

Returns = Literal["constant", "variable"]
Orientation = Literal["input", "output"]
Size = Literal["too small", "best", "too large"]
_BATCH = 500  # units that share a solver; fixed, so that ties fall the same way on any number of threads


@dataclass(frozen=True)
class UnitScore:
    """One unit, set against the best of the others."""

    name: str
    score: float
    """The factor on all its inputs (1 or less) or outputs (1 or more) that takes it to the frontier."""
    peers: Mapping[str, float]
    """The units whose blend it is measured against, with their weights, the largest first."""
    targets: Mapping[str, float]
    """That blend's figure for each measure."""
    slacks: Mapping[str, float]
    """How much further each measure could improve after the factor."""
    constant: float
    """Its efficiency, from 0 to 1, under constant returns."""
    variable: float
    """Its efficiency, from 0 to 1, under variable returns."""
    size: Size
    """Its size, against the size at which units are most productive."""

    @property
    def efficiency(self) -> float:
        """The score as a share from 0 to 1, in either orientation."""
        return _as_share(self.score)

    @property
    def scale_efficiency(self) -> float:
        return 1.0 if self.size == "best" else self.constant / self.variable

    @property
    def efficient(self) -> bool:
        """Whether no measure at all could improve. A score of 1 with slack is only weakly efficient."""
        return self.score == 1 and not any(self.slacks.values())


@dataclass(frozen=True)
class Efficiency(Result):
    """The scores of some units, in the table's order."""

    question: ClassVar[str] = "efficiency"

    problem: Units
    returns: Returns
    orientation: Orientation
    units: tuple[UnitScore, ...]

    @property
    def units_advised(self) -> int:
        """The usual rule of thumb for how many units these measures need."""
        inputs, outputs = len(self.problem.inputs), len(self.problem.outputs)
        return max(inputs * outputs, 3 * (inputs + outputs))


def efficiency(
    units: Units,
    *,
    returns: Returns = "constant",
    orientation: Orientation = "input",
    settings: Settings = DEFAULT,
) -> Efficiency:
    """Score each unit against the best blend of all of them.

    Under `constant` returns any unit may be scaled up or down; under `variable` returns a unit is set against
    blends of its own size. The `input` orientation asks how much less would do, `output` how much more could
    be done.
    """
    check_kind(units, Units, "read_units(path, ...)")
    check_known(returns, get_args(Returns), "a choice", "returns")
    check_known(orientation, get_args(Orientation), "a choice", "orientation")
    inputs, outputs = (np.array(list(side.values()), float).T for side in (units.inputs, units.outputs))
    by_output, variable = orientation == "output", returns == "variable"

    def score_batch(first: int) -> list[UnitScore]:
        chosen, other = (
            Frontier(inputs, outputs, variable_returns=flag, by_output=by_output)
            for flag in (variable, not variable)
        )
        scores = []
        for unit in range(first, min(first + _BATCH, len(inputs))):
            try:
                both = chosen.project(unit), other.project(unit, slacks=False)
            except ArithmeticError:
                raise InputError(
                    f"unit {quoted(units.names[unit])} is too unlike the others to be scored",
                    "Check that all its figures are in the same units as theirs.",
                ) from None
            scores.append(_unit_score(units, unit, *both, variable=variable, by_output=by_output))
        return scores

    batches = in_threads(score_batch, range(0, len(inputs), _BATCH), settings, "Scoring units")
    return Efficiency(units, returns, orientation, tuple(score for batch in batches for score in batch))


def _as_share(score: float) -> float:
    return min(score, 1 / score)


def _unit_score(
    units: Units, unit: int, chosen: Projection, other: Projection, *, variable: bool, by_output: bool
) -> UnitScore:
    measures = units.inputs | units.outputs
    slacks, targets = dict(zip(measures, chosen.slacks.tolist(), strict=True)), {}
    for column, figures in measures.items():
        is_output = column in units.outputs
        radial = (figures[unit] or 0.0) * (chosen.score if is_output == by_output else 1)
        targets[column] = radial + slacks[column] if is_output else max(radial - slacks[column], 0.0)
    scaled, same_size = (other, chosen) if variable else (chosen, other)
    size: Size = "too small" if sum(scaled.weights.values()) < 1 else "too large"
    if math.isclose(scaled.score, same_size.score, rel_tol=10 * TOLERANCE):
        size = "best"
    peers = sorted(chosen.weights.items(), key=lambda peer: -peer[1])
    return UnitScore(
        name=units.names[unit],
        score=chosen.score,
        peers={units.names[peer]: weight for peer, weight in peers},
        targets=targets,
        slacks=slacks,
        constant=_as_share(scaled.score),
        variable=_as_share(same_size.score),
        size=size,
    )
