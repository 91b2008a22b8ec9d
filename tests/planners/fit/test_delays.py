import numpy as np
import pytest

import wardplan
from wardplan.files.records.observed import Visits
from wardplan.planners.fit.delays import rush, time_goes


def test_the_parts_of_a_stay_by_hand():
    """Twenty each: home at 100 min; admitted at 200 and gone at 300; and left unseen at 500."""
    columns = [[0, 0, 0], [100, 300, 500], [10, 20, 5], [40, 120, np.nan], [np.nan, 200, np.nan]]
    flags = [[False, True, False], [False, False, True]]
    visits = Visits(*(np.tile(np.array(it, float), 20) for it in columns), *(np.tile(it, 20) for it in flags))
    assert [(one.part, one.minutes, one.late) for one in time_goes(visits, 240)] == [
        ("triage", 15, 20),
        ("waiting to be seen", 65, 100),
        ("tests and treatment", 70, 80),
        ("waiting for a bed", 50, 100),
    ]
    assert time_goes(Visits(visits.arrived, visits.stay), 240) == ()


@pytest.mark.parametrize("step", [1, 5, 15, 30, 60])
def test_rounded_stays_are_no_rush(step):
    stays = np.random.default_rng(1).gamma(3, 60, 100_000)
    assert rush((stays / step).round() * step, 240) is None


def test_a_rush_is_found_with_its_size():
    stays = np.random.default_rng(1).gamma(3, 60, 100_000)
    hurried = (stays > 240) & (stays < 250)
    found = rush(np.where(hurried, 235, stays), 240)
    assert found.after == 0 and 0.7 * hurried.mean() < found.share <= hurried.mean()


@pytest.mark.outside_data
def test_anytown_has_a_rush_and_rambam_has_none(outside_data):
    result = wardplan.fit(outside_data / "anytown-ed-visits.csv")
    assert (result.rush.before, result.rush.after) == (3761, 166) and str(result.rush) in result.warnings
    assert wardplan.fit(outside_data / "rambam-visits.csv").rush is None
