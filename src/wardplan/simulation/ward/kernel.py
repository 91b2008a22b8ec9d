"""The compiled loops. Times are hours from a Monday at 00:00.

Nobody waits, so every discharge is known on arrival. Each is filed under the first arrival that follows
it, and running a plan is then one pass over the arrivals, with no calendar of events.
"""

import numpy as np
from numpy.typing import NDArray

from wardplan.simulation.compiled import compiled
from wardplan.theory.arrays import Floats, Ints

Kinds = NDArray[np.uint16]
Places = NDArray[np.int32]


@compiled
def place_arrivals(weeks: Floats, picks: Floats, by_hour: Floats, by_kind: Floats) -> tuple[Floats, Kinds]:
    """Times and kinds, from rising positions in `weeks` of even demand and the week's cumulative shares."""
    times, kinds = np.empty(len(weeks)), np.empty(len(weeks), np.uint16)
    hour, last_week = 0, 0
    for patient in range(len(weeks)):
        week = int(weeks[patient])
        part = weeks[patient] - week
        if week > last_week:
            hour, last_week = 0, week
        while by_hour[hour + 1] <= part:
            hour += 1
        times[patient] = 168 * week + hour + (part - by_hour[hour]) / (by_hour[hour + 1] - by_hour[hour])
        kind = 0
        for other in range(by_kind.shape[1] - 1):
            kind += by_kind[hour, other] <= picks[patient]
        kinds[patient] = kind
    return times, kinds


@compiled
def deal_stays(kinds: Kinds, stays: Floats, starts: Ints) -> Floats:
    """Each patient's stay, from `stays` laid out kind by kind."""
    dealt, following = np.empty(len(kinds)), starts.copy()
    for patient in range(len(kinds)):
        dealt[patient] = stays[following[kinds[patient]]]
        following[kinds[patient]] += 1
    return dealt


@compiled
def file_discharges(times: Floats, stays: Floats) -> Places:
    """For each patient, the first later arrival at or after their discharge: `len(times)` if none."""
    size = len(times)
    gone_by = np.full(size, size, np.int32)
    if size == 0:
        return gone_by
    scale = size / max(times[-1], 1.0)
    index = np.zeros(size + 2, np.int32)
    for time in times:
        index[int(time * scale) + 1] += 1
    for slot in range(size + 1):
        index[slot + 1] += index[slot]
    for patient in range(size):
        leaves = times[patient] + stays[patient]
        if leaves <= times[-1]:
            later = max(index[int(leaves * scale)], patient + 1)
            while later < size and times[later] < leaves:
                later += 1
            gone_by[patient] = later
    return gone_by


@compiled
def beds_found(kinds: Kinds, gone_by: Places, thresholds: Ints, first: int) -> tuple[Places, Ints]:
    """The beds that each arrival finds taken, and the refusals of each kind from arrival `first` on."""
    found = np.zeros(len(kinds) + 1, np.int32)  # ahead of the patient in hand, it counts discharges
    refused = np.zeros(len(thresholds), np.int64)
    taken = 0
    for patient in range(len(kinds)):
        taken -= found[patient]
        found[patient] = taken
        admitted = taken < thresholds[kinds[patient]]
        taken += admitted
        found[gone_by[patient]] += admitted
        refused[kinds[patient]] += (patient >= first) & (not admitted)
    return found[:-1], refused
