"""The waiting list: days to an appointment, and the sessions needed."""

from wardplan.model.clinic import Clinic, ListTarget
from wardplan.model.clock import DAY_MINUTES, WEEKDAYS
from wardplan.planners.clinic.result import ListPlan, Week
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Section, Table


def _target(clinic: Clinic) -> ListTarget | None:
    return clinic.waiting_list.target if clinic.waiting_list else None


def _within(target: ListTarget) -> str:
    return f"within {words.plural(target.within // DAY_MINUTES, 'day')}"


def _days(week: Week) -> str:
    days = zip(WEEKDAYS, week.sessions, strict=True)
    return ", ".join(day[:3] + (f" x {count}" if count > 1 else "") for day, count in days if count)


def _sessions(week: Week) -> str:
    return f"{words.plural(sum(week.sessions), 'session')} a week"


def _outcome(clinic: Clinic, plan: ListPlan, week: Week) -> str:
    if week.wait is None:
        growth = plan.demand - sum(week.sessions) * clinic.patients
        by = f", by {words.number(growth)} a week" if growth >= 0.01 else ""
        return f"the load is {week.load:.0%}, so the list grows without end{by}"
    target = _target(clinic)
    share = (
        f", and {words.share(week.share.estimate)} are seen {_within(target)}"
        if week.share and target
        else ""
    )
    return f"patients wait {words.number(week.wait.estimate / DAY_MINUTES)} days on average{share}"


def verdict(clinic: Clinic, plan: ListPlan) -> str:
    target, needed = _target(clinic), plan.needed
    today = (
        f"With today's {_sessions(plan.current)}, {_outcome(clinic, plan, plan.current)}. "
        if plan.current
        else ""
    )
    then = "" if needed == plan.current else f" ({_days(needed)}): {_outcome(clinic, plan, needed)}"
    if target is None:
        return f"{today}Keeping up with referrals takes at least {_sessions(needed)}{then}."
    aim = f"{words.share(target.share)} {_within(target)}"
    if plan.met and needed == plan.current:
        return f"{today}That meets the target of {aim}, with no session to spare."
    if plan.met:
        seen = plan.current.share if plan.current else None
        if seen and plan.current and seen.estimate >= target.share and plan.current.load > needed.load:
            today += "That is too uncertain to rely on. "
        return f"{today}To see {aim} takes {_sessions(needed)}{then}."
    return (
        f"{today}No number of weekday sessions sees {aim}, as patients referred before a weekend wait until "
        f"after it. Allow 3 days, or add weekend sessions. The nearest is {_sessions(needed)}{then}."
    )


def section(clinic: Clinic, plan: ListPlan) -> Section:
    target = _target(clinic)

    def row(week: Week) -> list[Cell]:
        roles = (("today", plan.current), ("needed" if plan.met else "nearest", plan.needed))
        return [
            sum(week.sessions),
            _days(week),
            week.load,
            week.wait * (1 / DAY_MINUTES) if week.wait else "grows without end",
            week.nine_in_ten and week.nine_in_ten / DAY_MINUTES,
            *([week.share] if target else []),
            ", ".join(role for role, one in roles if one == week),
        ]

    columns = [
        Column("Sessions", "count"),
        Column("Days"),
        Column("Load", "share"),
        Column("Mean wait (days)", "number"),
        Column("9 in 10 within (days)", "count"),
        *([Column(f"Seen {_within(target)}", "share")] if target else []),
        Column("Note"),
    ]
    note = "A target is met when the low end of its 95% interval reaches it." if target else ""
    return Section(
        "The waiting list", [Table("Days to an appointment", columns, list(map(row, plan.options)), note)]
    )


def warnings(plan: ListPlan) -> list[str]:
    return [
        f"At {_sessions(week)} the load is {week.load:.2%}, and the simulated list had not settled: "
        "long-run waits are longer than shown."
        for week in plan.options
        if not week.settled
    ]


def assumptions(clinic: Clinic) -> list[str]:
    if not (listed := clinic.waiting_list):
        return []
    return [
        f"{words.number(listed.referrals_per_week)} referrals a week come at random on Monday to Friday. "
        "Each takes the first free appointment from the next day on. Waits are in calendar days.",
        "Other numbers of sessions keep today's days as far as they can, and new ones go on weekdays.",
        f"{words.share(listed.rebooked)} of no-shows are booked again, and count as new referrals.",
        "Every session runs in every week: there is no leave and no holiday. The waits are long-run "
        "figures, reached only once any backlog has been cleared.",
    ]
