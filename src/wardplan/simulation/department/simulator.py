"""The way in to the department simulator: choose patients, run rotas on them, get estimates."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.simulation.department import kernel
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.capacity import overloaded
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.outcome import Outcome, summarise
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.schedule import UNLIMITED, Schedule, schedule
from wardplan.simulation.department.settling import Settling, pilots, settling
from wardplan.simulation.department.totals import Counter, Score, Totals, gather
from wardplan.simulation.department.trace import Drawer, Trace
from wardplan.simulation.department.typical import Typical, typical
from wardplan.simulation.scratch import Shelf
from wardplan.simulation.settings import DEFAULT, Settings, in_threads, stream_seed
from wardplan.theory.arrays import Floats, Ints

Staffed = Staffing | Schedule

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
        self._drawer, self._shelf = Drawer(self.network), Shelf()
        self.patients_a_day = self._drawer.patients_a_day
        self.ops_a_day = self.patients_a_day * self._drawer.ops_a_patient + DAY
        """The work of simulating one day. Searches are bounded by this, not by the clock."""

    @cached_property
    def _typical(self) -> Typical:
        return typical(self.network, self._drawer)

    def _stream(self, name: str, index: int = 0) -> int:
        return int(stream_seed(self.settings, name, index).generate_state(1, np.uint64)[0])

    def schedule(self, staffing: Staffed, worked: Mapping[str, Ints] | None = None) -> Schedule:
        """A rota made ready for the kernel. `worked` gives shifts that do not repeat, as in `schedule`."""
        return staffing if isinstance(staffing, Schedule) else schedule(self.department, staffing, worked)

    def trace(self, block: Block, stream: int) -> Trace:
        return self._drawer.block(block, stream)

    def runner(self, trace: Trace) -> Runner:
        return Runner(self.network, trace)

    @contextmanager
    def passing_runner(self, block: Block, stream: int) -> Iterator[Runner]:
        """As `runner` on a new trace, but quicker: it and its arrays are good only inside the `with`."""
        with self._shelf.lent() as scratch:
            yield Runner(self.network, self._drawer.block(block, stream, scratch), scratch)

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

    def warm_up(self, staffing: Staffed) -> int:
        """The days after which an empty start no longer shows."""
        return self.settling(staffing).days

    def settling(self, staffing: Staffed) -> Settling:
        """The warm-up, and whether pilot runs show that the department never settles."""
        if self.department.open or self.department.exact_arrivals:
            return Settling(0)
        ready, stream, quiet = (
            self.schedule(staffing),
            self._stream("warm-up"),
            replace(self.settings, progress=None),
        )

        def inside_after(days: int) -> Floats:
            def inside(pilot: int) -> int:
                run = self._run(self.trace(Block(pilot, 0, days), stream), ready)
                return int((run.left >= run.trace.spans["hour_from"][0] * kernel.HOUR).sum())

            return np.array(list(in_threads(inside, pilots(self.ops_a_day), quiet, "")), float)

        overworked = bool(overloaded(self.network, self._typical.sure_work, ready.minutes_a_day()))
        seats = self.department.waiting_room or 0
        return settling(inside_after, self._typical.filling_days, self.ops_a_day, seats, overworked)

    def _run(self, trace: Trace, ready: Schedule) -> Runner:
        runner = self.runner(trace)
        runner.run(ready)
        return runner

    def block_totals(
        self, staffing: Staffed, sample: Sample, settings: Settings | None = None
    ) -> Iterator[Totals]:
        ready = self.schedule(staffing)

        def count(block: Block) -> Totals:
            with self.passing_runner(block, sample.stream) as runner:
                runner.run(ready)
                return self.counter.totals(runner)

        return in_threads(count, sample.blocks, settings or self.settings, "Simulating")

    def totals(self, staffing: Staffed, sample: Sample, settings: Settings | None = None) -> Totals:
        """The sums for one rota, with batches as first axis."""
        return gather(self.block_totals(staffing, sample, settings), BATCHES)

    def summarise(self, totals: Totals, warm_up: int) -> Outcome:
        return summarise(
            self.network, self.counter, totals, warm_up, self._typical.sure_work if warm_up else None
        )

    def run(self, staffing: Staffed, sample: Sample, settings: Settings | None = None) -> Outcome:
        """Everything that a report shows about one rota."""
        return self.summarise(self.totals(staffing, sample, settings), sample.blocks[0].warm_up)

    def scores(
        self,
        rotas: Sequence[Staffed],
        sample: Sample,
        settings: Settings | None = None,
        batches: int = BATCHES,
    ) -> list[Score]:
        """What a search needs for each rota, all on the same patients, with batches as first axis."""
        schedules = [self.schedule(staffing) for staffing in rotas]

        def score(work: tuple[Block, slice]) -> list[Score]:
            found = []
            with self.passing_runner(work[0], sample.stream) as runner:
                for ready in schedules[work[1]]:
                    runner.run(ready)
                    found.append(self.counter.score(runner))
            return found

        # Rotas go in runs that repay the drawing of a block, yet let threads share the work evenly.
        runs = [slice(first, first + 24) for first in range(0, len(schedules), 24)]
        work = [(block, rota) for rota in runs for block in sample.blocks]
        results = in_threads(score, work, settings or self.settings, "Comparing rotas")
        gathered = []
        for _ in runs:
            stacked = (gather(next(results), len(schedules)) for _ in sample.blocks)
            both = gather(stacked, batches)
            gathered += [
                Score(*(sums[:, at] for sums in vars(both).values())) for at in range(both.rise.shape[1])
            ]
        return gathered

    def replay(
        self, staffing: Staffed, minutes: Floats, kinds: Ints | None = None, replication: int = 0
    ) -> Runner:
        """One run of given arrival times (sorted minutes from a Monday at 00:00), starting empty.

        `kinds` are positions in `department.patients`; -1, or none at all, draws them by the shares.
        """
        kinds = np.full(len(minutes), -1) if kinds is None else kinds
        trace = self._drawer.replay(minutes, kinds, self._stream("replay", replication))
        return self._run(trace, self.schedule(staffing))

    def exact_run(self, staffing: Staffed) -> Runner:
        """The one run of a department whose arrivals are given as exact times."""
        names = list(self.department.patients)
        arrivals = [
            (minute, -1 if path == ("arrivals",) else names.index(str(path[1])))
            for path, source in self.department.sources()
            for minute in source.at or ()
        ]
        minutes, kinds = np.array(sorted(arrivals, key=lambda pair: pair[0])).reshape(-1, 2).T
        return self.replay(staffing, minutes, kinds.astype(np.int64))

    def outcome_of(self, run: Runner) -> Outcome:
        """The outcome of one run, which has no intervals."""
        return self.summarise(gather([self.counter.totals(run)], 1), 0)

    def unbroken_run(self, staffing: Staffed, sample: Sample) -> Runner:
        """A sample's patients in a single run, so that their history has no seams between blocks."""
        whole = replace(sample.blocks[0], days=sample.days, joins=sample.blocks[0].days)
        return self._run(self.trace(whole, sample.stream), self.schedule(staffing))


def unlimited(department: Department) -> dict[str, tuple[int, ...]]:
    """Levels at which nobody ever waits for staff."""
    return dict.fromkeys(department.staff, (UNLIMITED,) * department.cycle)
