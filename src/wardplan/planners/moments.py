"""The mean and variance of a model's times, as the formulas take them."""

from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.model.times import Time
from wardplan.theory.outages import Moments, interrupted


def moments_of(time: Time) -> Moments:
    return Moments(time.average, time.variance)


def task_moments(department: Department, step: Step) -> Moments:
    """In the hands of the task's first group, whose interruptions lengthen it."""
    assert step.time is not None
    if step.by and (outage := department.staff[step.by[0]].interruptions):
        return interrupted(moments_of(step.time), moments_of(outage.time), outage.every, nested=outage.nested)
    return moments_of(step.time)
