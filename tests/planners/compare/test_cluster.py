"""On a real Dask cluster of separate processes, all of it bound to the loopback address."""

import _thread
import signal
import socket
import threading
import urllib.request
from contextlib import contextmanager

import psutil
import pytest

from wardplan import InputError, Settings, compare, to_json
from wardplan.planners.compare import cluster as on_dask

distributed = pytest.importorskip("distributed", reason="needs wardplan[cluster]")

LOOPBACK = "127.0.0.1"
PATIENCE = 300  # seconds, with room to compile on a busy machine


@contextmanager
def deadline():
    """Dask waits for ever for workers that have died, so interrupt it and fail."""
    before = signal.signal(signal.SIGINT, lambda *_: pytest.fail("the cluster did not answer in time"))
    timer = threading.Timer(PATIENCE, _thread.interrupt_main)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def cannot_hang():
    with deadline():
        yield


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host=LOOPBACK,
        protocol="tcp://",
        dashboard_address=f"{LOOPBACK}:0",
        worker_dashboard_address=f"{LOOPBACK}:0",
    )


@pytest.fixture(scope="module")
def cluster():
    with deadline():
        running = local_cluster(2)
    yield running
    with deadline():
        running.close()


def test_the_cluster_and_its_dashboard_listen_on_loopback_alone(cluster):
    processes = [psutil.Process(), *(psutil.Process(nanny.pid) for nanny in cluster.workers.values())]
    listening = [c.laddr for p in processes for c in p.net_connections() if c.status == psutil.CONN_LISTEN]
    assert {address.ip for address in listening} == {LOOPBACK}
    url = f"http://{LOOPBACK}:{cluster.scheduler.http_server.port}/status"
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=PATIENCE) as page:
        assert b"Dask" in page.read()


def test_results_are_identical_to_threads_though_a_worker_is_killed(cluster, department, what_if):
    scenarios = what_if(busier={"arrivals": [f"+{percent}%" for percent in range(1, 13)]})
    here = compare(department, scenarios, weeks=300)  # first, so that the workers find the kernel compiled
    killed = []

    def kill_a_busy_worker(stage, done):
        busy = [worker.name for worker in list(cluster.scheduler.workers.values()) if worker.processing]
        if stage == "Simulating scenarios" and done > 0.1 and busy and not killed:
            killed.append(done)
            nanny = cluster.workers[busy[0]]
            nanny.close_gracefully()  # so it starts no other, and the survivor must redo the work
            psutil.Process(nanny.pid).kill()

    settings = Settings(progress=kill_a_busy_worker)
    there = compare(department, scenarios, weeks=300, scheduler=cluster.scheduler_address, settings=settings)
    assert killed
    assert to_json(there) == to_json(here)


def test_a_fault_found_on_a_worker_is_laid_at_its_scenario(cluster, department, what_if):
    scenarios = what_if(a={"plan": True, "set": {"staff": {"nurse": {}}}})
    with pytest.raises(InputError, match="cost_per_hour") as raised:
        compare(department, scenarios, scheduler=cluster.scheduler_address)
    assert raised.value.path == ("scenarios", "a")


def test_workers_of_another_release_are_refused(cluster, department, what_if, monkeypatch):
    monkeypatch.setattr(on_dask, "engine", lambda: "99.0")
    with pytest.raises(InputError, match=r"a worker has wardplan .*, not 99\.0"):
        compare(department, what_if(a={}), scheduler=cluster.scheduler_address)


def test_a_scheduler_without_workers_does_not_hang(department, what_if, monkeypatch):
    monkeypatch.setattr(on_dask, "FIRST_WORKER_SECONDS", 0.2)
    with local_cluster(0) as empty, pytest.raises(InputError, match="has no workers"):
        compare(department, what_if(a={}), scheduler=empty.scheduler_address)


def test_a_scheduler_that_stops_midway_is_reported(department, what_if, monkeypatch):
    monkeypatch.setattr(distributed.Client, "wait_for_workers", lambda *_, **__: None)  # so jobs stay queued
    with local_cluster(0) as doomed, pytest.raises(InputError, match="could not finish"):
        settings = Settings(progress=lambda *_: doomed.close())
        compare(department, what_if(a={}), scheduler=doomed.scheduler_address, settings=settings)


def test_an_unreachable_scheduler_is_bad_input(department, what_if, monkeypatch):
    monkeypatch.setattr(on_dask, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf, pytest.raises(InputError, match="no Dask scheduler answers"):
        deaf.bind((LOOPBACK, 0))  # held, so that no other program can take the port
        compare(department, what_if(a={}), scheduler=f"tcp://{LOOPBACK}:{deaf.getsockname()[1]}")
