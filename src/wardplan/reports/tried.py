"""The rotas that an answer simulated: its own, and today's beside it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from wardplan.errors import InputError
from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.planners.day import PLAN, TODAY
from wardplan.planners.result import Result
from wardplan.planners.simulate import Simulation, rota_to_run
from wardplan.planners.year import Year, year_of
from wardplan.simulation.department.outcome import Outcome

if TYPE_CHECKING:  # a simulation need not wait for the planner's imports
    from wardplan.planners.staff import StaffPlan


@dataclass(frozen=True)
class Tried:
    staffing: Staffing
    outcome: Outcome
    year: Year


def tried(result: Result) -> tuple[Department, dict[str, Tried]]:
    """By name, with the result's own rota last."""
    found: dict[str, tuple[Staffing, Outcome]]
    if isinstance(result, Simulation):
        department, found = result.department, {TODAY: result.today} if result.today else {}
        found["This rota"] = (result.staffing, result.outcome)
    elif result.question == "staff":
        plan = cast("StaffPlan", result)
        department, others = plan.department, plan.evidence.comparisons if plan.evidence else ()
        today = next((other for other in others if other.name == "today"), None)
        found = {TODAY: (rota_to_run(department), today.outcome)} if today else {}
        found[PLAN] = (plan.rota, plan.outcome)
    else:
        raise InputError("only a plan of staff or a simulation has this page", "Save the full report.")
    return department, {name: Tried(*both, year_of(department, *both)) for name, both in found.items()}
