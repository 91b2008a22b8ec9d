"""Department files, with every kind of key, carried on into a week of simulation and its report."""

import json
import re

import pytest
from ruamel.yaml import YAML

from tests.departments import EVERY_KEY, SMALL
from tests.fuzz import spoil
from tests.fuzz.harness import COMPILING, fuzz
from tests.support import EXAMPLES
from wardplan import InputError

EMERGENCY = YAML(typ="safe", pure=True).load(EXAMPLES / "emergency.yaml")
EMERGENCY["staff"] = {name: group | {"on_duty": 4} for name, group in EMERGENCY["staff"].items()}
BUSY = EVERY_KEY | {"staff": EVERY_KEY["staff"] | {"nurse": {"on_duty": 2, "at_shift_end": "hand over"}}}

HABITS = {"last_new": "45 min", "caseload": 4, "speed": "80%", "pace": [1.5, 1], "handover": "5 min"}
PATHWAY = [
    {"task": "see", "by": "doctor", "time": "10 min"},
    {"in": "bay", "steps": [{"task": "treat", "by": {"doctor": 1, "nurse": 2}, "time": "5 min"}]},
    {"task": "review", "same_as": "see", "time": "5 min", "by_hour": [1] * 24},
]
PEOPLE = {
    "arrivals": {"per_day": 20, "daily_variation": "6%", "runs": "30%", "within_day_variation": "5%"},
    "open": {"Mon-Fri": "08:00-18:00", "Sat": "08:00-12:00"},
    "staff": {
        "doctor": HABITS
        | {
            "cost_per_hour": "£80",
            "shifts": [{"start": "07:30", "hours": 12.5, "count": 2}],
            "breaks": {"time": "30 min", "after": "6 h", "paid": False},
        },
        "nurse": {"cost_per_hour": "£32.50", "shifts": [{"start": "08:00", "end": "18:00", "count": 2}]},
    },
    "rooms": {"bay": {"count": 2, "turnover": "10 min"}},
    "queue": "weighted wait",
    "seen": "see",
    "rush": {"before": "4 h", "window": "10 min", "chance": "50%", "reach": "30 min"},
    "patients": {"all": {"weight": 2, "leaves_after": "3 h", "pathway": PATHWAY}},
    "target": [
        {"within": "1 h", "share": "80%", "task": "see", "from": "arrival"},
        {"staff": "nurse", "patients_each": 4, "share": "95%", "in": "bay"},
    ],
    "shifts": {"hours": [8, 12.5], "no_starts": "00:00-06:00"},
}

STAFFED = SMALL | {"staff": {"nurse": {"on_duty": 1}}, "target": {"within": "4 h", "share": "90%"}}
FIGURES = {"share": "99%", "stay": "15 min", "wait_to_be_seen": "5 min", "left_unseen": "0%"}
FIGURES |= {"share_by_hour": [0.99] * 24, "stay_by_hour": [15] * 24, "wait_by_hour": [5] * 24}
OBSERVED = FIGURES | {"visits": 2000, "days": 42, "within": "4 h", "share_error": "1%", "stay_error": "1 min"}
CALIBRATION = {
    "verdict": "close",
    "seen_by": "nurse",
    "per_day": 48,
    "observed": OBSERVED | {"rota": {"nurse": [{"start": "00:00", "hours": 24}]}},
    "predicted": FIGURES,
    "alternatives": [{"arrivals": 1.02, "times": {"visit": 0.9}, "patience": 1.1}],
}
BACK_TEST = {"origins": 9, "error": "2%", "bias": "-1%", "last_year": "3%", "all_records": "4%"}
FORECAST = {
    "per_day": 48,
    "forecast": {"from": "2027-02-01", "to": "2027-02-14", "by_week": [47, 49], "back_test": BACK_TEST},
    "records": {"history": {"from": "2026-11-23", "by_day": "44 52 - 47 55 41 49 " * 10, "per_day": 48}},
}

FILES = {
    "example": [EMERGENCY],
    "every key": [EVERY_KEY],
    "busy": [BUSY],
    "waiting room": [BUSY | {"open": None, "waiting_room": 2}],
    "people": [PEOPLE],
    "observed": [STAFFED | {"observed": OBSERVED | {"on_duty": {"nurse": 1}}}],
    "calibrated": [STAFFED | {"calibration": CALIBRATION}],
    "forecast": [STAFFED | {"arrivals": FORECAST}],
    "another period": [STAFFED | {"arrivals": FORECAST}, "--for", "next 4 weeks"],
}


@pytest.mark.parametrize("kind", FILES)
def test_a_week_of_simulation(cli, write, kind):
    clean, *flags = FILES[kind]

    def read(data):
        ran = cli("simulate", write(data), "--weeks", 1, "--json", *flags)
        if ran.status == 2:
            raise InputError(ran.err, "In the cause.")
        share = json.loads(ran.out, parse_constant=pytest.fail)["share"]
        assert 0 <= share["low"] <= share["estimate"] <= share["high"] <= 1
        assert ran.json["stay"]["estimate"] >= 0

    def placed(error):
        return re.search(r"input\.yaml, line \d+|--for", error.cause)

    fuzz(read, clean, spoil.keys, 14, placed=placed, seconds=COMPILING, megabytes=1500)
