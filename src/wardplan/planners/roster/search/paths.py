"""The compiled search for one person's cheapest line.

It is a shortest path through that person's automaton, unrolled by day. `unroll` lays out the
graph. `costs_to_go` fills a table over its nodes, minutes worked and weekends worked, which is exact but for
the limits on single shifts and on 168 hours. `beam` then walks forward by that table and keeps those too.
"""

from typing import NamedTuple

import numpy as np

from wardplan.model.clock import DAY_MINUTES, WEEK_MINUTES
from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search.tables import RECENT, Int32s, Lines, Tables
from wardplan.simulation.compiled import helper, kernel, outlined
from wardplan.theory.arrays import Flags, Ints

NEVER = 1 << 30
"""The cost of what is not allowed. Real costs must add up to less than a quarter of it."""
_FAR = NEVER // 2

# Columns of `Graph.nodes`. The node's table holds units of time worked from LOW to HIGH, and starts at CELL.
_STATE, _EDGES, _LOW, _HIGH, _CELL = range(5)
NODE_COLUMNS = 5
# Columns of `Graph.edges`
_SHIFT, _CHILD, _UNITS, _WEEKEND = range(4)
EDGE_COLUMNS = 4
# Columns of `Graph.days`: its first node, the corridor of units, and the fewest weekends in the table.
_FIRST, FLOOR, CEILING, WEEKENDS = range(4)
DAY_COLUMNS = 4


class Graph(NamedTuple):
    """Room for one person's graph and its table."""

    days: Ints
    nodes: Int32s
    edges: Int32s
    node_of: Int32s
    """By state: its latest node."""
    cheapest: Ints
    """By shift: the cheapest of its twins today."""
    cells: Int32s


@kernel
def centre_corridor(t: Tables, person: int, line: Lines, reach: int, weekends: int, days: Ints) -> None:
    """Keep the totals so far within `reach` minutes of a line's, and among so many counts of weekends."""
    state, minutes, worked = t.first_state[person], 0, 0
    for day in range(len(line) + 1):
        days[day, FLOOR] = (minutes - reach) // t.unit[person]
        days[day, CEILING] = (minutes + reach) // t.unit[person]
        days[day, WEEKENDS] = max(min(worked - weekends // 2, t.most_weekends[person] + 1 - weekends), 0)
        if day < len(line):
            minutes += t.minutes[line[day]]
            worked += t.weekend[state, line[day]]
            state = t.next[state, line[day]]


@kernel
def unroll(t: Tables, person: int, allowed: Flags, graph: Graph) -> tuple[int, int]:
    """Lay out the graph, and give its edges and the rows of its table: none if there is no way through."""
    days, nodes, edges = graph.days, graph.nodes, graph.edges
    horizon, unit = len(allowed), t.unit[person]
    nodes[0, _STATE], nodes[0, _LOW], nodes[0, _HIGH] = t.first_state[person], 0, 0
    days[0, _FIRST], count, edge = 0, 1, 0
    for day in range(horizon):
        days[day + 1, _FIRST] = fresh = count
        for node in range(days[day, _FIRST], fresh):
            nodes[node, _EDGES], state = edge, nodes[node, _STATE]
            low, high = max(nodes[node, _LOW], days[day, FLOOR]), min(nodes[node, _HIGH], days[day, CEILING])
            nodes[node, _LOW], nodes[node, _HIGH] = low, high
            for shift in range(allowed.shape[1] if low <= high else 0):
                then = t.next[state, shift]
                if then < 0 or not allowed[day, shift]:
                    continue
                child, units = graph.node_of[then], np.int32(t.minutes[shift]) // np.int32(unit)
                if not (fresh <= child < count and nodes[child, _STATE] == then):
                    child = graph.node_of[then] = count
                    nodes[child, _STATE], nodes[child, _LOW], nodes[child, _HIGH] = then, NEVER, -NEVER
                    count += 1
                nodes[child, _LOW] = min(nodes[child, _LOW], low + units)
                nodes[child, _HIGH] = max(nodes[child, _HIGH], high + units)
                edges[edge, _SHIFT], edges[edge, _CHILD] = shift, child
                edges[edge, _UNITS], edges[edge, _WEEKEND] = units, t.weekend[state, shift]
                edge += 1
    days[horizon + 1, _FIRST] = count
    nodes[count, _EDGES], rows = edge, 0
    for node in range(count - 1, -1, -1):
        if node >= days[horizon, _FIRST]:
            nodes[node, _EDGES] = edge
            low, high = -(-t.least_minutes[person] // unit), t.most_minutes[person] // unit
        else:
            low, high = NEVER, -NEVER
            for at in range(nodes[node, _EDGES], nodes[node + 1, _EDGES]):
                child = edges[at, _CHILD]
                if nodes[child, _LOW] <= nodes[child, _HIGH]:
                    low = min(low, nodes[child, _LOW] - edges[at, _UNITS])
                    high = max(high, nodes[child, _HIGH] - edges[at, _UNITS])
        low, high = max(low, nodes[node, _LOW]), min(high, nodes[node, _HIGH])
        nodes[node, _LOW], nodes[node, _HIGH], nodes[node, _CELL] = low, high, rows
        rows += max(high - low + 1, 0)
    return edge, rows if nodes[0, _LOW] <= nodes[0, _HIGH] else 0


@helper
def _row_length(weekends: int) -> int:
    """A row ends in a cell that is never allowed, so that a step off either end of it lands on one."""
    return weekends + 1


@kernel
def costs_to_go(
    t: Tables, person: int, cost: Int32s, tolls: Ints, weekends: int, graph: Graph
) -> tuple[int, int]:
    """Fill the table, for so many counts of weekends, or 0 to ignore them. `tolls` are added to shifts.

    Gives the least cost of the whole line, and the cells visited.
    """
    days, nodes, edges, cells, cheapest = graph.days, graph.nodes, graph.edges, graph.cells, graph.cheapest
    horizon, row, twin, work = len(cost), _row_length(weekends), t.twin[person], 0
    cells[0] = NEVER
    for day in range(horizon, -1, -1):
        drift = days[day + 1, WEEKENDS] - days[day, WEEKENDS] if day < horizon else 0
        for shift in range(len(twin)):
            cheapest[shift] = NEVER
        for at in range(nodes[days[day, _FIRST], _EDGES], nodes[days[day + 1, _FIRST], _EDGES]):
            shift = edges[at, _SHIFT]
            ranked = (cost[day, shift] + tolls[shift]) * 256 + shift
            if cheapest[twin[shift]] == NEVER or ranked < cheapest[twin[shift]]:
                cheapest[twin[shift]] = ranked
        for node in range(days[day, _FIRST], days[day + 1, _FIRST]):
            low, high = nodes[node, _LOW], nodes[node, _HIGH]
            if low > high:
                continue
            own = cells[1 + nodes[node, _CELL] * row : 1 + (nodes[node, _CELL] + high - low + 1) * row]
            blank = np.int32(NEVER if day < horizon else 0)
            for cell in range(len(own)):
                own[cell] = blank
            for at in range(nodes[node, _EDGES], nodes[node + 1, _EDGES]):
                shift, child, units = edges[at, _SHIFT], edges[at, _CHILD], edges[at, _UNITS]
                first, last = max(low, nodes[child, _LOW] - units), min(high, nodes[child, _HIGH] - units)
                if first > last or cheapest[twin[shift]] & 255 != shift:
                    continue
                source = 1 + (nodes[child, _CELL] + first + units - nodes[child, _LOW]) * row
                source += edges[at, _WEEKEND] - drift if weekends else 0
                here = own[(first - low) * row : (last - low + 1) * row]
                there, price = cells[source : source + len(here)], np.int32(cost[day, shift] + tolls[shift])
                for cell in range(len(here)):
                    here[cell] = min(here[cell], np.int32(there[cell] + price))
                work += len(here)
            for end in range(high - low + 1 if weekends else 0):
                own[end * row + weekends] = NEVER
    least = cells[1 + nodes[0, _CELL] * row]
    return least if least < _FAR else NEVER, work


@outlined
def in_week(t: Tables, line: Lines, last: int) -> int:
    """The minutes worked in the 168 hours that end with the shift at `line[last]`."""
    opens, minutes = t.start[line[last]] + t.minutes[line[last]] - WEEK_MINUTES, 0
    for back in range(RECENT + 1):
        shift = line[last - back]
        minutes += max(
            min(t.start[shift] + t.minutes[shift] - back * DAY_MINUTES - opens, t.minutes[shift]), 0
        )
    return minutes


# Columns of `Beam.labels`
_NODE, _TIME, _WORKED, _COST, _KEY = range(5)
LABEL_COLUMNS = 5
_INDEX_BITS = 28
_MIX = 0x2545F4914F6CDD1D


class Beam(NamedTuple):
    """Room for today's and tomorrow's labels: part-lines that differ in their node or their totals."""

    labels: Ints
    counts: Lines
    recent: Lines
    trail: Int32s
    """By day and label: the parent and the shift, as parent * 256 + shift."""
    heap: Ints
    keys: Ints
    window: Lines
    forced: Lines
    """By day: the shift, if there is no choice. It runs on for `RECENT` days past the end."""


@outlined
def _sink(heap: Ints, start: int, size: int) -> None:
    at, item = start, heap[start]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= item:
            break
        heap[at], at = heap[child], child
    heap[at] = item


@outlined
def _overworks(t: Tables, person: int, room: Beam, recent: Lines, day: int, shift: int) -> bool:
    """Whether a shift overfills the 168 hours that end with it, or with a forced shift soon after."""
    window = room.window
    for at in range(RECENT):
        window[at], window[RECENT + 1 + at] = recent[at], room.forced[day + 1 + at]
    window[RECENT] = shift
    for at in range(RECENT, 2 * RECENT + 1):
        if window[at] != OFF and in_week(t, window, at) > t.most_in_week[person]:
            return True
    return False


@kernel
def beam(
    t: Tables,
    person: int,
    cost: Int32s,
    tolls: Ints,
    weekends: int,
    graph: Graph,
    room: Beam,
    width: int,
    cutoff: int,
    line: Lines,
) -> tuple[int, int, int]:
    """Look for a line that costs less than `cutoff`, keeping `width` labels a day, and write it to `line`.

    A width of 0 follows the table's own best path, whatever limits it breaks. Gives the cost, or `NEVER`,
    a cost that no line in the graph can beat, and the labels weighed.
    """
    days, nodes, edges, heap, keys = graph.days, graph.nodes, graph.edges, room.heap, room.keys
    horizon, shifts, row, most_of = len(cost), len(tolls), _row_length(weekends), t.most_of[person]
    weekly = width > 0 and t.most_in_week[person] > 0
    slots, credit, bound, work, kept = 4, 0, cutoff, 0, 1
    while slots < 2 * width:
        slots *= 2
    for shift in range(shifts):
        credit += tolls[shift] * most_of[shift]
        room.counts[0, 0, shift] = 0
    for at in range(RECENT):
        room.recent[0, 0, at] = t.before[person, at]
    for at in range(LABEL_COLUMNS):
        room.labels[0, 0, at] = 0
    for day in range(horizon):
        now, size = day & 1, 0
        labels, born, counts, recent = room.labels[now], room.labels[1 - now], room.counts, room.recent
        for label in range(kept):
            node = labels[label, _NODE]
            for at in range(nodes[node, _EDGES], nodes[node + 1, _EDGES]):
                shift, child = edges[at, _SHIFT], edges[at, _CHILD]
                time = labels[label, _TIME] + edges[at, _UNITS]
                cell = (
                    labels[label, _WORKED] + edges[at, _WEEKEND] - days[day + 1, WEEKENDS] if weekends else 0
                )
                if not (nodes[child, _LOW] <= time <= nodes[child, _HIGH] and 0 <= cell < max(weekends, 1)):
                    continue
                to_go = graph.cells[1 + (nodes[child, _CELL] + time - nodes[child, _LOW]) * row + cell]
                promise = labels[label, _COST] + cost[day, shift] + tolls[shift] + to_go - credit
                if (
                    to_go < _FAR
                    and promise < cutoff
                    and not (width and counts[now, label, shift] >= most_of[shift])
                ):
                    heap[size] = (promise << _INDEX_BITS) + label * 256 + at - nodes[node, _EDGES]
                    size += 1
        work += size
        for at in range(size // 2 - 1, -1, -1):
            _sink(heap, at, size)
        for at in range(slots):
            keys[at] = 0
        kept = 0
        while size:
            promise, label, at = heap[0] >> _INDEX_BITS, (heap[0] >> 8) & 0xFFFFF, heap[0] & 255
            if kept == max(width, 1):
                bound = min(bound, promise)
                break
            size -= 1
            heap[0] = heap[size]
            _sink(heap, 0, size)
            at += nodes[labels[label, _NODE], _EDGES]
            shift = edges[at, _SHIFT]
            if weekly and shift != OFF and _overworks(t, person, room, recent[now, label], day, shift):
                continue
            born[kept, _NODE], born[kept, _TIME] = edges[at, _CHILD], labels[label, _TIME] + edges[at, _UNITS]
            born[kept, _WORKED] = labels[label, _WORKED] + edges[at, _WEEKEND] if weekends else 0
            born[kept, _COST] = labels[label, _COST] + cost[day, shift] + tolls[shift]
            born[kept, _KEY] = labels[label, _KEY] + (scrambled(shift + 1) if most_of[shift] < horizon else 0)
            place = (born[kept, _NODE] << 32) + (born[kept, _TIME] << 8) + born[kept, _WORKED]
            key = scrambled(born[kept, _KEY] + scrambled(place)) | 1
            slot = (key >> 20) & (slots - 1)
            while keys[slot] != 0 and keys[slot] != key:
                slot = (slot + 1) & (slots - 1)
            if keys[slot] == key:
                if weekly:  # the label kept has another last week, so it may not do all that this one could
                    bound = min(bound, promise)
                continue
            keys[slot], room.trail[day, kept] = key, label * 256 + shift
            for other in range(shifts):
                counts[1 - now, kept, other] = counts[now, label, other]
            counts[1 - now, kept, shift] += 1
            for back in range(RECENT if weekly else 0):
                recent[1 - now, kept, back] = recent[now, label, back + 1] if back + 1 < RECENT else shift
            kept += 1
    best, chosen = NEVER, -1
    for label in range(kept):
        paid = room.labels[horizon & 1, label, _COST]
        for shift in range(shifts):
            paid -= tolls[shift] * room.counts[horizon & 1, label, shift]
        if paid < best and (paid < cutoff or not width):
            best, chosen = paid, label
    for day in range(horizon - 1 if chosen >= 0 else -1, -1, -1):
        line[day], chosen = room.trail[day, chosen] & 255, room.trail[day, chosen] >> 8
    return best, min(bound, best), work


@helper
def scrambled(value: int) -> int:
    """64 bits that look random."""
    value *= _MIX
    value = (value ^ ((value >> 32) & 0xFFFFFFFF)) * _MIX
    return value ^ ((value >> 32) & 0xFFFFFFFF)


@kernel
def adjust_tolls(t: Tables, person: int, line: Lines, counts: Lines, tolls: Ints, steps: Ints) -> bool:
    """Raise the toll on each shift that a line has too much of, and lower the rest. Says if it is legal.

    Each step grows while it keeps its direction, and halves when it turns.
    """
    legal, horizon = True, len(line) - RECENT
    for shift in range(len(tolls)):
        excess = counts[shift] - t.most_of[person, shift]
        legal &= excess <= 0
        if excess > 0 or (excess < 0 and tolls[shift] > 0):
            size = abs(steps[shift])
            size = size + size // 2 + 1 if (excess > 0) == (steps[shift] > 0) else size // 2 + 1
            size = min(size, NEVER // 64 // horizon)
            steps[shift] = size if excess > 0 else -size
            tolls[shift] = min(max(tolls[shift] + steps[shift], 0), NEVER // 8 // horizon)
    for at in range(RECENT, len(line) if t.most_in_week[person] else 0):
        legal &= line[at] == OFF or in_week(t, line, at) <= t.most_in_week[person]
    return legal
