"""Which doctors and nurses on each fixed shift, given ranked goals."""

from wardplan.planners.budget.plan import budget
from wardplan.planners.budget.result import BudgetPlan

__all__ = ["BudgetPlan", "budget"]
