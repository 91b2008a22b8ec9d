"""Made-up exports, for the tests of everything that reads one."""

from datetime import datetime

import numpy as np
import polars as pl

MONDAY = datetime(2024, 1, 1)


def poisson_visits(by_hour, days, *, stay=120, factors=None, seed=1, start=MONDAY):
    """`by_hour` repeats from `start`, `factors` scales each day, and stays are exponential."""
    random = np.random.default_rng(seed)
    rates = np.resize(by_hour, 24 * days) * np.repeat(np.ones(days) if factors is None else factors, 24)
    hours = np.repeat(np.arange(24 * days), random.poisson(rates))
    came = np.datetime64(start, "ms") + 1000 * (3600 * hours + random.integers(0, 3600, len(hours)))
    left = came + 1000 * np.ceil(random.exponential(60 * stay, len(hours))).astype(np.int64)
    return pl.DataFrame({"arrival": came, "departure": left}).sort("arrival")


def csv(frame):
    return frame.write_csv(datetime_format="%Y-%m-%d %H:%M:%S")
