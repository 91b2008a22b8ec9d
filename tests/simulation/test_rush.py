import math

import pytest

from wardplan import Department, simulate


def department(rush, arrivals, minutes, staff):
    task = {"task": "care", "by": "doctor", "time": {"fixed": f"{minutes} min"}}
    keys = {"arrivals": arrivals, "staff": {"doctor": {"on_duty": staff}}, "rush": rush}
    return Department.from_data(keys | {"patients": {"all": {"pathway": [task]}}})


def test_the_chance_falls_with_the_time_by_which_a_patient_would_miss():
    rush = {"before": "4 h", "chance": "80%", "reach": "30 min"}
    result = simulate(department(rush, {"per_day": 100}, 270, 100), weeks=50)
    assert result.share.estimate == pytest.approx(0.8 / math.e, abs=0.01)


def test_it_frees_no_staff_and_cannot_save_a_patient_who_has_not_been_seen():
    rush = {"before": "4 h", "chance": "100%", "reach": "100 d"}
    first, second = simulate(department(rush, {"at": ["0 min", "0 min"]}, 250, 1)).departures
    assert 230 <= first <= 240 and second == 500
