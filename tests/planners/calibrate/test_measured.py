import numpy as np
import pytest

from wardplan.files.records.observed import Visits
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.measured import measure

COUNT = 20_000


def measured(visits, kinds=None):
    count = len(visits.arrived)
    kinds = np.zeros(count, int) if kinds is None else kinds
    types = tuple(map(str, range(kinds.max() + 1)))
    history = History(
        visits, kinds, types, True, np.zeros(count, int), np.ones(1), None, np.zeros((1, 2)), ()
    )
    return measure(history, np.ones(1, bool), None, None)


def test_patience_allows_for_those_who_were_seen_in_time():
    random = np.random.default_rng(1)
    patience, wait = random.lognormal(np.log(300), 0.7, COUNT), random.exponential(80, COUNT)
    unseen = patience < wait
    stay, seen = np.where(unseen, patience, wait + 60), np.where(unseen, np.nan, wait)
    (found,) = measured(Visits(np.arange(COUNT) * 7.0, stay, seen=seen, unseen=unseen)).patience
    assert np.median(patience[unseen]) < 160  # all that the leavers alone would show
    assert np.exp(found.centre) == pytest.approx(300, rel=0.06) and found.spread == pytest.approx(
        0.7, abs=0.04
    )


@pytest.mark.parametrize("at_night", [1, 3])
def test_the_wait_for_a_bed_goes_by_the_hour_of_the_decision_only_if_that_matters(at_night):
    arrived = np.arange(COUNT) * 7.0
    night = (arrived + 180) // 60 % 24 < 8
    waits = np.random.default_rng(1).exponential(60 * np.where(night, at_night, 1))
    visits = Visits(arrived, 180 + waits, decided=np.full(COUNT, 180.0), admitted=np.ones(COUNT, bool))
    factors = measured(visits).bed_wait.keys.get("by_hour")
    assert factors is None if at_night == 1 else factors[1] / factors[22] == pytest.approx(3, rel=0.15)


@pytest.mark.parametrize(("first", "priorities"), [([1, 0], [2, 1]), ([0, 1], None)])
def test_strict_priority_is_read_from_who_was_seen_first(first, priorities):
    """Each hour a patient of type 0 comes, and then one of type 1, and both wait. In the second case they
    take turns at going first."""
    hours = np.arange(300)
    arrived = np.column_stack([60.0 * hours, 60.0 * hours + 2])
    turns = np.array([first if priorities or hour % 2 else first[::-1] for hour in hours])
    seen = (60 * hours[:, None] + 20 + 15 * turns - arrived).ravel()
    visits = Visits(arrived.ravel(), seen + 30, triaged=np.zeros(600), seen=seen)
    assert measured(visits, np.tile([0, 1], 300)).priorities == priorities
