"""Makes what `wardplan example attendances` and `wardplan example rota` print. No patient in it is real.

python -m examples.make.attendances
"""

from pathlib import Path

from benchmarks.hidden_hospitals import Hospital, export, visits

DOCTORS = ((8, 8, 2), (12, 10, 1), (16, 8, 2), (22, 10, 2))
NURSES = ((8, 12, 4), (20, 12, 3))
HOSPITAL = Hospital(100, DOCTORS, "weighted", load=0.72, bed_wait=55, tests=55)

if __name__ == "__main__":
    folder = Path(__file__).parent.parent
    rows = [
        f"{group},{start:02}:00,{(start + hours) % 24:02}:00,{count},GBP {wage}"
        for group, shifts, wage in (("doctor", DOCTORS, 80), ("nurse", NURSES, 32))
        for start, hours, count in shifts
    ]
    rota = "\n".join(["staff,start,end,count,cost_per_hour", *rows, ""])
    (folder / "rota.csv").write_text(rota, encoding="utf-8")
    (folder / "attendances.csv").write_text(export(visits(HOSPITAL, 12, seed=1)), encoding="utf-8")
