"""What the weeks to come hold for a rota, and what the latest year would have held."""

from dataclasses import dataclass, replace

from wardplan.model.department import Department
from wardplan.model.rota import Rota, Staffing
from wardplan.planners.basis.spread import Range
from wardplan.planners.prospects.on_call import OnCall, best_on_call
from wardplan.planners.prospects.price import Price, Scaling, price_plan
from wardplan.planners.prospects.quarters import Quarters, by_quarter
from wardplan.planners.prospects.replay import Replay, replay_latest_year
from wardplan.planners.prospects.risk import Risk, assess_risk
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings, within_stage

_STAGE = "Looking ahead"


@dataclass(frozen=True)
class Prospects:
    """A part is `None` where the department lacks what it needs: a forecast, or dated records."""

    risk: Risk | None = None
    replay: Replay | None = None
    price: Price | None = None
    quarters: Quarters | None = None
    on_call: OnCall | None = None


def _says_nothing(outcome: Outcome) -> bool:
    return outcome.endless or not outcome.patients


def of_any_rota(
    department: Department, staffing: Staffing, outcome: Outcome, settings: Settings, real: Range | None
) -> Prospects:
    """The risk and the replay. `outcome` is that of a long run of the same rota, and `real` its range."""
    if _says_nothing(outcome) or not (department.forecast or department.dated_records):
        return Prospects()
    ahead, behind = (
        Simulator(department, within_stage(settings, _STAGE, *part)) for part in ((0, 0.4), (0.4, 0.5))
    )
    return Prospects(assess_risk(ahead, staffing, outcome, real), replay_latest_year(behind, staffing))


def of_a_plan(
    department: Department, rota: Rota, outcome: Outcome, settings: Settings, real: Range | None = None
) -> Prospects:
    """With what the forecast costs, and a plan for a bad day."""
    if _says_nothing(outcome):
        return Prospects()
    found, scaling = (
        of_any_rota(department, rota, outcome, settings, real),
        Scaling(department, rota, outcome),
    )
    return replace(
        found,
        price=price_plan(scaling, within_stage(settings, _STAGE, 0.5, 0.7)),
        quarters=by_quarter(scaling, found.risk) if found.risk else None,
        on_call=best_on_call(Simulator(department, within_stage(settings, _STAGE, 0.7, 1)), rota, outcome),
    )
