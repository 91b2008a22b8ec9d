"""A ward's chances of refusal by calculation, using the best solver that its size allows."""

from collections.abc import Sequence
from typing import Literal

from wardplan import limits
from wardplan.model.ward import Ward
from wardplan.planners.beds.result import BedOption
from wardplan.simulation.settings import Settings, report_progress
from wardplan.theory.arrays import Floats
from wardplan.theory.reserves import many_stays
from wardplan.theory.reserves.formula import Thresholds, Traffic, by_formula, by_mean_mix, refusals
from wardplan.theory.reserves.large_wards import LargeWard
from wardplan.theory.reserves.two_stays import TwoStays

SMALL_WARD = 400
"""Up to this many beds, every state is kept."""
_QUICK_STATES = 8_000


class Chain:
    """Evaluates plans, and remembers them. A plan is a threshold for each level of urgency."""

    def __init__(
        self, ward: Ward, solver: Literal["formula", "approximate", "exact"], settings: Settings
    ) -> None:
        self.ward, self._solver, self._settings = ward, solver, settings
        ranks = {name: level for level, names in enumerate(ward.levels) for name in names}
        self.level_of = {name: ranks[name] for name in ward.patients}
        self._traffic = Traffic.of(
            (ranks[name], kind.per_day, kind.stay.average / 1440) for name, kind in ward.patients.items()
        )
        self._stays = len(self._traffic.stays)
        self._small, self._large = TwoStays(self._traffic), LargeWard(self._traffic)
        self._settles = True
        self._known: dict[Thresholds, tuple[tuple[float, ...], bool]] = {}
        self._exactly: dict[Thresholds, Floats] = {}

    def refused(self, plan: Thresholds) -> dict[str, float]:
        if plan not in self._known:
            occupancy, exact = self._solve(plan)
            self._known[plan] = refusals(occupancy, plan), exact
        return self._by_type(self._known[plan][0])

    def misses(self, plan: Thresholds) -> list[bool]:
        return self._over(self.refused(plan))

    def is_exact(self, plan: Thresholds) -> bool:
        self.refused(plan)
        return self._known[plan][1]

    def is_quick(self, beds: int) -> bool:
        """Whether scores of plans with this many beds can be evaluated in a moment."""
        if self._solver != "exact" or self._stays == 1:
            return True
        if self._stays == 2:
            return beds <= limits.EXACT_BEDS
        return many_stays.count_states(beds, self._stays) <= _QUICK_STATES

    def roughly(self, plan: Thresholds) -> dict[str, float]:
        """As `refused`, but approximate unless the plan has been evaluated already."""
        if plan in self._known:
            return self.refused(plan)
        return self._by_type(refusals(by_mean_mix(self._traffic, plan), plan))

    def misses_roughly(self, plan: Thresholds) -> list[bool]:
        return self._over(self.roughly(plan))

    def sweep(self, beds: int, most: int) -> None:
        """Evaluate every reserve up to `most` exactly in one pass, if this ward allows it."""
        rates = self._traffic.rates
        if not (self._direct(beds) and len(rates) == 2 and rates.any(axis=1).all()):
            return
        solver = self._small if beds <= SMALL_WARD else self._large
        for reserve, chances in enumerate(solver.every_reserve(beds, most)):
            self._known.setdefault((beds, beds - reserve), (chances, True))
            report_progress(self._settings, "Trying every reserve", reserve / (most + 1))

    def option(self, plan: Thresholds) -> BedOption:
        occupancy, exact = self._solve(plan)
        reserves = {name: plan[0] - plan[level] for name, level in self.level_of.items()}
        return BedOption(plan[0], reserves, self.refused(plan), tuple(occupancy.tolist()), exact)

    def _direct(self, beds: int) -> bool:
        return self._solver == "exact" and self._stays == 2 and beds <= limits.EXACT_BEDS

    def _iterative(self, beds: int) -> bool:
        suits = self._solver == "exact" and self._settles and 2 < self._stays <= many_stays.MOST_STAYS
        return suits and many_stays.count_states(beds, self._stays) <= limits.EXACT_STATES

    def _solve(self, plan: Thresholds) -> tuple[Floats, bool]:
        used = {threshold for threshold, rates in zip(plan, self._traffic.rates, strict=True) if rates.any()}
        exact = self._stays == 1 or len(used - {0}) <= 1
        if exact or self._solver == "formula":
            return by_formula(self._traffic, plan), exact
        if plan not in self._exactly:
            report_progress(self._settings, "Calculating", 1 - 0.95 ** len(self._exactly))
            if self._direct(plan[0]):
                found = (self._small if plan[0] <= SMALL_WARD else self._large).occupancy(plan)
                self._exactly |= {} if found is None else {plan: found}
            elif self._iterative(plan[0]):
                found = many_stays.by_iteration(self._traffic, plan)
                self._settles = found is not None  # one failure is slow enough
                self._exactly |= {} if found is None else {plan: found}
        if plan in self._exactly:
            return self._exactly[plan], True
        return by_mean_mix(self._traffic, plan), False

    def _by_type(self, chances: Sequence[float]) -> dict[str, float]:
        kinds = self.ward.patients
        return {name: chances[level] if kinds[name].per_day else 0.0 for name, level in self.level_of.items()}

    def _over(self, refused: dict[str, float]) -> list[bool]:
        kinds = self.ward.patients
        return [
            any(refused[name] > kinds[name].refuse_at_most for name in names) for names in self.ward.levels
        ]
