import heapq
import math
from collections import deque

import numpy as np
import pytest

from tests.support import agrees
from wardplan.errors import InputError
from wardplan.formulas import (
    erlang_b,
    erlang_c,
    general_queue,
    limited_queue,
    mixed_queue,
    priority_queue,
    simple_queue,
)
from wardplan.simulation.estimate import mean

MILD_AND_SEVERE = [(0.8, 10), (0.2, 50)]


def simulated(servers, rate, mix, *, priorities=False, room=math.inf, patience=None, patients=120_000):
    """Each patient's case, time in the queue (NaN if turned away) and whether they were seen."""
    random = np.random.default_rng(8)
    shares, means = np.transpose(mix)
    arrivals = random.exponential(1 / rate, patients).cumsum().tolist()
    case = random.choice(len(mix), patients, p=shares)
    times = random.exponential(means[case]).tolist()
    stays = random.exponential(patience, patients) if patience else np.full(patients, math.inf)
    waits, seen = np.full(patients, math.nan), np.zeros(patients, bool)
    free, lines = [0.0] * servers, [deque() for _ in mix]
    for patient, now in enumerate([*arrivals, math.inf]):
        while free[0] < now and any(lines):
            first = next(line for line in lines if line).popleft()
            start = max(free[0], arrivals[first])
            if start - arrivals[first] <= stays[first]:
                waits[first], seen[first] = start - arrivals[first], True
                heapq.heapreplace(free, start + times[first])
        if patient < patients:
            full = room < math.inf and sum(now < arrivals[n] + stays[n] for n in lines[0]) >= room
            if not full or free[0] < now:
                lines[case[patient] if priorities else 0].append(patient)
                waits[patient] = stays[patient]
    return case, waits, seen


def batches(values):
    return mean([np.nanmean(part) for part in np.array_split(np.asarray(values, float), 20)])


def test_the_checked_mix_of_mild_and_severe_cases():
    waits = mixed_queue(4, 10 / 60, MILD_AND_SEVERE)
    assert waits.exact
    assert waits.delayed == pytest.approx(0.519264, abs=5e-7)
    assert waits.wait == pytest.approx(15.3809, abs=5e-5)
    assert simple_queue(4, 10 / 60, 18).wait == pytest.approx(9.17, abs=0.005)


@pytest.mark.parametrize("load", [0.05, 0.9, 0.999999])
def test_one_server_gives_the_pollaczek_khinchine_wait(load):
    expected = load / 18 * 1160 / (2 * (1 - load))
    assert mixed_queue(1, load / 18, MILD_AND_SEVERE).wait == pytest.approx(expected, rel=1e-7)
    assert general_queue(1, load / 18, 18, math.sqrt(1160 - 18**2)).wait == pytest.approx(expected)


@pytest.mark.parametrize(("servers", "load"), [(3, 2.5), (250, 240)])
def test_a_mix_of_all_but_equal_times_is_erlang_c(servers, load):
    mixed = mixed_queue(servers, load / 10, [(0.5, 10 - 1e-5), (0.5, 10 + 1e-5)], within=2)
    plain = simple_queue(servers, load / 10, 10, within=2)
    assert mixed.exact
    assert (mixed.delayed, mixed.wait, mixed.share) == pytest.approx((plain.delayed, plain.wait, plain.share))


def test_three_cases_agree_with_simulation():
    mix = [(0.5, 5), (0.3, 20), (0.2, 60)]
    _, waits, _ = simulated(5, 0.15, mix)
    found = mixed_queue(5, 0.15, mix, within=15)
    assert agrees(batches(waits), found.wait)
    assert agrees(batches(waits > 0), found.delayed)
    assert agrees(batches(waits <= 15), found.share)


def test_a_mix_too_large_for_the_chain_is_labelled():
    waits = mixed_queue(5000, 4950 / 18, MILD_AND_SEVERE)
    assert not waits.exact
    assert simple_queue(5000, 4950 / 18, 18).wait < waits.wait < 1


def test_the_approximation_is_close_to_the_exact_mix():
    waits = general_queue(4, 10 / 60, 18, math.sqrt(836))
    assert not waits.exact
    assert waits.wait == pytest.approx(15.3809, rel=0.01)


def test_a_waiting_room_by_hand():
    # One server at full load with room for two: 0, 1, 2 and 3 present are equally likely.
    waits = limited_queue(1, 0.1, 10, waiting_room=2, within=10)
    assert (waits.turned_away, waits.delayed, waits.utilisation) == pytest.approx((0.25, 0.75, 0.75))
    assert waits.wait == pytest.approx(10)
    assert waits.share == pytest.approx((1 + (1 - 1 / math.e) + (1 - 2 / math.e)) / 4)


def test_no_waiting_room_is_erlang_b():
    assert limited_queue(1000, 95, 10, waiting_room=0).turned_away == pytest.approx(0.00364929, abs=5e-9)


def test_patience_equal_to_the_time_leaves_a_poisson_number_present():
    present = [math.exp(n * math.log(2100) - 2100 - math.lgamma(n + 1)) for n in range(3000)]
    waits = limited_queue(2000, 210, 10, patience=10)
    assert waits.delayed == pytest.approx(sum(present[2000:]))
    assert waits.left_unseen == pytest.approx(sum(n * p for n, p in enumerate(present[2000:])) / 2100)


def test_a_room_with_patience_agrees_with_simulation():
    _, waits, seen = simulated(3, 0.25, [(1, 15)], room=4, patience=25, patients=60_000)
    found = limited_queue(3, 0.25, 15, waiting_room=4, patience=25, within=8)
    assert agrees(batches(np.isnan(waits)), found.turned_away)
    assert agrees(batches(~seen), found.lost)
    assert agrees(batches(waits), found.wait)
    assert agrees(batches(seen & (waits <= 8)), found.share)


def test_with_nobody_on_duty_all_leave_when_their_patience_ends():
    waits = limited_queue(0, 1, 10, patience=30, within=60)
    assert (waits.left_unseen, waits.wait, waits.share) == pytest.approx((1, 30, 0))


def test_priorities_by_cobhams_formula_for_one_server():
    residual = 0.05 * 1160 / 2
    urgent, other = priority_queue(1, 0.05, [(0.2, 50), (0.8, 10)])
    assert (urgent.wait, other.wait) == pytest.approx((residual / 0.5, residual / (0.5 * 0.1)))


def test_priorities_agree_with_simulation():
    mix = [(0.3, 15), (0.3, 15), (0.4, 15)]
    case, waits, _ = simulated(3, 0.15, mix, priorities=True)
    for number, found in enumerate(priority_queue(3, 0.15, mix, within=12)):
        assert found.exact
        assert agrees(batches(waits[case == number]), found.wait)
        assert agrees(batches(waits[case == number] <= 12), found.share)


def test_an_overloaded_mix_is_unstable():
    for waits in (mixed_queue(3, 10 / 60, MILD_AND_SEVERE), *priority_queue(3, 10 / 60, MILD_AND_SEVERE)):
        assert (waits.stable, waits.wait) == (False, math.inf)


def test_the_library_takes_whole_numbers_as_floats():
    assert erlang_b(np.ceil(999.5), 950) == pytest.approx(0.00364929, abs=5e-9)
    assert erlang_c(500.0, 487) == pytest.approx(0.446475, abs=1e-6)
    assert mixed_queue(4.0, 10 / 60, MILD_AND_SEVERE).wait == pytest.approx(15.3809, abs=1e-4)
    assert limited_queue(1.0, 1, 1, waiting_room=1.0).turned_away == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: simple_queue(-1, 1, 1),
        lambda: simple_queue(2.5, 1, 1),
        lambda: simple_queue(2, math.nan, 1),
        lambda: general_queue(2, 1, 0, 1),
        lambda: limited_queue(2, 1, 1, patience=0),
        lambda: limited_queue(2, 1, 1, waiting_room=2.5),
        lambda: mixed_queue(2, 1, [(0.5, 1), (0.2, 2)]),
        lambda: priority_queue(2, 1, [(0.5, 1), (0.5, 1)], within=-1),
        lambda: erlang_b(2, -1),
        lambda: erlang_c(2.5, 1),
    ],
)
def test_meaningless_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()
