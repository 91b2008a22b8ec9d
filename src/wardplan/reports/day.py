"""A simulated day as a film."""

from wardplan.model.clock import WEEKDAYS
from wardplan.planners.day import Day
from wardplan.reports.document import Film, Lane, Panel

_MOST_GROUPS = 6


def film(day: Day, *, weekly: bool) -> Film:
    def waiting(group: str) -> int:
        return sum(sum(queues[group].waiting) for queues in day.queues.values())

    groups = list(next(iter(day.queues.values())))
    busiest = [group for group in sorted(groups, key=waiting, reverse=True)[:_MOST_GROUPS] if waiting(group)]
    panels = [
        Panel(
            name,
            [
                Lane(group, queues[group].on_duty, queues[group].waiting)
                for group in groups
                if group in busiest
            ],
        )
        for name, queues in day.queues.items()
    ]
    note = f"Of {day.chosen_from} simulated days, this one had the middle amount of waiting."
    note += " Both rotas get the same patients." if len(panels) > 1 else ""
    note += " A patient counts as waiting for a task's first choice of staff."
    return Film(f"An ordinary {WEEKDAYS[day.weekday] if weekly else 'day'}", day.minutes, panels, note)
