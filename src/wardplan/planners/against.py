"""Is my model close enough to what happened to plan on?"""

from dataclasses import dataclass
from os import PathLike
from typing import ClassVar

import numpy as np

from wardplan.errors import InputError, check_kind
from wardplan.files.arrivals import match_types
from wardplan.files.records.demand import measure_demand
from wardplan.files.records.read import read_records
from wardplan.files.records.records import Records
from wardplan.model.calibration import Verdict
from wardplan.model.clock import DAY, WEEK_MINUTES, Period
from wardplan.model.department import Department
from wardplan.model.opening import OpenDays
from wardplan.model.reading import Reading
from wardplan.model.rota import Rota
from wardplan.planners.basis import Basis, basis_of
from wardplan.planners.basis.closeness import (
    HOURLY_TOLERANCE,
    STAY_TOLERANCE,
    Comparison,
    compared,
    overall,
    share_tolerance,
)
from wardplan.planners.result import Result
from wardplan.planners.simulate import rota_to_run
from wardplan.planners.worked import as_worked, on_its_dates
from wardplan.simulation.department import kernel
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.estimate import Estimate, mean, ratio_bounds
from wardplan.simulation.settings import DEFAULT, Settings, in_threads, stream
from wardplan.theory.arrays import Flags, Floats, Ints

_EARLY = 60  # minutes before opening
_MOST_VISITS = 200_000
_PATIENTS, _FEWEST_RUNS, _MOST_RUNS = 1_000_000, 5, 20
_FEWEST_STAYS, _FEWEST_BLOCKS = 100, 5


@dataclass(frozen=True)
class Replay(Result):
    """Real arrivals run through a model, beside what really happened. Times are minutes."""

    question: ClassVar[str] = "against"

    department: Department
    source: str
    patients: int
    """Those with a recorded stay, who are the ones compared."""
    within: float
    stay: Comparison
    share: Comparison
    stay_by_hour: tuple[Comparison | None, ...]
    share_by_hour: tuple[Comparison | None, ...]
    hourly_error: float
    """The typical relative miss in an hour's mean stay, beyond chance."""
    hourly_tolerance: float
    percentiles: tuple[tuple[float, float, float], ...]
    """(share of patients, observed stay, simulated stay)."""
    verdict: Verdict
    runs: int
    recorded_types: bool
    """Whether each patient's type came from the records, and was not drawn by the model's shares."""
    warnings: tuple[str, ...]
    unseen_miss: bool = False
    """Whether those who left unseen count as misses, which they do where the records tell who they were."""

    @property
    def basis(self) -> Basis:
        return "contradicted" if self.verdict == "not close" else basis_of(self.department)


def _kinds(department: Department, records: Records, named: bool) -> Ints | None:
    """Each visit's type, where the records' types are the department's."""
    try:
        names = match_types(department, records.type_names, records.name)
    except InputError:
        if named:
            raise
        return None
    return (
        np.array([list(department.patients).index(name) for name in names])[records.types] if names else None
    )


def _closed_up(minutes: Floats) -> Floats:
    """Sorted times without the weeks in which nobody came, from a Monday at 00:00."""
    weeks = np.unique(minutes // WEEK_MINUTES, return_inverse=True)[1]
    return weeks * WEEK_MINUTES + minutes % WEEK_MINUTES


class _Pairs:
    """Observed and simulated values for the same patients, compared in blocks of weeks or days."""

    def __init__(self, minutes: Floats, observed: Floats, simulated: Floats) -> None:
        """`simulated` has a row for each run, with NaN for a patient who was turned away."""
        length = WEEK_MINUTES if np.ptp(minutes) >= 8 * WEEK_MINUTES - 1440 else 1440
        self.blocks = np.unique(minutes // length, return_inverse=True)[1]
        self.observed, self.counted, self.simulated = observed, ~np.isnan(simulated), np.nan_to_num(simulated)

    def compare(self, among: Flags, *, shares: bool) -> Comparison:
        observed, simulated, counted = self.observed[among], self.simulated[:, among], self.counted[:, among]
        found, runs = (
            float(observed.mean()),
            mean(simulated.sum(axis=1) / np.maximum(counted.sum(axis=1), 1), floor=0),
        )
        misses = (simulated - counted * observed).sum(axis=0)
        blocks = np.unique(self.blocks[among], return_inverse=True)[1]
        noise = float(ratio_bounds(np.bincount(blocks, misses), np.bincount(blocks, counted.sum(axis=0)))[1])
        tolerance = STAY_TOLERANCE * found
        if shares:
            tolerance = share_tolerance(found)
            runs = Estimate(runs.estimate, runs.low, min(runs.high, 1.0))
        return compared(found, runs, noise, tolerance)


def _hourly_error(hours: list[Comparison | None], sizes: Ints) -> float:
    """The root mean square of the relative misses, less the part that chance accounts for."""
    squares = [
        size
        * (hour.difference.estimate**2 - ((hour.difference.high - hour.difference.low) / 4) ** 2)
        / hour.observed**2
        for hour, size in zip(hours, sizes, strict=True)
        if hour and hour.observed
    ]
    return float(np.sqrt(max(sum(squares), 0) / sizes.sum()))


def _verdict(stay: Comparison, share: Comparison, hourly_error: float, enough: bool) -> Verdict:
    verdict = overall([stay, share]) if enough else "cannot tell"
    return "not close" if verdict == "close" and hourly_error > HOURLY_TOLERANCE else verdict


def _read(export: str | PathLike[str], reading: Reading, name: str | None) -> Records:
    if reading.ahead:
        raise InputError("real arrivals are not forecast", "Choose them with --from and --to.", path=("for",))
    if reading.growth or reading.per_year:
        raise InputError("real arrivals cannot be scaled", "Leave out --growth and --per-year.")
    records = read_records(export, reading, name, milestones=True)
    timed = records.step < 1440 and not records.whole_days
    if records.stays is None or np.isnan(records.stays[records.chosen]).all() or not timed:
        raise InputError(
            "the comparison needs each visit's times of arrival and departure",
            "Give an export with a row for each visit, and name its columns with --arrived and --left.",
            file=records.name,
        )
    return records


def _while_open(opening: Period | OpenDays, records: Records, order: Ints, warnings: list[str]) -> Ints:
    """Visits from shut hours would wait all night in the model. Those just before opening may be real."""
    kept = order[[opening.holds(at) or opening.holds(at + _EARLY) for at in records.arrived[order].tolist()]]
    assert records.stays is not None
    if np.isnan(records.stays[kept]).all():
        raise InputError(
            f"no visit with a stay arrived in the opening hours, {opening}",
            "Check 'open' in the department file.",
            file=records.name,
        )
    if shut := len(order) - len(kept):
        warnings.append(f"Left out, as they arrived while it is shut: {shut:,} of the visits.")
    return kept


def against(
    department: Department,
    export: str | PathLike[str],
    *,
    rota: Rota | None = None,
    reading: Reading | None = None,
    name: str | None = None,
    settings: Settings = DEFAULT,
) -> Replay:
    """Replay an export's arrival times on today's rota, and compare the stays with those recorded.

    A `rota` stands for today's in the groups that it names. One with dates is replayed as it was worked.
    """
    check_kind(department, Department, "wardplan.load(path), or a fit's problem")
    department = department if rota is None else department.with_rota(rota)
    reading, staffing = reading or Reading(), rota_to_run(department)
    records = _read(export, reading, name)
    demand = measure_demand(records, reading)
    if demand.shifted:
        raise InputError(
            "the dates seem to have been shifted for privacy, so patients who came together no longer do",
            "Use an export with the true dates.",
            file=records.name,
        )
    assert records.stays is not None
    warnings, kinds = demand.warnings(), _kinds(department, records, reading.type is not None)
    arrived = records.spread_out(stream(settings, "rounded arrivals"))
    rota, days = (rota or Rota({})).for_groups(department.staff), (arrived // 1440).astype(np.int64)
    dated, notes = on_its_dates(rota, days, records.chosen & ~np.isnan(records.stays))
    chosen = records.chosen if dated is None else records.chosen & np.isin(days, days[dated])
    order, warnings = np.flatnonzero(chosen)[np.argsort(arrived[chosen], kind="stable")], warnings + notes
    if department.open:
        order = _while_open(department.open, records, order, warnings)
    if len(order) > _MOST_VISITS and not np.isnan(records.stays[order[-_MOST_VISITS:]]).all():
        warnings.append(f"Only the latest {_MOST_VISITS:,} of the {len(order):,} visits were replayed.")
        order = order[-_MOST_VISITS:]
    minutes, known, worked = _closed_up(arrived[order]), ~np.isnan(records.stays[order]), None
    if dated is not None:
        monday = int(days[order[0]]) // 7 * 7
        minutes, worked = arrived[order] - 1440 * monday, as_worked(rota, rota.dated, monday)
    simulator = Simulator(department, settings)
    schedule = simulator.schedule(staffing, worked=worked)

    def run(replication: int) -> tuple[Floats, Flags, float]:
        ran = simulator.replay(schedule, minutes, None if kinds is None else kinds[order], replication)
        stays = (ran.left - ran.trace.patients["arrival"]) / kernel.MINUTE
        stays[ran.fates == kernel.TURNED_AWAY] = np.nan
        return stays[known], (ran.fates == kernel.GAVE_UP)[known], (ran.fates == kernel.INSIDE).mean()

    runs = int(np.clip(_PATIENTS // len(order), _FEWEST_RUNS, _MOST_RUNS))
    replays = in_threads(run, range(runs), settings, "Replaying")
    stays, gave_up, stuck = map(np.array, zip(*replays, strict=True))
    if stuck.any():
        warnings.append(
            f"In the model, {stuck.mean():.1%} of patients never leave, so their stays are understated."
        )
    observed, minutes = records.stays[order][known], minutes[known]
    within = department.checked_within
    lengths = _Pairs(minutes, observed, stays)
    through, simulated = observed <= within + 1e-9, stays <= within + 1e-9
    if (unseen := records.milestones.unseen if records.milestones else None) is not None:
        through, simulated = through & ~unseen[order][known], simulated & ~gave_up
    on_time = _Pairs(minutes, through.astype(float), np.where(np.isnan(stays), np.nan, simulated))
    hours, everyone = minutes.astype(np.int64) // 60 % DAY, np.ones(len(minutes), bool)
    stay, share = lengths.compare(everyone, shares=False), on_time.compare(everyone, shares=True)
    stay_by_hour, share_by_hour = (
        [
            pairs.compare(hours == hour, shares=pairs is on_time) if hour in hours else None
            for hour in range(DAY)
        ]
        for pairs in (lengths, on_time)
    )
    error = _hourly_error(stay_by_hour, np.bincount(hours, minlength=DAY))
    levels = np.arange(1, 100) / 100
    pooled = stays[~np.isnan(stays)] if lengths.counted.any() else np.zeros(1)
    return Replay(
        department,
        demand.source(),
        len(observed),
        within,
        stay,
        share,
        tuple(stay_by_hour),
        tuple(share_by_hour),
        error,
        HOURLY_TOLERANCE,
        tuple(
            zip(
                levels.tolist(),
                np.quantile(observed, levels).tolist(),
                np.quantile(pooled, levels).tolist(),
                strict=True,
            )
        ),
        _verdict(
            stay, share, error, len(observed) >= _FEWEST_STAYS and lengths.blocks.max() + 1 >= _FEWEST_BLOCKS
        ),
        runs,
        kinds is not None,
        tuple(warnings),
        unseen is not None,
    )
