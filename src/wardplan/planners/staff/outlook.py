"""How a confirmed plan may fare outside the model that chose it."""

from dataclasses import dataclass

from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.planners.basis import Grounds, grounds
from wardplan.planners.day import Day, ordinary_day
from wardplan.planners.prospects import Prospects, of_a_plan
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.settings import Settings


@dataclass(frozen=True)
class Outlook:
    """One field for each study. A study that does not apply to the department leaves `None`."""

    grounds: Grounds
    """What the plan rests on, and how sure its share is."""
    day: Day | None
    """An ordinary day, on today's rota and on the plan."""
    prospects: Prospects
    """The risk, the price of the forecast, the replay and the plan for a bad day."""


def outlook(department: Department, rota: Rota, outcome: Outcome, settings: Settings) -> Outlook:
    """`outcome` is that of the rota's confirmation."""
    found = grounds(department, rota, outcome, settings)
    return Outlook(
        grounds=found,
        day=ordinary_day(department, rota, settings),
        prospects=of_a_plan(department, rota, outcome, settings, found.share_range),
    )
