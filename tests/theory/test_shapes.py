import numpy as np
import pytest

from wardplan.theory.shapes import best_shape

DRAWS = {
    "fixed": lambda random: np.full(5000, 7.0),
    "exponential": lambda random: random.exponential(10, 5000),
    "lognormal": lambda random: random.lognormal(2, 0.6, 5000),
    "gamma": lambda random: random.gamma(2.5, 4, 5000),
    "normal": lambda random: random.normal(30, 7, 5000),
    "triangular": lambda random: random.triangular(5, 8, 25, 5000),
    "sample": lambda random: random.choice([5, 60], 5000) + random.random(5000),
}


@pytest.mark.parametrize("name", DRAWS)
def test_each_shape_is_known_again_and_keeps_the_mean(name):
    times = DRAWS[name](np.random.default_rng(1))
    shape, gap = best_shape(times)
    assert (shape.name, gap < 0.03) == (name, True)
    mean = np.mean(shape.parameters) if name in ("triangular", "sample") else shape.parameters[0]
    assert mean == pytest.approx(times.mean())


def test_rounding_to_minutes_does_not_hide_a_shape():
    assert best_shape(DRAWS["lognormal"](np.random.default_rng(1)).round())[0].name == "lognormal"
