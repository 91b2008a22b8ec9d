"""What an answer rests on: whether its model was checked against records, and how sure its share is."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.planners.basis.ceiling import Ceiling, ceiling
from wardplan.planners.basis.check import Check, check, is_as_calibrated
from wardplan.planners.basis.spread import Range, share_range
from wardplan.simulation.settings import DEFAULT, Settings

if TYPE_CHECKING:
    from wardplan.simulation.department.outcome import Outcome

__all__ = ["Basis", "Grounds", "basis_of", "grounds"]

Basis = Literal["calibrated", "measured", "assumed", "contradicted", "as given"]


@dataclass(frozen=True)
class Grounds:
    basis: Basis = "as given"
    check: Check | None = None
    """The model beside the records, where there are any and the rota that was worked is known."""
    share_range: Range | None = None
    """Where the real share should fall 4 times in 5. Only a calibrated model has one."""
    edited: bool = False
    """Whether the pathways or working habits were changed after calibration."""
    ceiling: Ceiling | None = None
    """The most that staff alone can do, where a wait for ward beds keeps a missed target out of reach."""


def basis_of(department: Department, checked: Check | None = None) -> Basis:
    if checked and checked.verdict == "not close":
        return "contradicted"
    if is_as_calibrated(department):
        return "calibrated"
    if any(
        words in item.casefold() for item in department.assumed for words in ("task time", "every figure")
    ):
        return "assumed"
    return "measured" if department.measured_from else "as given"


def grounds(
    department: Department,
    staffing: Staffing | None = None,
    outcome: "Outcome | None" = None,
    settings: Settings = DEFAULT,
) -> Grounds:
    """Check a department against what it keeps of the records, and weigh the `outcome` of some `staffing`."""
    checked = check(department, settings)
    basis, found, most = basis_of(department, checked), None, None
    if staffing is not None and outcome is not None and outcome.patients and not department.exact_arrivals:
        if basis == "calibrated":
            found = share_range(department, staffing, outcome.share, settings)
        if department.target and not outcome.targets[0].met:
            most = ceiling(department, settings)
            most = most if most and most.share < department.target[0].share else None
    edited = department.calibration is not None and not is_as_calibrated(department)
    return Grounds(basis, checked, found, edited, most)
