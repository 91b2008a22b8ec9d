"""A waiting list, day by day: each patient gets the first free appointment after the day of referral."""

from collections.abc import Sequence

import numpy as np

from wardplan.theory.arrays import Floats, Ints

WORKING_DAYS = 5


def draw_referrals(per_week: float, weeks: int, rng: np.random.Generator) -> Ints:
    """Referrals on each day from a Monday. They come at random, on Monday to Friday."""
    referrals = np.zeros((weeks, 7), np.int64)
    referrals[:, :WORKING_DAYS] = rng.poisson(per_week / WORKING_DAYS, (weeks, WORKING_DAYS))
    return referrals.ravel()


def days_waited(referrals: Ints, slots: Sequence[int], count_from: int = 0) -> Floats:
    """How many patients waited 0, 1, 2 and more days, of those seen from day `count_from` on.

    `slots` holds the appointments on each day from Monday. The work does not grow with the patients.
    """
    offered = np.tile(slots, len(referrals) // 7).cumsum()
    referred = referrals.cumsum()
    unused = np.maximum.accumulate(np.maximum(offered - (referred - referrals), 0))
    seen = offered - unused
    # Number the patients in order: between two steps of either curve, they share both of their days.
    steps = np.sort(np.concatenate([referred[referred < seen[-1]], seen]), kind="stable")
    patients = np.diff(steps, prepend=0)
    last, patients = steps[patients > 0], patients[patients > 0]
    seen_on = np.searchsorted(seen, last)
    counted = seen_on >= count_from
    waited = seen_on - np.searchsorted(referred, last)
    return np.bincount(waited[counted], patients[counted], minlength=1).astype(float)
