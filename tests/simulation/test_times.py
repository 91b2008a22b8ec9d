import numpy as np
import pytest

from wardplan.model.times import Time
from wardplan.simulation.times import draw_times


@pytest.mark.parametrize(
    ("written", "mean", "variance"),
    [
        ("10 min", 10, 100),
        ({"fixed": "5 min"}, 5, 0),
        ({"mean": "10 min", "sd": "4 min"}, 10, 16),
        ({"mean": "10 min", "sd": "4 min", "shape": "gamma"}, 10, 16),
        ({"mean": "10 min", "sd": "10 min", "shape": "normal"}, 12.876, 62.969),  # cut at one sd below
        ({"low": "0 min", "mode": "3 min", "high": "12 min"}, 5, 6.5),
        ({"sample": ["1 min", "3 min"]}, 2, 1),
    ],
)
def test_each_shape_has_its_textbook_moments(written, mean, variance):
    time = Time.from_data(written)
    drawn = draw_times(time, np.random.default_rng(1), 200_000)
    assert (time.average, time.variance) == pytest.approx((mean, variance), rel=1e-4)
    assert (drawn.mean(), drawn.var()) == pytest.approx((mean, variance), rel=0.03)
    assert (time.scaled(2).average, time.scaled(2).variance) == pytest.approx(
        (2 * mean, 4 * variance), rel=1e-4
    )


def test_a_lognormal_is_given_by_its_real_mean_and_spread():
    drawn = draw_times(Time.from_data({"mean": "100 min", "sd": "10 min"}), np.random.default_rng(1), 400_000)
    assert np.median(drawn) == pytest.approx(99.504, abs=0.08)
