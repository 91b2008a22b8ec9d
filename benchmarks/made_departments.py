"""Made-up emergency departments that differ in size, wages, pathways, shift rules and targets."""

from typing import Any

from measure import EXAMPLES

import wardplan
from wardplan import Department

_EVENING = [9, 7, 5, 4, 3, 3, 4, 6, 9, 12, 14, 15, 15, 14, 14, 15, 17, 20, 23, 24, 22, 19, 15, 12]
_TWO_PEAKS = [5, 4, 3, 3, 2, 2, 4, 8, 16, 24, 27, 24, 19, 15, 14, 15, 19, 24, 26, 22, 17, 12, 9, 7]


def _task(task: str, by: Any, time: Any, **more: Any) -> dict[str, Any]:
    return {"task": task, "by": by, "time": time, **more}


def _spread(mean: float, sd: float) -> dict[str, str]:
    return {"mean": f"{mean} min", "sd": f"{sd} min"}


def _staff(**wages: float) -> dict[str, Any]:
    return {name: {"cost_per_hour": wage} for name, wage in wages.items()}


def _from_example(per_year: int, **changes: Any) -> Department:
    example = wardplan.load(EXAMPLES / "emergency.yaml", Department)
    return example.with_demand(per_year / 87_000).revised(changes)


def _triaged(per_year: int, **changes: Any) -> Department:
    triage = _task("triage", "nurse", _spread(7, 3))
    bloods = [_task("take blood", "nurse", _spread(8, 4)), _task("results", [], _spread(50, 20))]
    return Department.from_data(
        {
            "arrivals": {"per_year": per_year, "by_hour": _TWO_PEAKS},
            "staff": _staff(nurse=38, doctor=95, radiographer=42),
            "patients": {
                "urgent": {
                    "share": "30%",
                    "priority": 1,
                    "pathway": [
                        triage,
                        _task("assessment", "doctor", _spread(28, 14)),
                        {
                            "together": [
                                {"steps": bloods},
                                _task("scan", "radiographer", _spread(22, 9), chance=0.6),
                            ]
                        },
                        _task("review", "doctor", _spread(12, 7)),
                    ],
                },
                "standard": {
                    "share": "70%",
                    "priority": 2,
                    "pathway": [
                        triage,
                        _task("assessment", "doctor", _spread(16, 9)),
                        _task("scan", "radiographer", _spread(14, 6), chance=0.35),
                        _task("treatment", "nurse", _spread(14, 10), chance=0.6),
                    ],
                },
            },
            "target": {"within": "4 h", "share": "95%"},
            "shifts": {"hours": [8, 10, 12], "patterns": 5},
        }
        | changes
    )


def _walk_in(per_year: int) -> Department:
    seen = ["practitioner", "doctor"]
    return Department.from_data(
        {
            "arrivals": {"per_year": per_year, "by_hour": _EVENING},
            "staff": _staff(clerk=18, practitioner=40, doctor=110),
            "patients": {
                "simple": {
                    "share": "75%",
                    "pathway": [_task("book in", "clerk", "4 min"), _task("see", seen, "18 min")],
                },
                "complex": {
                    "share": "25%",
                    "pathway": [
                        _task("book in", "clerk", "4 min"),
                        _task("see", "doctor", "24 min", again="15%"),
                    ],
                },
            },
            "target": {"within": "2 h", "share": "90%"},
            "shifts": {"hours": [6, 8, 10], "patterns": 4},
        }
    )


def made_departments() -> dict[str, Department]:
    nights = {"20:00-06:00": "35%"}
    two_targets = [{"within": "4 h", "share": "92%"}, {"task": "triage", "within": "15 min", "share": "85%"}]
    wages = {"nurse practitioner": 35, "doctor": 130, "ECG technician": 30, "lab technician": 30}
    dear_doctors = _staff(**wages, radiologist=70, nurse=28)
    return {
        "Small, 95%": _from_example(30_000, target={"within": "4 h", "share": "95%"}),
        "Large, 98%": _from_example(200_000),
        "Easy target, 82%": _from_example(110_000, target={"within": "4 h", "share": "82%"}),
        "Dear doctors, night pay": _from_example(70_000, staff=dear_doctors, premium=nights),
        "Triage and priorities": _triaged(60_000),
        "Two targets": _triaged(130_000, target=two_targets),
        "Every hour, 90%": _triaged(90_000, target={"within": "4 h", "share": "90%", "every_hour": True}),
        "Walk-in centre": _walk_in(20_000),
    }


def weekly(department: Department) -> Department:
    """With busier Mondays and quieter Saturdays, so that it needs a week's rota."""
    arrivals = department.to_data()["arrivals"]
    by_hour = [rate * more for more in (1.15, 1, 1, 1, 1, 0.95, 1) for rate in arrivals["by_hour"]]
    return department.revised({"arrivals": arrivals | {"by_hour": by_hour}})


def with_people() -> Department:
    """Shaped as a calibrated file is: doctors who keep their patients, between delays that need no staff."""

    def pathway(assessment: float, review: float, admitted: float) -> list[dict[str, Any]]:
        return [
            _task("triage", [], _spread(12, 8)),
            _task("assessment", "doctor", _spread(assessment, 0.7 * assessment)),
            _task("tests", [], _spread(60, 35)),
            {"task": "review", "same_as": "assessment", "time": f"{review} min"},
            _task("ward bed", [], _spread(90, 80), chance=admitted),
        ]

    habits = {"breaks": {"time": "30 min"}, "last_new": "45 min", "caseload": 5, "handover": "5 min"}
    minor = {"share": 0.6, "weight": 1, "leaves_after": _spread(420, 180), "pathway": pathway(17, 6, 0.08)}
    return Department.from_data(
        {
            "arrivals": {"per_day": 170, "by_hour": _TWO_PEAKS, "daily_variation": "6%"},
            "queue": "weighted wait",
            "staff": {"doctor": {"cost_per_hour": 80, "minimum": 2, "pace": [1.4, 1.1, 1, 0.9]} | habits},
            "patients": {
                "major": {"share": 0.4, "weight": 3, "pathway": pathway(26, 11, 0.5)},
                "minor": minor,
            },
            "target": {"within": "4 h", "share": "78%"},
            "shifts": {"hours": [8, 9, 10], "patterns": 6, "no_starts": "00:00-06:00"},
        }
    )
