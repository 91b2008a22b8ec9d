"""What happens with the rota that I have?"""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, check_kind, check_known, quoted
from wardplan.model.clock import WEEK
from wardplan.model.department import Department, Levels
from wardplan.model.rota import Rota, Staffing, are_shifts, hours_of, levels_of
from wardplan.model.staff import StaffGroup
from wardplan.planners.basis import Grounds, grounds
from wardplan.planners.prospects import Prospects, of_any_rota
from wardplan.planners.result import Result
from wardplan.simulation.department import kernel
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.settling import Settling
from wardplan.simulation.department.simulator import BATCHES, Simulator
from wardplan.simulation.department.totals import Totals, batches_of, gather
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import DEFAULT, Settings

if TYPE_CHECKING:
    import polars as pl

_STREAM = "simulate"
_PRECISION, _TODAYS_PRECISION = 0.001, 0.003
_STAY_TO_SHARE = 10  # a share to within 0.1 points goes with a mean stay to within 1%
_FIRST_OPS, _MOST_OPS = 1.5e6, 6e7
_LOGGED_WEEKS = 8


@dataclass(frozen=True)
class Simulation(Result):
    """A rota and what it achieves. `outcome` has the detail by task, group, type and hour."""

    question: ClassVar[str] = "simulate"

    department: Department
    staffing: Staffing
    """Each group's shifts, or its head counts where it has no shifts."""
    outcome: Outcome
    seed: int
    precise: bool = True
    """False where the run reached its longest before the precision asked for."""
    settled: bool = True
    """False where the longest warm-up was not enough, so that waits may be longer than shown."""
    departures: tuple[float | None, ...] | None = None
    """With exact arrivals: when each patient left, in order of arrival, or `None` if they never do."""
    log: "pl.DataFrame | None" = field(default=None, compare=False, repr=False)
    grounds: Grounds = field(default_factory=Grounds)
    """What the answer rests on: its `basis`, its `check` against any records, and its `share_range`."""
    prospects: Prospects = field(default_factory=Prospects)
    """With a forecast, the `risk`; with dated records, their `replay`."""
    today: tuple[Staffing, Outcome] | None = None
    """Where a calibrated model is given another rota: its own, and what that achieves."""

    @property
    def patients(self) -> int:
        return self.outcome.patients

    @property
    def share(self) -> Estimate:
        """The share who meet the first target, or who leave within four hours if there is none."""
        return self.outcome.share

    @property
    def stay(self) -> Estimate:
        return self.outcome.stays.stay

    @property
    def levels(self) -> dict[str, tuple[int, ...]]:
        """The fewest of each group on duty in each hour of the cycle."""
        return levels_of(self.staffing, self.department.cycle)

    @property
    def wait_to_be_seen(self) -> Estimate:
        """The mean minutes from the door, among those who were seen."""
        return self.outcome.wait_to_be_seen

    @property
    def hours(self) -> float:
        """Staff hours in one cycle of `levels`."""
        return hours_of(self.staffing, self.department.cycle)

    @property
    def cost(self) -> float | None:
        """Wages for one cycle of `levels`, without overtime, or `None` if any group's pay is not given."""
        return self.department.cost(self.staffing) if self.department.priced else None


def rota_to_run(department: Department, given: Staffing | None = None) -> Staffing:
    """The given shifts or levels, checked, with today's rota for any group that they leave out."""
    staff = dict(department.staff)
    for name, counts in (given or {}).items():
        check_known(name, staff, "a staff group")
        if isinstance(counts, tuple) and are_shifts(counts):
            staff[name] = StaffGroup.model_construct(shifts=tuple(counts))
            continue
        if name in department.per_person:
            raise department.needs_shifts(name)
        try:
            staff[name] = StaffGroup.from_data({"on_duty": np.array(counts, ndmin=1).tolist()})
        except InputError as error:
            raise InputError(f"in the levels for {quoted(name)}, {error.cause}", error.remedy) from None
    department = department.model_copy(update={"staff": staff})
    levels = department.today()
    if levels is None:
        name = next(name for name, group in staff.items() if not group.today)
        ways = "a list of 'shifts'" if name in department.per_person else "'on_duty' or a list of 'shifts'"
        raise InputError(
            f"{quoted(name)} has no rota to simulate",
            f"Give it {ways}, or run 'wardplan staff' to plan one.",
            path=("staff", name),
        )
    return {**levels, **department.rota}


def simulate(
    department: Department,
    *,
    levels: Levels | None = None,
    rota: Rota | None = None,
    weeks: int | None = None,
    precision: float | None = None,
    log: bool = False,
    settings: Settings = DEFAULT,
) -> Simulation:
    """Simulate today's rota, or for the groups that they name, a `rota` or `levels` (24 or 168 head counts).

    The run lasts `weeks`, or else until the share's interval is within `precision` each way (0.001 unless
    given) and the mean stay's within ten times that, relatively. `log` also gives a row for each task
    done, and makes the run eight weeks unless told otherwise.
    """
    check_kind(department, Department, "wardplan.load(path), or a fit's problem")
    _check_length(weeks, precision, log)
    # Only a calibrated file's rota is sure to be the user's own, and not an example's.
    todays = rota_to_run(department) if department.calibration and department.today() else None
    department = department if rota is None else department.with_rota(rota)
    duty = rota_to_run(department, levels)
    simulator = Simulator(department, settings)
    if department.exact_arrivals:
        run = simulator.exact_run(duty)
        left = zip((run.left / kernel.MINUTE).tolist(), run.fates == kernel.INSIDE, strict=True)
        departures = tuple(None if inside else minute for minute, inside in left)
        outcome, rows = simulator.outcome_of(run), _log_of(run) if log else None
        found = grounds(department, settings=settings)
        return Simulation(
            department, duty, outcome, settings.seed, departures=departures, log=rows, grounds=found
        )
    simulator.refuse_too_long(7 * int(weeks or 0))
    start, precise, rows = simulator.settling(duty), True, None
    if weeks or log:
        sample = simulator.sample(_STREAM, 7 * int(weeks or _LOGGED_WEEKS), start.days)
        rows = _log_of(simulator.unbroken_run(duty, sample)) if log else None
        outcome = simulator.run(duty, sample)
    else:
        outcome, precise = _until_precise(simulator, duty, start, precision)
    outcome = replace(outcome, growing=outcome.growing or start.verdict == "grows")
    found, settled = grounds(department, duty, outcome, settings), start.verdict == "settles"
    ahead = of_any_rota(department, duty, outcome, settings, found.share_range)
    today = (todays, _in_brief(simulator, todays)) if todays and not _alike(todays, duty) else None
    return Simulation(
        department,
        duty,
        outcome,
        settings.seed,
        precise,
        settled,
        log=rows,
        grounds=found,
        prospects=ahead,
        today=today,
    )


def _alike(one: Staffing, other: Staffing) -> bool:
    def people(given: Any) -> object:
        if not are_shifts(given):
            return given
        return Counter(
            (start, it.minutes) for it in given for start in it.starts_in(WEEK) for _ in range(it.count)
        )

    return all(people(given) == people(other[name]) for name, given in one.items())


def _in_brief(simulator: Simulator, rota: Staffing) -> Outcome:
    start = simulator.settling(rota)
    outcome, _ = _until_precise(simulator, rota, start, None, _TODAYS_PRECISION)
    return replace(outcome, growing=outcome.growing or start.verdict == "grows")


def _log_of(run: Runner) -> "pl.DataFrame":
    from wardplan.simulation.department.log import task_log  # polars is slow to import

    return task_log(run)


def _check_length(weeks: int | None, precision: float | None, log: bool) -> None:
    most = limits.LOG_WEEKS if log else limits.WEEKS
    if weeks is not None and not (isinstance(weeks, Integral) and 1 <= weeks <= most):
        raise InputError(
            f"{quoted(weeks)} weeks cannot be {'logged' if log else 'simulated'}",
            f"Use a whole number from 1 to {most:,}.",
            path=("weeks",),
        )
    if precision is not None and (weeks or log):
        raise InputError(
            "a precision cannot go with a number of weeks or a log",
            "Give one or the other.",
            path=("precision",),
        )
    if precision is not None and not 1e-5 <= precision <= 0.1:
        raise InputError(
            f"a precision of {precision:g} is out of range", "Use 0.001% to 10%.", path=("precision",)
        )


def _until_precise(
    simulator: Simulator, rota: Staffing, start: Settling, precision: float | None, usual: float = _PRECISION
) -> tuple[Outcome, bool]:
    wanted, warm_up = precision or usual, start.days
    longest = simulator.days_for(_MOST_OPS * (30 if precision else 1))
    days = min(max(simulator.days_for(_FIRST_OPS), 7 * 8 * warm_up, 7 * 8), longest)
    done = 0
    earlier: list[Totals] = []
    while True:
        sample = simulator.sample(_STREAM, days - done, warm_up, first_day=done)
        totals = gather(chain(earlier, simulator.block_totals(rota, sample)), BATCHES)
        outcome = simulator.summarise(totals, warm_up)
        share, stay = outcome.share, outcome.stays.stay
        relative = (stay.high - stay.low) / (stay.estimate or 1) / _STAY_TO_SHARE
        excess = max(share.high - share.low, relative) / 2 / wanted
        enough = excess <= 1 or outcome.growing or outcome.unfinished > 0 or start.verdict == "grows"
        if enough or days >= longest:
            return outcome, enough or precision is None
        done, earlier = days, batches_of(totals)
        days = min(7 * math.ceil(1.2 * excess**2 * days / 7), longest)
