"""Which doctors and nurses on each fixed shift, given ranked goals."""

from wardplan.planners.budget.planner import budget
from wardplan.planners.budget.result import BudgetPlan

__all__ = ["BudgetPlan", "budget"]
