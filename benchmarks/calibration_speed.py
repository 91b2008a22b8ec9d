"""How long does `fit --rota` take on half a year of about 200 visits a day, and how much memory?"""

import tempfile
from pathlib import Path

import hidden_hospitals as hidden
from measure import run_wardplan, show

if __name__ == "__main__":
    hospital = hidden.HOSPITALS["long shifts, deadline"]
    with tempfile.TemporaryDirectory() as folder:
        export, rota = Path(folder, "visits.csv"), Path(folder, "rota.csv")
        rota.write_text(hidden.rota_table(hospital.rota), encoding="utf-8")
        for label, weeks in (("Two weeks, which also compiles the simulator", 2), ("Half a year", 26)):
            export.write_text(hidden.export(hidden.visits(hospital, weeks, 1)), encoding="utf-8")
            run = run_wardplan("fit", export, "--rota", rota, "--json")
            show(label, f"{run.seconds:.0f} s, {run.cpu_seconds:.0f} s of CPU, {run.megabytes:.0f} MB")
