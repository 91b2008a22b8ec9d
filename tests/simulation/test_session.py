import numpy as np
import pytest

from wardplan import Clinic, Settings
from wardplan.model.times import Interruptions
from wardplan.simulation.session import Pricer, Sessions, draw_sessions, interrupt, run_sessions


def one_session(work, late=0.0, lateness=None):
    column = np.array(work, float)[:, None]
    offsets = np.zeros_like(column) if lateness is None else np.array(lateness, float)[:, None]
    return Sessions(np.array([late]), (column > 0).astype(float), offsets, column)


def figures(sessions, times, length):
    outcome = run_sessions(sessions, times, length)
    return outcome.waits[:, 0].tolist(), outcome.idle[0], outcome.overtime[0]


def test_a_late_doctor_by_hand():
    assert figures(one_session([20] * 4, late=10.0), [0, 15, 30, 45], 60) == ([10, 15, 20, 25], 0, 30)


def test_a_no_show_leaves_the_doctor_idle():
    assert figures(one_session([20, 0, 20, 20]), [0, 15, 30, 45], 60) == ([0, 0, 0, 5], 10, 10)


def test_the_doctor_stays_until_a_last_no_show_is_due():
    assert figures(one_session([10, 0]), [0, 45], 60) == ([0, 0], 35, 0)


def test_a_late_patient_is_overtaken_and_an_early_one_does_not_wait():
    # The third comes at 8 and is seen 10-20. The second comes at 15, and waits for that to end.
    sessions = one_session([10, 10, 10], lateness=[0, 5, -12])
    assert figures(sessions, [0, 10, 20], 25) == ([0, 5, 0], 0, 5)


def plainly(times, late, came, lateness, work):
    """The kernel's slow twin."""
    arrives = {place: times[place] + lateness[place] for place in np.flatnonzero(came)}
    clock, waits = late, np.zeros(len(times))
    while arrives:
        clock = max(clock, min(arrives.values()))
        place = min(place for place, at in arrives.items() if at <= clock)
        waits[place] = max(clock - max(times[place], arrives.pop(place)), 0)
        clock += work[place]
    return waits, max([clock, *times[came == 0]])


@pytest.mark.parametrize("punctuality", [{}, {"early": "5 min", "sd": "25 min"}, {"late": "5 min"}])
def test_both_kernels_agree_with_a_plain_one(punctuality):
    keys = {"session": "09:00-10:30", "patients": 8, "consultation": "10 min", "no_show": "20%"}
    clinic = Clinic.from_data(keys | {"late_start": "5 min", "punctuality": punctuality})
    times = np.array([0, 0, 10, 25, 30, 50, 50, 80.0])
    drawn = draw_sessions(clinic, 8, 300, Settings(), "test")
    tables = zip(drawn.late_start, drawn.came.T, drawn.lateness.T, drawn.work.T, strict=True)
    waits, finish = map(np.array, zip(*(plainly(times, *session) for session in tables), strict=True))
    outcome = run_sessions(drawn, times, 90)
    assert pytest.approx(waits) == outcome.waits.T
    assert outcome.finish == pytest.approx(finish)
    idle = finish - drawn.late_start - drawn.work.sum(axis=0)
    cost = 20 * waits.sum(axis=1) + 120 * idle + 200 * np.maximum(finish - 90, 0)
    assert Pricer(clinic, drawn)(times) == pytest.approx(cost.mean() / 60)


@pytest.mark.parametrize(("nested", "mean", "variance"), [(False, 26, 247), (True, 28.571, 431.49)])
def test_drawn_interruptions_have_the_checked_moments(nested, mean, variance):
    rng = np.random.default_rng(1)
    calls = Interruptions.from_data(
        {"every": "30 min", "time": {"mean": "9 min", "sd": "6 min"}, "nested": nested}
    )
    times = interrupt(rng.gamma(4, 5, 1_000_000), calls, rng)
    assert times.mean() == pytest.approx(mean, rel=0.003)
    assert times.var() == pytest.approx(variance, rel=0.015)
