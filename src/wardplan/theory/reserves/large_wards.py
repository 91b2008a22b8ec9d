"""The exact chain for two mean stays in a large ward, solved on the states that it ever visits.

The approximate chain says where those lie. The solution is kept only if hardly any chance reaches the edges
of that region; otherwise the region is widened.
"""

import math
from collections.abc import Iterator

import numpy as np

from wardplan.theory.arrays import Floats
from wardplan.theory.reserves.formula import Thresholds, Traffic, birth_and_death, by_formula, mean_mix
from wardplan.theory.reserves.two_stays import Region, TwoStays

_SPREADS = (5.0, 6.5, 9.0, 14.0)  # standard deviations round the mean mix
_AT_AN_EDGE = 1e-6
_NEVER = 1e-20  # fuller layers than any this likely are left to the approximation


class LargeWard:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self._solver: TwoStays | None = None

    def occupancy(self, thresholds: Thresholds) -> Floats | None:
        """The exact occupancy, or `None` if no region is wide enough."""
        outline = _Outline(self._traffic, thresholds)
        if outline.top < thresholds[-1]:  # no reserve is ever reached
            return by_formula(self._traffic, thresholds)
        for spread in _SPREADS:
            if self._solver is None or not self._solver.region.holds(outline.region(spread)):
                spare = math.isqrt(outline.top) // 2  # so that nearby plans can share it
                self._solver = TwoStays(self._traffic, outline.region(spread, spare))
            solver, leaving = self._solver, outline.leaving.copy()
            layers = solver.layers(outline.admitted[: outline.top], thresholds[-1])
            for taken in filter(None, layers):
                leaving[taken - 1] = solver.mean_leaving(taken, layers[taken])
            found = birth_and_death(outline.admitted.sum(axis=1), leaving, thresholds[0])
            bottom, matter = solver.region.bottom, found > _NEVER
            edges = (solver.region.at_edges(taken, layers[taken]) for taken in layers if matter[taken])
            if max(found[bottom] * bool(bottom), *edges) < _AT_AN_EDGE:
                return found
        return None

    def every_reserve(self, beds: int, most: int) -> Iterator[tuple[float, float]]:
        """As `TwoStays.every_reserve`, on a region that suits both ends; nothing if it is never full."""
        if _Outline(self._traffic, (beds, beds)).top < beds:
            return
        regions = []
        for plan in (beds, beds), (beds, beds - most):
            if self.occupancy(plan) is None or self._solver is None:
                return
            regions.append(self._solver.region)
        region = regions[0].joined(regions[1])
        if self._solver is None or self._solver.region != region:
            self._solver = TwoStays(self._traffic, region)
        yield from self._solver.every_reserve(beds, min(most, beds - region.bottom))


class _Outline:
    """One plan by the approximate chain."""

    def __init__(self, traffic: Traffic, thresholds: Thresholds) -> None:
        self.admitted = traffic.admitted(thresholds)
        self._loads = traffic.rates.sum(axis=0) * traffic.stays
        self._mix = mean_mix(self.admitted, traffic.stays)
        self.leaving = self._mix @ (1 / traffic.stays) * np.arange(1, len(self._mix) + 1)
        self._occupancy = birth_and_death(self.admitted.sum(axis=1), self.leaving, thresholds[0])
        # The approximation can underrate a full ward by any factor, but a ward with no reserve is fuller.
        fuller = by_formula(traffic, (thresholds[0],) * len(thresholds))
        self.top = min(int(np.flatnonzero(fuller > _NEVER)[-1]), len(self.admitted))

    def region(self, spread: float, spare: int = 0) -> Region:
        """The states within `spread` of the likely ones, and `spare` more patients either way."""
        bottom = max(int(np.searchsorted(self._occupancy.cumsum(), math.exp(-(spread**2) / 2) / 10)) - 1, 0)
        taken = np.arange(max(bottom, 1), self.top + 1)[:, None]
        mix = self._mix[taken[:, 0] - 1]
        margin = spread * np.sqrt(taken * mix * (1 - mix)) + spread**2 / 4
        # A ward mostly fills when the patients of one stay are unusually many, which the mean mix underrates.
        # They can be as many as is not much rarer than a full ward.
        rare = math.sqrt(spread**2 - 2 * math.log(max(self._occupancy[self.top], _NEVER)))
        many = np.minimum(self._loads + rare * np.sqrt(self._loads), self.top).clip(min=self.top * mix[-1])
        counts = np.vstack([taken * mix - margin, taken * mix + margin, many, self.top - many[::-1]])
        first, second = (
            range(max(int(low) - spare, 0), int(high) + spare + 2)
            for low, high in zip(counts.min(axis=0), counts.max(axis=0), strict=True)
        )
        return Region(max(bottom - spare, first.start + second.start), first, second)
