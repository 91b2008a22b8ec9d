"""The plans round the answer: refusals against the reserve, and which beds and reserves work.

Only the least urgent level's reserve varies. Those of the levels between are held.
"""

from wardplan.planners.beds.chain import SMALL_WARD, Chain
from wardplan.planners.beds.choose import Choice
from wardplan.planners.beds.result import ReserveCurve, ReserveRange
from wardplan.theory.reserves.formula import Thresholds
from wardplan.theory.reserves.search import Misses, first_true

_CURVE_POINTS = 100
_NEARBY = 4
_MOST_NEARBY = 12
_BELOW, _ABOVE, _REACH = 3, 6, 12


def varied(plan: Thresholds, reserve: int, beds: int | None = None) -> Thresholds:
    """The plan with another reserve against its least urgent level, and perhaps other beds."""
    beds = beds or plan[0]
    return (*(max(threshold + beds - plan[0], 0) for threshold in plan[:-1]), beds - reserve)


def _curve_reserves(plan: Thresholds, choice: Choice) -> list[int]:
    """Every reserve, or in a very large ward a spread of those that matter."""
    beds, held = plan[0], plan[0] - plan[-2]
    if beds <= SMALL_WARD:
        return list(range(held, beds + 1))
    marked = {each[0] - each[-1] for each in (plan, choice.safest or plan, choice.fewest)}
    most = min(beds, 2 * max(marked) + 20)
    spread = range(held, most + 1, max(most // _CURVE_POINTS, 1))
    return sorted({*spread, *(reserve for reserve in marked if held <= reserve <= beds)})


def curve(chain: Chain, plan: Thresholds, choice: Choice) -> ReserveCurve:
    reserves = _curve_reserves(plan, choice)
    plans = [varied(plan, reserve) for reserve in reserves]
    chain.sweep(plan[0], reserves[-1])
    in_full = chain.is_quick(plan[0])
    rows = [chain.refused(each) if in_full else chain.roughly(each) for each in plans]
    refused = {name: tuple(row[name] for row in rows) for name in rows[0]}
    return ReserveCurve(tuple(reserves), refused, in_full and all(map(chain.is_exact, plans)))


def nearby(choice: Choice) -> list[Thresholds]:
    """A few reserves to simulate: from below the plan's to beyond the safest."""
    plan, safest = choice.plan, choice.safest or choice.plan
    beds, reserve = plan[0], plan[0] - plan[-1]
    least = max(reserve - _NEARBY, beds - plan[-2])
    most = min(max(reserve + _NEARBY, beds - safest[-1] + 1), beds)
    spread = range(least, most + 1, 1 + (most - least) // _MOST_NEARBY)
    return [varied(plan, each) for each in sorted({reserve, *spread})]


def ranges(misses: Misses, fewest: Thresholds, own: int) -> tuple[ReserveRange, ...]:
    """The reserves that work for some numbers of beds round the fewest, as far as its `own` if near."""
    held, stride = fewest[0] - fewest[-2], 1 + fewest[0] // 500
    away = own - fewest[0] if abs(own - fewest[0]) <= _REACH and stride == 1 else 0
    rows = [ReserveRange(0, fewest[0] - fewest[-1], fewest[0] - fewest[-1])]
    below, above = (_BELOW, _ABOVE) if fewest[0] <= SMALL_WARD else (1, 2)  # each row then takes seconds
    for beds in (fewest[0] + stride * row for row in range(min(-below, away), max(above, away) + 1)):
        if beds >= max(held, 1):
            rows.append(_range(misses, fewest, beds, rows[-1]))
    return tuple(rows[1:])


def _range(misses: Misses, plan: Thresholds, beds: int, guess: ReserveRange) -> ReserveRange:
    held = plan[0] - plan[-2]
    least = first_true(lambda n: not any(misses(varied(plan, n, beds))[:-1]), guess.least, held, beds)
    too_many = first_true(lambda n: misses(varied(plan, n, beds))[-1], guess.most + 1, held, beds)
    return ReserveRange(beds, least, too_many - 1)
