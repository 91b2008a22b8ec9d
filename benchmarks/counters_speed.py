"""Time and cost of `counters` on the example, against a rule of thumb and a search by simulation alone."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
from measure import EXAMPLES, run_wardplan, show, timed

import wardplan
from wardplan.model.department import Levels
from wardplan.model.rota import Staffing
from wardplan.planners.counters.propose import Desks, propose
from wardplan.simulation import estimate
from wardplan.simulation.department.simulator import Sample, Simulator

FILE = EXAMPLES / "counters-paper.yaml"
CHECKED = 153_100


def daily_costs(simulator: Simulator, rotas: list[Levels], sample: Sample) -> list[np.ndarray]:
    """Each rota's staff and waiting cost, for each batch of days."""
    department = simulator.department
    return [
        department.cost(rota) + score.stays.sum(axis=1) / score.days * department.waiting_cost_per_hour / 60
        for rota, score in zip(rotas, simulator.scores(rotas, sample), strict=True)
    ]


def named(desks: Desks, levels: np.ndarray) -> Staffing:
    return desks.choices.staffing(desks.choices.hourly(levels))


def by_utilisation(desks: Desks) -> np.ndarray:
    levels = np.ceil(np.array(list(desks.load.mean.values())) / 0.85).astype(int)
    return np.clip(levels, desks.choices.minimum, desks.choices.maximum) * desks.choices.is_open


def by_simulation_alone(desks: Desks, simulator: Simulator) -> np.ndarray:
    """Try one more and one fewer in each hour, on the same four weeks of patients, until nothing helps."""
    levels, sample, choices = by_utilisation(desks), simulator.sample("peer", 28, 0), desks.choices
    while True:
        before = levels
        for group, hour in itertools.product(range(len(levels)), np.flatnonzero(choices.is_open)):
            tried = [levels.copy() for _ in range(3)]
            for each, change in zip(tried, (0, -1, 1), strict=True):
                each[group, hour] += change
                np.clip(each, choices.minimum, choices.maximum, out=each)
            costs = daily_costs(simulator, [named(desks, each) for each in tried], sample)
            levels = tried[np.argmin(np.mean(costs, axis=1))]
        if (levels == before).all():
            return levels


def main(folder: Path) -> None:
    department = wardplan.load(FILE)
    wardplan.counters(department, effort="quick")  # compiles
    desks, simulator = Desks.of(department), Simulator(department, wardplan.Settings(seed=2))
    peer, peer_seconds = timed(lambda: by_simulation_alone(desks, simulator))
    fluid, fluid_seconds = timed(lambda: propose(Desks.of(department), 0.5), repeats=3)
    paper, paper_seconds = timed(lambda: propose(Desks.of(department, one_server=True), 0.5))
    run = run_wardplan("counters", FILE, "--json", "--report", folder / "report.html")
    rotas = {
        "85% utilisation": (named(desks, by_utilisation(desks)), 0.0),
        "Search by simulation alone": (named(desks, peer), peer_seconds),
        "Fluid optimum, one-server": (named(desks, paper.levels), paper_seconds),
        "Fluid optimum, multi-server (aim: 1 s)": (named(desks, fluid.levels), fluid_seconds),
        "Whole command, with frontier and report (aim: 20 s)": (run.json["levels"], run.seconds),
    }
    fresh = simulator.sample("judge", 448, 0)
    costs = daily_costs(simulator, [levels for levels, _ in rotas.values()], fresh)
    for (name, (_, seconds)), cost in zip(rotas.items(), map(estimate.mean, costs), strict=True):
        show(
            name,
            f"{cost.estimate:,.0f} +/- {cost.high - cost.estimate:.0f} ({cost.estimate / CHECKED:.4f} x "
            f"{CHECKED:,}), {seconds:.2f} s ({seconds / peer_seconds:.3f} x simulation alone)",
        )
    show("Whole command, memory", f"{run.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
