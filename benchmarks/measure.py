"""Timing, memory and printing, shared by the benchmarks."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

EXAMPLES = Path(__file__).parent.parent / "examples"


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The result, and the least wall time in seconds over some repeats."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return result, best


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def run_python(*arguments: object) -> Run:
    """Run Python in a process of its own, sampling its resident memory every 10 ms."""
    start, peak = time.perf_counter(), 0
    command = [sys.executable, *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while True:
            with suppress(psutil.NoSuchProcess):  # Windows keeps no record of a process that has ended
                peak = max(peak, process.memory_info().rss)
            try:
                output, errors = process.communicate(timeout=0.01)
                break
            except subprocess.TimeoutExpired:
                continue
    if process.returncode not in (0, 1) or "Traceback" in errors:
        raise RuntimeError(errors)
    return Run(time.perf_counter() - start, peak / 1e6, output)


def run_wardplan(*arguments: object) -> Run:
    return run_python("-m", "wardplan", *arguments)


def show(label: str, value: str) -> None:
    print(f"{label:<58}{value}", flush=True)
