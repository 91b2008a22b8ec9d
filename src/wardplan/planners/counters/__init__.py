"""How many cashiers and pharmacists in each hour, weighing waits against wages?"""

from wardplan.planners.counters.plan import counters
from wardplan.planners.counters.result import CounterPlan, PricedRota

__all__ = ["CounterPlan", "PricedRota", "counters"]
