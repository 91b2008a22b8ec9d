"""The main job: the cheapest shifts that meet a department's targets. `plan` is the place to start."""

from wardplan.planners.staff.plan import staff
from wardplan.planners.staff.result import StaffPlan

__all__ = ["StaffPlan", "staff"]
