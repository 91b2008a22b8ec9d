"""The kernel of a replay, against queues that are worked by hand. Times are seconds."""

import numpy as np

from wardplan.planners.staff.search.requeue import NEVER, Tasks, requeue

HOURS = 3600 * np.arange(1, 25)


def replay(lines, levels):
    """A line is its rank, its groups and its (ready, work). Each task counts its wait in its own hour."""
    rows = [row for *_, own in lines for row in (*own, (NEVER, 0))]
    tasks = Tasks.empty(len(rows), 1)
    tasks.ready[:], tasks.work[:] = np.transpose(rows)
    tasks.harmful[:, 0] = tasks.safe[:] = tasks.ready
    tasks.hopeless[:], tasks.hour[:] = 10**6, np.cumsum(tasks.ready < NEVER) - 1
    edges = np.cumsum([0, *(len(own) + 1 for *_, own in lines)])
    table = np.array([[rank, *groups] for rank, groups, _ in lines])
    waits, overtime = requeue(tasks, edges, np.array([0, 86_400]), table, np.array(levels), HOURS)
    return waits[:, 0, : len(rows) - len(lines)].tolist(), overtime


def test_every_lane_of_every_run_has_its_own_staff():
    """Twenty come at once for 100 s each. With n on duty, the kth waits for k // n before it."""
    counts = range(1, 36)
    waits, _ = replay([(0, [0], [(0, 100)] * 20)], [[[n]] * 24 for n in counts])
    assert waits == [[100 * (k // n) for k in range(20)] for n in counts]


def test_rank_comes_before_the_longest_wait_and_a_stand_in_is_the_second_choice():
    """The first ordinary task takes group 1, so that the urgent one at 10 s finds group 0 free."""
    lines = [(0, [0, -1], [(10, 100), (30, 100)]), (1, [1, 0], [(0, 500), (20, 100)])]
    waits, _ = replay(lines, [[[1, 1]] * 24, [[1, 0]] * 24])
    assert waits == [[0, 80, 0, 190], [490, 570, 0, 680]]


def test_a_task_runs_over_the_end_of_a_shift_and_the_next_waits_for_staff():
    gap, nobody = [[1], [0], *[[1]] * 22], [[0]] * 24
    waits, overtime = replay([(0, [0], [(3000, 1000), (3100, 50)])], [gap, nobody])
    assert waits == [[0, 7200 - 3100], [10**6 - 3000, 10**6 - 3100]]
    assert overtime[0, 0, 1] == overtime.sum() == 400
