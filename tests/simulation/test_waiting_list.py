from collections import deque

import numpy as np
import pytest

from wardplan.simulation.waiting_list import days_waited, draw_referrals


def test_a_fortnight_by_hand():
    # Two slots each Wednesday. Monday's two wait 2 days, Tuesday's 8, and Wednesday's own waits 7.
    referrals = np.array([2, 1, 1] + [0] * 11)
    assert days_waited(referrals, [0, 0, 2, 0, 0, 0, 0]).tolist() == [0, 0, 2, 0, 0, 0, 0, 1, 1]


@pytest.mark.parametrize("per_week", [0.5, 9, 14])
def test_it_agrees_with_booking_each_patient(per_week):
    referrals, slots = draw_referrals(per_week, 100, np.random.default_rng(1)), [4, 0, 0, 3, 0, 3, 0]
    waiting, waits = deque(), []
    for day, count in enumerate(referrals):
        seen = [day - waiting.popleft() for _ in range(min(slots[day % 7], len(waiting)))]
        waits += seen if day >= 70 else []
        waiting += [day] * count
    assert days_waited(referrals, slots, 70).tolist() == np.bincount(waits).tolist()
