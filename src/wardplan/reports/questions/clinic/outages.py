"""What late starts and interruptions take from a session."""

from wardplan.planners.clinic.result import ClinicPlan
from wardplan.reports import words
from wardplan.reports.document import Column, Section, Table


def section(plan: ClinicPlan) -> Section:
    calls, length = plan.clinic.interruptions, plan.clinic.session.length
    labels = {
        "none": "Consultation alone",
        "late_start": "With the late start",
        "interruptions": "With interruptions",
        "nested_interruptions": "With nested interruptions"
        if calls and calls.nested
        else "If interruptions were nested",
    }
    times = {labels[name]: time for name, time in plan.outages.items()} | {
        "All together": plan.effective_time
    }
    table = Table(
        "The effective consultation time",
        [
            Column("Counting"),
            Column("Mean (min)", "number"),
            Column("Variance (min²)", "number"),
            Column("Capacity lost", "share"),
            Column("Consultations that fit", "number"),
        ],
        [
            [label, one.mean, one.variance, one.capacity_lost, length / one.mean]
            for label, one in times.items()
        ],
        note="By formula, for a list where everyone comes. A nested interruption can itself be interrupted.",
    )
    check = (
        f"Simulating each late start and interruption gives, for all together, a mean of "
        f"{words.cell(plan.simulated_mean, 'number')} and a variance of "
        f"{words.cell(plan.simulated_variance, 'number')}."
    )
    return Section("Late starts and interruptions", [table, check])
