"""What staff cannot fix: the share that any number of them would reach, and what ward beds would add."""

from dataclasses import dataclass

from wardplan.model.calibration import BED_WAIT
from wardplan.model.department import Department
from wardplan.planners.basis.variants import quick_share, with_times
from wardplan.simulation.settings import Settings

_PATIENTS = 40_000


@dataclass(frozen=True)
class Ceiling:
    """The share who meet the first target if nobody ever waits for staff."""

    share: float
    half_bed_wait: float | None = None
    """The same with the wait for a ward bed halved, if the model has one."""
    no_bed_wait: float | None = None


def best_share(department: Department, settings: Settings, bed_wait: float = 1.0) -> float:
    from wardplan.simulation.department.simulator import unlimited  # slow to import

    changed = with_times(department, {BED_WAIT: bed_wait})
    return quick_share(changed, unlimited(changed), _PATIENTS, settings)


def ceiling(department: Department, settings: Settings) -> Ceiling | None:
    """`None` unless the department has a wait for ward beds."""
    if BED_WAIT not in department.task_names():
        return None
    return Ceiling(*(best_share(department, settings, factor) for factor in (1.0, 0.5, 0.0)))
