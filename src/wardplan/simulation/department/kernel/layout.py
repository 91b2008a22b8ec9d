"""The kernel's constants, and the records that it reads and writes. Times are ticks."""

import numpy as np

MINUTE = 60_000
HOUR = 60 * MINUTE
HORIZON = 2**39 - 2**37  # 13 years; an event's time and its job share 63 bits
LONGEST = 2**36  # two years, so that no task that starts within the horizon ends beyond the clock
NO_TIME = 2**39 - 2
"""Later than anything that happens."""

# Kinds of step. The first three queue for a resource, and the last five only steer.
TASK, ROOM, CHECK, DELAY, END, FORK, MERGE, JOIN, VACATE = range(9)
# States of a job, which is an op of the trace as it is being run.
UNREACHED, WAITING, RUNNING, HOLDING, DONE, DROPPED, PAUSED = range(7)
# Fates of a patient.
INSIDE, FINISHED, GAVE_UP, TURNED_AWAY = range(4)
# A step's rank is one of these, plus its patients' place among the priorities.
INTERRUPTING, FOLLOW_UP, ORDINARY = 0, 256, 512
# What a run returns in place of the number of jobs used, when an array was too short.
OUT_OF_CHECKS, OUT_OF_PEOPLE = -1, -2

NOBODY = -1
JOB_BITS = 23
MOST_JOBS = 1 << JOB_BITS
# An event is its time, whether it is a timer, and its job or timer, in one number.
TIMER, TIME_SHIFT = 1 << JOB_BITS, JOB_BITS + 1
NEVER = 2**63 - 1
# So is a job's order: its rank, whether it has yet to start, perhaps its patient, and its ticket.
RANK_SHIFT, TURN_BITS = 48, 47
NOT_RESUMED = 1 << TURN_BITS
LAST = 1 << 62
"""The order of a line's anchor, which comes after every job's, and before every job's without this bit."""


def _record(*, padded: bool = False, **fields: str) -> np.dtype[np.void]:
    """A record type, from the names of the fields of each numpy type.

    A `padded` one's size is a power of two, so that finding a row takes the processor one step, not three.
    """
    plain = np.dtype([(name, code) for code, names in fields.items() for name in names.split()], align=True)
    formats = [plain[name] for name in plain.names or ()]
    size = 1 << (plain.itemsize - 1).bit_length() if padded else plain.itemsize
    return np.dtype({"names": plain.names or (), "formats": formats, "itemsize": size}, align=True)


# The department. A range of rows in another table runs from `first_*` up to `last_*`.

STEP = _record(
    padded=True,
    i8="order every leads",
    i4="first_choice last_choice first_helper last_helper by_hour",
    i2="line rank label follows otherwise",
    i1="kind team frees ends_as group stand_in pool sees",
    b1="intricate keeps stretched in_detail",
)
"""`by_hour` is its first factor, `label` the name by which later steps follow it, `follows` the label that
it is `same_as`, and `otherwise` another step for the same task; each is -1 if there is none.

It `frees` people when it ends, which a room does not. It `sees` a patient whose own `sees` is no higher.
While it waits, a step that `keeps` holds people back for its team, and one that is `intricate` rules out the
quick way of choosing. `leads` has a bit for each of its choices.
"""
HELPER = _record(i4="group count")
LINE = _record(
    padded=True, i8="groups best", f8="weight", i4="anchor first", b1="interrupts searched for_anyone"
)
"""In a `searched` line it matters who the patient is, so one who cannot start does not speak for the rest.
One that is `for_anyone` needs a single person who would take any new patient."""
GROUP = _record(
    padded=True,
    i8="free busy overtime waiting intricate members level duty beyond staying away kept excess idle "
    "caseload last_new handover break_time break_after",
    i4="first_line last_interrupting last_line first_pace last_pace",
    i1="pool",
    b1="hand_over personal",
    f8="best_pace",
)
"""A staff group, a kind of room, or the unlimited resource that delays take. A pool's `waiting`, `intricate`,
`members` and lines are kept in the row of its first group.

`level` leaves out those `away` on a break and those working `beyond` their shift, and includes those
`staying` unpaid after closing. `idle` is the first of a list of free people. A pace is time over the usual.
"""
RULES = _record(
    i8="waiting_room stretch_width patient_turn resources lines ops first_anchor cycle spans ring",
    b1="hands_over rooms counts_waits",
)
"""`ring` is one less than the number of records for people, which is a power of two."""

# The trace.

PATIENT = _record(i8="arrival patience check", u8="key", i4="first_op", i2="kind check_step", i1="sees")
OP = _record(i8="work", i4="patient", i2="step", i1="kind group")
"""`kind` and `group` repeat the step's, as `pool` does in a job: the loop would wait for each look-up."""
SPAN = _record(
    i8="first_patient last_patient count_from count_to first_hour hour_from hour_to shuts", b1="open_ended"
)
"""One stretch from empty. Patients and hours are counted from `*_from` up to `*_to`. Hours after it `shuts`
count too, as do all those of an open-ended span."""
CASE = _record(i8="owner", i4="first_op to_come")
"""A task and the `same_as` tasks that follow it. It is open while it has an owner and any are to come."""

# The schedule.

ENTRY = _record(i8="at length", i4="group count")
"""A head count from this time on or, for a group of people, the start of a shift."""
TIMETABLE = _record(i8="begins ends period entries first_repeated")
"""The last `period` of the entries repeats for ever."""

# What a run keeps, and leaves behind for counting.

JOB = _record(
    i8="queued started ended work order", i4="next previous patient slot person", i2="step", i1="group pool"
)
WATCH = _record(
    i8="waited since due",
    i4="queues check patience_slot check_slot",
    b1="impatient placed seated armed",
)
PERSON = _record(
    padded=True, i8="number start end last_new break_due back next previous job load group", b1="gone"
)
"""One shift worked. People are numbered as they come on duty. `next` links the free, or a job's team."""
CLOCK = _record(
    i8="now ticket seated spare inside checks_end slots taken vacated hour column entry lap "
    "next_person oldest_person rouse",
    b1="breaks_due emptied crowded",
)
