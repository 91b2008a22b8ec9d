"""The data of two departments: the smallest, and one that uses nearly every key and short form."""

VISIT = {"task": "visit", "by": "nurse", "time": "10 min"}
SMALL = {"arrivals": {"per_day": 48}, "staff": {"nurse": {}}, "patients": {"all": {"pathway": [VISIT]}}}

EVERY_KEY = {
    "name": "007",
    "assumed": "the times",
    "arrivals": {"every": "30 min", "counts": [1] * 48, "per_year": 1000, "daily_variation": "8%"},
    "open": "07:30-02:00",
    "staff": {
        "nurse": {"shifts": [{"start": "20:00", "hours": "12 h", "day": "Sun"}], "at_shift_end": "hand over"},
        "doctor": {
            "on_duty": 0,
            "shifts": {"fixed": "08:00-24:00"},
            "interruptions": {"every": "1 h", "time": "10 s"},
        },
    },
    "rooms": {"bay": 2},
    "patients": {
        "walk-in": {
            "priority": 2,
            "leaves_after": {"low": "1 h", "mode": "2 h", "high": "5 h"},
            "pathway": [
                VISIT,
                {"in": "bay", "steps": [{"together": [VISIT, {"task": "x", "time": {"sample": ["20 s"]}}]}]},
                VISIT | {"again": {"visit": "10%"}, "if_any": "x", "by": ["doctor", "nurse"]},
            ],
        },
        "booked": {"arrivals": {"by_hour": [0.5] * 168}, "pathway": [VISIT]},
    },
    "while_waiting": {"by": "nurse", "time": "2 min", "every": "30 min"},
    "target": [{"within": "4 h", "share": 0.9}, {"within": "0 min", "share": "50%", "task": "visit"}],
    "premium": {"20:00-06:00": "30%", "weekend": "110%"},
}
