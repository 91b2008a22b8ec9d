"""Small inputs, and the steps of a run through the JSON routes."""

import json
import time
from datetime import datetime, timedelta

DESK = """\
# One desk
name: Front desk
arrivals: {per_day: 96}
staff:
  clerk: {cost_per_hour: 20}   # paid by the hour
patients:
  visitor:
    pathway: [{task: check in, by: clerk, time: 15 min}]
target: {within: 1 h, share: 90%}
shifts: {fixed: ["00:00-12:00", "12:00-24:00"]}
"""
ON_DUTY = DESK.replace("cost_per_hour: 20", "cost_per_hour: 20, on_duty: 2")
CLINIC = "session: 09:00-10:00\npatients: 3\nconsultation: 15 min\n"
WARD = """\
patients:
  urgent: {per_day: 2, stay: 2 d, refuse_at_most: 1%}
  planned: {per_day: 1, stay: 2 d, refuse_at_most: 9%}
"""
QUICKLY = {"method": "square-root", "effort": "quick"}


def visits(arrived="Arrival", left="Departure"):
    """Four weeks with a visit every 20 minutes, so 72 a day, each of which lasts 30 minutes."""
    times = (datetime(2024, 1, 1, 0, 5) + timedelta(minutes=20 * row) for row in range(28 * 72))
    rows = (f"Patient-{7000 + row},{at},{at + timedelta(minutes=30)}" for row, at in enumerate(times))
    return "\n".join([f"Name,{arrived},{left}", *rows]).encode()


def start(client, question, inputs=None, export=None, name="visits.csv", rota=None, **asking):
    fields = {"asking": json.dumps({"question": question, "inputs": inputs or {}, **asking})}
    files = {"file": (name, export), "rota": ("rota.csv", rota)}
    return client.post("/api/runs", data=fields, files={key: sent for key, sent in files.items() if sent[1]})


def ended(client, started):
    assert started.status_code == 202, started.text
    for _ in range(6000):
        run = client.get(f"/api/runs/{started.json()['id']}").json()
        if run["state"] != "running":
            return run
        time.sleep(0.05)
    raise AssertionError("the run did not end")


def answer(client, *arguments, **asking):
    return ended(client, start(client, *arguments, **asking))


def fetch(client, run, name):
    assert run["state"] == "answered", run
    return client.get(f"/api/runs/{run['id']}/files/{name}")
