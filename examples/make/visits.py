"""Makes the export that `wardplan example visits` prints: eight simulated weeks, and no real patient.

python examples/make/visits.py > examples/visits.csv
"""

import sys

import polars as pl

import wardplan


def task(name: str, by: str, mean: int, sd: int, **more: str) -> dict[str, object]:
    return {"task": name, "by": by, "time": {"mean": f"{mean} min", "sd": f"{sd} min"}} | more


def patient(share: str, priority: int, assessment: int, tested: str, treatment: int) -> dict[str, object]:
    pathway = [
        task("triage", "nurse", 6, 3),
        task("assessment", "doctor", assessment, assessment // 2),
        {"task": "test results", "time": {"mean": "70 min", "sd": "30 min"}, "chance": tested},
        task("review", "doctor", 8, 4, if_any="test results"),
        task("treatment", "nurse", treatment, treatment // 2),
    ]
    return {"share": share, "priority": priority, "pathway": pathway}


NIGHT, DAY, EVENING = (
    [1.5, 1, 1, 1, 1, 1, 1, 2],
    [4, 5, 5.5, 5, 4.5, 4, 4, 4],
    [4, 4.5, 5, 4.5, 3.5, 3, 2.5, 2],
)
UNIT = {
    "arrivals": {"by_hour": NIGHT + DAY + EVENING},
    "staff": {"doctor": {"on_duty": [1] * 8 + [2] * 16}, "nurse": {"on_duty": [1] * 8 + [2] * 16}},
    "patients": {
        "2": patient("15%", 1, 30, "80%", 30),
        "3": patient("35%", 2, 24, "50%", 20),
        "4": patient("50%", 3, 16, "20%", 12),
    },
}

if __name__ == "__main__":
    log = wardplan.simulate(wardplan.Department.from_data(UNIT), weeks=8, log=True).log
    visits = log.group_by("case").agg(
        arrival=pl.col("arrived").first(),
        departure=pl.col("end").max(),
        acuity=pl.col("patient_type").first(),
    )
    sys.stdout.write(visits.sort("case").drop("case").write_csv(datetime_format="%Y-%m-%d %H:%M"))
