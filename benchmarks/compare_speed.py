"""100 scenarios of the emergency example, on threads and on a local Dask cluster.

The peer is the plain way to do it: one `simulate` after another, each with a seed of its own.
Each scenario runs for 26 weeks, or for 260 with --full.
"""

import statistics
import sys
import tempfile

import psutil
from distributed import LocalCluster
from measure import EXAMPLES, show, timed

import wardplan
from wardplan.simulation.settings import thread_count

GRID = {
    "arrivals": ["-4%", "-2%", "+2%", "+4%", "+6%"],
    "times": {"lab test": ["-30%", "-20%", "-10%", "0%", "+10%"]},
    "staff": {"doctor": ["0", "+1 16:00-24:00"]},
    "queue": ["first come", "longest stay"],
}


def rostered() -> wardplan.Department:
    department = wardplan.load(EXAMPLES / "emergency.yaml", wardplan.Department)
    levels = wardplan.staff(department, method="square-root", effort="quick", evidence=False).levels
    groups = department.to_data()["staff"]
    return department.revised({"staff": {name: groups[name] | {"on_duty": levels[name]} for name in groups}})


def width(estimate: wardplan.Estimate) -> float:
    return estimate.high - estimate.low


def main(weeks: int) -> None:
    department, scenarios = rostered(), wardplan.Scenarios.from_data({"scenarios": {"grid": GRID}})
    cores = thread_count(wardplan.Settings())

    def run(threads: int | None = None, **options: str | None) -> object:
        settings = wardplan.Settings(threads=threads)
        return wardplan.compare(department, scenarios, weeks=weeks, settings=settings, **options)

    _, alone = timed(lambda: run(1))
    with tempfile.TemporaryDirectory() as folder:
        result, threaded = timed(lambda: run(save=folder))
        _, resumed = timed(lambda: run(save=folder))
    memory = psutil.Process().memory_info().rss / 1e6
    plain, looped = timed(
        lambda: [
            wardplan.simulate(
                row.model, levels=row.levels, weeks=weeks, settings=wardplan.Settings(seed=seed)
            )
            for seed, row in enumerate(result.results)
        ]
    )
    loopback = {"host": "127.0.0.1"} | dict.fromkeys(
        ("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0"
    )
    with LocalCluster(n_workers=cores, threads_per_worker=1, processes=True, **loopback) as cluster:
        _, cold = timed(lambda: run(scheduler=cluster.scheduler_address))
        there, warm = timed(lambda: run(scheduler=cluster.scheduler_address))
        workers = sum(psutil.Process(nanny.pid).memory_info().rss for nanny in cluster.workers.values())

    gain = statistics.median(
        (width(run.share) ** 2 + width(plain[0].share) ** 2) / width(row.difference.share) ** 2
        for row, run in zip(result.results[1:], plain[1:], strict=True)
    )
    patients = sum(row.patients for row in result.results)
    show(f"100 scenarios and the baseline, {weeks} weeks each", f"{patients:,} patients")
    show("1 thread", f"{alone:.1f} s")
    show(f"{cores} threads, saving each", f"{threaded:.1f} s, {memory:.0f} MB")
    show("Again, from the saved results", f"{resumed:.1f} s")
    show(f"Dask, {cores} new workers", f"{cold:.1f} s")
    show(
        f"Dask, {cores} warm workers",
        f"{warm:.1f} s, {warm / threaded:.2f} x threads, {workers / 1e6:.0f} MB",
    )
    show("Dask gives the same results", str(wardplan.to_json(there) == wardplan.to_json(result)))
    show(
        "Peer: a loop of simulate, with separate seeds", f"{looped:.1f} s, {looped / threaded:.2f} x threads"
    )
    show("Weeks the peer needs for as narrow an interval (median)", f"{gain:.1f} x")


if __name__ == "__main__":
    main(260 if "--full" in sys.argv else 26)
