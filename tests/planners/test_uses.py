"""No question passes over a key in silence: it reads the key, or its answer names it."""

import pkgutil
import sys
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import get_args

import pytest

import wardplan
from wardplan import Department, Scenarios
from wardplan.files.load import KINDS
from wardplan.model.base import Frozen
from wardplan.planners import uses
from wardplan.planners.budget import check
from wardplan.planners.counters import plan as counting
from wardplan.planners.staff import parameters
from wardplan.reports.publish import to_document

USED = {
    "Admissions": "per_day stay refuse_at_most priority days by_weekday by_hour",
    "Again": "chance task",
    "Alternative": "arrivals times patience breaks last_new",
    "Arrivals": "by_hour every counts per_day per_year file at daily_variation runs "
    "within_day_variation forecast records",
    "Assignment": "person date staff start hours shift",
    "BackTest": "origins error bias last_year all_records",
    "Breaks": "time after",
    "Calibration": "verdict reasons seen_by recorded per_day fingerprint observed predicted alternatives",
    "Clinic": "format name assumed session patients consultation no_show punctuality late_start "
    "interruptions cost_per_hour appointments grid overtime_chance waiting_list",
    "Consultation": "mean sd shape fixed low mode high sample file column unit sheet where warnings",
    "Costs": "waiting idle overtime",
    "Department": "format name assumed open staff rooms patients queue seen waiting_room while_waiting rush",
    "Figures": "share stay wait_to_be_seen left_unseen share_by_hour stay_by_hour wait_by_hour",
    "Forecast": "from to by_week error season back_test warnings",
    "Goal": "budget_per_day mean_wait utilisation efficiency staff overall rank weight",
    "History": "from by_day per_day",
    "Interruptions": "every time nested",
    "ListTarget": "within share",
    "Member": "beds patients",
    "Observed": "share stay wait_to_be_seen left_unseen share_by_hour stay_by_hour wait_by_hour "
    "source within visits days daily_variation share_error stay_error rota on_duty",
    "PatientType": "share arrivals priority weight pathway leaves_after while_waiting",
    "Person": "name staff hours_per_week no_nights leave unavailable prefers_off",
    "Premium": "extra hours days staff",
    "Punctuality": "early late sd",
    "Reading": "sheet encoding timezone dates clock arrived left stay stay_unit count over_days type "
    "triaged seen decided outcome admitted unseen case task start end staff where from to "
    "for growth per_year",
    "Records": "source daily_variation warnings history",
    "Room": "count turnover",
    "Rostering": "format name assumed from weeks rota department groups team rules pinned previous "
    "keep_until",
    "Rules": "preset rest rest_as_long_as_shift weekly_rest longest_shift average_hours "
    "hours_in_7_days days_in_a_row long_shifts_in_a_row rest_after_longest_run "
    "nights_in_a_row rest_after_nights weekends shortest_run shortest_break without",
    "Rush": "before window chance reach",
    "Scan": "gap setup time group largest_group weight",
    "Scanner": "format name assumed availability largest_group scans",
    "Scenario": "arrivals patients times staff rooms queue priorities plan set departments",
    "Scenarios": "format name assumed scenarios plan",
    "Shift": "start hours count day",
    "StaffGroup": "on_duty shifts at_shift_end interruptions breaks last_new caseload speed pace handover",
    "Stay": "mean sd shape fixed low mode high sample",
    "Step": "task time by team with same_as by_hour interrupts together in steps chance if_any unless again",
    "Target": "within task patients",
    "Time": "mean sd shape fixed low mode high sample",
    "Total": "staff at_least at_most",
    "WaitingCheck": "task by time every",
    "WaitingList": "referrals_per_week sessions sessions_per_week rebooked target",
    "Ward": "format name assumed beds reserve patients wards",
}
"""The keys that every question which reads their kind of file uses. The others are in `uses.USES`."""


def parts(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, Frozen) and annotation not in found:
        annotation.model_rebuild()
        found[annotation] = None
        for field in annotation.model_fields.values():
            parts(field.annotation, found)
    for inner in get_args(annotation):
        parts(inner, found)
    return found


def keys_of(models):
    return {
        f"{it.__name__}.{field.alias or name}" for it in models for name, field in it.model_fields.items()
    }


def test_every_key_is_classed():
    keys = set().union(*(keys_of(parts(kind.model_class(), {})) for kind in KINDS))
    used = {f"{model}.{key}" for model, names in USED.items() for key in names.split()}
    assert sorted(keys - used - set(uses.USES)) == [], (
        "Add each new key to USED if every question uses it, or else to USES in planners/uses.py; "
        "and to GAPS there, if the formulas of counters and budget leave it out."
    )
    assert (used | set(uses.USES) | set(uses.GAPS)) - keys == set()
    assert used & set(uses.USES) == set()


TODAY = [{"start": "08:00", "hours": 8, "count": 2}]
RULES = {"hours": [4, 8], "starts": ["08:00", "12:00"], "patterns": 2}
FIXED = {"fixed": ["08:00-16:00"], "no_starts": "00:00-06:00"}
CHECK = {"task": "look", "by": "nurse", "time": "1 min", "every": "30 min"}
FULL = Department.from_data(
    {
        "arrivals": {"by_hour": [0] * 8 + [3] * 8 + [0] * 8, "daily_variation": "5%"},
        "open": "08:00-16:00",
        "staff": {
            "doctor": {
                **{"cost_per_hour": 50, "minimum": 1, "maximum": 4, "shifts": TODAY, "shift_rules": FIXED},
                **{"beta": 0.5, "interruptions": {"every": "1 h", "time": "1 min", "nested": True}},
                **{"breaks": {"time": "20 min", "after": "5 h", "paid": False}, "last_new": "10 min"},
                **{"caseload": 4, "speed": "90%", "pace": [1.1, 1], "handover": "2 min"},
            },
            "nurse": {
                **{"cost_per_hour": 20, "on_duty": 2, "shift_rules": FIXED},
                **{"keep_rota": True, "at_shift_end": "hand over"},
            },
        },
        "rooms": {"bay": {"count": 4, "turnover": "2 min"}},
        "patients": {
            "minor": {
                **{"share": "100%", "priority": 2, "weight": 2, "leaves_after": "3 h", "admitted": "10%"},
                "while_waiting": CHECK,
                "pathway": [
                    {"task": "see", "by": {"doctor": 1, "nurse": 1}, "time": "8 min", "again": {"see": "5%"}},
                    {"together": [{"task": "test", "time": "5 min", "by_hour": [2] * 24, "chance": "50%"}]},
                    {
                        "in": "bay",
                        "steps": [{"task": "review", "same_as": "see", "time": "3 min"}],
                        "if_any": "test",
                    },
                    {"task": "dress", "by": "nurse", "team": 2, "time": "2 min", "unless": "test"},
                ],
            },
            "urgent": {
                "arrivals": {"per_day": 2},
                "pathway": [{"task": "see", "by": ["doctor", "nurse"], "interrupts": True, "time": "5 min"}],
            },
        },
        **{"queue": "weighted wait", "seen": "see", "waiting_room": 30, "while_waiting": CHECK},
        "target": [
            {"within": "2 h", "share": "80%"},
            {
                "within": "1 h",
                "share": "50%",
                "task": "see",
                "from": "arrival",
                "patients": "minor",
                "every_hour": True,
            },
            {"staff": "nurse", "patients_each": 6, "in": "bay", "share": "50%"},
        ],
        "rush": {"before": "2 h", "window": "5 min", "chance": "20%", "reach": "20 min"},
        "shifts": RULES,
        "premium": {"extra": "10%", "hours": "14:00-16:00", "days": "Mon", "staff": "nurse"},
        **{"leave": "10%", "hours_per_week": 40, "waiting_cost_per_hour": 20, "beds": 6, "doctors": "doctor"},
        "goals": [
            {"budget_per_day": 2000},
            {"mean_wait": "20 min", "staff": "doctor", "overall": True, "rank": 2, "weight": 2},
            {"utilisation": "10%", "rank": 2},
            "efficiency",
        ],
        "totals": {"staff": "doctor", "at_least": 1, "at_most": 4},
    }
)
STAFF = FULL.to_data()["staff"]
FREER = FULL.revised({"staff": STAFF | {"doctor": STAFF["doctor"] | {"shift_rules": None}}})
BUSIER = Scenarios.from_data({"scenarios": {"busier": {"arrivals": "+10%"}}})


def replayed(department, write):
    times = [datetime(2026, 3, 2, 8) + timedelta(days=at // 20, minutes=at % 20 * 22) for at in range(560)]
    rows = [f"{time},{time + timedelta(minutes=20 + at % 37)}" for at, time in enumerate(times)]
    return wardplan.against(department, write("\n".join(["arrived,left", *rows]), "visits.csv"))


ASK = {
    "simulate": lambda department, _: wardplan.simulate(department, weeks=2),
    "against": replayed,
    "compare": lambda department, _: wardplan.compare(department, BUSIER, weeks=2),
    "staff": lambda department, _: wardplan.staff(department, effort="quick", evidence=False),
    "counters": lambda department, _: wardplan.counters(department, effort="quick"),
    "budget": lambda department, _: wardplan.budget(department),
}


@contextmanager
def keys_read(monkeypatch):
    """The keys that are looked at, other than to validate, copy or list them."""
    read, plainly = set(), object.__getattribute__

    def noting(part, name):
        field = type(part).__pydantic_fields__.get(name)
        if field and (key := f"{type(part).__name__}.{field.alias or name}") not in read:
            frame = sys._getframe(1)
            while frame and "pydantic" not in frame.f_code.co_filename and frame.f_code.co_name != "given":
                frame = frame.f_back
            if frame is None:
                read.add(key)
        return plainly(part, name)

    with monkeypatch.context() as patch:
        patch.setattr(Frozen, "__getattribute__", noting, raising=False)
        yield read


@pytest.mark.parametrize("question", uses.QUESTIONS)
def test_a_question_reads_each_key_or_names_it(question, write, monkeypatch):
    monkeypatch.setattr(check, "_OPS", 1e4)
    monkeypatch.setitem(counting._EFFORTS, "quick", 0.005)
    little = parameters.Parameters(screening=2e4, confirming=5e4, searching=1e5, rounds=1, moves=100)
    monkeypatch.setitem(parameters.EFFORTS, "quick", little)
    department = FULL if question == "budget" else FREER
    with keys_read(monkeypatch) as read:
        result = ASK[question](department, write)
        pkgutil.resolve_name(f"wardplan.reports.questions.{question}:data")(result)
    named, document = wardplan.to_json(result)["unused"], to_document(result)
    silent = {
        key
        for path, part, _ in department.given()
        if (key := uses.key_name(part, path)) not in read
        and not any(".".join(map(str, path[:length])) in named for length in range(len(path) + 1))
    }
    assert silent == set()
    said = " ".join([*document.warnings, *document.assumptions])
    assert all(f"'{path.rpartition('.')[2]}'" in said for path in named)
    assert ("'goals'" in " ".join(document.warnings)) == (question != "budget")
    assert ("'breaks'" in " ".join(document.warnings)) == (question in ("counters", "budget"))


def test_that_department_has_every_key_that_shapes_an_answer():
    given = {uses.key_name(part, path) for path, part, _ in FULL.given()}
    shaping = "Department StaffGroup Breaks Room PatientType Step Target ShiftRules Premium Goal Total Rush"
    models = [model for model in parts(Department, {}) if model.__name__ in shaping.split()]
    from_fit = {"Department.observed", "Department.calibration", "Department.measured_from"}
    assert keys_of(models) - given == {
        "Department.format",
        "Department.name",
        "Department.assumed",
        *from_fit,
    }
