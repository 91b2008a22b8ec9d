"""Choosing thresholds, given a function that says which levels miss their limits.

Raising a threshold helps its own level and harms every other. So a level that misses its limit must be
raised in any plan above this one that works, and raising only those ends at the lowest such plan.
"""

from collections.abc import Callable, Sequence

from wardplan.theory.erlang import fewest
from wardplan.theory.reserves.formula import Thresholds

Misses = Callable[[Thresholds], Sequence[bool]]


def lowest(misses: Misses, guess: Thresholds, most: int) -> Thresholds | None:
    """The lowest thresholds that meet every limit, and so the fewest beds. `None` if over `most` beds."""
    return _from_below(lambda start: _raise(misses, start, 0, most), guess, 0)


def safest(misses: Misses, guess: Thresholds) -> Thresholds | None:
    """With `guess[0]` beds, the lowest thresholds that meet the limits of all but the most urgent."""
    return _from_below(lambda start: _raise(misses, start, 1, guess[0]), guess, 1)


def highest(misses: Misses, safe: Thresholds, guess: Thresholds) -> Thresholds:
    """The smallest reserves that work, settling the least urgent first. `safe` is the safest, and works."""
    plan = safe
    for level in range(len(plan) - 1, 0, -1):
        plan = _loosen(misses, plan, level, guess[level])
    return plan


def first_true(holds: Callable[[int], bool], guess: int, least: int, most: int) -> int:
    """The smallest count from which something holds, sought outwards from a guess; `most + 1` if none."""
    if least > most:
        return most + 1
    guess = min(max(guess, least), most)
    if not holds(guess):
        return fewest(holds, guess + 1, most) or most + 1
    below = fewest(lambda less: not holds(guess - less), 1, guess - least)
    return least if below is None else guess - below + 1


def _with(plan: Thresholds, level: int, threshold: int) -> Thresholds:
    return (*(max(higher, threshold) for higher in plan[:level]), threshold, *plan[level + 1 :])


def _raise(
    misses: Misses, plan: Thresholds, first: int, most: int, end: int | None = None
) -> Thresholds | None:
    """Raise the levels from `first` up to `end` until none of them misses its limit."""
    while missing := [level for level in range(len(plan))[first:end] if misses(plan)[level]]:
        level = missing[-1]

        def enough(threshold: int, plan: Thresholds = plan, level: int = level) -> bool:
            return not misses(_with(plan, level, threshold))[level]

        found = fewest(enough, plan[level] + 1, most)
        if found is None:
            return None
        plan = _with(plan, level, found)
    return plan


def _from_below(
    climb: Callable[[Thresholds], Thresholds | None], guess: Thresholds, first: int
) -> Thresholds | None:
    """Climb from below a guess, starting lower for as long as some threshold had no need to rise."""
    step = 1
    while True:
        start = (*guess[:first], *(max(threshold - step, 0) for threshold in guess[first:]))
        found = climb(start)
        if found is None or all(a > b or a == 0 for a, b in zip(found[first:], start[first:], strict=True)):
            return found
        guess, step = found, 2 * step


def _loosen(misses: Misses, plan: Thresholds, level: int, guess: int) -> Thresholds:
    """Raise one threshold as far as the limits allow, with the more urgent ones making way."""
    beds = plan[0]

    def trial(threshold: int) -> Thresholds | None:
        found = _raise(misses, _with(plan, level, threshold), 1, beds, level)
        return None if found is None or any(misses(found)) else found

    return trial(first_true(lambda threshold: not trial(threshold), guess, plan[level] + 1, beds) - 1) or plan
