"""An instance of the nurse rostering benchmark of Curtois and Qu."""

from dataclasses import dataclass

from wardplan.model.roster.problem import Problem


@dataclass(frozen=True)
class Instance:
    """Its days have no dates and its shifts no clock times, and the penalty is all that it asks about."""

    name: str
    problem: Problem
