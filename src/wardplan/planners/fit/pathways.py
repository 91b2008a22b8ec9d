"""From the tasks that patients of one type had, to the steps of a pathway.

Whatever structure is found, each task keeps the number of times that it is done for the average patient.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.files.yaml_text import percent
from wardplan.theory.arrays import Flags, Ints

Step = dict[str, Any]

_MOST_VISITS = 50_000
_SEPARATE_TURNS = 4
_SURPRISE = 6.0  # a rule is believed if this many exceptions were expected without it, and none was seen
_OVERLAP = 0.05
_DEEPEST = 4


def _turns(events: pl.DataFrame) -> pl.DataFrame:
    """Number a task's repeats as steps of their own, unless they fall away as those of a loop do."""
    events = events.with_columns(nth=pl.int_range(pl.len()).over("visit", "task"))
    once, twice, thrice = ((pl.col("nth") == nth).sum().over("task").cast(pl.Float64) for nth in range(3))
    expected = twice**2 / once
    loops = (twice < 0.95 * once) & ((expected < 4) | (thrice > 0.4 * expected))
    return events.with_columns(
        turn=pl.when(loops).then(0).otherwise(pl.col("nth").clip(0, _SEPARATE_TURNS - 1))
    )


@dataclass(frozen=True)
class _Steps:
    """A column for each step and a row for each visit, with the steps in their usual order."""

    tasks: list[str]
    turns: list[int]
    counts: Ints
    overlap: Flags
    sequence: Ints
    """Every event as (visit, step, whether it is a repeat), in order."""


def _usual_order(before: Ints, done: Ints) -> list[int]:
    """Next comes the step that the fewest others usually precede; of equals, the rarest."""
    left, order, lead = list(range(len(done))), [], np.maximum(before - before.T, 0)
    while left:
        order.append(min(left, key=lambda step: (lead[left, step].sum(), done[step])))
        left.remove(order[-1])
    return order


def _tabulate(events: pl.DataFrame) -> _Steps:
    visit = events["visit"].rank("dense").to_numpy().astype(np.int64) - 1
    if visit[-1] >= _MOST_VISITS:
        stride = visit[-1] // _MOST_VISITS + 1
        events, visit = events.filter(visit % stride == 0), visit[visit % stride == 0] // stride
    events = _turns(events)
    keys = events.select("task", "turn").unique().sort("task", "turn").with_row_index("step")
    step = events.join(keys, on=["task", "turn"], maintain_order="left")["step"].to_numpy().astype(np.int64)
    shape, first = (visit[-1] + 1, len(keys)), (events["nth"] == events["turn"]).to_numpy()
    counts = np.bincount(visit * len(keys) + step, minlength=shape[0] * shape[1]).reshape(shape)
    place, start, end = (np.full(shape, np.nan) for _ in range(3))
    for table, values in ((place, np.arange(len(step))), (start, events["start"]), (end, events["end"])):
        table[visit[first], step[first]] = np.asarray(values)[first]
    before = np.array([(place[:, [one]] < place).sum(axis=0) for one in range(len(keys))])
    together = np.array(
        [((start[:, [one]] < end) & (start < end[:, [one]])).sum(axis=0) for one in range(len(keys))]
    )
    order = _usual_order(before, counts.sum(axis=0))
    overlap = (together >= np.maximum(_OVERLAP * (before + before.T), 3))[np.ix_(order, order)]
    sequence = np.column_stack([visit, np.argsort(order)[step], ~first])
    return _Steps(
        keys["task"][order].to_list(), keys["turn"][order].to_list(), counts[:, order], overlap, sequence
    )


def _merged(spans: Sequence[Sequence[int]], length: int) -> Iterator[range]:
    """0 to `length` as runs, each of which holds every span (first, last) that it touches."""
    start = 0
    while start < length:
        last = start
        while (reach := max((end for begin, end in spans if begin <= last), default=last)) > last:
            last = reach
        yield range(start, last + 1)
        start = last + 1


def _blocks(row: Sequence[int], overlap: Flags) -> list[list[int]]:
    """Some steps as blocks that follow one another: those of different blocks never overlap."""
    pairs = np.argwhere(np.triu(overlap[np.ix_(row, row)], 1)).tolist()
    return [[row[at] for at in run] for run in _merged(pairs, len(row))]


def _apart(block: list[int], overlap: Flags) -> list[list[int]]:
    """The steps of a block as rows whose own steps never overlap."""
    rows: list[list[int]] = []
    for step in block:
        row = next((row for row in rows if not overlap[step, row].any()), None)
        if row is None:
            rows.append([step])
        else:
            row.append(step)
    return rows


def _branches(block: list[int], overlap: Flags) -> list[list[int]]:
    """The steps of a block as rows that run side by side."""
    rows: list[list[int]] = []
    for step in block:
        joined = [row for row in rows if not overlap[step, row].all()]
        rows = [row for row in rows if row not in joined] + [sorted([step, *itertools.chain(*joined)])]
    if len(rows) > 1:
        return sorted(rows)
    # Some step floats beside the others, as checks on those who wait do: without it, they fall into order.
    rests = {step: [other for other in block if other != step] for step in block}
    floating = max(block, key=lambda step: (len(_blocks(rests[step], overlap)), overlap[step, block].sum()))
    return [rests[floating], [floating]]


def _conditions(had: Flags, step: int, earlier: Sequence[int]) -> tuple[list[int], list[int], Flags]:
    """The earlier steps that rule this one out, those of which it needs one, and the visits it is open to."""
    wanted, eligible, unless = had[:, step], np.ones(len(had), bool), []
    for other in sorted(earlier, key=lambda other: -had[:, other].sum()):
        ruled_out = had[:, other] & eligible
        rest = eligible & ~ruled_out
        if not (ruled_out & wanted).any() and ruled_out.sum() * wanted[rest].mean() >= _SURPRISE:
            unless.append(other)
            eligible = rest
    usual = wanted[eligible].mean()
    optional = [other for other in earlier if (had[:, other] & wanted).any()]
    needed = [other for other in optional if wanted[had[:, other] & eligible].mean() > usual]
    if not needed or not had[wanted][:, needed].any(axis=1).all():
        return unless, [], eligible
    for other in sorted(needed, key=lambda other: wanted[had[:, other] & eligible].mean()):
        fewer = [kept for kept in needed if kept != other]
        needed = fewer if had[wanted][:, fewer].any(axis=1).all() else needed
    narrower = eligible & had[:, needed].any(axis=1)
    if (eligible.sum() - narrower.sum()) * usual < _SURPRISE:
        return unless, [], eligible
    return unless, needed, narrower


class _Builder:
    def __init__(self, steps: _Steps, details: Callable[[str], Step]) -> None:
        self.steps, self.details = steps, details

    def task(self, step: int, counts: Ints, earlier: Sequence[int]) -> Step:
        had, names = counts > 0, self.steps.tasks
        unless, needed, eligible = _conditions(
            had, step, [other for other in earlier if not self.steps.turns[other]]
        )
        found: Step = {}
        if (chance := had[eligible, step].mean()) < 1:
            found["chance"] = percent(chance)
        for key, others in (("if_any", needed), ("unless", unless)):
            if others:
                found[key] = [names[other] for other in sorted(others)]
        task = {"task": names[step]} | self.details(names[step])
        if not (again := 1 - had[:, step].sum() / counts[:, step].sum()):
            return task | found
        task["again"] = percent(min(again, limits.CHANCE_OF_REPEAT))
        return found | {"steps": [task]} if found else task  # a repeat would draw the step's chance anew

    def block(self, block: list[int], earlier: list[int], rounds: Ints | None, depth: int) -> Step:
        """`rounds` stands for the visits inside a loop, where no step depends on another."""
        if len(block) == 1:
            return self.task(block[0], *((self.steps.counts, earlier) if rounds is None else (rounds, [])))
        branches = (
            _branches(block, self.steps.overlap) if depth < _DEEPEST else _apart(block, self.steps.overlap)
        )
        rows = [self.row(branch, earlier, rounds, depth + 1) for branch in branches]
        return {"together": [steps[0] if len(steps) == 1 else {"steps": steps} for steps in rows]}

    def events(self, blocks: list[list[int]]) -> tuple[Ints, Ints, Ints, Ints]:
        """The events of some blocks: each one's visit, step, block, and whether it is a repeat."""
        block_of = np.full(len(self.steps.tasks), -1)
        for at, block in enumerate(blocks):
            block_of[block] = at
        visit, step, repeat = self.steps.sequence[block_of[self.steps.sequence[:, 1]] >= 0].T
        return visit, step, block_of[step], repeat

    def loop(self, blocks: list[list[int]], depth: int) -> Step:
        """Blocks that patients go round: each time round is treated as a visit of its own."""
        visit, step, block, _ = self.events(blocks)
        new_visit = np.diff(visit, prepend=-1) > 0
        goes_back = (np.diff(block, prepend=0) < 0) | (np.diff(step, prepend=-1) == 0)
        rounds = np.cumsum(new_visit | goes_back) - 1
        counts = np.zeros((rounds[-1] + 1, len(self.steps.tasks)), np.int64)
        np.add.at(counts, (rounds, step), 1)
        again = min(1 - new_visit.sum() / len(counts), limits.CHANCE_OF_REPEAT)
        found: Step = {
            "steps": [self.block(one, [], counts, depth + 1) for one in blocks],
            "again": percent(again),
        }
        share = new_visit.sum() / len(self.steps.counts)
        return found if share == 1 else {"chance": percent(share), "steps": [found]}

    def returns(self, blocks: list[list[int]]) -> list[list[int]]:
        """The pairs of blocks (to, from) between which patients often go back."""
        visit, _, block, repeat = self.events(blocks)
        back = np.flatnonzero((np.diff(visit) == 0) & (np.diff(block) < 0) & (repeat[1:] > 0))
        jumps, times = np.unique(np.column_stack([block[back + 1], block[back]]), axis=0, return_counts=True)
        return jumps[times >= max(3, 0.01 * len(self.steps.counts))].tolist()

    def row(
        self, row: list[int], earlier: list[int], rounds: Ints | None = None, depth: int = 0
    ) -> list[Step]:
        blocks, found = _blocks(row, self.steps.overlap), []
        for run in _merged(self.returns(blocks) if rounds is None else [], len(blocks)):
            before = [*earlier, *itertools.chain(*blocks[: run.start])]
            own = blocks[run.start : run.stop]
            found.append(self.loop(own, depth) if len(own) > 1 else self.block(own[0], before, rounds, depth))
        return found


def infer_pathway(events: pl.DataFrame, details: Callable[[str], Step]) -> list[Step]:
    """Steps as a file writes them, from events sorted by visit and start. `details` gives a task's keys."""
    steps = _tabulate(events)
    return _Builder(steps, details).row(list(range(len(steps.tasks))), [])
