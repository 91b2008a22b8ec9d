"""How many appointments, how far apart, given lateness and interruptions?"""

import bisect
import math
from dataclasses import replace

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, check_kind
from wardplan.model.clinic import Clinic
from wardplan.planners.clinic.booking import evenly, least_cost, sessions_for
from wardplan.planners.clinic.effective import each_outage, effective_time, simulated_time
from wardplan.planners.clinic.result import ClinicPlan, Schedule
from wardplan.planners.clinic.schedules import judge
from wardplan.planners.clinic.waiting import plan_list
from wardplan.simulation.settings import DEFAULT, Settings, report_progress

_OTHER_SIZES_EFFORT = 0.1
_TIMES_DRAWN = 1_000_000


def clinic(problem: Clinic, *, patients: int | None = None, settings: Settings = DEFAULT) -> ClinicPlan:
    """Find the appointment times with the least cost of waiting, idle time and overtime.

    The answer also has the effective consultation time, the effect of a longer or shorter list, and the
    waiting list if the clinic has one. `patients` replaces the clinic's number of appointments.
    """
    check_kind(problem, Clinic, "wardplan.load(path)")
    if not problem.consultation.parameters:
        raise InputError(
            "the export has not been read",
            "Open the clinic with wardplan.load.",
            path=("consultation", "file"),
        )
    if patients is not None and patients != problem.patients:
        if patients not in range(1, limits.APPOINTMENTS + 1):
            raise InputError(f"a session cannot have {patients} patients", f"Use 1 to {limits.APPOINTMENTS}.")
        problem = problem.revised({"patients": patients, "appointments": None})
    count = problem.patients
    waiting_list = plan_list(problem, problem.waiting_list, settings) if problem.waiting_list else None

    lists = [least_cost(problem, count, settings), evenly(problem, count), evenly(problem, count, 2)]
    lists += [np.array(problem.booked, float)] if problem.booked else []
    best, even, two_at_start, *current = judge(problem, lists, settings)
    by_patients, most = _other_sizes(problem, best, settings)
    mean, variance = simulated_time(problem, sessions_for(problem, count, _TIMES_DRAWN), settings)
    return ClinicPlan(
        clinic=problem,
        effective_time=effective_time(problem, count),
        outages=each_outage(problem),
        simulated_mean=mean,
        simulated_variance=variance,
        best=best,
        even=even,
        two_at_start=two_at_start,
        current=current[0] if current else None,
        by_patients=by_patients,
        most_patients=most,
        waiting_list=waiting_list,
    )


def _other_sizes(problem: Clinic, best: Schedule, settings: Settings) -> tuple[dict[int, Schedule], int]:
    """Lists around the clinic's own length, and around the longest one that seldom runs over."""
    known, stage = {problem.patients: best}, "Trying other numbers of patients"
    quiet = replace(settings, progress=lambda *_: report_progress(settings, stage, len(known) / 12))

    def schedule(count: int) -> Schedule:
        if count not in known:
            times = least_cost(problem, count, quiet, _OTHER_SIZES_EFFORT)
            known[count] = judge(problem, [times], quiet, _OTHER_SIZES_EFFORT)[0]
        return known[count]

    def runs_over(count: int) -> bool:
        chance = schedule(count).overtime_chance
        return chance.estimate > 0 and chance.high > problem.overtime_chance

    work = effective_time(problem, limits.APPOINTMENTS).mean * (1 - problem.no_show)
    longest = min(math.ceil(1.5 * problem.session.length / work) + 1, limits.APPOINTMENTS)
    own = problem.patients
    low, high = (0, min(own - 1, longest)) if runs_over(own) else (own, max(own, longest))
    most = bisect.bisect(range(1, high + 1), False, lo=low, key=runs_over)
    step = max(round(own / 14), 1)
    shown = {*range(own - 3 * step, own + 3 * step + 1, step), most, most + 1}
    return {count: schedule(count) for count in sorted(shown) if 1 <= count <= limits.APPOINTMENTS}, most
