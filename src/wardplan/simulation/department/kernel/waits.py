"""How long each patient has waited, their seat in the waiting room, and the timer for their next check."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.calendar import schedule
from wardplan.simulation.department.kernel.layout import NOBODY, TIME_SHIFT, TIMER


@helper
def admit(run: Any, patient: int) -> None:
    """A patient's patience is their even timer, and their next check the odd one."""
    drawn, watch = run.patients[patient], run.watches[patient]
    watch.waited, watch.queues, watch.check = 0, 0, NOBODY
    watch.placed = watch.seated = watch.armed = False
    watch.due = run.steps[drawn.check_step].every
    watch.impatient = drawn.patience >= 0
    if watch.impatient:
        limit = run.clock.now + drawn.patience
        watch.patience_slot = schedule(run, limit << TIME_SHIFT | TIMER | 2 * patient)


@helper
def begin_wait(run: Any, patient: int) -> None:
    watch = run.watches[patient]
    watch.queues += 1
    if watch.queues == 1:
        watch.since = run.clock.now
        if run.patients[patient].check >= 0:
            arm_check(run, patient)


@helper
def end_wait(run: Any, watch: Any) -> None:
    watch.queues -= 1
    if watch.queues == 0:
        watch.waited += run.clock.now - watch.since


@helper
def waited(run: Any, watch: Any) -> int:
    return watch.waited + (run.clock.now - watch.since if watch.queues else 0)


@branchy
def arm_check(run: Any, patient: int) -> None:
    """A patient has one such timer, which runs only while they wait with no check outstanding."""
    watch, now = run.watches[patient], run.clock.now
    if not watch.armed and watch.check == NOBODY and watch.queues > 0 and now < run.clock.checks_end:
        due = now + watch.due - waited(run, watch)
        watch.armed, watch.check_slot = True, schedule(run, due << TIME_SHIFT | TIMER | 2 * patient + 1)


@helper
def unseat(run: Any, watch: Any) -> None:
    run.clock.seated -= watch.seated
    watch.seated, watch.placed = False, True


@helper
def finds_no_seat(run: Any, patient: int) -> bool:
    """Seat a patient who has just begun to wait for their first task or room, if a seat is free."""
    watch = run.watches[patient]
    if watch.placed | watch.seated | (watch.queues == 0):
        return False
    watch.seated = run.clock.seated < run.rules.waiting_room
    run.clock.seated += watch.seated
    return not watch.seated
