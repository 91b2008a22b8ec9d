"""The report on a clinic's appointments."""

from typing import Any

from wardplan.model.clinic import Clinic
from wardplan.planners.clinic.result import ClinicPlan, Schedule
from wardplan.reports import words
from wardplan.reports.document import Document, Fact
from wardplan.reports.questions.clinic import outages, session, waiting
from wardplan.reports.questions.clinic.session import clock_times


def data(plan: ClinicPlan) -> dict[str, Any]:
    def schedule(one: Schedule | None) -> dict[str, Any] | None:
        if one is None:
            return None
        return vars(one) | {"appointment_times": clock_times(plan.clinic, one.appointments)}

    simulated = {"mean": plan.simulated_mean, "variance": plan.simulated_variance}
    return {
        "effective_time": vars(plan.effective_time) | {"simulated": simulated},
        **(schedule(plan.best) or {}),
        "outages": plan.outages,
        "even": schedule(plan.even),
        "two_at_start": schedule(plan.two_at_start),
        "current": schedule(plan.current),
        "by_patients": [
            {"patients": count, **(schedule(one) or {})} for count, one in plan.by_patients.items()
        ],
        "most_patients": plan.most_patients,
        "waiting_list": plan.waiting_list,
        "met": _met(plan),
    }


def document(plan: ClinicPlan) -> Document:
    listed = plan.waiting_list
    return Document(
        title="Appointments in a clinic",
        subject=plan.clinic.name or "Clinic",
        headline=_headline(plan),
        met=_met(plan),
        facts=_facts(plan),
        summary=[
            f"Book at {words.joined(_booked(plan))}.",
            session.comparison(plan),
            session.most_patients(plan),
            *([waiting.verdict(plan.clinic, listed)] if listed else []),
        ],
        sections=[
            session.places(plan),
            session.sizes(plan),
            outages.section(plan),
            *([waiting.section(plan.clinic, listed)] if listed else []),
        ],
        warnings=_warnings(plan),
        assumptions=_assumptions(plan.clinic) + waiting.assumptions(plan.clinic),
    )


def _met(plan: ClinicPlan) -> bool:
    return plan.waiting_list is None or plan.waiting_list.met


def _booked(plan: ClinicPlan) -> list[str]:
    times = clock_times(plan.clinic, plan.best.appointments)
    return [
        time + (f" ({n} patients)" if (n := times.count(time)) > 1 else "") for time in dict.fromkeys(times)
    ]


def _headline(plan: ClinicPlan) -> str:
    best, count = plan.best, plan.clinic.patients
    times = clock_times(plan.clinic, best.appointments)
    when = f"at {times[0]}" if times[0] == times[-1] else f"from {times[0]} to {times[-1]}"
    if count > 2 and len(set(times)) > 0.75 * count:  # a mean gap says nothing of a list booked in blocks
        gap = (best.appointments[-1] - best.appointments[0]) / (count - 1)
        when += f", about {words.minutes(float(f'{gap:.2g}'))} apart"
    chance = best.overtime_chance.estimate
    over = "no simulated session ran over" if chance == 0 else f"{words.share(chance)} of sessions run over"
    missed = "" if _met(plan) else "No number of sessions meets the waiting list's target. "
    patients, outcome = (
        words.plural(count, "patient"),
        f"the mean wait is {words.minutes(best.wait.estimate)}",
    )
    if count > plan.most_patients > 0:
        return (
            f"{missed}The session has room for {words.plural(plan.most_patients, 'patient')}. "
            f"To see {count}, book them {when}: {outcome}, and {over}."
        )
    return f"{missed}Book {patients} {when}: {outcome}, and {over}."


def _facts(plan: ClinicPlan) -> list[Fact]:
    best, time = plan.best, plan.effective_time
    finish = clock_times(plan.clinic, [best.finish.estimate])[0]
    return [
        Fact("Mean wait", words.minutes(best.wait.estimate), words.interval(best.wait, "minutes")),
        Fact("Doctor idle", words.minutes(best.idle.estimate), f"in a session; done at {finish} on average"),
        Fact("Overtime", words.minutes(best.overtime.estimate), "on average, over all sessions"),
        Fact(
            "Effective consultation",
            words.minutes(time.mean),
            f"late starts and interruptions take {words.share(time.capacity_lost)} of capacity"
            if time.capacity_lost
            else "",
        ),
    ]


def _warnings(plan: ClinicPlan) -> list[str]:
    clinic, found = plan.clinic, words.assumed(plan.clinic)
    if clinic.cost_per_hour is None:
        unset = (f"{key} {words.money(rate)}" for key, rate in clinic.rates)
        found.append(f"Costs an hour were assumed: {words.joined(unset)}. Give your own in 'cost_per_hour'.")
    work = plan.best.finish.estimate - plan.best.idle.estimate
    if work > clinic.session.length:
        found.append(
            f"The list is too long for the session: its load is {work / clinic.session.length:.0%}, "
            "so overtime is the rule at any appointment times. Book fewer patients."
        )
    if plan.current and plan.current.cost.high < plan.best.cost.low:
        found.append(f"Today's times cost less than any found on a {clinic.grid:g}-minute grid: keep them.")
    found += clinic.consultation.warnings
    if clinic.consultation.column and clinic.interruptions:
        found.append(
            "Interruptions are added to the recorded times. If the records already include them, "
            "remove 'interruptions'."
        )
    return found + (waiting.warnings(plan.waiting_list) if plan.waiting_list else [])


def _assumptions(clinic: Clinic) -> list[str]:
    rates, habit, calls = clinic.rates, clinic.punctuality, clinic.interruptions
    patient, idle, overtime = (words.money(rate, exact=True) for _, rate in rates)
    average = f"{words.minutes(habit.late)} late" if habit.late else f"{words.minutes(habit.early)} early"
    return [
        f"One doctor, {clinic.session}. Consultations are independent: {words.time(clinic.consultation)}.",
        f"The doctor's late start: {words.time(clinic.late_start)}."
        if clinic.late_start
        else "The doctor starts on time.",
        f"Interruptions come at random during consultations{' and one another' if calls.nested else ''}, "
        f"once in {words.minutes(calls.every)}. Their length: {words.time(calls.time)}."
        if calls
        else "Nothing interrupts the doctor.",
        f"{words.share(clinic.no_show)} of patients do not come, and give no notice.",
        f"Patients come {average} on average, with a normal spread of sd {words.minutes(habit.sd)}. The "
        "doctor takes the earliest-booked patient who is there, and turns no latecomer away."
        if not habit.on_time
        else "Patients who come are on time.",
        "A wait counts from the appointment, or from arrival if that is later. Idle time counts from the "
        "doctor's arrival to the end of the list, so finishing early is not idleness.",
        f"An hour costs {patient} for a waiting patient, {idle} for an idle doctor and {overtime} in "
        "overtime.",
        f"Appointments are on a {clinic.grid:g}-minute grid. The times were chosen on one set of simulated "
        "sessions, and the figures come from another.",
    ]
