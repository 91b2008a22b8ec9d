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
import release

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
    cpu_seconds: float
    """Over all cores. Only Linux counts it."""

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def cost(plan: Run) -> float:
    """Of a plan of staff: wages plus overtime."""
    return plan.json["cost"] + plan.json["overtime_cost"]


def _children_cpu() -> float:
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def run_python(*arguments: object, released: bool = False) -> Run:
    """Run Python in a process of its own, sampling its resident memory every 10 ms.

    With `released`, it imports the last release in place of this checkout.
    """
    env = release.environment() if released else None
    start, cpu, peak = time.perf_counter(), _children_cpu(), 0
    command = [sys.executable, *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=env) as process:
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
    return Run(time.perf_counter() - start, peak / 1e6, output, _children_cpu() - cpu)


def run_wardplan(*arguments: object, released: bool = False) -> Run:
    return run_python("-m", "wardplan", *arguments, released=released)


def show(label: str, value: str) -> None:
    print(f"{label:<58}{value}", flush=True)
