"""Staff for fixed shifts by ranked goals: formulas and an integer programme propose, a simulation checks."""

from wardplan import limits
from wardplan.errors import InputError, check_kind, quoted
from wardplan.model.department import Department
from wardplan.planners.budget.bounds import bounds_of
from wardplan.planners.budget.check import Check
from wardplan.planners.budget.options import Options
from wardplan.planners.budget.result import BrokenLimit, BudgetPlan, ShiftStaff
from wardplan.planners.budget.search import Search
from wardplan.planners.budget.slots import rota_of, slots_of
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import DEFAULT, Settings


def budget(department: Department, *, settings: Settings = DEFAULT) -> BudgetPlan:
    """The people of each group on each fixed shift who best meet the department's `goals`, in their order.

    Every queue is stable. Where that cannot go with the limits, the plan breaks them by the fewest people
    and lists them in `broken_limits`.
    """
    check_kind(department, Department, "wardplan.load(path), or a fit's problem")
    _check(department)
    slots = slots_of(department)
    for slot in slots:
        if slot.least > limits.ON_DUTY:
            raise InputError(
                f"the work on {slot.shift} needs {slot.least:,} on duty",
                f"The limit is {limits.ON_DUTY:,}; check the arrivals, the times and their units.",
                path=("staff", slot.staff),
            )
    bounds = bounds_of(department, slots)
    options = Options(department, slots, bounds)
    search = Search(options, department.goals, bounds)
    taken = search.plan.taken
    counts = options.count[taken].tolist()
    rota = rota_of(slots, counts)
    check = Check(Simulator(department, settings), slots, counts, "budget")
    goals = tuple(search.result(at, *check.judge(goal)) for at, goal in enumerate(department.goals))
    return BudgetPlan(
        department=department,
        levels=rota.levels(),
        rota=rota,
        cost=options.total_cost(taken),
        goals=goals,
        shifts=tuple(
            ShiftStaff(
                staff=slot.staff,
                shift=slot.shift,
                count=count,
                cost=count * slot.wage,
                utilisation=slot.load / (count or 1),
                wait=slot.wait(count),
                exact=slot.is_exact(count),
                simulated_wait=simulated,
                days=slot.weekdays,
            )
            for slot, count, simulated in zip(slots, counts, check.waits, strict=True)
        ),
        efficiency=options.efficiency(taken),
        cheapest=search.cheapest,
        broken_limits=tuple(
            BrokenLimit(bound.kind, bound.staff, bound.hours, bound.limit, bound.total(counts))
            for bound in bounds
            if bound.is_broken(counts)
        ),
        alternatives=search.alternatives(settings),
        top_up=check.top_up([found.goal for found in goals if found.met], bounds),
        proven=search.plan.proven,
        outcome=check.outcome,
    )


def _check(department: Department) -> None:
    if not department.goals:
        raise InputError(
            "there are no goals",
            "List them under 'goals', the most important first; 'wardplan example budget' shows how.",
            path=("goals",),
        )
    if not department.staff:
        raise InputError("there are no staff to plan", "Add the groups under 'staff'.", path=("staff",))
    department.check_has_rates()
    for goal in department.goals:
        if goal.aim in ("budget_per_day", "efficiency"):
            for name in goal.staff or department.staff:
                if department.staff[name].cost_per_hour is None:
                    raise InputError(
                        f"the goal '{goal.aim}' needs the wages of {quoted(name)}",
                        "Add its 'cost_per_hour'.",
                        path=("staff", name),
                    )
