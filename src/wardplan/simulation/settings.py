"""How to compute, as opposed to what the hospital is: the seed, the threads and who hears of progress."""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.simulation import crew

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a question is computed. The same `seed` gives the same answer on any number of `threads`.

    `progress` is called on the calling thread with a stage's name and the share of that stage done.
    It may raise `KeyboardInterrupt` to stop the work.
    """

    seed: int = 1
    threads: int | None = None
    progress: Callable[[str, float], None] | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.seed, int | np.integer) and 0 <= self.seed < 2**63):
            raise InputError(
                f"the seed {self.seed} is out of range", "Use a whole number from 0 to 2^63 - 1."
            )
        if self.threads is not None and self.threads not in range(1, limits.THREADS + 1):
            raise InputError(f"{self.threads} threads cannot be used", f"Use 1 to {limits.THREADS}.")


DEFAULT = Settings()


def report_progress(settings: Settings, stage: str, done: float) -> None:
    if settings.progress and not crew.is_worker():
        settings.progress(stage, min(done, 1.0))


def within_stage(settings: Settings, stage: str, start: float, end: float) -> Settings:
    """Settings for a part of a longer stage, whose own progress then fills `start` to `end` of it."""
    return replace(
        settings, progress=lambda _, done: report_progress(settings, stage, start + (end - start) * done)
    )


def stream_seed(settings: Settings, name: str, index: int = 0) -> np.random.SeedSequence:
    """The seed of one named source of chance, independent of every other name and index."""
    return np.random.SeedSequence(settings.seed, spawn_key=(zlib.crc32(name.encode()), index))


def stream(settings: Settings, name: str, index: int = 0) -> np.random.Generator:
    return np.random.default_rng(stream_seed(settings, name, index))


def thread_count(settings: Settings) -> int:
    if settings.threads:
        return settings.threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[T], R], items: Iterable[T], settings: Settings, stage: str) -> Iterator[R]:
    """`work(item)` for each item, in order, reporting progress. Only a few results are held at a time.

    `work` may call this too, and then shares the same threads.
    """
    todo = list(items)
    report_progress(settings, stage, 0.0)
    with closing(crew.in_order(work, todo, thread_count(settings))) as results:
        for done, result in enumerate(results, 1):
            report_progress(settings, stage, done / len(todo))
            yield result


def side_by_side(jobs: Mapping[T, Callable[[], R]], settings: Settings) -> dict[T, R]:
    """The result of each job, by its name. They start in order, so the longest should come first."""
    return dict(zip(jobs, in_threads(lambda job: job(), jobs.values(), settings, ""), strict=True))
