"""Lists of appointments side by side: by rule, by place in the list, and by length."""

from collections.abc import Iterable, Sequence

from wardplan import limits
from wardplan.model.clinic import Clinic
from wardplan.model.clock import clock_text
from wardplan.planners.clinic.effective import effective_time
from wardplan.planners.clinic.result import ClinicPlan, Schedule
from wardplan.reports import words
from wardplan.reports.document import Axis, Cell, Chart, Column, Rule, Section, Series, Table
from wardplan.simulation.estimate import Estimate

_FIGURES = (
    Column("Wait (min)", "number"),
    Column("Idle (min)", "number"),
    Column("Overtime (min)", "number"),
    Column("Runs over", "share"),
    Column("Cost", "money"),
)


def clock_times(clinic: Clinic, minutes: Iterable[float]) -> list[str]:
    return [clock_text(clinic.session.start + offset) for offset in minutes]


def _figures(one: Schedule) -> list[Estimate]:
    return [one.wait, one.idle, one.overtime, one.overtime_chance, one.cost]


def _plain(one: Schedule) -> list[Cell]:
    return [figure.estimate for figure in _figures(one)]


def _rules(plan: ClinicPlan) -> dict[str, Schedule]:
    lists = {"Recommended": plan.best, "Even spacing": plan.even, "Two at the start": plan.two_at_start}
    return lists | ({"Today": plan.current} if plan.current else {})


def _series(name: str, x: Sequence[int], values: Sequence[Estimate]) -> Series:
    return Series.of(name, x, values, "line" if len(x) > 1 else "points")


def comparison(plan: ClinicPlan) -> Table:
    return Table(
        "Ways of booking",
        [Column("List"), *_FIGURES],
        [[name, *_plain(one)] for name, one in _rules(plan).items()],
        note="The wait is for each patient; the rest are for a session.",
    )


def most_patients(plan: ClinicPlan) -> str:
    limit, most = words.share(plan.clinic.overtime_chance), plan.most_patients
    if most == 0:
        return f"Even with one patient, over {limit} of sessions run over."
    count = words.plural(most, "patient") + (" or more" if most == limits.APPOINTMENTS else "")
    return f"There is room for {count}: at their least-cost times, at most {limit} of sessions run over."


def places(plan: ClinicPlan) -> Section:
    rules, order = _rules(plan), range(1, plan.clinic.patients + 1)
    times = [clock_times(plan.clinic, one.appointments) for one in rules.values()]
    chart = Chart(
        "Mean wait at each place in the list",
        Axis("Place in the list", "count", zero=False),
        Axis("Minutes"),
        [_series(name, list(order), one.wait_by_place) for name, one in rules.items()],
    )
    table = Table(
        "Appointment times",
        [Column("Place"), *map(Column, rules), Column("Wait if recommended (min)", "number")],
        [
            [place, *booked, wait]
            for place, wait, *booked in zip(order, plan.best.wait_by_place, *times, strict=True)
        ],
        folded=len(order) > 30,
    )
    intervals = Table(
        "Ways of booking, with 95% intervals",
        [Column("List"), *_FIGURES, Column("Wait over 30 min", "share")],
        [[name, *_figures(one), one.long_wait] for name, one in rules.items()],
        folded=True,
    )
    return Section("Through the list", [chart, table, intervals])


def sizes(plan: ClinicPlan) -> Section:
    counts, lists = list(plan.by_patients), plan.by_patients.values()
    across = Axis("Patients in a session", "count", zero=False)
    minutes = Chart(
        "Waiting, idle time and overtime",
        across,
        Axis("Minutes"),
        [
            _series("Mean wait", counts, [one.wait for one in lists]),
            _series("Doctor idle", counts, [one.idle for one in lists]),
            _series("Overtime", counts, [one.overtime for one in lists]),
        ],
        small=True,
    )
    chance = Chart(
        "Chance of running over",
        across,
        Axis("Sessions", "share"),
        [_series("Runs over", counts, [one.overtime_chance for one in lists])],
        rules=[Rule("accepted", plan.clinic.overtime_chance)],
        small=True,
    )
    table = Table(
        "Each number of patients, at its own best times",
        [Column("Patients", "count"), Column("Effective time (min)", "number"), *_FIGURES],
        [
            [count, effective_time(plan.clinic, count).mean, *_plain(one)]
            for count, one in plan.by_patients.items()
        ],
        note="A longer list shares the late start among more patients, so its effective time is shorter.",
    )
    return Section("More or fewer patients", [minutes, chance, table])
