"""The events to come, as a knock-out tournament.

`events[slots:2 * slots]` are the entrants, each place above holds the earlier of its two children, and
`events[1]` is next. It has no branch to mispredict, as a heap has.
"""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.layout import NEVER, NOBODY
from wardplan.simulation.intrinsics import least, rarely

FEWEST_SLOTS = 16


@helper
def clear(run: Any) -> None:
    for slot in range(FEWEST_SLOTS):
        run.events[slot], run.events[FEWEST_SLOTS + slot], run.free_slots[slot] = NEVER, NEVER, slot
    run.clock.slots, run.clock.taken, run.clock.vacated = FEWEST_SLOTS, 0, NOBODY


@helper
def _play(events: Any, at: int, event: int) -> int:
    events[at] = event
    return least(event, events[at ^ 1])


@helper
def _enter(events: Any, at: int, event: int) -> None:
    """There are always four rounds, which are quicker written out."""
    event = _play(events, at >> 1, _play(events, at, event))
    event = _play(events, at >> 3, _play(events, at >> 2, event))
    at >>= 4
    while at > 1:
        event, at = _play(events, at, event), at >> 1
    events[1] = event


@helper
def schedule(run: Any, event: int) -> int:
    """Returns the event's slot."""
    clock = run.clock
    slot, clock.vacated = clock.vacated, NOBODY
    if slot == NOBODY:
        if rarely(clock.taken == clock.slots):
            _widen(run)
        slot = run.free_slots[clock.taken]
        clock.taken += 1
    _enter(run.events, clock.slots + slot, event)
    return slot


@helper
def take_first(run: Any, slot: int) -> None:
    """The tournament is put right later, as a new event most often takes the slot straight away."""
    run.clock.vacated = slot


@helper
def cancel(run: Any, slot: int) -> None:
    _enter(run.events, run.clock.slots + slot, NEVER)
    run.clock.taken -= 1
    run.free_slots[run.clock.taken] = slot


@helper
def first_event(run: Any) -> int:
    if run.clock.vacated != NOBODY:
        cancel(run, run.clock.vacated)
        run.clock.vacated = NOBODY
    return run.events[1]


@helper
def event_in(run: Any, slot: int) -> int:
    return NEVER if slot == run.clock.vacated else run.events[run.clock.slots + slot]


@branchy
def _widen(run: Any) -> None:
    events, slots = run.events, run.clock.slots
    for slot in range(slots):
        events[2 * slots + slot], events[3 * slots + slot] = events[slots + slot], NEVER
        run.free_slots[slots + slot] = slots + slot
    for at in range(2 * slots - 1, 0, -1):
        events[at] = least(events[2 * at], events[2 * at + 1])
    run.clock.slots = 2 * slots
