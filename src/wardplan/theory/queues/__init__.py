"""Formulas for one steady queue with Poisson arrivals, on plain numbers.

Each takes the number of `servers`, the arrival `rate` and the service times, in any one unit of time,
and returns `Waits`. An overloaded queue comes back with `stable` false and an infinite wait.
"""

from wardplan.theory.queues.limited import limited_queue
from wardplan.theory.queues.mixed import mixed_queue
from wardplan.theory.queues.priority import priority_queue
from wardplan.theory.queues.simple import general_queue, simple_queue
from wardplan.theory.queues.waits import Waits

__all__ = ["Waits", "general_queue", "limited_queue", "mixed_queue", "priority_queue", "simple_queue"]
