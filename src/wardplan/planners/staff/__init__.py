"""The main job: the cheapest shifts that meet a department's targets."""

from wardplan.planners.staff.plan import StaffPlan, staff

__all__ = ["StaffPlan", "staff"]
