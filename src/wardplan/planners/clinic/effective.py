"""The effective consultation time: by formula under each outage, and by simulation under all."""

from wardplan.model.clinic import Clinic
from wardplan.planners.clinic.result import EffectiveTime
from wardplan.planners.moments import moments_of
from wardplan.simulation import estimate
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.session import draw_sessions
from wardplan.simulation.settings import Settings
from wardplan.theory.outages import Moments, interrupted, with_absence


def _against(natural: Moments, time: Moments) -> EffectiveTime:
    return EffectiveTime(time.mean, time.variance, 1 - natural.mean / time.mean)


def effective_time(clinic: Clinic, patients: int) -> EffectiveTime:
    """With all of the clinic's outages, and the late start shared among a list of so many patients."""
    natural = time = moments_of(clinic.consultation)
    if calls := clinic.interruptions:
        time = interrupted(time, moments_of(calls.time), calls.every, nested=calls.nested)
    if clinic.late_start:
        time = with_absence(time, moments_of(clinic.late_start), patients)
    return _against(natural, time)


def each_outage(clinic: Clinic) -> dict[str, EffectiveTime]:
    natural = moments_of(clinic.consultation)
    times = {"none": natural}
    if clinic.late_start:
        times["late_start"] = with_absence(natural, moments_of(clinic.late_start), clinic.patients)
    if calls := clinic.interruptions:
        times["interruptions"] = interrupted(natural, moments_of(calls.time), calls.every)
        if calls.load < 1:
            times["nested_interruptions"] = interrupted(
                natural, moments_of(calls.time), calls.every, nested=True
            )
    return {name: _against(natural, time) for name, time in times.items()}


def simulated_time(clinic: Clinic, sessions: int, settings: Settings) -> tuple[Estimate, Estimate]:
    """The mean and variance of a patient's time, where all come and the first bears the late start."""
    full = clinic.model_copy(update={"no_show": 0.0})
    drawn = draw_sessions(full, clinic.patients, sessions, settings, "effective time")
    times = drawn.work
    times[0] += drawn.late_start
    squares = (times - times.mean()) ** 2
    return estimate.mean(times.mean(axis=0), floor=0), estimate.mean(squares.mean(axis=0), floor=0)
