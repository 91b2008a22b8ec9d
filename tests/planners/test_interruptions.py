"""A staff group's interruptions, in `simulate` and `staff`."""

import pytest

from tests.support import agrees
from wardplan import Department, simulate, staff

CALLS = {"every": "30 min", "time": {"mean": "9 min", "sd": "6 min"}}


def desk(per_day, doctor, **keys):
    step = {"task": "visit", "by": "doctor", "time": {"mean": "20 min", "sd": "10 min"}}
    data = {"arrivals": {"per_day": per_day}, "patients": {"all": {"pathway": [step]}}}
    return Department.from_data(data | {"staff": {"doctor": doctor}} | keys)


@pytest.mark.parametrize(("nested", "mean", "variance"), [(False, 26, 247), (True, 200 / 7, 431.49)])
def test_the_stay_is_pollaczek_and_khinchines_on_the_effective_time(nested, mean, variance):
    doctor = {"on_duty": 1, "interruptions": CALLS | {"nested": nested}}
    outcome = simulate(desk(24, doctor), weeks=3000).outcome
    assert agrees(outcome.stays.stay, mean + (variance + mean**2) / (2 * (60 - mean)))
    assert agrees(outcome.staff["doctor"].utilisation, mean / 60)


def test_a_plan_pays_for_them():
    def doctors(**keys):
        rules = {"shifts": {"fixed": "00:00-24:00"}, "target": {"within": "4 h", "share": "90%"}}
        department = desk(180, {"cost_per_hour": 1} | keys, **rules)
        return set(staff(department, method="square-root", effort="quick", evidence=False).levels["doctor"])

    # The load rises from 2.5 to 3.25, and the target is lax enough for the fewest who keep up.
    assert (doctors(), doctors(interruptions=CALLS)) == ({3}, {4})
