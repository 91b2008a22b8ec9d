import pytest

from wardplan import Reading, fit, to_json

pytestmark = pytest.mark.outside_data


def test_rambam(outside_data):
    result = fit(outside_data / "rambam-visits.csv")
    assert (result.arrivals, result.unusable_rows) == (58_332, 0)
    assert result.stay.mean == pytest.approx(184.585, abs=0.0005)
    assert result.stay.within_4h == pytest.approx(0.76378, abs=0.000005)


def test_wales(outside_data):
    result = fit(outside_data / "wales-hourly-arrivals.csv")
    assert (result.arrivals, result.gaps) == (644_900, ())
    assert result.by_hour[10] == pytest.approx(28.68, abs=0.005)
    assert result.daily_variation == pytest.approx(0.07, abs=0.005)


def test_nelson(outside_data):
    result = fit(outside_data / "nelson-arrivals.csv")
    assert result.by_hour[:9] == pytest.approx([0] * 6 + [2.3667, 2.8, 8.8333], abs=1e-4)


def test_the_synthetic_event_log(outside_data):
    result = fit(outside_data / "synthetic-event-log.csv")
    steps = {step.task: step for _, step in result.problem.steps()}
    assert (result.arrivals, len(steps), result.unusable_rows) == (500, 7, 0)
    assert (steps["MRI SCAN"].if_any, steps["X-Ray"].unless) == (("Blood test",), ("Blood test",))


def test_an_intensive_care_unit(outside_data):
    result = fit(outside_data / "brazil-icu-stays.csv", reading=Reading(where=["Unit=D"]))
    assert result.arrivals == 2985
    assert {name: kind.priority for name, kind in result.problem.patients.items()} == {"1": 1, "3": 1, "2": 2}
    found = to_json(result)
    assert found["occupancy"]["predicted"]["mean"] == pytest.approx(
        found["occupancy"]["observed"]["mean"], rel=0.05
    )
    assert "lower peaks" in found["warnings"][0]
