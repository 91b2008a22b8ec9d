"""Made-up years of arrivals whose true level is known."""

from datetime import datetime, timedelta

import numpy as np

FIRST_DAY = datetime(2021, 1, 4)  # a Monday
SHAPE = np.array([1.0] * 8 + [4.0] * 8 + [3.0] * 8) / 64


def true_levels(days, per_day=250, season=0.0, growth=0.0):
    """The season peaks 45 days into each year."""
    years = np.arange(days) / 365.25
    return per_day * (1 + season * np.cos(2 * np.pi * (years - 45 / 365.25))) * (1 + growth) ** years


def counted(levels, variation=0.05, runs=0.6, seed=1):
    chance, state = np.random.default_rng(seed), 0.0
    states = [state := runs * state + (1 - runs**2) ** 0.5 * step for step in chance.normal(size=len(levels))]
    return chance.poisson(levels * np.exp(variation * np.array(states) - variation**2 / 2)).astype(float)


def hourly_export(counts, shapes=SHAPE):
    """A table of hourly counts with these daily totals. A day that is NaN has no rows."""
    chance, lines = np.random.default_rng(2), ["time,arrivals"]
    for day, (count, shape) in enumerate(
        zip(counts, np.broadcast_to(shapes, (len(counts), 24)), strict=True)
    ):
        hours = [] if np.isnan(count) else chance.multinomial(int(count), shape)
        lines += [f"{FIRST_DAY + timedelta(day, hours=hour)},{n}" for hour, n in enumerate(hours)]
    return "\n".join(lines) + "\n"
