"""Least squares over a simulator: Gauss-Newton steps from a prior, with slopes from paired runs.

A slope compares two runs on the same patients. The misses that a step closes come from other patients, so
the fit cannot learn the luck of one run.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.planners.calibrate.form import Form
from wardplan.planners.calibrate.summaries import Summaries, Sums
from wardplan.planners.calibrate.unknowns import LOAD
from wardplan.simulation.settings import Settings, in_threads, stream, within_stage
from wardplan.theory.arrays import Flags, Floats

Simulate = Callable[[Form, Floats, int], Sums]
"""A form, a value for each of its unknowns, and which patients to draw."""

_ANCHOR = 0.25  # the part of its noise by which an overall figure may be missed
_OUTLIER = 3.0  # beyond so many errors, a miss is the form's fault, and counts for less
_LONGEST_STEP = 2.5  # in the steps that slopes are taken over
_LOAD_STEP = 0.1
_HALVINGS = 7


@dataclass(frozen=True, eq=False)
class State:
    """A point, and some runs of it."""

    point: Floats
    runs: Sequence[Sums]

    def mean(self, weeks: Flags) -> Floats:
        return np.mean([run.over(weeks) for run in self.runs], axis=0)

    def luck(self, weeks: Flags) -> Floats:
        """Rows whose sum, with any signs, is like the chance in one run with these arrivals."""
        pulls = np.array([run.pulls(weeks) for run in self.runs])
        count, spare = len(pulls), max(weeks.sum() - 1, 1) / weeks.sum()
        return (pulls - pulls.mean(axis=0)).reshape(-1, pulls.shape[2]) / np.sqrt((count - 1) * spare)


class Solver:
    """Fits one form. It draws new patients for each step, in an order that no thread can change."""

    def __init__(
        self, form: Form, summaries: Summaries, simulate: Simulate, settings: Settings, rounds: int
    ) -> None:
        self.form, self._summaries, self._simulate, self.settings = form, summaries, simulate, settings
        self._rounds, self._done, self._expected = rounds, 0, _HALVINGS + rounds * (len(form.names) + 3) + 1
        self._drawn, self._slopes, self._noise = 0, np.zeros(0), np.zeros(0)

    def _runs(self, points: Sequence[Floats], draws: Sequence[int]) -> list[Sums]:
        def run(work: tuple[Floats, int]) -> Sums:
            return self._simulate(self.form, *work)

        share = (min(done / self._expected, 1.0) for done in (self._done, self._done + len(points)))
        self._done += len(points)
        return list(
            in_threads(run, zip(points, draws, strict=True), within_stage(self.settings, "", *share), "")
        )

    def at(self, point: Floats, runs: int) -> State:
        self._drawn += runs
        return State(point, self._runs([point] * runs, range(self._drawn - runs, self._drawn)))

    def levelled(self, point: Floats, weeks: Flags) -> Floats:
        """With the load at which the mean wait, or else the mean stay, is as recorded."""
        figure = np.flatnonzero(np.isin(self._summaries.names, ("wait", "stay")))[0]
        low, high = np.log([0.3, 1.5])
        for _ in range(_HALVINGS):
            point = self.form.changed(point, {LOAD: (low + high) / 2})
            over = (
                self._runs([point], [0])[0].over(weeks)[figure] > self._summaries.observed.over(weeks)[figure]
            )
            low, high = (low, (low + high) / 2) if over else ((low + high) / 2, high)
        return point

    def errors(self, state: State, weeks: Flags) -> Floats:
        """How far each figure may be from the records' by chance, or through the form's small faults."""
        noise = np.sqrt((state.luck(weeks) ** 2).sum(axis=0))
        # A figure that never varies in the model, such as a share of nobody, is as rough as its count.
        least = 1 / np.maximum(self._summaries.observed.bottoms[weeks].sum(axis=0), 1)
        errors = np.hypot(np.maximum(noise, 3 * least), self._summaries.slack)
        return np.where(self._summaries.usable(weeks), errors, np.inf)

    def misfit(self, state: State, weeks: Flags, errors: Floats) -> float:
        misses = (self._summaries.observed.over(weeks) - state.mean(weeks)) / errors
        return float((2 * _OUTLIER**2 * (np.hypot(1, misses / _OUTLIER) - 1)).sum())

    def _weights(self, misses: Floats) -> Floats:
        anchors = self._summaries.anchors
        return (
            np.where(anchors, 1 / _ANCHOR**2, 1 / np.hypot(1, misses / self._noise / _OUTLIER))
            / self._noise**2
        )

    def _measure_slopes(self, state: State, weeks: Flags, sign: int) -> None:
        """Up and down in turn, and averaged with those before, which cancels curvature and noise."""
        form, point = self.form, state.point
        moved = [form.nudged(point, at, sign) for at in range(len(point))]
        runs = self._runs(moved, [self._drawn - 1] * len(moved))
        changes = np.array([run.over(weeks) for run in runs]) - state.runs[-1].over(weeks)
        slopes = changes.T / (np.diagonal(np.array(moved)) - point)
        self._slopes = (slopes + self._slopes) / 2 if self._slopes.size else slopes

    def _step(self, state: State, weeks: Flags, reach: float) -> Floats:
        form, point = self.form, state.point
        misses = self._summaries.observed.over(weeks) - state.mean(weeks)
        weighted = self._slopes.T * self._weights(misses)
        curvature = weighted @ self._slopes + np.diag(form.spreads**-2.0)
        pull = weighted @ misses + (form.centres - point) / form.spreads**2
        low = np.maximum(form.lows - point, -reach * form.steps)
        high = np.minimum(form.highs - point, reach * form.steps)
        step, free = np.zeros(len(point)), np.ones(len(point), bool)
        while free.any():  # whatever overshoots most is held at its bound, and the rest are solved again
            step[free] = np.linalg.solve(
                curvature[np.ix_(free, free)], pull[free] - curvature[np.ix_(free, ~free)] @ step[~free]
            )
            allowed = np.clip(step, low, high)
            excess = np.abs(step - allowed) / form.steps
            if excess.max() < 1e-9:
                allowed = form.whole(point + step) - point
                excess = np.abs(step - allowed) * free
            if excess.max() < 1e-9:
                break
            worst = int(excess.argmax())
            step[worst] = form.whole(point + allowed)[worst] - point[worst]
            free[worst] = False
            low[worst], high[worst] = min(low[worst], step[worst]), max(high[worst], step[worst])
        return point + step

    def _on_the_ridge(self, point: Floats, weeks: Flags) -> Floats:
        """Near full load, waits answer to speed far more than to all else, so that is put right first."""
        at = self.form.names.index(LOAD)
        misses = self._summaries.observed.over(weeks) - self.at(point, 1).mean(weeks)
        slope, weights = self._slopes[:, at], self._weights(misses)
        step = (slope * weights) @ misses / ((slope * weights) @ slope + self.form.spreads[at] ** -2)
        return self.form.changed(point, {LOAD: point[at] + np.clip(step, -_LOAD_STEP, _LOAD_STEP)})

    def _weigh(self, state: State, weeks: Flags) -> None:
        errors = self.errors(state, weeks)
        self._noise = np.sqrt((errors**2 + self._noise**2) / 2) if self._noise.size else errors

    def descend(self, point: Floats, weeks: Flags) -> Floats:
        for done in range(self._rounds):
            state = self.at(point, 2)
            self._weigh(state, weeks)
            self._measure_slopes(state, weeks, (-1) ** done)
            point = self._on_the_ridge(self._step(state, weeks, _LONGEST_STEP), weeks)
        return point

    def settle(self, state: State, weeks: Flags, reach: float) -> Floats:
        """A short step on the slopes in hand. The shorter its `reach`, the less their errors matter."""
        self._noise = self.errors(state, weeks)
        return self._step(state, weeks, reach)

    def others(self, state: State, weeks: Flags, count: int) -> Floats:
        """Steps to where the fit would have ended with other luck, other faults of form and other priors."""
        chance, form = stream(self.settings, "other fits"), self.form
        misses = self._summaries.observed.over(weeks) - state.mean(weeks)
        luck, usable = state.luck(weeks), np.isfinite(self._noise)
        # A form that misses by more than was allowed for has larger faults.
        faults = self._summaries.slack * max(np.sqrt(np.mean((misses / self._noise)[usable] ** 2)), 1.0)
        moved = (
            chance.normal(size=(count, len(luck))) @ luck + chance.normal(size=(count, len(faults))) * faults
        )
        weighted = self._slopes.T * self._weights(misses)
        curvature = weighted @ self._slopes + np.diag(form.spreads**-2.0)
        pulls = moved @ weighted.T + chance.normal(size=(count, len(form.names))) / form.spreads
        return np.linalg.solve(curvature, pulls.T).T

    def slope_of(self, name: str) -> Floats:
        """Of one overall figure, against each unknown."""
        return self._slopes[np.flatnonzero(self._summaries.names == name)[0]]
