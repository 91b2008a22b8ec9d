"""The level of arrivals from week to week, as a structural time series that can be carried forward.

The logarithm of each week's level is a sum of independent Gaussian parts: steady growth, a drift, the season,
passing swings and noise. Written as one covariance matrix, gaps and short records need no special case.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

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
_MOST_STEPS, _SETTLED = 15, 0.03

_BREAK_ERRORS, _BREAK_SIZE, _MOST_BREAKS = 4.5, 0.08, 12
_SHORTEST_SPELL, _LONGEST_SPELL, _SHORTEST_LEVEL = 3, 78, 4  # weeks


@dataclass(frozen=True)
class Break:
    """From the week `first` the level is `size` higher: until `last`, or for good."""

    first: int
    last: int | None
    size: float


def _season(apart: Floats, weeks: float) -> Floats:
    return np.exp(-((np.sin(np.pi * apart / YEAR) * YEAR / np.pi / weeks) ** 2) / 2)


def _parts(rows: Floats, columns: Floats) -> Floats:
    """Each part's covariance at unit size, between weeks counted from the first. They start on whole days."""
    days = np.rint(7 * np.abs(rows[:, None] - columns)).astype(np.intp)
    apart, a_year = np.arange(days.max() + 1) / 7, np.linspace(0, YEAR, 256, endpoint=False)
    # A season's mean over the year belongs to the level.
    seasons = [
        _season(apart, weeks) - _season(a_year, weeks).mean() for weeks in (_SEASON_WEEKS, _SHARP_WEEKS)
    ]
    return np.array(
        [
            np.outer(rows, columns) / YEAR**2,
            np.minimum(rows[:, None], columns).clip(0) / YEAR,
            *(values[days] for values in (*seasons, np.exp(-apart / _SWING_WEEKS), apart == 0)),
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
        starts = np.array([-np.inf, *self.steps]) - 0.5
        return (rows[:, None] > starts).astype(float) @ (columns[:, None] > starts).T

    @cached_property
    def _own_parts(self) -> Floats:
        return _parts(self.weeks, self.weeks)

    def _covariance(self, sizes: Floats) -> Floats:
        own = np.tensordot(sizes**2, self._own_parts, 1) + np.diag(self.chance[self.used])
        return own + self._free(self.weeks, self.weeks)

    @cached_property
    def root(self) -> Floats:
        """The Cholesky factor of the used weeks' covariance."""
        return np.asarray(np.linalg.cholesky(self._covariance(self.sizes)), float)

    @cached_property
    def _whitening(self) -> Floats:
        return np.asarray(np.linalg.inv(self.root), float)

    @cached_property
    def surprises(self) -> Floats:
        """How far each used week fell from what the weeks before it foretold, in standard errors."""
        return self._whitening @ self.logs[self.used]

    def belief(self, weeks: Floats, parts: list[int], *, level: bool = True) -> Belief:
        """The sum of some parts in any weeks, past or to come, with the level unless told otherwise."""

        def covariance(rows: Floats) -> Floats:
            chosen = np.tensordot(self.sizes[parts] ** 2, _parts(rows, weeks)[parts], 1)
            return chosen + level * self._free(rows, weeks)

        links = self._whitening @ covariance(self.weeks)
        return Belief(self.surprises @ links, covariance(weeks) - links.T @ links)

    def tuned(self, largest: Floats) -> "WeeklyLevels":
        """With the most probable size for each part, by Newton's method on the average information."""
        logs, sizes = self.logs[self.used], np.minimum(self.sizes, largest)
        for done in range(_MOST_STEPS):
            inverse = np.linalg.inv(self._covariance(sizes))
            pulls = inverse @ logs
            moved = sizes[:, None] ** 2 * (self._own_parts @ pulls)
            slopes = moved @ pulls - sizes**2 * np.tensordot(self._own_parts, inverse, 2)
            slopes -= np.log(sizes / _USUAL) / _DOUBT**2
            curvature = 2 * moved @ inverse @ moved.T + np.diag(1 / _DOUBT**2)
            free, step = (sizes < largest) | (slopes < 0), np.zeros(len(sizes))
            step[free] = np.linalg.solve(curvature[np.ix_(free, free)], slopes[free])
            reach = 0.8**done  # shrinks, so that steps cannot swing to and fro
            sizes = np.minimum(sizes * np.exp(step * reach / max(np.abs(step).max(), reach)), largest)
            if np.abs(step).max() < _SETTLED:
                break
        return replace(self, sizes=sizes)

    def clearest_break(self) -> Break | None:
        """The stretch of weeks whose own level would explain most, if that is large and beyond doubt."""
        inverse, count = self._whitening.T @ self._whitening, len(self.weeks)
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


def fit_levels(logs: Floats, chance: Floats) -> WeeklyLevels:
    """Find the steps and unusual spells one at a time, and then the size of each part."""
    levels = WeeklyLevels(logs, chance, _USUAL).tuned(_CALM)
    while len(levels.breaks) < _MOST_BREAKS and (found := levels.clearest_break()):
        levels = replace(levels, breaks=(*levels.breaks, found)).tuned(_CALM)
    return levels.tuned(_LARGEST) if (levels.sizes >= _CALM).any() else levels
