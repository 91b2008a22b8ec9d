"""Getting jobs done, on threads or a cluster: each distinct job once, and none that is already saved."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from wardplan.planners.compare.jobs import Job
from wardplan.planners.compare.saved import Saved, key_of
from wardplan.simulation.settings import Settings, report_progress, thread_count

R = TypeVar("R")

_log = logging.getLogger("wardplan")
_POLL_SECONDS = 0.2


class Pending(Protocol):
    """What the futures of the standard library and of Dask have in common."""

    def add_done_callback(self, fn: Callable[[Any], object], /) -> None: ...
    def result(self) -> Any: ...


class Workers(Protocol):
    def start(self, jobs: Sequence[Job[Any]]) -> Sequence[Pending]: ...
    def collect(self, pending: Pending) -> Any: ...
    def under_way(self) -> float:
        """The sum of the shares done of the jobs now running, as far as that is known."""


class _Threads:
    def __init__(self, pool: ThreadPoolExecutor, stopping: threading.Event, settings: Settings) -> None:
        self._pool, self._stopping, self._settings = pool, stopping, settings
        self._done: dict[int, float] = {}

    def start(self, jobs: Sequence[Job[Any]]) -> Sequence[Pending]:
        # Whole jobs share out best; a few jobs share the threads among their own blocks.
        count = thread_count(self._settings)
        each = count if len(jobs) < 2 * count else 1
        return [self._pool.submit(self._perform, job, each) for job in jobs]

    def _perform(self, job: Job[R], threads: int) -> R:
        def progress(stage: str, done: float) -> None:
            if self._stopping.is_set():
                raise KeyboardInterrupt
            self._done[id(job)] = done

        try:
            return job.perform(Settings(seed=self._settings.seed, threads=threads, progress=progress))
        finally:
            self._done.pop(id(job), None)

    def collect(self, pending: Pending) -> Any:
        return pending.result()

    def under_way(self) -> float:
        return sum(self._done.copy().values())


@contextmanager
def on_threads(settings: Settings) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(thread_count(settings), thread_name_prefix="wardplan")
    stopping = threading.Event()
    try:
        yield _Threads(pool, stopping, settings)
    finally:
        stopping.set()
        pool.shutdown(cancel_futures=True)


class Dispatcher:
    def __init__(self, workers: Workers, saved: Saved | None, settings: Settings) -> None:
        self._workers, self._saved, self._settings = workers, saved, settings
        self._resuming = False

    def results(
        self,
        jobs: Sequence[Job[R]],
        stage: str,
        blame: Callable[[int], AbstractContextManager[None]],
    ) -> list[R]:
        """Each job's result, in order. `blame(index)` surrounds whatever that job raises."""
        keys = [key_of(job, self._settings.seed) for job in jobs]
        first = {key: index for index, key in reversed(list(enumerate(keys)))}
        found = self._already_saved({key: jobs[index] for key, index in first.items()})
        todo = sorted(index for key, index in first.items() if key not in found)
        ended: SimpleQueue[int] = SimpleQueue()
        pending = dict(zip(todo, self._workers.start([jobs[index] for index in todo]), strict=True))
        for index, future in pending.items():
            future.add_done_callback(lambda _, index=index: ended.put(index))  # type: ignore[misc]
        while pending:
            report_progress(self._settings, stage, (len(found) + self._workers.under_way()) / len(first))
            try:
                index = ended.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            with blame(index):
                found[keys[index]] = self._workers.collect(pending.pop(index))
            if self._saved:
                self._saved.put(keys[index], found[keys[index]])
        return [found[key] for key in keys]

    def _already_saved(self, jobs: dict[str, Job[R]]) -> dict[str, R]:
        if self._saved is None:
            return {}
        read = {key: self._saved.get(key, job.gives) for key, job in jobs.items()}
        found = {key: result for key, result in read.items() if result is not None}
        if found and not self._resuming:
            self._resuming = True
            _log.info("Carrying on from the results saved in %s.", self._saved.folder)
        return found
