"""From any judge of plans to the fewest beds, and to the reserves for the beds that a ward has."""

from dataclasses import dataclass, field

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.ward import Ward
from wardplan.theory.reserves.formula import Thresholds
from wardplan.theory.reserves.search import Misses, first_true, highest, lowest, safest


@dataclass(frozen=True)
class Choice:
    lowest: Thresholds = field(compare=False)
    """The fewest beds, with their safest reserves."""
    fewest: Thresholds
    """The fewest beds, with their smallest reserves."""
    plan: Thresholds
    works: bool
    smallest: Thresholds | None = None
    safest: Thresholds | None = None


def choose(ward: Ward, misses: Misses, guess: Choice | None = None) -> Choice:
    """A `guess` from a quicker judge saves most of the evaluations."""
    empty = (0,) * len(ward.levels)
    guess = guess or Choice(empty, empty, empty, works=False)
    low = lowest(misses, guess.lowest, limits.BEDS)
    if low is None:
        raise InputError(
            f"these limits need over {limits.BEDS:,} beds",
            "Check the rates and the stays.",
            path=("patients",),
        )
    low = (max(low[0], 1), *low[1:])
    fewest = highest(misses, low, guess.fewest)
    beds = ward.beds or (_beds_for(ward.reserve, misses, low[0]) if ward.reserve else low[0])

    safe = safest(misses, (beds, *(min(threshold, beds) for threshold in (guess.safest or low)[1:])))
    smallest = None
    if beds == low[0]:
        safe, smallest = low, fewest
    elif safe and not any(misses(safe)):
        smallest = highest(misses, safe, guess.smallest or safe)
        if beds < low[0]:  # a judge with noise in it is not quite monotone
            low, fewest = safe, smallest
    if sum(any(ward.patients[name].per_day for name in names) for names in ward.levels) == 1:
        safe = smallest  # a reserve would protect nobody
    plan = _less(beds, ward.reserve) if ward.reserve else smallest or safe or (beds,) * len(low)
    return Choice(low, fewest, plan, not any(misses(plan)), smallest, safe if smallest else None)


def _less(beds: int, reserves: tuple[int, ...]) -> Thresholds:
    return (beds, *(beds - reserve for reserve in reserves))


def _beds_for(reserves: tuple[int, ...], misses: Misses, guess: int) -> int:
    """The fewest beds that work with reserves that are given."""
    least = max(*reserves, guess)
    return min(
        first_true(lambda beds: not any(misses(_less(beds, reserves))), least, least, limits.BEDS),
        limits.BEDS,
    )
