"""How hard to search, and how long to simulate. Each question sets what an effort buys."""

from typing import Literal, get_args

from wardplan.errors import check_known

Effort = Literal["quick", "normal", "thorough"]


def check_effort(effort: str) -> None:
    check_known(effort, get_args(Effort), "an effort", "effort")
