"""The visits and shifts that a calibration replays, and the weeks that it keeps back to be judged on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wardplan.errors import InputError
from wardplan.files.records.demand import Demand
from wardplan.files.records.names import is_ranking
from wardplan.files.records.observed import Visits, covered, recorded_visits
from wardplan.model.clock import DAY, WEEK_MINUTES
from wardplan.planners.calibrate.team import Team
from wardplan.planners.fit.measure import EVERYONE, OTHERS
from wardplan.planners.worked import as_worked, dated_days, on_its_dates
from wardplan.simulation.settings import Settings, stream
from wardplan.theory.arrays import Flags, Floats, Ints

_MOST_TYPES = 7
_MOST_WEEKS, _MOST_VISITS, _ALWAYS_WEEKS = 52, 80_000, 12
_FEWEST_VISITS = 100
_ONE_IN = 4


@dataclass(frozen=True, eq=False)
class History:
    """Times are minutes from the Monday before the first visit."""

    visits: Visits
    """In order of arrival."""
    kinds: Ints
    types: tuple[str, ...]
    ranked: bool
    """Whether the types are in order of urgency."""
    weeks: Ints
    """Each visit's, numbered without gaps."""
    days: Floats
    """The time that the records cover in each week."""
    worked: dict[str, Ints] | None
    """The shifts of a dated rota, where it covers these visits."""
    shifts: Ints
    """Every person's shift among those who see patients, as (start, length)."""
    notes: tuple[str, ...]

    @property
    def left_out(self) -> Flags:
        """Every fourth week, back from the last but one, so that a drift or a season is in both parts."""
        weeks = np.arange(len(self.days))
        return (weeks[::-1] % _ONE_IN == 1) & (len(weeks) > 2)

    @property
    def per_day(self) -> float:
        return len(self.kinds) / float(self.days.sum())

    @cached_property
    def shift_lengths(self) -> Floats:
        """Of the shifts that started on days with visits."""
        during = np.isin(self.shifts[:, 0] // 1440, np.unique(self.visits.arrived // 1440))
        return self.shifts[during if during.any() else slice(None), 1].astype(float)

    @property
    def staff_minutes(self) -> float:
        """On duty, for each patient who came."""
        return float(self.shift_lengths.sum()) / len(self.kinds)


def by_acuity(demand: Demand) -> tuple[Demand, bool]:
    """The records with the model's types, and whether those are in order of urgency."""
    records, found = demand.records, demand.records.milestones
    kinds, names, ranked = records.types, records.type_names or (EVERYONE,), False
    if found and found.acuity is not None:
        kinds, names = found.acuity, found.acuity_names
        ranked = is_ranking((records.columns.get("acuity") or records.columns.get("type") or ("",))[0])
    counts = np.bincount(kinds[records.chosen], minlength=len(names))
    common = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    kept = sorted(common if len(common) <= _MOST_TYPES else common[: _MOST_TYPES - 1])
    places = np.full(len(names), min(len(kept), len(common) - 1))
    places[kept] = range(len(kept))
    named = (*(names[at] for at in kept), *([OTHERS] if len(kept) < len(common) else []))
    return replace(demand, records=replace(records, types=places[kinds], type_names=named)), ranked


def _latest(weeks: Ints, usable: Flags) -> Flags:
    """Today's rota says little of older records, and more would only slow the fit."""
    numbers, counts = np.unique(weeks[usable], return_counts=True)
    fitting = int(np.searchsorted(np.cumsum(counts[::-1]), _MOST_VISITS, side="right"))
    return usable & (weeks >= numbers[-min(max(fitting, _ALWAYS_WEEKS), _MOST_WEEKS, len(numbers))])


def read_history(demand: Demand, ranked: bool, team: Team, settings: Settings) -> History:
    """`demand` has the model's types."""
    records, coverage = demand.records, demand.coverage
    if demand.shifted:
        raise InputError(
            "the dates seem to have been shifted for privacy, so patients who came together no longer do",
            "Calibrate on an export with the true dates, or leave out --rota.",
        )
    if (visits := recorded_visits(demand)) is None:
        raise InputError(
            "calibration needs each visit's times of arrival and departure",
            "Name their columns with --arrived and --left, or leave out --rota.",
        )
    usable, days = covered(demand), (records.arrived // 1440).astype(np.int64)
    dated, notes = on_its_dates(team.rota, days, usable)
    usable = usable if dated is None else dated
    if (latest := _latest(days // 7, usable)).sum() < usable.sum():
        notes.append(
            f"The latest {len(np.unique(days[latest] // 7))} weeks of the records are used to calibrate."
        )
    if (count := int((latest & ~np.isnan(visits.full_stay)).sum())) < _FEWEST_VISITS:
        raise InputError(
            f"{count} stays are too few to calibrate on", "Export eight weeks or more, or leave out --rota."
        )
    first_day = int(days[latest].min()) // 7 * 7
    arrived = records.spread_out(stream(settings, "rounded arrivals"))
    visits = replace(visits, arrived=arrived - 1440 * first_day)
    order = np.flatnonzero(latest)[np.argsort(visits.arrived[latest], kind="stable")]
    numbers, weeks = np.unique(days[order] // 7, return_inverse=True)
    all_days = coverage.first_day + np.arange(len(coverage.exposure) // DAY)
    exposure = coverage.exposure.reshape(-1, DAY).mean(axis=1)
    exposure = exposure * (1 if dated is None else np.isin(all_days, dated_days(team.rota)))
    worked = None if dated is None else as_worked(team.rota, team.seen_by, first_day)
    span = int(visits.arrived[order[-1]] // WEEK_MINUTES) + 1
    return History(
        visits=visits.of(order),
        kinds=records.types[order],
        types=records.type_names,
        ranked=ranked,
        weeks=weeks,
        days=np.array([exposure[all_days // 7 == number].sum() for number in numbers]),
        worked=worked,
        shifts=np.concatenate(list(worked.values())) if worked else team.repeating(span),
        notes=tuple(notes),
    )
