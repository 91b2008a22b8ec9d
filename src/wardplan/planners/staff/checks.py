"""What cannot be planned is refused before any work is done."""

from typing import get_args

from wardplan import limits
from wardplan.errors import InputError, check_known, quoted
from wardplan.model.department import Department
from wardplan.planners.effort import check_effort
from wardplan.planners.plain import check_shifts
from wardplan.planners.staff.result import Method


def check_question(department: Department, method: str, effort: str, budget: float | None) -> None:
    check_known(method, get_args(Method), "a method", "method")
    check_effort(effort)
    if budget is not None and not 0 < budget <= limits.MONEY:
        raise InputError(
            f"a budget of {budget:g} cannot be used",
            "Give the wages for one day, or one week of a weekly rota.",
            path=("budget",),
        )
    if budget is not None and method != "search":
        raise InputError("only the search can work to a budget", "Leave out the method.", path=("budget",))
    if not department.target:
        raise InputError(
            "there is no target to plan for", "Add 'target: {within: 4 h, share: 95%}'.", path=("target",)
        )
    if not department.staff:
        raise InputError("there are no staff to plan", "Add groups under 'staff'.", path=("staff",))
    department.check_has_rates()
    for name, group in department.staff.items():
        if group.keep_rota and group.today is None:
            raise InputError(
                f"{quoted(name)} has no rota to keep",
                "Give its 'shifts' or 'on_duty', or --rota; or remove 'keep_rota'.",
                path=("staff", name, "keep_rota"),
            )
        if not group.keep_rota:
            check_shifts(department, name)
    unpriced = [name for name, group in department.staff.items() if group.cost_per_hour is None]
    if 0 < len(unpriced) < len(department.staff):
        raise InputError(
            f"{quoted(unpriced[0])} has no 'cost_per_hour', though other groups do",
            "Give every group one, or none to count hours alone.",
            path=("staff", unpriced[0]),
        )
