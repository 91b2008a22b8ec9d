"""Which few shifts follow these hourly needs best?"""

from wardplan.planners.shifts.fitting import ShiftFit, fit_group, fit_shifts

__all__ = ["ShiftFit", "fit_group", "fit_shifts"]
