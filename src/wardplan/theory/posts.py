"""From hours on duty to the people who must be employed. Round once, at the end."""

import math


def whole_time_equivalents(hours_a_week: float, hours_per_post: float, leave: float) -> float:
    """The posts that give these hours on duty, when a share `leave` of paid time is spent away."""
    return hours_a_week / (hours_per_post * (1 - leave))


def people_to_employ(posts: float) -> int:
    """Posts rounded up. 21 / 0.7 is 30.000000000000004 in floating point, and still means 30 people."""
    return math.ceil(round(posts, 9))
