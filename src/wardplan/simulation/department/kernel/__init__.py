"""The event loop: a deterministic function of a trace of patients and a schedule of staff.

The clock counts whole milliseconds, so ties are exact. At one instant the order is: changes of staff,
completions (earlier patients first), timers, arrivals. After each, the patient concerned joins their next
queues, and then whoever is free takes the best patient waiting.

Every function takes `run`, the bundle of arrays that `Runner` makes. Its switches `watching` (patience,
seats and checks) and `detailed` (people, mixed teams, weights, turnover and times by hour) leave out of the
compiled code what a department does not use. `tests/simulation/twin.py` states the same rules plainly.

| Module | Its job |
|---|---|
| `layout` | Constants and records |
| `calendar`, `lines` | What ends next, and who waits in what order |
| `work`, `pausing` | Starting and stopping a job, and interrupting one |
| `serving`, `choosing` | Who is served next: the quick way, and the general one |
| `patients` | A patient's way through their steps |
| `waits`, `watching` | How long a patient has waited, and what follows from it |
| `people`, `cases`, `shifts` | Who takes a job, whose patient is whose, and who is on duty or on a break |
| `hours`, `staffing` | Adding up the time worked, and following the schedule |
| `loop` | The loop itself |
"""

from wardplan.simulation.department.kernel.layout import (
    CHECK,
    DELAY,
    DONE,
    DROPPED,
    END,
    FINISHED,
    FORK,
    GAVE_UP,
    HOLDING,
    HORIZON,
    HOUR,
    INSIDE,
    JOB,
    JOIN,
    MERGE,
    MINUTE,
    OP,
    PATIENT,
    PAUSED,
    ROOM,
    RUNNING,
    SPAN,
    TASK,
    TURNED_AWAY,
    UNREACHED,
    VACATE,
    WAITING,
)

__all__ = [
    "CHECK", "DELAY", "DONE", "DROPPED", "END", "FINISHED", "FORK", "GAVE_UP", "HOLDING", "HORIZON", "HOUR",
    "INSIDE", "JOB", "JOIN", "MERGE", "MINUTE", "OP", "PATIENT", "PAUSED", "ROOM", "RUNNING", "SPAN", "TASK",
    "TURNED_AWAY", "UNREACHED", "VACATE", "WAITING",
]  # fmt: skip
