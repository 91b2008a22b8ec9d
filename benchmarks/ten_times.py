"""Processor time and peak memory of each command at ten times its usual size, beside that usual size.

    python benchmarks/ten_times.py [fit] [forecast] [people] [roster] [xes] [workspace]

With no names it runs them all. Every input is made up.
"""

import json
import random
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import hidden_hospitals as hidden
from made_departments import with_people
from measure import EXAMPLES, Run, run_python, run_wardplan, show

SCRATCH = tempfile.TemporaryDirectory()
HOSPITAL = hidden.HOSPITALS["long shifts, deadline"]
MONDAY = date(2027, 2, 1)

VISIT_WORKSPACE = """
import sys
from pathlib import Path
from fastapi.testclient import TestClient
from wardplan.web.app import create_app

with TestClient(create_app(Path(sys.argv[1])), base_url="http://localhost") as client:
    for _ in range(10):
        latest = client.get("/api/work").json()["work"][0]
        work = client.get(f"/api/work/{latest['name']}").json()
        change = {"revision": work["revision"], "texts": {"plan.csv": work["texts"]["plan.csv"]}}
        client.put(f"/api/work/{latest['name']}", json=change).raise_for_status()
"""


def saved(name: str, text: str) -> Path:
    path = Path(SCRATCH.name, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def answer(*arguments: object) -> Run:
    """The whole command, with its report."""
    return run_wardplan(*arguments, "--json", "--report", Path(SCRATCH.name, "report.html"))


def beside(runs: dict[str, Run], result: Callable[[Run], str] = lambda _: "") -> None:
    """The first run is the usual size. `result` shows that a larger one still did its job."""
    usual = next(iter(runs.values()))
    for label, run in runs.items():
        time = f"{run.cpu_seconds:5.1f} s ({run.cpu_seconds / usual.cpu_seconds:4.1f} x)"
        memory = f"{run.megabytes:5.0f} MB ({run.megabytes / usual.megabytes:3.1f} x)"
        show(label, f"{time} {memory}  {result(run)}")


def worked(times: int) -> hidden.Shifts:
    return tuple((start, hours, people * times) for start, hours, people in HOSPITAL.rota)


def export(weeks: int, times: int = 1) -> Path:
    hospital = replace(HOSPITAL, per_day=HOSPITAL.per_day * times, rota=worked(times))
    return saved("visits.csv", hidden.export(hidden.visits(hospital, weeks, 1)))


def fit() -> None:
    def run(weeks: int, times: int) -> Run:
        rota = saved("rota.csv", hidden.rota_table(worked(times)))
        return answer("fit", export(weeks, times), "--rota", rota)

    run(2, 1)  # compiles
    runs = {"fit --rota: 200 visits a day, 26 weeks": run(26, 1)}
    runs |= {"  2,000 visits a day": run(26, 10), "  260 weeks": run(260, 1)}
    beside(runs, lambda run: run.json["calibration"]["verdict"])


def forecast() -> None:
    sizes = {"fit --for next: a year of 200 visits a day": 53, "  ten years": 530}
    runs = {label: answer("fit", export(weeks), "--for", "next") for label, weeks in sizes.items()}
    beside(runs, lambda run: f"{run.json['forecast']['per_day']['estimate']:.0f} a day")


def people() -> None:
    files = {}
    for times in (1, 10):
        department = with_people().with_demand(times).to_data()
        shifts = [{"start": f"{at:02}:00", "hours": hours, "count": n} for at, hours, n in worked(times)]
        doctors = department["staff"]["doctor"] | {"shifts": shifts}
        files[170 * times] = saved(f"{times}.yaml", json.dumps(department | {"staff": {"doctor": doctors}}))
    for command in ("simulate", "staff --effort quick"):
        answer(*command.split(), files[170])  # compiles
        runs = {f"{command}: {n:,} visits a day": answer(*command.split(), file) for n, file in files.items()}
        beside(runs, lambda run: f"share {run.json['share']['estimate']:.1%}")


def roster_file(weeks: int, times: int) -> Path:
    """The example team on the example rota. Each person has their own leave, a week in every ten."""
    chance, team = random.Random(1), []
    for copy in range(times):
        for row in (EXAMPLES / "team.csv").read_text(encoding="utf-8").splitlines()[1:]:
            name, staff, hours, no_nights, _, wishes = row.split(",")
            away = [MONDAY + timedelta(weeks=ten + chance.randrange(10)) for ten in range(0, weeks, 10)]
            leave = "; ".join(f"{first} to {first + timedelta(6)}" for first in away)
            team.append(f"{name} {copy},{staff},{hours},{no_nights},{leave},{wishes}")
    saved("team.csv", "\n".join(["name,staff,hours_per_week,no_nights,leave,prefers_off", *team]))
    rows = [row.split(",") for row in (EXAMPLES / "rota.csv").read_text(encoding="utf-8").splitlines()[1:]]
    shifts = [f"{staff},{start},{end},{int(count) * times}" for staff, start, end, count, _ in rows]
    saved("rota.csv", "\n".join(["staff,start,end,count", *shifts]))
    keys = {"from": str(MONDAY), "weeks": weeks, "rota": "rota.csv", "team": "team.csv"}
    return saved("roster.yaml", json.dumps(keys | {"rules": {"preset": "UK working time"}}))


def roster() -> None:
    answer("roster", EXAMPLES / "roster.yaml", "--effort", "quick")  # compiles
    made, checked, shifts = {}, {}, Path(SCRATCH.name, "shifts.csv")
    for weeks, times in ((5, 1), (5, 10), (52, 1)):
        file, size = roster_file(weeks, times), f"{40 * times} people, {weeks} weeks"
        made[f"roster: {size}"] = answer("roster", file, "--csv", shifts)
        checked[f"roster --check: {size}"] = answer("roster", file, "--check", shifts)
    for runs in (made, checked):
        beside(runs, lambda run: f"{sum(gap['missing'] for gap in run.json['gaps'])} shifts unfilled")


def xes_log(cases: int) -> Path:
    """A hundred cases a day, each with three tasks that start and complete."""
    chance, lines = random.Random(1), ['<log xes.version="1.0">']
    for case in range(cases):
        now = datetime(2023, 1, 2) + timedelta((case + chance.random()) / 100)
        lines.append(f'<trace><string key="concept:name" value="{case}"/>')
        for task in ("Triage", "Assessment", "Treatment"):
            for stage in ("start", "complete"):
                now += timedelta(minutes=chance.expovariate(1 / 15))
                lines.append(
                    f'<event><string key="concept:name" value="{task}"/>'
                    f'<string key="lifecycle:transition" value="{stage}"/>'
                    f'<date key="time:timestamp" value="{now:%Y-%m-%dT%H:%M:%S}"/></event>'
                )
        lines.append("</trace>")
    return saved("log.xes", "\n".join([*lines, "</log>"]))


def xes() -> None:
    runs = {f"fit: XES, {6 * cases:,} events": answer("fit", xes_log(cases)) for cases in (10_000, 100_000)}
    beside(runs, lambda run: f"{sum(run.json['by_hour']) / len(run.json['by_hour']) * 24:.0f} a day")


def workspace() -> None:
    """Starting the page's server, and ten times listing the plans, opening one and saving it."""
    rota, department = ((EXAMPLES / name).read_text("utf-8") for name in ("rota.csv", "department.yaml"))
    files = {"department.yaml": department, "today.csv": rota, "plan.csv": rota, "journey.json": "{}"}
    files |= dict.fromkeys(("fit.html", "plan.html", "summary.html", "wall.html"), "A report. " * 10_000)
    runs = {}
    for plans in (50, 500):
        for number in range(plans):
            for name, text in files.items():
                saved(f"work/Plan {number}/{name}", text)
        runs[f"workspace: {plans} plans"] = run_python("-c", VISIT_WORKSPACE, Path(SCRATCH.name, "work"))
    beside(runs)


PARTS = {part.__name__: part for part in (fit, forecast, people, roster, xes, workspace)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
