"""Threads that share out work, including work that the work itself shares out.

Inner items go to the threads of the outer ones, so no more run than were asked for. A thread that would wait
for its inner items does them itself, and waits only for those that an idle thread has already taken.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_AHEAD = 3  # items for each thread, which bounds the results that are held

_mine = threading.local()


def is_worker() -> bool:
    return hasattr(_mine, "crew")


def in_order(work: Callable[[T], R], items: Sequence[T], threads: int) -> Generator[R, None, None]:
    if min(threads, len(items)) <= 1:
        yield from map(work, items)
    elif is_worker():
        yield from _shared(_mine.crew, work, items, threads)
    else:
        crew: ThreadPoolExecutor = ThreadPoolExecutor(
            threads, "wardplan", initializer=lambda: setattr(_mine, "crew", crew)
        )
        try:
            yield from _shared(crew, work, items, threads)
        finally:
            crew.shutdown(cancel_futures=True)  # which also ends the workers' own items, at their next


def _shared(
    crew: ThreadPoolExecutor, work: Callable[[T], R], items: Sequence[T], threads: int
) -> Iterator[R]:
    pending: deque[tuple[Future[R], T]] = deque()

    def oldest() -> R:
        for at in range(len(pending) if is_worker() else 0):
            if pending[0][0].done():
                break
            future, item = pending[at]
            if future.cancel():
                pending[at] = Future(), item
                pending[at][0].set_result(work(item))
        return pending.popleft()[0].result()

    try:
        for item in items:
            pending.append((crew.submit(work, item), item))
            if len(pending) > _AHEAD * threads:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for future, _ in pending:
            future.cancel()
