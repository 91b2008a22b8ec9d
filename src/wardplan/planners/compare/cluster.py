"""Jobs on a Dask cluster that the user has started. Dask itself redoes the jobs of a worker that dies."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from wardplan.errors import InputError, quoted
from wardplan.planners.compare.jobs import Job
from wardplan.planners.compare.saved import engine
from wardplan.planners.compare.workers import Pending, Workers
from wardplan.simulation.settings import Settings

R = TypeVar("R")

CONNECT_SECONDS = 10.0
FIRST_WORKER_SECONDS = 60.0
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):([0-9]{1,5})")


class ClusterError(Exception):
    """The cluster let a job down, through no fault of the job's scenario."""


def _perform(job: Job[R], seed: int, wanted: str) -> R:
    if engine() != wanted:
        raise ClusterError(f"a worker has wardplan {engine()}, not {wanted}")
    return job.perform(Settings(seed=seed, threads=1))


class _Cluster:
    def __init__(self, client: Any, seed: int) -> None:
        self._client, self._seed = client, seed

    def start(self, jobs: Sequence[Job[Any]]) -> Sequence[Pending]:
        with _as_cluster_error():
            return [self._client.submit(_perform, job, self._seed, engine(), pure=False) for job in jobs]

    def collect(self, pending: Pending) -> Any:
        with _as_cluster_error():
            return pending.result()

    def under_way(self) -> float:
        return 0.0


@contextmanager
def _as_cluster_error() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Dask has many kinds, and passes on those of a worker's own Python
        raise ClusterError(str(error).partition("\n")[0][:200] or type(error).__name__) from None


def _connect(address: str) -> Any:
    # Given no address, Dask would start a cluster of its own, with a dashboard open to the network.
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[1]) < 65536:
        raise InputError(f"{quoted(address)} is not a scheduler's address", "Write it as tcp://HOST:8786.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask", "Run: pip install 'wardplan[cluster]'") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)}",
            "Check the address and that 'dask scheduler' is running, or leave it out to use this machine.",
        ) from None


@contextmanager
def on_cluster(address: str, settings: Settings) -> Iterator[Workers]:
    client = _connect(address)
    try:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler at {quoted(address)} has no workers", f"Start some: dask worker {address}"
            ) from None
        yield _Cluster(client, settings.seed)
    except ClusterError as error:
        raise InputError(
            f"the cluster could not finish ({error})",
            "Check that the scheduler and every worker are running and have the same wardplan as this "
            "machine, and run this again.",
        ) from None
    finally:
        client.close()
