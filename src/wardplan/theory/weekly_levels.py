"""The level of arrivals from week to week, as a structural time series that can be carried forward.

The logarithm of each week's level is a sum of independent Gaussian parts: steady growth, a drift, the season,
passing swings and noise. Written as one covariance matrix, gaps and short records need no special case.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular

from wardplan.theory.arrays import Flags, Floats

YEAR = 365.25 / 7
"""In weeks"""

GROWTH, DRIFT, SEASON, SHARP_SEASON, SWINGS, NOISE = range(6)
# Each part's standard deviation (growth and drift: over a year), before the records have their say.
_USUAL = np.array([0.03, 0.02, 0.035, 0.015, 0.02, 0.02])
_DOUBT = np.array([0.7, 0.6, 0.9, 0.9, 0.7, 0.9])  # of their logarithms
_LARGEST = np.array([0.5, 0.3, 1.0, 0.3, 0.3, 0.5])
_CALM = np.array([0.04, 0.03, 1.0, 0.3, 0.03, 0.5])  # the largest while breaks are sought, or they hide
_SEASON_WEEKS, _SHARP_WEEKS, _SWING_WEEKS = 8.0, 1.5, 4.0

_BREAK_ERRORS, _BREAK_SIZE, _MOST_BREAKS = 4.5, 0.08, 12
_SHORTEST_SPELL, _LONGEST_SPELL, _SHORTEST_LEVEL = 3, 78, 4  # weeks


@dataclass(frozen=True)
class Break:
    """From the week `first` the level is `size` higher: until `last`, or for good."""

    first: int
    last: int | None
    size: float


def _parts(rows: Floats, columns: Floats) -> Floats:
    """Each part's covariance at unit size, between weeks counted from the first."""
    apart = np.abs(rows[:, None] - columns)
    in_year = (np.sin(np.pi * apart / YEAR) * YEAR / np.pi) ** 2
    seasons = [np.exp(-in_year / (2 * weeks**2)) for weeks in (_SEASON_WEEKS, _SHARP_WEEKS)]
    # Less its mean over the year, which belongs to the level.
    around = (np.sin(np.linspace(0, np.pi, 256, endpoint=False)) * YEAR / np.pi) ** 2
    means = [np.exp(-around / (2 * weeks**2)).mean() for weeks in (_SEASON_WEEKS, _SHARP_WEEKS)]
    return np.array(
        [
            np.outer(rows, columns) / YEAR**2,
            np.minimum(rows[:, None], columns).clip(0) / YEAR,
            *(season - mean for season, mean in zip(seasons, means, strict=True)),
            np.exp(-apart / _SWING_WEEKS),
            apart == 0,
        ]
    )


@dataclass(frozen=True)
class Belief:
    """What is known of some weeks' logarithms."""

    mean: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class WeeklyLevels:
    """`logs` has a value for each week, or NaN. `chance` is its variance from Poisson chance alone."""

    logs: Floats
    chance: Floats
    sizes: Floats
    breaks: tuple[Break, ...] = ()

    @cached_property
    def used(self) -> Flags:
        """The weeks that are recorded and ordinary. A spell fades, so some weeks after it go too."""
        used = ~np.isnan(self.logs)
        for spell in self.breaks:
            if spell.last is not None:
                fading = min((spell.last - spell.first) // 4, (len(used) - spell.last) // 2)
                used[spell.first : spell.last + fading + 1] = False
        return used

    @cached_property
    def weeks(self) -> Floats:
        return np.flatnonzero(self.used).astype(float)

    @property
    def steps(self) -> list[int]:
        """The weeks in which a new level starts."""
        return sorted(step.first for step in self.breaks if step.last is None)

    def _free(self, rows: Floats, columns: Floats) -> Floats:
        """The covariance of what the records alone decide: the first level, and each step."""
        return sum((np.outer(rows > at - 0.5, columns > at - 0.5) for at in self.steps), np.ones((1, 1)))

    @cached_property
    def _own_parts(self) -> Floats:
        return _parts(self.weeks, self.weeks)

    def _root(self, sizes: Floats) -> Floats:
        own = np.einsum("p,pij->ij", sizes**2, self._own_parts) + np.diag(self.chance[self.used])
        return cholesky(own + self._free(self.weeks, self.weeks), lower=True, check_finite=False)

    @cached_property
    def root(self) -> Floats:
        """The Cholesky factor of the used weeks' covariance."""
        return self._root(self.sizes)

    @cached_property
    def surprises(self) -> Floats:
        """How far each used week fell from what the weeks before it foretold, in standard errors."""
        return solve_triangular(self.root, self.logs[self.used], lower=True)

    def belief(self, weeks: Floats, parts: list[int], *, level: bool = True) -> Belief:
        """The sum of some parts in any weeks, past or to come, with the level unless told otherwise."""

        def covariance(rows: Floats) -> Floats:
            chosen = np.einsum("p,pij->ij", self.sizes[parts] ** 2, _parts(rows, weeks)[parts])
            return chosen + level * self._free(rows, weeks)

        links = solve_triangular(self.root, covariance(self.weeks), lower=True)
        return Belief(self.surprises @ links, covariance(weeks) - links.T @ links)

    def tuned(self, largest: Floats) -> "WeeklyLevels":
        """With the most probable size for each part."""
        from scipy.optimize import minimize

        logs = self.logs[self.used]

        def surprise(log_sizes: Floats) -> tuple[float, Floats]:
            sizes, off = np.exp(log_sizes), (log_sizes - np.log(_USUAL)) / _DOUBT
            root = self._root(sizes)
            inverse = _inverse(root)
            pulls = inverse @ logs
            slopes = sizes**2 * np.einsum("pij,ij->p", self._own_parts, inverse - np.outer(pulls, pulls))
            return (logs @ pulls + off @ off) / 2 + np.log(root.diagonal()).sum(), slopes + off / _DOUBT

        start, bounds = np.log(np.minimum(self.sizes, largest)), [(-8.0, np.log(most)) for most in largest]
        best = minimize(surprise, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-5})
        return replace(self, sizes=np.exp(best.x))

    def clearest_break(self) -> Break | None:
        """The stretch of weeks whose own level would explain most, if that is large and beyond doubt."""
        inverse, count = _inverse(self.root), len(self.weeks)
        pulls = np.append(0, np.cumsum(inverse @ self.logs[self.used]))
        table = np.pad(inverse.cumsum(axis=0).cumsum(axis=1), (1, 0))
        first, end = np.triu_indices(count + 1, 1)
        length = end - first
        spell = (length >= _SHORTEST_SPELL) & (length <= _LONGEST_SPELL) & (length < count / 2)
        allowed = np.where(end == count, first >= _SHORTEST_LEVEL, spell)
        first, end = first[allowed], end[allowed]
        weight = np.maximum(table[end, end] + table[first, first] - 2 * table[first, end], 1.0)
        sizes = (pulls[end] - pulls[first]) / weight
        # A spell has two ends to choose, so it is the likelier to fit by luck.
        errors = (np.abs(sizes) * np.sqrt(weight) - 0.5 * (end < count)) * (np.abs(sizes) >= _BREAK_SIZE)
        if errors.max(initial=0) < _BREAK_ERRORS:
            return None
        at = errors.argmax()
        lasting = end[at] == count and count - first[at] >= _SHORTEST_LEVEL
        last = None if lasting else int(self.weeks[end[at] - 1])
        return Break(int(self.weeks[first[at]]), last, float(np.expm1(sizes[at])))


def _inverse(root: Floats) -> Floats:
    return cho_solve((root, True), np.eye(len(root)), check_finite=False)


def fit_levels(logs: Floats, chance: Floats) -> WeeklyLevels:
    """Find the steps and unusual spells one at a time, and then the size of each part."""
    levels = WeeklyLevels(logs, chance, _USUAL).tuned(_CALM)
    while len(levels.breaks) < _MOST_BREAKS and (found := levels.clearest_break()):
        levels = replace(levels, breaks=(*levels.breaks, found)).tuned(_CALM)
    return levels.tuned(_LARGEST)
