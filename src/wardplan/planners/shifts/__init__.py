"""Which few shifts follow these hourly needs best?"""

from wardplan.planners.shifts.fitting import ShiftFit, fit_group, fit_shifts
from wardplan.planners.shifts.plan import GroupShifts, ShiftPlan, shifts

__all__ = ["GroupShifts", "ShiftFit", "ShiftPlan", "fit_group", "fit_shifts", "shifts"]
