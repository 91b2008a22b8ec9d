"""A distribution fitted to observed times, and its form in a file."""

import math

import numpy as np

from wardplan.files.yaml_text import duration
from wardplan.model.times import Time
from wardplan.planners.fit.result import TimeFit
from wardplan.simulation.estimate import mean
from wardplan.theory.arrays import Floats
from wardplan.theory.shapes import Shape, best_shape

_BINS = 24


def _as_written(shape: Shape) -> str | dict[str, object]:
    given = list(map(duration, shape.parameters))
    match shape.name:
        case "exponential":
            return given[0]
        case "fixed":
            return {"fixed": given[0]}
        case "triangular":
            return dict(zip(("low", "mode", "high"), given, strict=True))
        case "sample":
            return {"sample": given}
        case name:
            return {"mean": given[0], "sd": given[1], "shape": name}


def fit_time(times: Floats) -> tuple[TimeFit, str | dict[str, object]]:
    """The fit, and its form in a file."""
    shape, gap = best_shape(times)
    top = float(np.quantile(times, 0.98)) or 1.0
    # Bins hold a whole number of the steps to which the times were rounded, or their heights would jump.
    grain = next((step for step in (1440, 60, 5, 1) if not (times % step).any()), 0)
    width = max(math.ceil(top / _BINS / grain), 1) * grain if grain else top / _BINS
    edges = np.maximum(np.arange(math.ceil(top / width) + 2) * width - grain / 2, 0)
    observed = np.histogram(times, edges)[0] / len(times)
    fitted = np.diff(np.where(edges > 0, shape.below(edges), 0))
    data = _as_written(shape)
    plot = (tuple(values.tolist()) for values in (edges, observed, fitted))
    return TimeFit(
        Time.from_data(data), len(times), mean(times, floor=0), float(times.std()), gap, *plot
    ), data
