"""The events to come, as a knock-out tournament.

`events[slots:2 * slots]` are the entrants, each place above holds the earlier of its two children, and
`events[1]` is next. It has no branch to mispredict, as a heap has.
"""

from typing import Any

from wardplan.simulation.compiled import helper, outlined
from wardplan.simulation.department.kernel.layout import NEVER


@helper
def clear(run: Any) -> None:
    run.events[1], run.free_slots[0] = NEVER, 0
    run.clock.slots, run.clock.taken, run.clock.vacated = 1, 0, 0


@helper
def _enter(events: Any, at: int, event: int) -> None:
    while at > 1:
        events[at] = event
        rival = events[at ^ 1]
        event = rival if rival < event else event
        at >>= 1
    events[1] = event


@helper
def schedule(run: Any, event: int) -> int:
    """Returns the event's slot."""
    clock = run.clock
    if clock.taken == clock.slots:
        _widen(run)
    slot = run.free_slots[clock.taken]
    clock.taken += 1
    clock.vacated = 0
    _enter(run.events, clock.slots + slot, event)
    return slot


@helper
def unschedule(run: Any, slot: int) -> None:
    """The places above the slot are put right later, as a new event most often takes it straight away."""
    clock = run.clock
    first_event(run)
    clock.taken -= 1
    run.free_slots[clock.taken], clock.vacated = slot, clock.slots + slot
    run.events[clock.vacated] = NEVER


@helper
def first_event(run: Any) -> int:
    if run.clock.vacated:
        _enter(run.events, run.clock.vacated, NEVER)
        run.clock.vacated = 0
    return run.events[1]


@helper
def event_in(run: Any, slot: int) -> int:
    return run.events[run.clock.slots + slot]


@outlined
def _widen(run: Any) -> None:
    events, slots = run.events, run.clock.slots
    for slot in range(slots):
        events[2 * slots + slot], events[3 * slots + slot] = events[slots + slot], NEVER
        run.free_slots[slots + slot] = slots + slot
    for at in range(2 * slots - 1, 0, -1):
        events[at] = min(events[2 * at], events[2 * at + 1])
    run.clock.slots = 2 * slots
