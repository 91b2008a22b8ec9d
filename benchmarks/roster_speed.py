"""Named rosters: quality and speed on the benchmark of Curtois and Qu, beside a plain CP-SAT model.

    roster_speed.py [FOLDER [NUMBER ...]] [--peer SECONDS] [--effort EFFORT] [--seed N]

FOLDER holds the benchmark's InstanceN.txt files. Without it, only the made-up teams are timed.
"""

import argparse
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from measure import EXAMPLES, run_wardplan, show
from ortools.sat.python import cp_model

import wardplan
from wardplan.model.roster.problem import Duty, Problem, Worker
from wardplan.planners.roster import check

# From the benchmark's table of results. All but the last two are reported to be optimal.
BEST_KNOWN = (
    607, 828, 1001, 1716, 1143, 1950, 1056, 1300, 439, 4631, 3443, 4040,
    1348, 1278, 3828, 3225, 5746, 4459, 3149, 4769, 21133, 30241, 17285, 40439,
)  # fmt: skip
BANDS = (range(1, 13), range(13, 20), range(20, 25))

Choices = dict[Duty, cp_model.IntVar]


def add_line(model: cp_model.CpModel, problem: Problem, worker: Worker) -> Choices:
    """A variable for each day and shift, and each rule as it is usually written."""
    days, shifts, rules = range(problem.days), sorted(worker.shifts), worker.rules
    works = {Duty(day, shift): model.new_bool_var("") for day in days for shift in shifts}
    on = [model.new_bool_var("") for _ in days]
    for day in days:
        model.add_exactly_one(~on[day], *(works[Duty(day, shift)] for shift in shifts))
    for day in worker.leave:
        model.add(on[day] == 0)
    for shift in shifts:
        model.add(sum(works[Duty(day, shift)] for day in days) <= worker.most_of.get(shift, len(days)))
        for day, then in pairwise(days):
            barred = (works[Duty(then, other)] for other in problem.shifts[shift].bars)
            model.add_at_most_one(works[Duty(day, shift)], *barred)
    minutes = sum(problem.shifts[duty.shift].minutes * chosen for duty, chosen in works.items())
    model.add_linear_constraint(minutes, worker.least_minutes, worker.most_minutes)
    longest = rules.days_in_a_row or len(days)
    for day in days[: len(days) - longest]:
        model.add(sum(on[day : day + longest + 1]) <= longest)
    for least, state in ((rules.shortest_run, on), (rules.shortest_break, [~day for day in on])):
        for length in range(1, least or 1):
            for day in days[1 : len(days) - length]:
                model.add_bool_or(
                    state[day - 1], *(~one for one in state[day : day + length]), state[day + length]
                )
    weekends = [model.new_bool_var("") for _ in days[5::7]]
    for weekend, saturday in zip(weekends, days[5::7], strict=True):
        model.add_max_equality(weekend, on[saturday : saturday + 2])
    model.add(sum(weekends) <= rules.weekends.most)
    return works


def plain_cp_sat(problem: Problem, seconds: float) -> list[list[Duty]] | None:
    model, cover, costs = cp_model.CpModel(), problem.cover, []
    lines = [add_line(model, problem, worker) for worker in problem.workers]
    for worker, works in zip(problem.workers, lines, strict=True):
        for day, shift, wanted, weight in worker.requests:
            costs.append(weight * (1 - works[Duty(day, shift)] if wanted else works[Duty(day, shift)]))
    for duty in lines[0]:
        under, over = model.new_int_var(0, int(cover.wanted[duty]), ""), model.new_int_var(0, len(lines), "")
        model.add(sum(works[duty] for works in lines) + under - over == int(cover.wanted[duty]))
        costs.append(int(cover.under[duty]) * under + int(cover.over[duty]) * over)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [[duty for duty, chosen in works.items() if solver.value(chosen)] for works in lines]


def judged(problem: Problem, roster: list[list[Duty]]) -> int:
    for worker, duties in zip(problem.workers, roster, strict=True):
        assert not check.breaches(problem, worker, duties)
    return check.penalty(problem, roster)


def instance(path: Path, best: int, options: argparse.Namespace) -> float:
    """Show one instance's results, and give wardplan's excess over the best known."""
    problem = wardplan.read_instance(path).problem
    run = run_wardplan("roster", path, "--json", "--effort", options.effort, "--seed", options.seed)
    answer, shifts = run.json, [kind.name for kind in problem.shifts]
    roster = {worker.name: [] for worker in problem.workers}
    for one in answer["assignments"]:
        roster[one["person"]].append(Duty(one["day"], shifts.index(one["shift"], 1)))
    penalty = judged(problem, list(roster.values()))
    assert penalty == answer["penalty"] and answer["bound"] <= best
    times = f"{run.seconds:.0f} s ({run.cpu_seconds:.0f} s CPU), {run.megabytes:.0f} MB"
    show(
        f"{path.stem}, best {best}", f"{penalty} ({penalty / best - 1:.1%}), bound {answer['bound']}, {times}"
    )
    if options.peer:
        start = time.process_time()
        found = plain_cp_sat(problem, options.peer)
        text = f"{(peer := judged(problem, found))} ({peer / best - 1:.1%})" if found else "no roster"
        show("  plain CP-SAT", f"{text}, {time.process_time() - start:.0f} s CPU")
    return penalty / best - 1


def teams(options: argparse.Namespace) -> None:
    """The example team on the example rota: whole, and with a third of its people gone."""
    header, *people = (EXAMPLES / "team.csv").read_text(encoding="utf-8").splitlines()
    for label, kept in (("Example team", people), ("Two thirds of it", people[0::3] + people[1::3])):
        with tempfile.TemporaryDirectory() as folder:
            file, team = Path(folder, "roster.yaml"), Path(folder, "team.csv")
            file.write_text(
                "{from: 2027-02-01, weeks: 8, rules: {preset: UK working time}}", encoding="utf-8"
            )
            team.write_text("\n".join([header, *kept]), encoding="utf-8")
            tables = ("--rota", EXAMPLES / "rota.csv", "--team", team)
            run = run_wardplan("roster", file, *tables, "--json", "--effort", options.effort)
        missing = sum(gap["missing"] for gap in run.json["gaps"])
        times = f"{run.seconds:.1f} s ({run.cpu_seconds:.1f} s CPU)"
        show(f"{label}: {len(kept)} people, 8 weeks", f"{missing} gaps, {times}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("numbers", nargs="*", type=int)
    parser.add_argument("--peer", type=float, default=60, help="CP-SAT's seconds, on all cores; 0 for none")
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--seed", default=1)
    options = parser.parse_args()
    run_wardplan("roster", EXAMPLES / "roster.yaml", "--json", "--effort", "quick")  # compiles
    if not options.numbers:
        teams(options)
    for band in BANDS if options.folder else ():
        paths = {number: options.folder / f"Instance{number}.txt" for number in band}
        chosen = [number for number in band if paths[number].exists() and number in (options.numbers or band)]
        if excesses := [instance(paths[number], BEST_KNOWN[number - 1], options) for number in chosen]:
            show(f"Mean of {len(chosen)} from {band[0]} to {band[-1]}", f"{sum(excesses) / len(chosen):.2%}")


if __name__ == "__main__":
    main()
