"""The way in to the department simulator: choose patients, run rotas on them, get estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clock import DAY
from wardplan.model.department import Department, Levels
from wardplan.simulation.department import kernel
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.capacity import overloaded
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.outcome import Outcome, summarise
from wardplan.simulation.department.settling import Settling, pilots, settling
from wardplan.simulation.department.totals import Counter, Score, Totals, gather
from wardplan.simulation.department.trace import Drawer, Runner, Trace
from wardplan.simulation.department.typical import Typical, typical
from wardplan.simulation.settings import DEFAULT, Settings, in_threads, stream_seed
from wardplan.theory.arrays import Floats, Ints

BATCHES = 64
"""Blocks are dealt into this many independent batches, so memory does not grow with the run."""

_OPS_IN_A_BLOCK = 100_000  # a few megabytes, which stay in the processor's cache


@dataclass(frozen=True)
class Sample:
    """A set of patients: the same sample gives the same patients, whatever the rota."""

    stream: int
    blocks: tuple[Block, ...]

    @property
    def days(self) -> int:
        return sum(block.days for block in self.blocks)


class Simulator:
    """Simulates one department. Results depend on the seed and a sample's name, never on the threads."""

    def __init__(self, department: Department, settings: Settings = DEFAULT) -> None:
        self.department, self.settings = department, settings
        self.network = Network(department)
        self.counter = Counter(self.network)
        self._drawer = Drawer(self.network)
        self.patients_a_day = self._drawer.patients_a_day
        self.ops_a_day = self.patients_a_day * self._drawer.ops_a_patient + DAY
        """The work of simulating one day. Searches are bounded by this, not by the clock."""

    @cached_property
    def _typical(self) -> Typical:
        return typical(self.network, self._drawer)

    def _stream(self, name: str, index: int = 0) -> int:
        return int(stream_seed(self.settings, name, index).generate_state(1, np.uint64)[0])

    def table(self, levels: Levels) -> Ints:
        """Levels as the kernel takes them: [hour, resource], with the rooms added."""
        columns = [levels[name] for name in self.department.staff] + [
            [self.department.room(name).count] for name in self.department.rooms
        ]
        cycle = max([self.department.cycle, *map(len, columns)])
        table = np.empty((cycle, len(columns)), np.int64)
        for index, column in enumerate(columns):
            table[:, index] = np.resize(column, cycle)
        return table

    def days_for(self, ops: float) -> int:
        """The whole weeks, in days, that take about this much work to simulate."""
        return 7 * max(round(ops / self.ops_a_day / 7), 1)

    def refuse_too_long(self, days: int) -> None:
        if days * self.ops_a_day > limits.TASKS_IN_A_RUN:
            raise InputError(
                f"{days // 7:,} weeks of this department are too much to simulate",
                f"The limit is {int(limits.TASKS_IN_A_RUN / self.ops_a_day / 7):,} weeks.",
            )

    def sample(self, name: str, days: int, warm_up: int, *, first_day: int = 0, blocks: int = 32) -> Sample:
        """`days` of patients from the stream called `name`, in at least about `blocks` independent blocks."""
        self.refuse_too_long(days)
        warm_up = 0 if self.department.open else warm_up
        longest = max(_OPS_IN_A_BLOCK / self.ops_a_day, 16 * warm_up)
        longest = min(longest, 0.5 * limits.TASKS_IN_A_BLOCK / self.ops_a_day - 2 * warm_up, 1456)
        length = max(int(min(longest, days / blocks)), 1)
        if length >= 7 or (days >= 56 and longest >= 7):  # whole weeks make blocks alike
            length = max(length // 7, 1) * 7
        last = first_day + days
        parts = (
            Block(day, min(length, last - day), warm_up, warm_up) for day in range(first_day, last, length)
        )
        return Sample(self._stream(name), tuple(parts))

    def warm_up(self, levels: Levels) -> int:
        """The days after which an empty start no longer shows."""
        return self.settling(levels).days

    def settling(self, levels: Levels) -> Settling:
        """The warm-up, and whether pilot runs show that the department never settles."""
        if self.department.open or self.department.exact_arrivals:
            return Settling(0)
        table, stream, quiet = (
            self.table(levels),
            self._stream("warm-up"),
            replace(self.settings, progress=None),
        )

        def inside_after(days: int) -> Floats:
            def inside(pilot: int) -> int:
                run = self._run(self._drawer.block(Block(pilot, 0, days), stream), table)
                return int((run.left >= run.trace.spans["hour_from"][0] * kernel.HOUR).sum())

            return np.array(list(in_threads(inside, pilots(self.ops_a_day), quiet, "")), float)

        overworked = bool(overloaded(self.network, self._typical.sure_work, 1440 * table.mean(axis=0)))
        seats = self.department.waiting_room or 0
        return settling(inside_after, self._typical.filling_days, self.ops_a_day, seats, overworked)

    def _run(self, trace: Trace, table: Ints) -> Runner:
        runner = Runner(self.network, trace)
        runner.run(table)
        return runner

    def block_totals(
        self, levels: Levels, sample: Sample, settings: Settings | None = None
    ) -> Iterator[Totals]:
        table = self.table(levels)

        def count(block: Block) -> Totals:
            return self.counter.totals(self._run(self._drawer.block(block, sample.stream), table))

        return in_threads(count, sample.blocks, settings or self.settings, "Simulating")

    def totals(self, levels: Levels, sample: Sample, settings: Settings | None = None) -> Totals:
        """The sums for one rota, with batches as first axis."""
        return gather(self.block_totals(levels, sample, settings), BATCHES)

    def summarise(self, totals: Totals, warm_up: int) -> Outcome:
        return summarise(
            self.network, self.counter, totals, warm_up, self._typical.sure_work if warm_up else None
        )

    def run(self, levels: Levels, sample: Sample, settings: Settings | None = None) -> Outcome:
        """Everything that a report shows about one rota."""
        return self.summarise(self.totals(levels, sample, settings), sample.blocks[0].warm_up)

    def scores(
        self,
        rotas: Sequence[Levels],
        sample: Sample,
        settings: Settings | None = None,
        batches: int = BATCHES,
    ) -> list[Score]:
        """What a search needs for each rota, all on the same patients, with batches as first axis."""
        tables = [self.table(levels) for levels in rotas]

        def score(work: tuple[Block, slice]) -> list[Score]:
            runner, found = Runner(self.network, self._drawer.block(work[0], sample.stream)), []
            for table in tables[work[1]]:
                runner.run(table)
                found.append(self.counter.score(runner))
            return found

        # Rotas go in runs that repay the drawing of a block, yet let threads share the work evenly.
        runs = [slice(first, first + 24) for first in range(0, len(tables), 24)]
        work = [(block, rota) for rota in runs for block in sample.blocks]
        results = in_threads(score, work, settings or self.settings, "Comparing rotas")
        gathered = []
        for _ in runs:
            stacked = (gather(next(results), len(tables)) for _ in sample.blocks)
            both = gather(stacked, batches)
            gathered += [
                Score(*(sums[:, at] for sums in vars(both).values())) for at in range(both.rise.shape[1])
            ]
        return gathered

    def replay(
        self, levels: Levels, minutes: Floats, kinds: Ints | None = None, replication: int = 0
    ) -> Runner:
        """One run of given arrival times (sorted minutes from a Monday at 00:00), starting empty.

        `kinds` are positions in `department.patients`; -1, or none at all, draws them by the shares.
        """
        kinds = np.full(len(minutes), -1) if kinds is None else kinds
        trace = self._drawer.replay(minutes, kinds, self._stream("replay", replication))
        return self._run(trace, self.table(levels))

    def exact_run(self, levels: Levels) -> Runner:
        """The one run of a department whose arrivals are given as exact times."""
        names = list(self.department.patients)
        arrivals = [
            (minute, -1 if path == ("arrivals",) else names.index(str(path[1])))
            for path, source in self.department.sources()
            for minute in source.at or ()
        ]
        minutes, kinds = np.array(sorted(arrivals, key=lambda pair: pair[0])).reshape(-1, 2).T
        return self.replay(levels, minutes, kinds.astype(np.int64))

    def outcome_of(self, run: Runner) -> Outcome:
        """The outcome of one run, which has no intervals."""
        return self.summarise(gather([self.counter.totals(run)], 1), 0)

    def unbroken_run(self, levels: Levels, sample: Sample) -> Runner:
        """A sample's patients in a single run, so that their history has no seams between blocks."""
        whole = replace(sample.blocks[0], days=sample.days, joins=sample.blocks[0].days)
        return self._run(self._drawer.block(whole, sample.stream), self.table(levels))


def unlimited(department: Department) -> dict[str, tuple[int, ...]]:
    """Levels at which nobody ever waits for staff."""
    return dict.fromkeys(department.staff, (1_000_000,) * department.cycle)
